"""`torus_periods(merge=True)`: less work, and the classes of the plain run."""

import math

import numpy as np
import pytest
import xarray as xr
from sympy import cos, exp

from sircore import InputError, Map, Status, execution, torus_periods
from sircore.integrate.ensemble import Ensemble
from tests.support.systems import GOLDEN, shaken_logistic

RUN = {"frequency": "w", "most": 4, "transient": 2048, "duration": 400, "tolerance": 1e-3}
STARTS = np.linspace(0.05, 0.94, 60)[:, None]
LOGISTIC = Map(shaken_logistic)


def both_ways(system, starts, **options):
    return (torus_periods(system, starts, **RUN | options, merge=x) for x in (True, False))


def test_tori_chaos_and_divergence_keep_their_classes():
    merged, plain = both_ways(LOGISTIC, STARTS, params={"r": [2.8, 3.2, 3.5, 3.835, 3.9, 5]})
    np.testing.assert_array_equal(plain["period"][:, 0], [1, 2, 4, 3, 0, np.nan])
    xr.testing.assert_equal(merged, plain)


def test_starts_in_different_basins_stay_apart():
    def two_sided(n, x, *, w=GOLDEN):
        r = (3.2 if x > 0 else 2.8) + 1e-3 * cos(w * n)
        return r * x * (1 - abs(x))

    merged, _ = both_ways(Map(two_sided), np.vstack([-STARTS, STARTS]))
    np.testing.assert_array_equal(merged["period"], np.repeat([1, 2], len(STARTS)))


def test_troughs_of_different_depths_do_not_merge():
    """Every start is within 1e-40 of the others for a while, and only some break out in time."""

    def slow_outbreak(n, x, *, w=GOLDEN):
        return x * exp(0.1 + 2.2 * (1 - exp(-1e3 * x)) - 2.3 * x + 1e-3 * cos(w * n))

    starts = 10.0 ** -np.linspace(40, 200, 32)[:, None]
    merged, plain = both_ways(Map(slow_outbreak), starts, log=["x"])
    assert len(np.unique(plain["period"])) > 1
    xr.testing.assert_equal(merged, plain)


def test_most_of_the_steps_are_saved(monkeypatch):
    steps, run = [], Ensemble.sample

    def counted(orbits, *, wait, samples, every=None):
        steps[-1] += len(orbits.states) * (wait + (every or orbits.interval) * (samples - 1))
        return run(orbits, wait=wait, every=every, samples=samples)

    monkeypatch.setattr(Ensemble, "sample", counted)
    for merge in (True, False):
        steps.append(0)
        with execution(threads=1, cache=False):
            torus_periods(LOGISTIC, STARTS, **RUN, merge=merge)
    assert 0 < steps[0] < steps[1] / 3


def test_a_set_of_parameters_does_not_depend_on_the_others_the_tile_or_the_threads():
    r = np.linspace(3.4, 4.05, 40)
    together = torus_periods(LOGISTIC, STARTS, **RUN, merge=True, params={"r": r})
    for tile, threads in ((1, 1), (100, 2)):
        with execution(tile=tile, threads=threads):
            again = torus_periods(LOGISTIC, STARTS, **RUN, merge=True, params={"r": r})
        xr.testing.assert_identical(again, together)
    fewer = torus_periods(LOGISTIC, STARTS, **RUN, merge=True, params={"r": r[::7]})
    xr.testing.assert_equal(fewer, together.isel(r=slice(None, None, 7)))


def test_starts_with_parameters_of_their_own_are_not_merged():
    r = xr.DataArray([2.8, 3.2, 3.5, 3.9], dims="start")
    merged, _ = both_ways(LOGISTIC, np.full((4, 1), 0.3), params={"r": r})
    np.testing.assert_array_equal(merged["period"], [1, 2, 4, 0])


@pytest.mark.parametrize("merge", [True, False])
def test_near_a_resonance_two_curves_do_not_pass_for_one(merge):
    """In one duration, each of the two curves is seen over its own half of the phases."""
    params = {"w": [math.pi * (1 + 1 / 401), math.pi], "size": 1e-3}
    found = torus_periods(LOGISTIC, STARTS, **RUN | {"tolerance": 0.01}, merge=merge, params=params)
    assert (found["period"][0] == 2).all()
    assert (found["status"][1] == Status.NOT_CONVERGED).all()


def test_merge_is_true_or_false():
    with pytest.raises(InputError, match="True or False"):
        torus_periods(LOGISTIC, STARTS, **RUN, merge=1e-3)
