"""Decide which changes of sign are crossings, and store those.

A change of sign is a crossing if the quantity was clear of rounding before it, and gets clear on
the other side. That is known at the next change of sign, so each crossing waits until then.
"""

from typing import NamedTuple

import numpy as np

from sircore.core.status import Note
from sircore.integrate.drivers import Job
from sircore.integrate.events import brackets
from sircore.integrate.events.brackets import BREAK, WANTED, Queue, find_zeros, measure_rounding
from sircore.integrate.events.peaks import PROMINENCE
from sircore.jit.shared_loops import inner

# Columns of the memory, which has a row for each cell.
_CLEAR_SIDE, _WAITING = range(2)
MEMORY = 2
_NOTHING, _CROSSING, _JUMP = 0.0, 1.0, 2.0
_TIME_ROUNDING = 1e-15  # a few roundings of t, as a share of it
_SURFACE_JUMP = Note.SURFACE_JUMP.value


class Crossings(NamedTuple):
    """The crossings found in each cell. A moment is a state, followed by its time in steps."""

    moments: np.ndarray  # (cell, crossing, variable + 1): the first crossings
    found: np.ndarray  # (cell,): how many there were in all
    ends: np.ndarray  # (cell, variable + 1): the moment at which the search ended
    notes: np.ndarray


@inner
def count_crossings(job: Job, queue: Queue, memory: np.ndarray, out: Crossings) -> None:
    """Locate the zeros of the queue's first block of entries, and store those that cross."""
    table, size = queue.table, job.layout.dimension
    count = min(queue.length[0], queue.block.shape[1])
    measure_rounding(job, queue, count)
    find_zeros(job, queue, count)
    for k in range(count):
        cell, kind = int(table[brackets.CELL, k]), table[brackets.KIND, k]
        step = table[brackets.STEP, k] + job.inputs[cell, job.layout.origin]
        share, margin = table[brackets.SHARE, k], table[brackets.MARGIN, k]
        crosses = kind == WANTED and not np.isnan(share)
        if crosses:  # a quantity that holds the time is rounded with it
            span = abs(table[brackets.AFTER, k] - table[brackets.BEFORE, k])
            margin += span * (PROMINENCE + _TIME_ROUNDING * step)

        if table[brackets.REACH, k] > margin:
            side = 1 if table[brackets.BEFORE, k] > 0 else -1
            if memory[cell, _CLEAR_SIDE] == -side:
                out.found[cell] += memory[cell, _WAITING] == _CROSSING
                out.notes[cell] |= _SURFACE_JUMP * (memory[cell, _WAITING] == _JUMP)
            memory[cell, _CLEAR_SIDE] = side
        if kind == BREAK:
            memory[cell, _CLEAR_SIDE] = 0
        memory[cell, _WAITING] = _CROSSING if crosses else _JUMP if kind == WANTED else _NOTHING
        if crosses and out.found[cell] < out.moments.shape[1]:
            for row in range(size):
                out.moments[cell, out.found[cell], row] = queue.block[row, k]
            out.moments[cell, out.found[cell], size] = step + share

    queue.length[0] -= count
    for k in range(queue.length[0]):
        for row in range(len(table)):
            table[row, k] = table[row, k + count]
        for row in range(size):
            queue.starts[row, k] = queue.starts[row, k + count]
