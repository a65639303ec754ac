"""The loop that finds the local maxima of a watched quantity, one step at a time."""

from typing import NamedTuple

import numpy as np

from sircore.integrate import drivers
from sircore.integrate.drivers import NEVER, Job, Lanes, call_kernel, check_is_due, earliest
from sircore.jit.shared_loops import SharedLoop, inlined, inner

# What is stored of a peak. At a corner or a pulse no parabola applies, and the last two are NaN.
FIELDS = ("step", "height", "rise", "fall")
# A peak must stand out on both sides by this share of the terms that make the quantity. Rounding
# alone keeps up ripples about an equilibrium, of some 1e-14 and more where damping is weak.
PROMINENCE = 1e-11

# Rows of the history, which holds each lane's last two points and its search for the next peak.
_BEFORE, _MIDDLE, _MIDDLE_STEP = 0, 1, 2
_TURNS = 3  # what was taken from an angle, to follow it across the ends of its range
_SHARP_FOR = 4  # for how many more points a corner or a pulse is among the last three
_LOWEST = 5  # since the last peak
_CANDIDATE = 6  # the height of a candidate peak that waits to be confirmed
_CONFIRM_BELOW = 7  # minus infinity if none waits
_WATCHING = 8
_SHARP = np.bool_(True)  # a literal would make Numba compile `_add_point` a second time


class _PeakSearch(NamedTuple):
    observe: int  # the kernel's address
    turn: float
    history: np.ndarray
    peaks: np.ndarray
    found: np.ndarray
    ends: np.ndarray


@SharedLoop
def find_maxima(
    job: Job, observe: int, turn: float, peaks: np.ndarray, found: np.ndarray, ends: np.ndarray
) -> None:
    """Store the FIELDS of each cell's first peaks, count them all, and store its last state.

    A cell's window begins after its transient and is one interval long. `turn` is the full turn
    of a quantity that is an angle, or 0.
    """
    width = job.block.shape[1]
    for first_cell in range(0, len(job.inputs), width):
        lanes = drivers.fill(job, first_cell)
        search = _PeakSearch(observe, turn, np.zeros((_WATCHING + 1, width)), peaks, found, ends)
        step = earliest(lanes.next_sample)
        alive = drivers.advance(job, lanes, job.first, step)
        while alive:
            _open_or_close_windows(job, lanes, search, step)
            stop = earliest(lanes.next_sample)
            alive = stop < NEVER and _step_and_detect(job, lanes, search, step, stop)
            step = stop


@inner
def _open_or_close_windows(job: Job, lanes: Lanes, search: _PeakSearch, step: int) -> None:
    call_kernel(search.observe, job.block, step, step, step)
    history, closed = search.history, False
    for lane in range(len(lanes.cell)):
        if lanes.next_sample[lane] != step:
            continue
        if history[_WATCHING, lane]:
            lanes.next_sample[lane], closed = NEVER, True
            for row in range(job.layout.dimension):
                search.ends[lanes.cell[lane], row] = job.block[row, lane]
        else:
            lanes.next_sample[lane] += job.intervals[lanes.cell[lane]]
            value = job.block[job.layout.watched, lane]
            history[_BEFORE, lane] = history[_MIDDLE, lane] = history[_LOWEST, lane] = value
            history[_CONFIRM_BELOW, lane] = -np.inf
        history[_WATCHING, lane] = not history[_WATCHING, lane]
    if closed:
        drivers.finish(job, lanes, step)


@inner
def _step_and_detect(job: Job, lanes: Lanes, search: _PeakSearch, step: int, stop: int) -> bool:
    """Step to `stop`, noting maxima; False if every lane has failed or the run was halted."""
    block, layout, history = job.block, job.layout, search.history
    next_pulse = earliest(lanes.next_pulse)
    while step < stop:
        if check_is_due(step - job.first) and not drivers.passes_check(job, lanes, step):
            return False
        call_kernel(job.advance, block, job.first, step, step + 1)
        step += 1
        events = 0
        for lane in range(block.shape[1]):
            middle, value = history[_MIDDLE, lane], block[layout.watched, lane]
            events += (
                ((history[_BEFORE, lane] < middle) & (middle >= value))
                | (value < history[_CONFIRM_BELOW, lane])
                | (block[layout.corner, lane] > -np.inf)
                | (history[_SHARP_FOR, lane] > 0)
            )
        if events or search.turn or step == next_pulse:
            _take_step(job, lanes, search, step)
        else:  # most steps, kept simple so that they are vectorised
            for lane in range(block.shape[1]):
                value = block[layout.watched, lane]
                history[_BEFORE, lane], history[_MIDDLE, lane] = history[_MIDDLE, lane], value
                history[_MIDDLE_STEP, lane] = step
                history[_LOWEST, lane] = min(history[_LOWEST, lane], value)
        if step == next_pulse:
            _take_pulses(job, lanes, search, step)
            next_pulse = earliest(lanes.next_pulse)
    return True


@inner
def _take_step(job: Job, lanes: Lanes, search: _PeakSearch, step: int) -> None:
    block, layout = job.block, job.layout
    call_kernel(search.observe, block, step, step, step)
    for lane in range(len(lanes.cell)):
        if search.history[_WATCHING, lane]:
            cell, size = lanes.cell[lane], block[layout.resolution, lane]
            corner = block[layout.corner, lane]
            if corner > -np.inf:
                when = block[layout.corner_time, lane] / block[layout.step, lane]
                _add_point(search, lane, cell, when, corner, size, _SHARP)
            pulse_follows = lanes.next_pulse[lane] == step
            _add_point(
                search, lane, cell, float(step), block[layout.watched, lane], size, pulse_follows
            )


@inner
def _take_pulses(job: Job, lanes: Lanes, search: _PeakSearch, step: int) -> None:
    block, layout = job.block, job.layout
    drivers.apply_pulses(job, lanes, step)
    call_kernel(search.observe, block, step, step, step)
    for lane in range(len(lanes.cell)):
        if search.history[_WATCHING, lane] and block[layout.due, lane]:
            value, size = block[layout.watched, lane], block[layout.resolution, lane]
            _add_point(search, lane, lanes.cell[lane], float(step), value, size, _SHARP)


@inlined
def _add_point(
    search: _PeakSearch, lane: int, cell: int, step: float, value: float, size: float, sharp: bool
) -> None:
    """Add a point to a lane's curve, and note or confirm the peak that it reveals."""
    history, peaks, peak = search.history, search.peaks, search.found[cell]
    before, middle = history[_BEFORE, lane], history[_MIDDLE, lane]
    middle_as_given = middle + history[_TURNS, lane]
    if search.turn:
        history[_TURNS, lane] = search.turn * np.rint((value - middle) / search.turn)
        value -= history[_TURNS, lane]
    sharp_for = 3 if sharp else history[_SHARP_FOR, lane]
    margin = PROMINENCE * (size if size < np.inf else abs(middle))

    waiting = history[_CONFIRM_BELOW, lane] > -np.inf
    to_beat = history[_CANDIDATE, lane] if waiting else history[_LOWEST, lane] + margin
    if before < middle >= value and middle > to_beat:
        history[_CANDIDATE, lane], history[_CONFIRM_BELOW, lane] = middle, middle - margin
        if peak < peaks.shape[1]:
            peaks[cell, peak, 0], peaks[cell, peak, 1] = (
                history[_MIDDLE_STEP, lane],
                middle_as_given,
            )
            peaks[cell, peak, 2] = np.nan if sharp_for else middle - before
            peaks[cell, peak, 3] = np.nan if sharp_for else middle - value
    if value < history[_CONFIRM_BELOW, lane]:
        search.found[cell] += 1
        history[_LOWEST, lane], history[_CONFIRM_BELOW, lane] = value, -np.inf

    history[_BEFORE, lane], history[_MIDDLE, lane], history[_MIDDLE_STEP, lane] = (
        middle,
        value,
        step,
    )
    history[_LOWEST, lane] = min(history[_LOWEST, lane], value)
    history[_SHARP_FOR, lane] = max(0, sharp_for - 1)
