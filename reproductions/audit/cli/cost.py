"""Estimate how long figures will take, from their step counts and this machine's pace."""

import functools
import time
from collections.abc import Sequence

import numpy as np
import xarray as xr

from reproductions.audit.model import Figure, Paper, Table
from reproductions.audit.model.datasets import Provenance
from sircore import execution, lyapunov
from sircore.sweep.backends import core_count
from sircore.systems import System

# Enough to dwarf the few milliseconds that any sweep takes.
_TRIAL_CELLS, _TRIAL_STEPS = 256, 100_000


def estimate(chosen: Sequence[tuple[Paper, Figure | Table]], quality: str) -> str:
    lines, total = [f"Estimated cost at {quality} quality, with nothing cached:"], 0.0
    counted = False
    firsts = {item.experiment: (paper, item) for paper, item in reversed(chosen)}
    for experiment, (paper, item) in reversed(firsts.items()):
        steps = experiment.steps_at(quality)
        if steps is None or not paper.systems:
            lines.append(f"  {paper.id_of(item):44} not counted: it needs `steps` and `systems`")
            continue
        counted = True
        seconds = steps * _seconds_per_step(paper.systems[0])
        total += seconds
        lines.append(f"  {paper.id_of(item):44} {steps:8.1e} steps  {_duration(seconds)} of a core")
    cores = core_count()
    if counted:
        lines.append(
            f"In all about {total / 3600:.3g} core-hours: {_duration(total / cores)} on the "
            f"{cores} cores here. An interrupted run resumes."
        )
    return "\n".join(lines)


@functools.cache
def _seconds_per_step(system: System) -> float:
    """Processor time of one cell with one tangent vector, which other programs do not add to."""
    starts = np.tile(trial_start(system), (_TRIAL_CELLS, 1))
    timings = []
    for _ in range(3):
        began = time.process_time()
        trial(system, starts)
        timings.append(time.process_time() - began)
    return min(timings) / (_TRIAL_CELLS * _TRIAL_STEPS)


def trial_start(system: System) -> np.ndarray:
    """The first of many starts whose orbit lasts. One that diverges would be cut short."""
    starts = 10 ** np.random.default_rng(0).uniform(-2, 0.5, (_TRIAL_CELLS, len(system.variables)))
    with Provenance().noting_flagged_cells():  # some of the starts are expected to fail
        return starts[np.argmin(trial(system, starts)["status"].values != 0)]


def trial(system: System, starts: np.ndarray) -> xr.Dataset:
    params = {name: 0.5 for name, default in system.defaults.items() if default is None}
    with execution(threads=1, tile=len(starts), cache=False):
        return lyapunov(system, starts, duration=_TRIAL_STEPS * system.dt, params=params)


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"
