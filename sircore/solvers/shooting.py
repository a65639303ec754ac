"""Close an orbit by Newton's method, and take its derivative in pieces."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.turns import Turns
from sircore.codegen.block_layout import Tangents
from sircore.core.status import Status
from sircore.integrate.clock import Clock, Count, of_cells
from sircore.integrate.stepper import Cells, stepper
from sircore.solvers.newton import relative, solve_in_units
from sircore.symbolic.expressions import numeric
from sircore.symbolic.term_sizes import term_size
from sircore.systems import Flow, System
from sircore.systems.angles import on_circle

_ATTEMPTS = 60
# A kernel grows as the square of the variables, so beyond this many it takes one vector a run.
_MOST_VECTORS = 8
# A variable at or near 0 has no size of its own. It takes these shares of the terms whose rounding
# reaches it, and of the size that it started with.
_INHERITED, _REMEMBERED = 1e-3, 1e-6
# Shares of the stretch at which those terms are measured, as the forcing may vanish at any one.
_PHASES = np.array([0.236, 0.618, 0.854])
_NEARLY = 1e-4
_MOST_ANGLE_ERROR = 1e-7
# A stable RK4 step parts two directions by a factor of about 4 at most: 16 steps leave 6 digits.
_FLOW_SEGMENT = 16


class Stretch(NamedTuple):
    """So many steps from the step `first` of each cell's clock."""

    clock: Clock
    first: Count
    steps: Count

    def of_cells(self, chosen: np.ndarray) -> "Stretch":
        first, steps = of_cells(self.first, chosen), of_cells(self.steps, chosen)
        return Stretch(self.clock.of_cells(chosen), first, steps)


class Transition(NamedTuple):
    images: np.ndarray  # (cell, variable)
    slopes: np.ndarray  # (cell, row, column): the derivative of the image by the start
    status: np.ndarray
    notes: np.ndarray


def transition(
    system: System, cells: Cells, stretch: Stretch, positions: tuple[int, ...]
) -> Transition:
    size, (clock, first, steps) = len(positions), stretch
    count = size if size <= _MOST_VECTORS else 1
    columns, status = [], np.zeros(len(cells.starts), np.int8)
    for seeds in np.eye(size).reshape(-1, count, size):
        run = stepper(system, Tangents(count, positions)).record(
            cells, clock, steps, 1, 1, first, seeds=seeds
        )
        columns.append(portable.times_power_of_two(run.vectors[:, 0], run.scales[:, 0, :, None]))
        status = np.where(status, status, run.status)
    slopes = np.concatenate(columns, axis=1).swapaxes(1, 2)
    return Transition(run.states[:, 0], slopes, status, run.notes())


def segment_steps(system: System) -> int:
    return _FLOW_SEGMENT if isinstance(system, Flow) else 1


class Segments:
    """The derivatives over successive short parts of a stretch, for one pass.

    A cell whose stretch has ended gets the identity. `status` and `notes` cover the parts so far.
    """

    def __init__(
        self, system: System, cells: Cells, stretch: Stretch, positions: tuple[int, ...]
    ) -> None:
        self._system, self._cells, self._stretch = system, cells, stretch
        self._positions, self._steps = positions, segment_steps(system)
        self.status, self.notes = np.zeros((2, len(cells.starts)), np.int8)

    def __iter__(self) -> Iterator[np.ndarray]:
        cells, states = self._cells, self._cells.starts.copy()
        lengths = np.broadcast_to(self._stretch.steps, len(states))
        for done in range(0, lengths.max(), self._steps):
            live = np.flatnonzero(lengths > done)
            clock, first, steps = self._stretch.of_cells(live)
            part = Stretch(clock, first + done, np.minimum(steps - done, self._steps))
            running = Cells(states[live], cells.parameters[live], cells.halt)
            moved = transition(self._system, running, part, self._positions)
            states[live] = moved.images
            self.status[live] = np.where(self.status[live], self.status[live], moved.status)
            self.notes[live] |= moved.notes
            slopes = np.tile(np.eye(len(self._positions)), (len(states), 1, 1))
            slopes[live] = moved.slopes
            yield slopes
            if cells.halt[0]:
                return


def shoot(
    system: System, cells: Cells, stretch: Stretch, logged: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """The points to which orbits return after the stretch, and the status.

    A step that does not bring the orbit nearer to closing is halved.
    """
    turns = Turns.of(system, cells.parameters)
    points = turns.within(cells.starts)
    steps, gaps, rulers = (np.zeros_like(points) for _ in range(3))
    traces = np.full(len(points), np.nan)
    least = _REMEMBERED * np.abs(points)
    status = np.full(len(points), Status.NOT_CONVERGED, np.int8)
    live = np.arange(len(points))
    for attempt in range(_ATTEMPTS):
        if len(live) == 0 or cells.halt[0]:
            break
        moved = np.where(
            logged, points[live] * portable.exp(steps[live]), points[live] + steps[live]
        )
        trials = Cells(turns.of_cells(live).within(moved), cells.parameters[live], cells.halt)
        run = transition(system, trials, stretch.of_cells(live), system.positions(None))
        if attempt == 0:
            status[run.status != 0] = run.status[run.status != 0]
        gap, slope = gap_and_slope(trials.starts, run, logged, turns.full[live])
        sizes = np.maximum(variable_sizes(system, trials, stretch.of_cells(live)), least[live])
        natural = np.where(logged, 1, turns.full[live])
        sizes = np.where(natural > 0, natural, sizes)
        unit = np.where(natural > 0, natural, units_of(sizes, slope))
        step = solve_in_units(np.eye(len(logged)) - slope, gap, unit, unit)
        miss, trace = relative(gap, unit), slope.trace(axis1=1, axis2=2)
        # A very unstable orbit cannot close, but its step falls. So does that of an orbit that
        # explodes, whose derivative differs from one attempt to the next.
        linear = (miss <= _NEARLY) | (np.abs(trace / traces[live] - 1) <= _NEARLY)
        arrived = (relative(step, sizes) <= tolerance) & _explains(step, gap, slope, unit)
        closed, traces[live] = (miss <= tolerance) | (arrived & linear), trace
        # Gaps are compared on one ruler, which is set when a variable first has a size.
        ruler = np.where(rulers[live] > 0, rulers[live], np.maximum(unit, np.abs(gap)))
        better = closed | (attempt == 0) | (relative(gap, ruler) < relative(gaps[live], ruler))
        steps[live] /= 2
        for kept, new in ((points, trials.starts), (steps, step), (gaps, gap), (rulers, ruler)):
            kept[live[better]] = new[better]
        status[live[closed]] = Status.OK
        live = live[~closed & np.isfinite(gaps[live] + steps[live]).all(axis=1)]
    points[status != 0] = np.nan
    # An angle that is short of a full turn by no more than its own error is given as the beginning.
    error = np.fmin(2 * np.abs(steps) / turns.full, _MOST_ANGLE_ERROR)
    return turns.within(points, error=error), status


def gap_and_slope(
    starts: np.ndarray, run: Transition, logged: np.ndarray, circumferences: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The gap that an orbit leaves and the derivative of its image, in logarithms where asked."""
    images = run.images
    gap = np.where(
        logged, portable.log(images / starts), on_circle(images - starts, circumferences)
    )
    slope = run.slopes * (
        np.where(logged, starts, 1)[:, None, :] / np.where(logged, images, 1)[:, :, None]
    )
    # Variables that stay at 0 are left there: fast growth across them would swamp the rest.
    absent = (starts == 0) & (images == 0)
    slope[absent[:, :, None] | absent[:, None, :]] = 0
    return gap, slope


def variable_sizes(system: System, cells: Cells, stretch: Stretch) -> np.ndarray:
    """Of each variable at the start, or a share of its equation's terms if that is more."""
    symbols = (system.time, *system.state, *system.parameters)
    terms = numeric(symbols, tuple(map(term_size, system.equations)))
    span = np.broadcast_to(stretch.steps * stretch.clock.dt, len(cells.starts))[:, None]
    times, length = (_PHASES * span, span) if isinstance(system, Flow) else (_PHASES * span // 1, 1)
    rest = np.repeat(np.column_stack([cells.starts, cells.parameters]), len(_PHASES), axis=0)
    found = terms(times.reshape(-1, 1), rest).reshape(*times.shape, -1)
    largest = np.where(np.isfinite(found), found, 0).max(axis=1)
    return np.maximum(np.abs(cells.starts), _INHERITED * length * largest)


def units_of(sizes: np.ndarray, slope: np.ndarray) -> np.ndarray:
    """With what the others pass on to each. The growth of an unstable orbit must not count."""
    passed_on = (np.abs(slope) * sizes[:, None, :]).sum(axis=2)
    growth = np.abs(slope * slope.swapaxes(1, 2)).max(axis=(1, 2), initial=1)
    return np.maximum(sizes, _INHERITED * passed_on / np.sqrt(growth)[:, None])


def _explains(step: np.ndarray, gap: np.ndarray, slope: np.ndarray, unit: np.ndarray) -> np.ndarray:
    """Whether the step would close most of the gap. At a multiplier of 1 it may close none."""
    left = gap - step + (slope * step[:, None, :]).sum(axis=2)
    return relative(left, unit) <= relative(gap, unit) / 2
