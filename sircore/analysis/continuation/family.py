"""The unknowns of a branch: the states on an equilibrium or cycle, and the free parameters."""

import dataclasses
import functools
import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import sympy

from sircore import portable
from sircore.analysis.continuation.state_loops import unpack_rows
from sircore.analysis.continuation.thresholds import MAX_UNKNOWNS, SAME_SOLUTION, Segments
from sircore.core.precision import NEAR_UNDERFLOW
from sircore.portable.functions import kernel_address
from sircore.solvers.scaling import branch_sizes
from sircore.symbolic.switches import state_modes
from sircore.systems import Flow, System
from sircore.systems.angles import on_circle
from sircore.systems.rewriting import as_logarithms
from sircore.systems.structure import Structure


class LostError(Exception):
    """A point of a branch could not be found. The message says why."""


def is_unforced(system: System) -> bool:
    """Whether this is a flow without a forcing period, whose cycles have periods of their own."""
    return isinstance(system, Flow) and system.period is None


@dataclass(frozen=True, kw_only=True)
class Family:
    """Solutions of one kind. The unknowns are the present variables of each state, then `free`.

    Between the two, a limit cycle has the logarithm of its period in time.

    Attributes:
        system: the reduced one, without conserved totals or counters.
        parameters: the value of each, and then of the totals. Those of the free ones are not used.
        free: the positions of the parameters that vary.
        limits: (free, 2), their lowest and highest values.
        cycles: a cycle's period, in forcing periods a map's steps or the laps of a limit cycle;
            0 for a flow's equilibria.
        segments: of multiple shooting in each period, a power of two. One state is kept for each,
            so that errors grow over one segment only.
        signs: of each variable that is solved for by its logarithm, and 0 for the others.
        present: false for a variable that is 0 on the whole branch, as infection can be.
    """

    system: System
    parameters: np.ndarray
    free: tuple[int, ...]
    limits: np.ndarray
    cycles: int
    signs: np.ndarray
    present: np.ndarray
    segments: int = 1

    @functools.cached_property
    def periods(self) -> int:
        return max(self.cycles, 1)

    @functools.cached_property
    def length(self) -> int:
        """The number of states."""
        return self.periods * self.segments

    @functools.cached_property
    def is_integrated(self) -> bool:
        """Whether the solutions are a flow's cycles, which can be cut into segments."""
        return self.cycles > 0 and isinstance(self.system, Flow)

    @functools.cached_property
    def of_limit_cycles(self) -> bool:
        """Whether the flow is autonomous, so that the period is unknown and the phase is free."""
        return self.cycles > 0 and is_unforced(self.system)

    @functools.cached_property
    def shared(self) -> int:
        """The number of unknowns that follow the states."""
        return self.of_limit_cycles + len(self.free)

    @property
    def least_segments(self) -> int:
        if not self.of_limit_cycles:
            return 1
        fits = Segments.of_a_lap * self.cycles * len(self.present) <= MAX_UNKNOWNS
        return Segments.of_a_lap if fits else 2

    @functools.cached_property
    def period_varies(self) -> bool:
        if self.of_limit_cycles:
            return True
        period = self.system.period
        return period is not None and period.has(*(self.system.parameters[k] for k in self.free))

    @functools.cached_property
    def has_switches(self) -> bool:
        """Whether the equations change from one smooth piece to another as the unknowns do."""
        system = self.system
        unknowns = [*system.state, *(system.parameters[k] for k in self.free)]
        return bool(state_modes([*system.equations, *(system.pulse or ())], unknowns))

    @functools.cached_property
    def logged(self) -> np.ndarray:
        """Which variables' unknowns are logarithms, by `signs` or by the system's own `log`."""
        return (self.signs != 0) | as_logarithms(self.system)

    @functools.cached_property
    def structure(self) -> Structure:
        """The system's, which it would look up again at each call."""
        return self.system.structure

    @functools.cached_property
    def has_signs(self) -> bool:
        return bool(self.signs.any())

    @functools.cached_property
    def floors(self) -> np.ndarray:
        """What each variable times its sign must not fall below."""
        return np.where(self.signs, NEAR_UNDERFLOW, -np.inf)

    @functools.cached_property
    def kept(self) -> np.ndarray:
        """The positions of the variables that are `present`."""
        return np.flatnonzero(self.present)

    @functools.cached_property
    def spans(self) -> np.ndarray:
        """The range of each free parameter."""
        return np.ptp(self.limits, axis=1)

    @functools.cached_property
    def runs(self) -> dict[int, Any]:
        """Where `residuals_at` keeps the runs that it has set up, by their number of rows."""
        return {}

    @property
    def names(self) -> list[str]:
        return [self.system.parameters[k].name for k in self.free]

    def with_cycles(self, cycles: int) -> Self:
        return dataclasses.replace(self, cycles=cycles)

    def at_rest(self) -> Self:
        """The equilibria, in the same variables."""
        return dataclasses.replace(self, cycles=0, segments=1)

    def with_segments(self, segments: int) -> Self:
        return dataclasses.replace(self, segments=segments)

    def is_like(self, other: "Family", *, rounding: float) -> bool:
        """Whether the unknowns of both mean the same, once they have the same segments.

        Totals that are 0 agree if they differ by no more than `rounding`.
        """
        system = self.system
        # A limit cycle's count of laps depends on where its branch was begun.
        either = self.of_limit_cycles and other.of_limit_cycles
        if system.identity != other.system.identity or not (either or self.cycles == other.cycles):
            return False
        felt = sympy.Tuple(*system.equations, *(system.pulse or ())).free_symbols
        fixed = [k for k, x in enumerate(system.parameters) if x in felt and k not in self.free]
        own, others = self.parameters[fixed], other.parameters[fixed]
        same = (self.signs == other.signs) & (self.present == other.present)
        return bool(same.all()) and np.allclose(own, others, rtol=SAME_SOLUTION, atol=rounding)

    def split(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The unknowns as a table (state, present variable), and the `shared` ones."""
        count = self.shared
        return unknowns[:-count].reshape(self.length, len(self.kept)), unknowns[-count:]

    def of_free(self, unknowns: np.ndarray) -> np.ndarray:
        """The entries that belong to the free parameters."""
        return unknowns[..., -len(self.free) :]

    def duration(self, unknowns: np.ndarray) -> np.ndarray | None:
        """The period in time of limit cycles."""
        return portable.exp(unknowns[..., -self.shared]) if self.of_limit_cycles else None

    def repeated(self, shared: np.ndarray, times: float) -> np.ndarray:
        """The `shared` unknowns of the same orbit, run so many times."""
        if not self.of_limit_cycles:
            return shared
        return np.append(shared[0] + portable.log(times), shared[1:])

    def pack(
        self, states: np.ndarray, parameters: np.ndarray, duration: np.ndarray | float | None = None
    ) -> np.ndarray:
        table = np.where(self.signs != 0, portable.log(np.abs(states)), states)
        period = [] if duration is None else [portable.log(duration)]
        return np.append(table[:, self.present], [*period, *parameters[list(self.free)]])

    def unpack(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rows of unknowns as states (run, state, variable) and parameters (run, parameter)."""
        states = np.zeros((len(unknowns), self.length, len(self.present)))
        parameters = np.empty((len(unknowns), len(self.parameters)))
        unpack_rows(
            unknowns=np.ascontiguousarray(unknowns),
            states=states,
            parameters=parameters,
            **self._for_unpacking,
        )
        if self.has_angles:
            angles = self.structure.angle_ranges(parameters)
            states = angles.wrapped(states.swapaxes(0, 1)).swapaxes(0, 1).copy()
        return states, parameters

    @functools.cached_property
    def _for_unpacking(self) -> dict[str, Any]:
        fixed, free = np.array(self.parameters, float), np.array(self.free)
        exp = kernel_address("exp")
        return {"kept": self.kept, "signs": self.signs, "fixed": fixed, "free": free, "exp": exp}

    @functools.cached_property
    def turns(self) -> np.ndarray:
        """The full turn of each variable that is an angle, and 0 for the others."""
        return self.structure.turns(self.parameters[None])[0]

    @functools.cached_property
    def has_angles(self) -> bool:
        return bool(self.turns.any())

    def difference(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The difference of two sets of unknowns, with angles compared on the circle."""
        if not self.has_angles:
            return first - second
        return on_circle(first - second, self.spread(self.turns[self.present], 0))

    def spread(
        self, of_variables: np.ndarray, of_parameters: np.ndarray | float, of_period: float = 0
    ) -> np.ndarray:
        """One value for each unknown, from one for each present variable and free parameter."""
        shared = [[of_period] * self.of_limit_cycles, np.full(len(self.free), of_parameters)]
        return np.concatenate([of_variables] * self.length + shared)

    def shifted(self, unknowns: np.ndarray, states: int) -> np.ndarray:
        """The same cycle, begun so many of its states later."""
        cut, end = states % self.length * len(self.kept), -self.shared
        return np.concatenate([unknowns[cut:end], unknowns[:cut], unknowns[end:]])

    def gap(self, unknowns: np.ndarray, states: int) -> np.ndarray:
        """How a cycle differs from itself so many of its states later."""
        return self.difference(unknowns, self.shifted(unknowns, states))

    def is_at_rest(self, unknowns: np.ndarray) -> bool:
        """Whether a limit cycle has no size, as at its Hopf point."""
        return self.of_limit_cycles and not self.gap(unknowns, 1).any()

    def sizes(self, unknowns: np.ndarray, least: np.ndarray) -> np.ndarray:
        """The size of each present variable: never below `least`, so that it can pass through 0."""
        logged, turns = self.logged[self.kept], self.turns[self.kept]
        return branch_sizes(self.split(unknowns)[0], logged=logged, turns=turns, least=least)

    def scales(self, sizes: np.ndarray) -> np.ndarray:
        """The sizes, with 1 for each absent variable."""
        if len(sizes) == len(self.present):
            return sizes
        scales = np.ones(len(self.present))
        scales[self.present] = sizes
        return scales

    def units(self, sizes: np.ndarray) -> np.ndarray:
        """What counts as a length of 1 in each unknown, however many states there are."""
        return np.concatenate([sizes * math.sqrt(self.length)] * self.length + [self._shared_units])

    @functools.cached_property
    def _shared_units(self) -> np.ndarray:
        return self.spread(np.empty(0), self.spans, of_period=1)

    def place(self, unknowns: np.ndarray) -> str:
        values = zip(self.names, self.of_free(unknowns), strict=True)
        return ", ".join(f"{name} = {value:.8g}" for name, value in values)
