import numpy as np
import pytest
import xarray as xr
from sympy import pi, sin

from sircore import AccuracyWarning, Flow, InputError, Status, execution, sali
from sircore.analysis.chaos.sali_at import sali_at


def spring(t, x, v, *, stiffness=2.0, damping=0.5, drive=1.0, period=1.0):
    return v, -stiffness * x - damping * v - x**3 + drive * sin(2 * pi * t / period)


SPRING = Flow(spring, dt=0.0625, period="period")
# Foci, a node whose vectors align slowly, and an orbit that settles too slowly to be skipped.
CELLS = {
    "stiffness": xr.DataArray([2.0, 7.0, 30.0, 0.998, 2.0], dims="cell"),
    "damping": xr.DataArray([0.5, 1.0, 3.0, 2.0, 0.01], dims="cell"),
}
START = (0.3, 0.1)


@pytest.mark.parametrize("opening", [None, (1, 0.015625)])
def test_skipping_leaves_sali_as_it_is(opening):
    times = [1, 2, 3, 50, 200, 201, 202, 204, 333]
    fast = sali_at(SPRING, START, times=times, opening=opening, params=CELLS)
    plain = sali(SPRING, START, duration=333, every=1, opening=opening, params=CELLS)
    np.testing.assert_allclose(fast["sali"], plain["sali"].sel(time=times), rtol=1e-5, atol=1e-14)
    assert (fast["skipped"][:-1] > 150).all()
    assert fast["skipped"][-1] == 0


def test_times_may_fall_within_a_period_and_come_in_any_order():
    times = [120.5, 7.25, 120.5, 120.25]
    fast = sali_at(SPRING, START, times=times, params=CELLS)["sali"]
    plain = sali(Flow(spring, dt=0.0625), START, duration=121, every=0.25, params=CELLS)["sali"]
    np.testing.assert_allclose(fast, plain.sel(time=times), rtol=1e-5, atol=1e-14)


def test_pairs_that_share_a_run_get_what_each_gets_alone():
    pairs = {"axes": np.eye(2), "default": None, "close": [[1, 1], [1, 1.1]]}
    given = {"times": [2, 3, 200, 50], "opening": (1, 0.015625), "params": CELLS}
    together = sali_at(SPRING, START, vectors=pairs, **given)["sali"]
    assert together.dims == ("cell", "time", "pair")
    for name, pair in pairs.items():
        alone = sali_at(SPRING, START, vectors=pair, **given)["sali"]
        xr.testing.assert_identical(together.sel(pair=name, drop=True), alone)


def test_a_direction_that_one_pair_loses_is_flagged_though_another_keeps_it():
    # A disturbance of z shrinks by e^-6000 while w rises to 100, and grows after that.
    flow = Flow(lambda t, w, y, z: (1 - w / 200, -y / 100, (w - 100) * z), dt=0.01, period=1)
    keeps, loses = [[0, 0, 1], [1, 0, 0]], [[1, 0, 1], [0, 1, 1]]
    assert sali_at(flow, (0, 0, 0), times=[300], vectors=keeps)["status"] == Status.OK
    with pytest.warns(AccuracyWarning, match="UNDERFLOW"):
        found = sali_at(flow, (0, 0, 0), times=[300], vectors={"keeps": keeps, "loses": loses})
    assert found["status"] == Status.UNDERFLOW


def test_an_orbit_that_rests_on_a_saddle_is_not_skipped():
    params = {"stiffness": xr.DataArray([-0.01, 1.0], dims="cell"), "drive": 0}
    found = sali_at(SPRING, (0, 0), times=[120], params=params)
    assert found["skipped"].values.tolist() == [0, 108]


def test_a_cell_does_not_depend_on_its_tile_or_on_a_failed_neighbour():
    params = {"stiffness": xr.DataArray([2.0, 1e6, 7.0, 30.0], dims="cell")}
    together = sali_at(SPRING, START, times=[100, 300], params=params)
    with execution(tile=1):
        alone = sali_at(SPRING, START, times=[100, 300], params=params)
    xr.testing.assert_identical(together, alone)
    assert together["sali"].isnull().all("time").values.tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    ("flow", "given", "cause"),
    [
        (Flow(spring, dt=0.0625), {}, "with a period"),
        (SPRING, {"params": {"period": [1.0, 2.0]}}, "one forcing period"),
        (SPRING, {"times": []}, "one or more times"),
        (SPRING, {"times": [-1]}, "positive"),
        (SPRING, {"vectors": {}}, "one or more pairs"),
        (SPRING, {"vectors": {"a": None, "b": [1, 0]}}, "two rows"),
        (SPRING, {"opening": 3}, "a pair"),
        (SPRING, {"opening": (20, 0.01)}, "must end by"),
    ],
)
def test_bad_input(flow, given, cause):
    with pytest.raises(InputError, match=cause):
        sali_at(flow, START, **{"times": [10]} | given)
