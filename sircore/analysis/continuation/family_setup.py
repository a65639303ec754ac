"""Set up the family to which a known equilibrium or cycle belongs."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.continuation.family import Family
from sircore.analysis.continuation.phases import every_step
from sircore.analysis.continuation.residuals import residuals_at, slope_sizes
from sircore.analysis.continuation.thresholds import FirstPoint
from sircore.core.precision import TINY
from sircore.integrate import Cells, Ensemble
from sircore.solvers.periodicity import forcing_differs
from sircore.systems import System
from sircore.systems.base import parameter_position
from sircore.systems.reduction import Reduction, logarithmic, reduced, without_neutral
from sircore.systems.rewriting import as_logarithms, lifted, still_plain


class Solution(NamedTuple):
    """An equilibrium or a cycle in the user's variables."""

    states: np.ndarray  # (state, variable)
    logs: dict[str, np.ndarray]  # of those that were integrated so, whose values may underflow
    duration: float | None = None  # the period of a limit cycle

    @classmethod
    def of(
        cls,
        system: System,
        states: np.ndarray,
        parameters: np.ndarray,
        duration: float | None = None,
    ) -> "Solution":
        """From the states of a reduced system."""
        logs = {x: states[:, system.variables.index(x)] for x in system.coordinates.logged}
        return cls(lifted(system, states[None], parameters[None])[0], logs, duration)


class SoughtBranch(NamedTuple):
    """What the user asks of a family."""

    limits: dict[str, tuple[float, float]]  # of the free parameters
    cycles: int
    log: list[str]

    def reduction(self, *small: str) -> Reduction:
        return without_neutral(varying=self.limits, small=(*self.log, *small), constants=True)


def reduced_family(
    system: System, solution: Solution, parameters: np.ndarray, sought: SoughtBranch
) -> tuple[Family, np.ndarray]:
    """The family that has the solution's totals, and the solution's unknowns in it."""
    underflowed = (solution.states == 0) & np.isin(system.variables, [*solution.logs])
    states = np.where(underflowed, TINY, solution.states)
    # An absent variable stays, so that it is exactly 0 and its threshold can be followed.
    absent = _absent(system, states, parameters, sought)
    wanted = sought.reduction(*itertools.compress(system.variables, absent))
    [part] = reduced(system, states[:1], parameters[None], wanted)
    columns = dict(zip(system.variables, states.T, strict=True))
    if sought.cycles:  # an equilibrium is not integrated
        [part] = logarithmic(part, tuple(x for x in system.log if (columns[x] > 0).all()), wanted)
    for name in part.system.coordinates.logged:
        columns[name] = solution.logs.get(name, portable.log(columns[name]))
    states = np.column_stack([columns[name] for name in part.system.variables])
    family = family_of(part.system, states, part.parameters[0], sought)
    return family, family.pack(states, family.parameters, solution.duration)


def family_of(
    system: System, states: np.ndarray, parameters: np.ndarray, sought: SoughtBranch
) -> Family:
    """The family of the states (state, variable) of a system that is reduced already."""
    logged = still_plain(system, sought.log) & (states * np.sign(states[0]) > 0).all(axis=0)
    return Family(
        system=system,
        parameters=parameters,
        free=tuple(parameter_position(system, name) for name in sought.limits),
        limits=np.array(list(sought.limits.values()), float),
        cycles=sought.cycles,
        segments=max(len(states) // max(sought.cycles, 1), 1),
        signs=logged * np.sign(states[0]),
        # Leaving these out keeps the equations regular where another branch crosses, as at R0 = 1.
        present=~_absent(system, states, parameters, sought),
    )


def _absent(
    system: System, states: np.ndarray, parameters: np.ndarray, sought: SoughtBranch
) -> np.ndarray:
    zero = (states == 0).all(axis=0) & ~as_logarithms(system)
    return system.structure.invariant_zeros(zero, parameters, [*sought.limits])


def first_sizes(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The size of each present variable. One that is 0 by chance takes it from what acts on it."""
    present, spans = family.present, family.spans
    inward = np.where(family.of_free(unknowns) < family.limits.mean(axis=1), 1, -1)
    inward = inward * FirstPoint.difference * spans
    nudged = [unknowns + family.spread(np.zeros(present.sum()), x) for x in (0, *np.diag(inward))]
    residuals = residuals_at(family, np.array(nudged)).residuals
    by_parameters = np.abs(residuals[1:] - residuals[0]).max(axis=(0, 1))[present]
    by_parameters *= 1 / FirstPoint.difference
    slopes = slope_sizes(family, unknowns)[present][:, present]
    least = np.zeros(present.sum())
    if family.of_limit_cycles:  # whose few states may all miss a variable's swing
        least = np.abs(every_step(family, unknowns)).max(axis=0)[present] * ~family.logged[present]
    sizes = family.sizes(unknowns, least)
    for _ in range(2):
        terms = slopes * np.where(family.logged[present], 1, sizes)
        others = (terms[:, None, :] * (1 - np.eye(len(sizes)))).sum(axis=2) + by_parameters[:, None]
        matters = np.where(others * slopes > 0, others / slopes, np.inf).min(axis=0, initial=np.inf)
        least = FirstPoint.least_size * np.nan_to_num(matters, posinf=0)
        sizes = family.sizes(unknowns, np.maximum(sizes, least))
    return np.where(sizes > 0, sizes, 1.0)


def forcing_repeats(family: Family, unknowns: np.ndarray, cycles: int) -> bool:
    """Whether the equations repeat after so many periods, here and elsewhere within the limits."""
    system, (states, parameters) = family.system, family.unpack(np.tile(unknowns, (3, 1)))
    parameters[1:, list(family.free)] += [[0.0618], [0.382]] * (
        family.limits.mean(axis=1) + 0.1 * family.spans - family.of_free(unknowns)
    )
    orbits = Ensemble.of(system, Cells(states[:, 0], parameters))
    return not forcing_differs(replace(orbits, interval=cycles * orbits.interval)).any()


def cycle_period(family: Family, unknowns: np.ndarray, sizes: np.ndarray) -> int:
    """The least period after which both the cycle and its forcing repeat."""
    for period in range(1, family.cycles):
        if family.cycles % period == 0:
            gaps = family.gap(unknowns, period * family.segments)
            repeats = np.abs(gaps / family.units(sizes)).max() < FirstPoint.repeats
            if repeats and forcing_repeats(family, unknowns, period):
                return period
    return family.cycles
