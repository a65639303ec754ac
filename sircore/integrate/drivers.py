"""The loops around a kernel. They reach it by address, so one compilation serves every model."""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from sircore.codegen.block_layout import Layout
from sircore.core.status import Status
from sircore.integrate.health import flag_marked, flag_nonfinite
from sircore.jit.lowering import KERNEL_TYPE
from sircore.jit.shared_loops import SharedLoop, helper, inner

# Steps between checks of the lanes' health, which cost the Lorenz flow 7% or less. A failed lane
# runs on until the next, and two early checks cover short runs.
CHECK_EVERY, _FIRST_CHECK, _SECOND_CHECK = 1024, 16, 128
# While a block runs on for its other lanes, a lane that has all its samples has this status.
FINISHED = -1
NEVER = 2**62


class Job(NamedTuple):
    advance: int  # the kernel's address
    linearise: int  # 0 for a map
    stability: int  # the same
    pulse: int  # 0 without one
    layout: Layout
    first: int  # the step at which the run begins
    inputs: np.ndarray  # (cells, the block's first rows)
    periods: np.ndarray  # (cells,), as are the next four
    period_steps: np.ndarray
    transients: np.ndarray
    intervals: np.ndarray  # between samples
    status: np.ndarray  # rounded up to whole blocks
    seeds: np.ndarray  # tangent entries, the same for every cell
    vectors: np.ndarray  # (cells, entries) to begin with in their place, or no rows
    halt: np.ndarray  # one flag, which another thread may raise
    block: np.ndarray


class Lanes(NamedTuple):
    """What is known of each lane of the block that is running."""

    cell: np.ndarray
    status: np.ndarray
    next_sample: np.ndarray  # a step
    next_pulse: np.ndarray
    spare_status: np.ndarray


@intrinsic
def call_kernel(context: Any, address: Any, block: Any, first: Any, step: Any, stop: Any) -> Any:
    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        data = context.make_array(block)(context, builder, values[1]).data
        builder.call(builder.inttoptr(values[0], KERNEL_TYPE.as_pointer()), [data, *values[2:]])
        return context.get_dummy_value()

    return types.void(types.int64, block, *[types.int64] * 3), generate


@helper
def fill(job: Job, first_cell: int) -> Lanes:
    """Load the block with the cells from `first_cell` on; spare lanes repeat the last one."""
    block, layout, width = job.block, job.layout, job.block.shape[1]
    steps = np.empty((3, width), np.int64)
    status = job.status[first_cell : first_cell + width]
    lanes = Lanes(steps[0], status, steps[1], steps[2], np.empty(width, np.int8))
    for lane in range(width):
        cell = lanes.cell[lane] = min(first_cell + lane, len(job.inputs) - 1)
        for row in range(layout.matrices):
            block[row, lane] = job.inputs[cell, row]
        for k in range(len(job.seeds)):
            block[layout.seeds + k, lane] = block[layout.tangents + k, lane] = job.seeds[k]
            if len(job.vectors):
                block[layout.tangents + k, lane] = job.vectors[cell, k]
        for row in range(layout.scales, layout.private):
            block[row, lane] = 0.0
        block[layout.corner, lane] = -np.inf
        lanes.next_sample[lane] = job.first + job.transients[cell]
        lanes.next_pulse[lane] = NEVER
        if job.pulse:
            into_period = (job.first + int(block[layout.origin, lane])) % job.period_steps[cell]
            lanes.next_pulse[lane] = job.first + job.period_steps[cell] - into_period
        if cell < first_cell + lane:
            lanes.next_sample[lane], lanes.status[lane] = NEVER, FINISHED
    return lanes


@inner
def _flag_failures(job: Job, status: np.ndarray, step: int) -> None:
    block, layout = job.block, job.layout
    flag_marked(block, layout.overrun, status, Status.STEP_TOO_LARGE.value)
    flag_nonfinite(block, 0, layout.dimension, status, Status.DIVERGED.value)
    if job.linearise:
        call_kernel(job.linearise, block, step, step, step)
        call_kernel(job.stability, block, layout.matrices, layout.dimension, len(status))
        flag_marked(block, layout.unstable, status, Status.STEP_TOO_LARGE.value)


@inner
def check_is_due(elapsed: int) -> bool:
    """Whether the lanes' health is checked after so many steps."""
    return elapsed % CHECK_EVERY == 0 or elapsed in (_FIRST_CHECK, _SECOND_CHECK)


@inner
def passes_check(job: Job, lanes: Lanes, step: int) -> bool:
    """Flag the failed lanes; False if no lane is left or the run was halted."""
    _flag_failures(job, lanes.status, step)
    alive = False
    for code in lanes.status:
        alive |= code == 0
    return alive and job.halt[0] == 0


@inner
def finish(job: Job, lanes: Lanes, step: int) -> None:
    """Give a last check to the lanes that have no sample to come, and leave the others alone."""
    layout, status = job.layout, lanes.spare_status
    for lane in range(len(status)):
        status[lane] = lanes.status[lane] if lanes.next_sample[lane] == NEVER else FINISHED
    _flag_failures(job, status, step)
    flag_nonfinite(job.block, layout.tangents, layout.scales, status, Status.SINGULAR.value)
    for lane in range(len(status)):
        if lanes.next_sample[lane] == NEVER:
            lanes.status[lane] = status[lane] or FINISHED


@inner
def earliest(steps: np.ndarray) -> int:
    least = NEVER
    for step in steps:
        least = min(least, step)
    return least


@inner
def apply_pulses(job: Job, lanes: Lanes, step: int) -> None:
    """Apply the pulse to the lanes whose period ends at this step, and leave them marked as due."""
    block, layout = job.block, job.layout
    for lane in range(len(lanes.cell)):
        cell, due = lanes.cell[lane], lanes.next_pulse[lane] == step
        block[layout.due, lane] = due
        if due:
            whole_periods = (step + int(block[layout.origin, lane])) // job.period_steps[cell]
            block[layout.pulse_time, lane] = whole_periods * job.periods[cell]
            lanes.next_pulse[lane] += job.period_steps[cell]
    call_kernel(job.pulse, block, step, step, step)


@inner
def advance(job: Job, lanes: Lanes, step: int, stop: int) -> bool:
    """Step the block to `stop`; False if every lane has failed or the run was halted."""
    while step < stop:
        elapsed = step - job.first
        if check_is_due(elapsed) and not passes_check(job, lanes, step):
            return False
        early = _FIRST_CHECK if elapsed < _FIRST_CHECK else _SECOND_CHECK
        span = early if elapsed < _SECOND_CHECK else CHECK_EVERY
        next_pulse = earliest(lanes.next_pulse) if job.pulse else NEVER
        end = min(stop, step + span - elapsed % span, next_pulse)
        if len(job.seeds):
            for lane in range(len(lanes.cell)):
                job.block[job.layout.due, lane] = lanes.next_sample[lane] == end
        call_kernel(job.advance, job.block, job.first, step, end)
        step = end
        if step == next_pulse:
            apply_pulses(job, lanes, step)
    return True


@SharedLoop
def record(job: Job, states: np.ndarray, tangents: np.ndarray) -> None:
    """Sample the state, and the tangent vectors followed by the tallies since the last sample."""
    width = job.block.shape[1]
    for first_cell in range(0, len(job.inputs), width):
        _record_block(job, fill(job, first_cell), np.zeros(width, np.int64), states, tangents)


@inner
def _record_block(
    job: Job, lanes: Lanes, taken: np.ndarray, states: np.ndarray, tangents: np.ndarray
) -> None:
    block, layout, step = job.block, job.layout, job.first
    while True:
        stop = earliest(lanes.next_sample)
        if stop == NEVER or not advance(job, lanes, step, stop):
            return
        step, complete = stop, False
        for lane in range(len(taken)):
            if lanes.next_sample[lane] != step:
                continue
            cell, sample = lanes.cell[lane], taken[lane]
            for k in range(states.shape[2]):
                states[cell, sample, k] = block[k, lane]
            for k in range(tangents.shape[2]):
                tangents[cell, sample, k] = block[layout.tangents + k, lane]
                if layout.tangents + k >= layout.scales:
                    block[layout.tangents + k, lane] = 0.0
            taken[lane] += 1
            lanes.next_sample[lane] += job.intervals[cell]
            if taken[lane] == states.shape[1]:
                lanes.next_sample[lane], complete = NEVER, True
        if complete:
            finish(job, lanes, step)
