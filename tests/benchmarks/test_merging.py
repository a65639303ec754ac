"""What merging starts save on Gabrick's Fig. 12. Only the answers are asserted."""

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments.basins import SEASONALITIES, Times
from reproductions.gabrick2024.model import CAMPAIGN, LOGGED
from sircore import execution, torus_periods
from tests.benchmarks.work import best_time, versus

pytestmark = pytest.mark.benchmarks


def classified(plane, cells, *, merge, repeats):
    """(seconds on one core, the class of each start) for random cells of the three panels."""
    random = np.random.default_rng(0)
    axes = {"omega_v": plane.frequencies, "xi": plane.amplitudes}
    campaign = {k: xr.DataArray(random.choice(v, cells), dims="cell") for k, v in axes.items()}
    times = Times(step=plane.times.step, transient=40, window=control.CURVE_YEARS)

    def curves(beta1):
        flow, arguments = times.setup(Run(), CAMPAIGN, beta1, **campaign)
        found = torus_periods(
            flow, plane.start_states, **arguments, frequency="omega_v", most=control.MAX_CURVES,
            tolerance=control.ROUGHNESS, log=LOGGED, merge=merge,
        )  # fmt: skip
        return found["period"].fillna(control.UNCOUNTED).values

    def panels():
        return [curves(beta1) for beta1 in SEASONALITIES]

    with execution(threads=1, cache=False):
        seconds, classes = best_time(panels, repeats)
    return seconds, np.array(classes)


# A cell of the paper's has thousands of starts and takes seconds, so few are run, and only once.
@pytest.mark.parametrize(("quality", "cells", "repeats"), [("standard", 256, 2), ("paper", 3, 1)])
def test_against_running_every_start(show, quality, cells, repeats):
    plane = control.sigma_planes.settings[quality]
    (own, merged), (full, plain) = (
        classified(plane, cells, merge=merge, repeats=repeats) for merge in (True, False)
    )
    kept = np.mean(merged == plain)
    assert kept > 0.99
    name = f"Fig. 12 at {quality} quality, {kept:.3%} of {plain.size:,} starts in the same class"
    each = 1e3 / (len(SEASONALITIES) * cells)
    show("\n" + versus(f"{name}; ms a cell", full * each, own * each))
