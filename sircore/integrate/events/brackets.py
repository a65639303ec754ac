"""Locate events: find the zero of a watched quantity within each step where it changed sign.

The state within a step is that of a shorter step from the same start. So it has RK4's own order,
and the model's kernel sees to any forcing or switch. Steps wait in a queue until they fill a block.
"""

from typing import NamedTuple

import numpy as np

from sircore.core.precision import NEAR_UNDERFLOW
from sircore.integrate.drivers import Job, call_kernel
from sircore.integrate.events.peaks import PROMINENCE
from sircore.jit.shared_loops import inner

# Rows of the queue's table. The driver gives these:
CELL, STEP, BEFORE, AFTER, KIND = range(5)
REACH, LASTED = 5, 6  # how far from 0 the quantity got since its last change, and in how many steps
# And these are found here:
MARGIN = 7  # values up to this may be rounding
SHARE = 8  # of the step, at the zero; NaN if there is none
_LOW, _HIGH, _AT_LOW, _AT_HIGH, _TOLERANCE, _ACTIVE = range(9, 15)
ROWS = 15
# Kinds of entry: a change of sign whose zero is sought, any other, and the end of a smooth run.
WANTED, UNWANTED, BREAK = 0.0, 1.0, 2.0

# Regula falsi is quick at a smooth zero; the tests pass with 1 to 120 steps of it. Bisection then
# brings any bracket, as at a jump, down to 2^-48 of the step.
_FALSI_STEPS, _BISECTIONS = 12, 48
_LEAST_SHARE = 2.0**-60  # a partial step divides by its share, which must not be 0
_ZERO_SHARE = 1e-15  # a value below this share of its terms is a zero, to a few roundings
# A zero leaves at most this share of the change over the step. A jump or a pole leaves more.
_MOST_RESIDUAL = 1e-6
# Interpolating across a bracket shrinks the value by this factor at a zero, and not at a jump.
_LEAST_GAIN = 16  # the tests pass from 1.6 to 160
# A variable below this share of the terms that feed it may hold nothing but their rounding. Without
# this test a damped orbit at rest has false crossings; 1e-10 and 1e-8 serve as well.
_NOISE_SHARE = 1e-9
# That rounding fades by this many e-folds between changes of sign. With 30, false crossings return.
_NOISE_DECAY = 3


class Queue(NamedTuple):
    """The bracketing steps that wait, one in each column. The functions take the first `count`."""

    observe: int  # the kernel's address
    length: np.ndarray  # one number
    table: np.ndarray
    starts: np.ndarray  # the state before the step
    spare: np.ndarray  # (variable, lane)
    block: np.ndarray  # ends up with the state at each zero


@inner
def measure_rounding(job: Job, queue: Queue, count: int) -> None:
    """Load the queue's block, and set the MARGIN of each entry."""
    block, table, layout = queue.block, queue.table, job.layout
    for k in range(count):
        for row in range(layout.dimension):
            block[row, k] = queue.starts[row, k]
        for row in range(layout.parameters, layout.matrices):
            block[row, k] = job.inputs[int(table[CELL, k]), row]
        block[layout.origin, k] += table[STEP, k]
    call_kernel(job.linearise, block, 0, 0, 0)
    call_kernel(queue.observe, block, 0, 0, 0)
    for k in range(count):
        size = block[layout.resolution, k]
        table[MARGIN, k] = (PROMINENCE * size if size < np.inf else 0.0) + NEAR_UNDERFLOW
        table[_TOLERANCE, k] = _ZERO_SHARE / PROMINENCE * table[MARGIN, k]
        table[_AT_LOW, k] = block[layout.watched, k]
    if not _propagate_rounding(job, queue, count):
        return
    for row in range(layout.dimension):
        for k in range(count):
            block[row, k] += PROMINENCE * queue.spare[row, k]
        call_kernel(queue.observe, block, 0, 0, 0)
        for k in range(count):
            block[row, k] = queue.starts[row, k]
            change = abs(block[layout.watched, k] - table[_AT_LOW, k])
            table[MARGIN, k] += change if change < np.inf else 0.0


@inner
def _propagate_rounding(job: Job, queue: Queue, count: int) -> bool:
    """Find the variables that rest at 0 and hold only the rounding of those that feed them.

    `spare` gets the size of what feeds each such variable, or else 0. False if there is none.
    """
    size, slopes, inherited = job.layout.dimension, job.layout.matrices, queue.spare
    any_noise = False
    for k in range(count):
        for i in range(size):
            inherited[i, k] = 0.0
        changed = True
        while changed:
            changed = False
            for i in range(size):
                fed, leak = 0.0, _NOISE_DECAY / queue.table[LASTED, k]
                for j in range(size):
                    slope = abs(queue.block[slopes + j * size + i, k])
                    if i == j:
                        leak += slope
                    else:
                        fed += slope * max(abs(queue.starts[j, k]), inherited[j, k])
                own = abs(queue.starts[i, k]) * leak
                if inherited[i, k] == 0 and own < _NOISE_SHARE * fed < np.inf:
                    inherited[i, k] = fed / leak + NEAR_UNDERFLOW
                    any_noise = changed = True
    return any_noise


@inner
def find_zeros(job: Job, queue: Queue, count: int) -> None:
    """Set the SHARE of each WANTED entry: regula falsi (Anderson-Björck), and then bisection."""
    table = queue.table
    for k in range(count):
        table[_LOW, k], table[_AT_LOW, k] = 0.0, table[BEFORE, k]
        table[_HIGH, k], table[_AT_HIGH, k] = 1.0, table[AFTER, k]
        table[SHARE, k], table[_ACTIVE, k] = 1.0, table[KIND, k] == WANTED
    for attempt in range(_FALSI_STEPS + _BISECTIONS):
        active = False
        for k in range(count):
            if table[_ACTIVE, k]:
                low, high, at_low = table[_LOW, k], table[_HIGH, k], table[_AT_LOW, k]
                part = at_low / (at_low - table[_AT_HIGH, k])
                if attempt >= _FALSI_STEPS or not 0 <= part <= 1:
                    part = 0.5
                table[SHARE, k], active = low + part * (high - low), True
        if not active:
            break
        _partial_step(job, queue, count)
        for k in range(count):
            if table[_ACTIVE, k]:
                _shrink_bracket(table, k, queue.block[job.layout.watched, k])
    _resolve_jumps(job, queue, count)


@inner
def _shrink_bracket(table: np.ndarray, k: int, value: float) -> None:
    if (value > 0) == (table[BEFORE, k] > 0):
        end, moved, kept = _LOW, _AT_LOW, _AT_HIGH
    else:
        end, moved, kept = _HIGH, _AT_HIGH, _AT_LOW
    # The end that stays is given less weight, or the secants would all fall on one side.
    weight = 1 - value / table[moved, k]
    table[kept, k] *= weight if weight > 0 else 0.5
    table[end, k], table[moved, k] = table[SHARE, k], value
    table[_ACTIVE, k] = not abs(value) <= table[_TOLERANCE, k]


@inner
def _partial_step(job: Job, queue: Queue, count: int) -> None:
    block, table, layout = queue.block, queue.table, job.layout
    for k in range(count):
        cell, share = int(table[CELL, k]), max(table[SHARE, k], _LEAST_SHARE)
        for row in range(layout.dimension):
            block[row, k] = queue.starts[row, k]
        # A kernel counts time in its own steps.
        block[layout.step, k] = job.inputs[cell, layout.step] * share
        block[layout.origin, k] = (job.inputs[cell, layout.origin] + table[STEP, k]) / share
        block[layout.overrun, k] = 0.0
    call_kernel(job.advance, block, 0, 0, 1)


@inner
def _resolve_jumps(job: Job, queue: Queue, count: int) -> None:
    """Resolve brackets in which no zero was met: the quantity jumps, or the partial step does.

    The step does where the rates jump with the state. A zero then lies between the two states.
    """
    block, table, layout = queue.block, queue.table, job.layout
    unsettled = False
    for k in range(count):
        span = abs(table[AFTER, k] - table[BEFORE, k])
        allowed = table[MARGIN, k] + (_MOST_RESIDUAL * span if span < np.inf else 0.0)
        if table[_ACTIVE, k] and not abs(block[layout.watched, k]) <= allowed:
            table[SHARE, k], unsettled = table[_LOW, k], True
        else:
            table[_ACTIVE, k] = False
    if not unsettled:
        return
    _partial_step(job, queue, count)
    for k in range(count):
        table[_AT_LOW, k] = block[layout.watched, k]
        for row in range(layout.dimension):
            queue.spare[row, k] = block[row, k]
        if table[_ACTIVE, k]:
            table[SHARE, k] = table[_HIGH, k]
    _partial_step(job, queue, count)
    for k in range(count):
        table[_AT_HIGH, k] = at_high = block[layout.watched, k]
        if table[_ACTIVE, k]:
            back = at_high / (at_high - table[_AT_LOW, k])
            for row in range(layout.dimension):
                block[row, k] += back * (queue.spare[row, k] - block[row, k])
    call_kernel(queue.observe, block, 1, 1, 1)
    for k in range(count):
        nearest = min(abs(table[_AT_LOW, k]), abs(table[_AT_HIGH, k]))
        if table[_ACTIVE, k] and not abs(block[layout.watched, k]) < nearest / _LEAST_GAIN:
            table[SHARE, k] = np.nan
