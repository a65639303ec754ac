"""What merging starts save on Gabrick's Fig. 12. Only the answers are asserted."""

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments.basins import SEASONALITIES, STARTS, spread_starts
from sircore import execution
from tests.benchmarks.work import best_time, versus

pytestmark = pytest.mark.benchmarks


def classified(plane, cells, merge):
    """(seconds on one core, the class of each start) for random cells of the three panels."""
    random = np.random.default_rng(0)
    axes = {"omega_v": plane.frequencies(), "xi": np.linspace(0, control.TOP_XI, plane.rows)}
    campaign = {k: xr.DataArray(random.choice(v, cells), dims="cell") for k, v in axes.items()}
    starts = STARTS[spread_starts(plane.starts)]

    def panels():
        return [
            control.curves(Run(), beta1, starts, plane.times, merge=merge, **campaign).values
            for beta1 in SEASONALITIES
        ]

    with execution(threads=1, cache=False):
        seconds, classes = best_time(panels, repeats=2)
    return seconds, np.array(classes)


@pytest.mark.parametrize(("quality", "cells"), [("standard", 256), ("paper", 6)])
def test_against_running_every_start(show, quality, cells):
    plane = control.sigma_planes.settings[quality]
    (own, merged), (full, plain) = (classified(plane, cells, merge) for merge in (True, False))
    kept = np.mean(merged == plain)
    assert kept > 0.99
    name = f"Fig. 12 at {quality} quality, {kept:.3%} of {plain.size:,} starts in the same class"
    each = 1e3 / (len(SEASONALITIES) * cells)
    show("\n" + versus(f"{name}; ms a cell", full * each, own * each))
