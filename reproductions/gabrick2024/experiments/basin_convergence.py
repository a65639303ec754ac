"""Figs. 11 and 12: check that our step and run lengths classify starts as the paper's do."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments import basins, control
from reproductions.gabrick2024.experiments.basins import SEASONALITIES, STARTS, Fate, Times

# Moving the starts by this shows how often rounding decides a class, through a chaotic transient.
NUDGE = 1e-13
_STANDARD, _PAPER = (control.sigma_planes.settings[x] for x in ("standard", "paper"))
# The times of Fig. 11, those of Fig. 12, and the nudge.
_RUNS = {
    "standard": (basins.STANDARD_TIMES, _STANDARD.times, 0),
    "paper": (basins.PAPER_TIMES, _PAPER.times, 0),
    "paper, starts moved": (basins.PAPER_TIMES, _PAPER.times, NUDGE),
}


@dataclass(frozen=True, kw_only=True)
class StartSample:
    starts: int

    @property
    def steps(self) -> float:
        each = sum(constant.steps + varied.steps for constant, varied, _ in _RUNS.values())
        return len(SEASONALITIES) * self.starts * each / 2


def has_period_1(
    run: Run, beta1: float, starts: np.ndarray, times: Times, **campaign: xr.DataArray
) -> xr.DataArray:
    """Whether each start has period 1 by the test of Fig. 12: 1 or 0, and -1 for a failed run."""
    yearly = control.section(run, beta1, starts, times, **campaign)
    return (control.spread(yearly["i"]) < control.TOLERANCE).where(yearly["status"] == 0, -1)


def _classes(run: Run, beta1: float, count: int) -> xr.Dataset:
    """Classify starts under each of _RUNS. Fig. 12's take turns, each in a random cell."""
    starts, random = np.resize(_STANDARD.start_states, (count, 3)), np.random.default_rng(0)
    xi = xr.DataArray(random.choice(_STANDARD.amplitudes, len(starts)), dims="start")
    omega_v = xr.DataArray(random.choice(_STANDARD.frequencies, len(starts)), dims="start")
    classes = [
        [
            basins.fates(run, beta1, constant, count=count, nudge=nudge)["fate"],
            has_period_1(run, beta1, starts * (1 - nudge), varied, omega_v=omega_v, xi=xi),
        ]
        for constant, varied, nudge in _RUNS.values()
    ]
    variables = {
        "classes": (("settings", "figure", "start"), np.array(classes, "i1")),
        "sigma_class": ("figure", [Fate.SHORTEST_CYCLE, 1]),
    }
    labels = {"figure": ["fig11", "fig12"], "settings": list(_RUNS), "xi": xi, "omega_v": omega_v}
    return xr.Dataset(variables, labels)


@experiment(
    draft=StartSample(starts=32),
    standard=StartSample(starts=256),
    paper=StartSample(starts=len(STARTS)),
    steps=lambda sample: sample.steps,
)
def classified_again(run: Run, sample: StartSample) -> xr.Dataset:
    """The classes of sample starts, at standard settings and at the paper's."""
    return basins.by_seasonality([_classes(run, beta1, sample.starts) for beta1 in SEASONALITIES])
