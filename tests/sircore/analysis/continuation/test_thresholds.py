"""Each case goes wrong without the threshold that its test names."""

import numpy as np
from numpy.testing import assert_allclose

from sircore import Flow, Map, continuation
from tests.support.systems import henon, logistic, lorenz


def test_least_size_lets_a_branch_begin_at_a_variable_that_is_zero_by_rounding():
    standard = Map(lambda n, x, p, *, K=1.0: (x + p + K * np.sin(x), p + K * np.sin(x)))
    found = continuation(standard, (3.1, 0), along="K", between=(0.5, 6))
    assert_allclose(found["critical"], [4])


def test_multiplier_move_resolves_the_narrow_windows_of_a_cascade():
    run = {"between": (2.5, 4), "doublings": 6, "params": {"r": 2.8}}
    gaps = np.diff(continuation(logistic, 0.5, along="r", **run)["critical"])
    assert len(gaps) == 6
    assert_allclose(gaps[-2] / gaps[-1], 4.669, atol=1e-3)  # Feigenbaum's constant


def test_clear_on_limit_feigns_no_torus_where_area_is_kept():
    run = {"between": (-1, 5), "params": {"a": 0.5, "b": -1}}
    assert continuation(henon, (0.5, 0.5), along="a", **run)["kind"].values.tolist() == ["flip"]


def test_jump_tells_a_switch_of_the_damping_from_a_hopf_point():
    switched = Flow(lambda t, x, y, *, p=0.0: (y, p - x + (0.3 if x > 1 else -0.3) * y), dt=0.01)
    assert continuation(switched, (0, 0), along="p", between=(0, 2))["kind"].item() == "jump"


def test_clear_jump_keeps_a_hopf_point_between_narrow_limits():
    run = {"between": (24.7366, 24.7371), "params": {"rho": 24.7367}}
    assert continuation(lorenz, (8, 8, 23), along="rho", **run)["kind"].item() == "hopf"


def test_echo_drops_the_fold_that_rounding_feigns_beside_a_halving():
    run = {"between": (2.999768263034, 3.000231736966), "params": {"r": 3.000115868483}}
    found = continuation(logistic, 0.82, along="r", cycles=2, **run)
    assert found["kind"].values.tolist() == ["flip"]
