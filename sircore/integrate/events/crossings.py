"""The loop that finds where a flow's watched quantity passes through 0, one step at a time."""

from typing import NamedTuple

import numpy as np

from sircore.core.status import Note
from sircore.integrate import drivers
from sircore.integrate.drivers import (
    FINISHED,
    NEVER,
    Job,
    Lanes,
    call_kernel,
    check_is_due,
    earliest,
)
from sircore.integrate.events import brackets
from sircore.integrate.events.brackets import BREAK, UNWANTED, WANTED, Queue
from sircore.integrate.events.confirmation import MEMORY, Crossings, count_crossings
from sircore.jit.shared_loops import SharedLoop, inner

# Rows of the history, which has a column for each lane.
_VALUE, _REACH, _SINCE, _WATCHING = range(4)
_STATE_JUMP = Note.STATE_JUMP.value


class Sought(NamedTuple):
    direction: int  # 1 for rising, -1 for falling and 0 for both
    turns: np.ndarray  # (cell,): a quantity on a circle wraps by this; infinity for any other
    enough: int  # a cell ends soon after it has so many


class _CrossingSearch(NamedTuple):
    sought: Sought
    out: Crossings
    queue: Queue
    history: np.ndarray
    before: np.ndarray  # each lane's state one step ago


@SharedLoop
def find_crossings(
    job: Job, observe: int, sought: Sought, out: Crossings, spare: np.ndarray
) -> None:
    """Store each cell's first crossings, and count them all.

    A cell's window begins after its transient and is one interval long. `spare` is a second block.
    """
    width, size = job.block.shape[1], job.layout.dimension
    # One step can add a change of sign, a pulse and an end for each lane.
    table, starts = np.zeros((brackets.ROWS, 4 * width)), np.zeros((size, 4 * width))
    queue = Queue(observe, np.zeros(1, np.int64), table, starts, np.zeros((size, width)), spare)
    history, memory = np.zeros((_WATCHING + 1, width)), np.zeros((len(job.inputs), MEMORY))
    search = _CrossingSearch(sought, out, queue, history, np.zeros((size, width)))
    for first_cell in range(0, len(job.inputs), width):
        lanes = drivers.fill(job, first_cell)
        step = stop = earliest(lanes.next_sample)
        alive = drivers.advance(job, lanes, job.first, step)
        # The queue is worked off here alone, since Numba compiles that again for each caller.
        while alive or queue.length[0]:
            due = check_is_due(step - job.first)
            exact = not alive or (due and sought.enough < NEVER)
            if queue.length[0] >= (1 if exact else width):
                count_crossings(job, queue, memory, out)
            elif step == stop:
                _open_or_close_windows(job, lanes, search, step)
                stop = earliest(lanes.next_sample)
                alive = stop < NEVER
            elif due and not _any_lane_active(job, lanes, search, step):
                alive = False
            else:
                step = _step_and_detect(job, lanes, search, step, stop)
        if job.halt[0]:
            return


@inner
def _open_or_close_windows(job: Job, lanes: Lanes, search: _CrossingSearch, step: int) -> None:
    call_kernel(search.queue.observe, job.block, step, step, step)
    closed = False
    for lane in range(len(lanes.cell)):
        if lanes.next_sample[lane] != step:
            continue
        if search.history[_WATCHING, lane]:
            _close(job, lanes, search, lane, step)
            closed = True
        else:
            lanes.next_sample[lane] += job.intervals[lanes.cell[lane]]
            search.history[_WATCHING, lane], job.block[job.layout.jumped, lane] = 1.0, 0.0
            _restart_history(job, search, lane, step)
    if closed:
        drivers.finish(job, lanes, step)


@inner
def _restart_history(job: Job, search: _CrossingSearch, lane: int, step: int) -> None:
    history = search.history
    history[_VALUE, lane] = job.block[job.layout.watched, lane]
    history[_REACH, lane], history[_SINCE, lane] = 0.0, step


@inner
def _close(job: Job, lanes: Lanes, search: _CrossingSearch, lane: int, step: int) -> None:
    cell, size = lanes.cell[lane], job.layout.dimension
    _note_break(job, lanes, search, lane, step)
    lanes.next_sample[lane], search.history[_WATCHING, lane] = NEVER, 0.0
    for row in range(size):
        search.out.ends[cell, row] = job.block[row, lane]
    search.out.ends[cell, size] = step + job.block[job.layout.origin, lane]
    if job.block[job.layout.jumped, lane]:
        search.out.notes[cell] |= _STATE_JUMP


@inner
def _step_and_detect(job: Job, lanes: Lanes, search: _CrossingSearch, step: int, stop: int) -> int:
    """Step until `stop`, the next check or a full queue, and return the step that was reached."""
    block, watched, history, before = job.block, job.layout.watched, search.history, search.before
    next_pulse, width = earliest(lanes.next_pulse), block.shape[1]
    while step < stop:
        for row in range(len(before)):
            for lane in range(width):
                before[row, lane] = block[row, lane]
        call_kernel(job.advance, block, job.first, step, step + 1)
        step += 1
        changes = 0
        for lane in range(width):
            value, reach = history[_VALUE, lane], history[_REACH, lane]
            changes += (value > 0) != (block[watched, lane] > 0)
            history[_REACH, lane] = abs(value) if abs(value) > reach else reach
        if changes:
            _note_changes(job, lanes, search, step)
        for lane in range(width):
            history[_VALUE, lane] = block[watched, lane]
        if step == next_pulse:
            _take_pulses(job, lanes, search, step)
            next_pulse = earliest(lanes.next_pulse)
        if search.queue.length[0] >= width or check_is_due(step - job.first):
            break
    return step


@inner
def _any_lane_active(job: Job, lanes: Lanes, search: _CrossingSearch, step: int) -> bool:
    """Close the windows of lanes that have failed or have enough, whatever the others do."""
    for lane in range(len(lanes.cell)):
        if search.out.found[lanes.cell[lane]] >= search.sought.enough:
            lanes.status[lane] = lanes.status[lane] or FINISHED
    alive = drivers.passes_check(job, lanes, step)
    for lane in range(len(lanes.cell)):
        if search.history[_WATCHING, lane] and (lanes.status[lane] or not alive):
            _close(job, lanes, search, lane, step)
    return alive


@inner
def _note_changes(job: Job, lanes: Lanes, search: _CrossingSearch, step: int) -> None:
    history, sought = search.history, search.sought
    for lane in range(len(lanes.cell)):
        before, after = history[_VALUE, lane], job.block[job.layout.watched, lane]
        if (before > 0) != (after > 0) and history[_WATCHING, lane]:
            wraps = abs(after - before) > sought.turns[lanes.cell[lane]] / 2
            wrong_way = sought.direction == (1 if before > 0 else -1)
            _enqueue(job, lanes, search, lane, step - 1, UNWANTED if wraps or wrong_way else WANTED)
            history[_REACH, lane], history[_SINCE, lane] = 0.0, step


@inner
def _take_pulses(job: Job, lanes: Lanes, search: _CrossingSearch, step: int) -> None:
    """Apply the pulses. One that throws the state across the surface, or onto it, is no event."""
    for lane in range(len(lanes.cell)):
        if search.history[_WATCHING, lane] and lanes.next_pulse[lane] == step:
            _note_break(job, lanes, search, lane, step)
    drivers.apply_pulses(job, lanes, step)
    call_kernel(search.queue.observe, job.block, step, step, step)
    for lane in range(len(lanes.cell)):
        if job.block[job.layout.due, lane]:
            _restart_history(job, search, lane, step)


@inner
def _note_break(job: Job, lanes: Lanes, search: _CrossingSearch, lane: int, step: int) -> None:
    history = search.history
    if abs(history[_VALUE, lane]) > history[_REACH, lane]:
        history[_REACH, lane] = abs(history[_VALUE, lane])
    for row in range(job.layout.dimension):
        search.before[row, lane] = job.block[row, lane]
    _enqueue(job, lanes, search, lane, step, np.float64(BREAK))


@inner
def _enqueue(
    job: Job, lanes: Lanes, search: _CrossingSearch, lane: int, step: int, kind: float
) -> None:
    queue, history = search.queue, search.history
    table, k = queue.table, queue.length[0]
    table[brackets.CELL, k], table[brackets.STEP, k] = lanes.cell[lane], step
    table[brackets.BEFORE, k] = history[_VALUE, lane]
    table[brackets.AFTER, k] = job.block[job.layout.watched, lane]
    table[brackets.KIND, k], table[brackets.REACH, k] = kind, history[_REACH, lane]
    table[brackets.LASTED, k] = step + 1 - history[_SINCE, lane]
    for row in range(job.layout.dimension):
        queue.starts[row, k] = search.before[row, lane]
    queue.length[0] += 1
