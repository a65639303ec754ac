"""The classes of sample starts in Figs. 11 and 12, at standard settings and at the paper's."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments.basins import (
    PAPER_TIMES,
    SEASONALITIES,
    STANDARD_TIMES,
    STARTS,
    Fate,
    by_seasonality,
    fates,
    params_at,
    spread_starts,
)
from reproductions.gabrick2024.model import CAMPAIGN, season

# The third shows how often rounding alone changes the outcome, through a chaotic transient.
SETTINGS = ("standard", "paper", "paper, starts moved")
NUDGE = 1e-13
_STANDARD, _PAPER = (control.sigma_planes.settings[quality] for quality in SETTINGS[:2])


@dataclass(frozen=True)
class Sample:
    starts: int

    @property
    def steps(self) -> float:
        constant = (STANDARD_TIMES.steps + 2 * PAPER_TIMES.steps) / 2
        varied = _STANDARD.orbit_steps + 2 * _PAPER.orbit_steps
        return len(SEASONALITIES) * self.starts * (constant + varied)


def _compare(run: Run, beta1: float, count: int) -> xr.Dataset:
    """For Fig. 12, each start is given a cell of the standard plane at random."""
    random = np.random.default_rng(0)
    every, starts = season(params_at(run, CAMPAIGN, beta1)), STARTS[spread_starts(count)]
    axes = {
        "xi": np.linspace(0, control.TOP_XI, _STANDARD.rows),
        "omega_v": _STANDARD.frequencies(every),
    }
    cells = {k: xr.DataArray(random.choice(v, len(starts)), dims="start") for k, v in axes.items()}
    planes = [(_STANDARD, 0.0), (_PAPER, 0.0), (_PAPER, NUDGE)]
    constant = [fates(run, beta1, plane.constant, count, nudge) for plane, nudge in planes]
    varied = [
        control.curves(
            run, beta1, starts * (1 - nudge), plane.times, omega_v=cells["omega_v"], xi=cells["xi"]
        )
        for plane, nudge in planes
    ]
    classes = np.array([[found["fate"] for found in constant], varied], float)
    regular = [Fate.SHORTEST_CYCLE, float(constant[0]["period"][Fate.SHORTEST_CYCLE])]
    variables = {
        "classes": (("figure", "settings", "start"), np.nan_to_num(classes, nan=-1).astype("i1")),
        "regular": ("figure", regular),
    }
    labels = {"figure": ["fig11", "fig12"], "settings": list(SETTINGS)}
    return xr.Dataset(variables, labels | cells)


@experiment(
    draft=Sample(32),
    standard=Sample(512),
    paper=Sample(len(STARTS)),
    steps=lambda sample: sample.steps,
)
def classified_again(run: Run, sample: Sample) -> xr.Dataset:
    return by_seasonality([_compare(run, beta1, sample.starts) for beta1 in SEASONALITIES])
