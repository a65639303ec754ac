"""Monodromy matrices from the variational equations, and their Floquet multipliers."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.core.status import Status, first_failure
from sircore.integrate import Clock, Ensemble, Tangents, batches
from sircore.integrate.reruns import Rerun
from sircore.portable.dense_loops import multiply_in_pairs
from sircore.portable.products import MOST_BY_MINORS
from sircore.solvers.scaling import lengths
from sircore.systems import Flow, System
from sircore.systems.rewriting import dropped_counters, with_neutral

# A multiplier within this of the unit circle is neutral: neither stable nor unstable. Where two
# solutions meet, rounding leaves only half of the digits of the point and of its multipliers.
STABILITY_MARGIN = 1e-6
# Further columns of a derivative go into other lanes, which a few orbits would leave idle.
MAX_VECTORS = 8
# A stable RK4 step parts two directions by a factor of about 4 at most: 16 steps leave 6 digits.
_FLOW_SEGMENT = 16
# The entries of the factors that are kept at once: 32 MB.
_MAX_ENTRIES = 2**22
# Beside more growth than this, a plain product blurs the multipliers near 1 by over 1e-9.
_PLAIN_PRODUCT = 1e7
# The square of a smaller entry would underflow.
_LEAST_ENTRY = 1e-150
# The largest logarithm of a multiplier whose square is still finite, with room to spare.
_LARGEST_LOG = 300


class ScaledMatrix(NamedTuple):
    """A matrix for each cell as the images of the axes, each times its own power of two."""

    columns: np.ndarray  # (cell, axis, entry)
    powers: np.ndarray  # (cell, axis)

    def multiplied_out(self) -> np.ndarray:
        """The matrices (cell, row, column), which may overflow or underflow."""
        return portable.times_power_of_two(self.columns, self.powers[..., None]).swapaxes(1, 2)

    def of_cells(self, chosen: np.ndarray) -> "ScaledMatrix":
        return ScaledMatrix(self.columns[chosen], self.powers[chosen])

    def images(self, vectors: np.ndarray) -> "ScaledMatrix":
        """The images of vectors (cell, vector, entry)."""
        # Scaled by the largest term that each vector has, so that a fast-shrinking one is not lost.
        powers = np.where(vectors == 0, -np.inf, self.powers[:, None])
        top = powers.max(axis=-1, keepdims=True)
        images = portable.matmul(portable.times_power_of_two(vectors, powers - top), self.columns)
        sizes = np.frexp(lengths(images))[1][..., None]
        return ScaledMatrix(np.ldexp(images, -sizes), (top + sizes)[..., 0])

    def iterated(self, vectors: np.ndarray, times: int) -> np.ndarray:
        """The directions of vectors after the matrix has acted so many times, by squaring it."""
        if times % 2:
            vectors = self.images(vectors).columns
        if times < 2:
            return vectors
        twice = self.images(self.columns)
        return ScaledMatrix(twice.columns, twice.powers + self.powers).iterated(vectors, times // 2)


class FlowMap(NamedTuple):
    """Where orbits are one interval later, and the derivative of that by their start."""

    images: np.ndarray  # (cell, variable)
    derivative: ScaledMatrix  # the monodromy matrix, if the orbit has closed
    status: np.ndarray
    notes: np.ndarray


class LogMultipliers(NamedTuple):
    logs: np.ndarray  # (cell, index): complex, largest modulus first
    status: np.ndarray
    notes: np.ndarray


def column_tangents(positions: tuple[int, ...]) -> Tangents:
    """The vectors that carry a derivative's columns: all at once, or in equal groups."""
    groups = math.ceil(len(positions) / MAX_VECTORS)
    return Tangents(math.ceil(len(positions) / groups), positions)


class FlowMapper:
    """The `flow_map` of some orbits, from any starts and parameters. It is set up only once."""

    def __init__(self, orbits: Ensemble, positions: tuple[int, ...] | None = None) -> None:
        positions = positions or tuple(range(orbits.states.shape[1]))
        cells, size, tangents = len(orbits), len(positions), column_tangents(positions)
        self._groups = groups = math.ceil(size / tangents.count)
        axes = np.resize(np.eye(size), (groups, tangents.count, size))
        launched = orbits.with_tangents(tangents, axes[0])
        self._cell_of_run = np.repeat(np.arange(cells), groups)
        if groups > 1:
            launched = replace(launched[self._cell_of_run], vectors=np.tile(axes, (cells, 1, 1)))
        self._rerun = Rerun(launched)

    def __call__(
        self, states: np.ndarray, parameters: np.ndarray, clock: Clock | None = None
    ) -> FlowMap:
        """The arrays are valid until the next call. A `clock` must keep the counts of steps."""
        cells, groups, each = len(states), self._groups, self._cell_of_run
        if groups > 1:
            states, parameters = states[each], parameters[each]
            clock = None if clock is None else clock.of_cells(each)
        run = self._rerun(states, parameters, clock)
        count, size = run.vectors.shape[2:]
        columns = run.vectors.reshape(cells, groups * count, size)[:, :size]
        powers = run.scales.reshape(cells, groups * count)[:, :size]
        status = first_failure(*run.status.reshape(cells, groups).T) if groups > 1 else run.status
        return FlowMap(
            run.states[::groups, 0], ScaledMatrix(columns, powers), status, run.notes()[::groups]
        )


def flow_map(orbits: Ensemble, positions: tuple[int, ...] | None = None) -> FlowMap:
    """Integrate the variational equations over one interval, for all variables or for some."""
    found = FlowMapper(orbits, positions)(orbits.states, orbits.parameters)
    return found._replace(status=first_failure(orbits.status, found.status))


def across_flow(
    matrices: np.ndarray, *, arriving: np.ndarray, leaving: np.ndarray | None = None
) -> np.ndarray:
    """Factors of a limit cycle's monodromy matrix, less the shift that they give along the orbit.

    The flow has the directions `leaving` and `arriving` at the ends of each factor. The trivial
    multiplier becomes 0 or, with `leaving`, exactly 1. The others stay, and no longer blur with it.
    """

    def unit(vectors: np.ndarray) -> np.ndarray:
        return np.where(vectors == 0, 0, vectors / lengths(vectors)[..., None])

    end = unit(arriving)[..., None]
    shifts = (end * matrices).sum(axis=-2) - (0 if leaving is None else unit(leaving))
    return np.asarray(matrices - end * shifts[..., None, :])


def log_multipliers(
    arcs: Ensemble, *, positions: tuple[int, ...], each: int = 1, sizes: np.ndarray | None = None
) -> LogMultipliers:
    """The Floquet multipliers of orbits that are made up of `each` arcs of one interval in turn.

    The monodromy matrix is never formed, since it would lose the small multipliers. They come from
    its factors, the derivatives over short segments. With the `sizes` (orbit, variable) of limit
    cycles, in which directions are judged, their trivial multiplier is split off.
    """
    size, length = len(positions), _segment_steps(arcs.system)
    states, steps = arcs.states.copy(), np.broadcast_to(arcs.interval, len(arcs))
    status, notes = arcs.status.copy(), np.zeros(len(arcs), np.int8)
    of_orbits = np.arange(len(arcs)).reshape(-1, each)

    def side_by_side(rows: np.ndarray) -> Iterator[np.ndarray]:
        """The derivatives of these arcs over their first segments, their second, and so on."""
        for done in range(0, steps[rows].max(), length):
            live = rows[running := steps[rows] > done]
            part = arcs if len(live) == len(arcs) else arcs[live]
            interval = np.minimum(part.interval - done, length)
            part = replace(part, states=states[live], step=part.step + done, interval=interval)
            moved = flow_map(part, positions)
            states[live], status[live] = moved.images, first_failure(status[live], moved.status)
            notes[live] |= moved.notes
            factor = np.tile(np.eye(size), (len(rows), 1, 1))  # for the arcs that have ended
            own = moved.derivative.multiplied_out()
            if sizes is not None:
                own = _decoupled(own, part, moved.images, sizes[live // each])
            factor[running] = own
            yield factor
            if arcs.halted:
                return

    def factors(rows: np.ndarray) -> Iterator[np.ndarray]:
        """Those of the orbits with these rows (orbit, arc), in the order in which they act."""
        if each == 1:  # none need be kept
            return side_by_side(rows[:, 0])
        kept, longest = list(side_by_side(rows.ravel())), steps[rows].max(axis=0)
        return (x[k::each] for k in range(each) for x in kept[: math.ceil(longest[k] / length)])

    entries = stored_entries(arcs.system, each * int(steps.max()), size, keeps_all=each > 1)
    groups = batches(of_orbits, _MAX_ENTRIES // entries)
    logs = np.concatenate([portable.product_log_eigenvalues(factors(rows)) for rows in groups])
    status, notes = first_failure(*status[of_orbits].T), np.bitwise_or.reduce(notes[of_orbits], 1)
    unresolved = np.isnan(logs.real).any(axis=1) * Status.NOT_CONVERGED
    return LogMultipliers(logs, first_failure(status, unresolved), notes)


def _decoupled(
    factors: np.ndarray, starts: Ensemble, ends: np.ndarray, sizes: np.ndarray
) -> np.ndarray:
    system = starts.system
    leaving, arriving = (
        system.structure.values(system.structure.guarded_equations, x, starts.parameters) / sizes
        for x in (starts.states, ends)
    )
    scaled = factors * sizes[:, None, :] / sizes[..., None]
    return across_flow(scaled, arriving=arriving, leaving=leaving)


def with_neutral_logs(system: System, logs: np.ndarray, *, counters_last: bool) -> np.ndarray:
    """Add a 0 in its place for each total and counter, or at the end for each counter."""
    dropped = dropped_counters(system) & counters_last
    logs = with_neutral(system, logs, value=0)
    rest = logs[:, : np.count_nonzero(~dropped)]
    rest[:] = np.take_along_axis(rest, np.argsort(-rest.real, axis=1, kind="stable"), axis=1)
    return logs


def stored_entries(system: System, steps: int, size: int, *, keeps_all: bool = False) -> int:
    """How many numbers `log_multipliers` holds for one orbit of so many steps."""
    kept = steps // _segment_steps(system) if keeps_all or size > MOST_BY_MINORS else 0
    return size**2 * (1 + kept)


def _segment_steps(system: System) -> int:
    return _FLOW_SEGMENT if isinstance(system, Flow) else 1


def multipliers_from_logs(logs: np.ndarray, largest_log: float = np.inf) -> np.ndarray:
    """The complex multipliers. One at the angle pi is real, though sin(pi) is rounded to 1e-16."""
    moduli, sines = portable.exp(np.minimum(logs.real, largest_log)), portable.sin(logs.imag)
    values = np.empty_like(logs)
    values.real = moduli * portable.cos(logs.imag)
    values.imag = np.where(np.abs(sines) < 1e-15, 0, moduli * sines)
    return values


def leading_multipliers(factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The multipliers of one orbit from a few factors: quick, and right near or outside |z| = 1.

    Gives them with their moduli cut off short of overflow, and the logarithms of the true moduli.
    """
    products, extremes = np.array(factors, float, order="C"), np.empty(2)
    multiply_in_pairs(factors=products, extremes=extremes)
    if extremes[0] < _PLAIN_PRODUCT and extremes[1] > _LEAST_ENTRY:
        values = portable.eigenvalues(products[0])
        if (moduli := moduli_of(values)).max() < _PLAIN_PRODUCT:
            return values, portable.log(moduli)
    logs = portable.product_log_eigenvalues(factors[:, None])[0]
    return multipliers_from_logs(logs, _LARGEST_LOG), logs.real


def moduli_of(values: np.ndarray) -> np.ndarray:
    return portable.hypot(values.real, values.imag)


def spectral_radius(matrices: np.ndarray) -> np.ndarray:
    return moduli_of(portable.eigenvalues(matrices)).max(axis=-1)


def is_stable(radius: np.ndarray) -> np.ndarray:
    """Whether the largest multiplier lies clearly inside the unit circle."""
    return radius < 1 - STABILITY_MARGIN
