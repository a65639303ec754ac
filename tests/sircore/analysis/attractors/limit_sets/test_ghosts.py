"""A period is given only for a cycle that exists, and every kind of true cycle keeps its own."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import cos, pi, sin

from sircore import Flow, Map, Status, basins, periods
from tests.support.seeded import seeded
from tests.support.systems import logistic, spring

pytestmark = pytest.mark.filterwarnings("ignore:.*cells are flagged")

FOLD = 1 + np.sqrt(8)  # where the logistic map's 3-cycle is born
STARTS = np.linspace(0.01, 0.99, 200)[:, None]


@Map
def fold_map(n, x, *, gap, centre=1.0):
    """Has a stable fixed point at centre - sqrt(-gap), and none for a positive gap."""
    return x + gap + (x - centre) ** 2 / (1 + (x - centre) ** 2)


def _fold_of_cycles(t, x, y, *, gap):
    """Has a stable cycle at r² = 1 + sqrt(-gap), and none for a positive gap."""
    growth = -gap - (x**2 + y**2 - 1) ** 2
    return growth * x - y, growth * y + x


fold_of_cycles = Flow(_fold_of_cycles, dt=0.005)


@pytest.mark.parametrize("analysis", [periods, basins])
def test_the_logistic_map_has_a_three_cycle_only_beyond_its_fold(analysis):
    params = {"r": [FOLD - 1e-8, FOLD + 1e-8]}
    before, beyond = analysis(logistic, STARTS, transient=1e5, duration=64, params=params)["period"]
    assert not (before > 0).any()
    assert (beyond == 3).all()


@seeded(25)
@given(power=st.floats(-12, -7), centre=st.sampled_from([0, 1, -3]), wait=st.floats(0.3, 1.2))
def test_a_fixed_point_is_given_only_on_its_side_of_a_fold(power, centre, wait):
    gap = 10**power
    run = {"transient": min(int(wait / np.sqrt(gap)), 100_000), "duration": 32}
    params = {"gap": [gap, -gap], "centre": centre}
    ghost, cycle = periods(fold_map, centre - 0.1, **run, params=params)["period"]
    assert ghost != 1
    assert cycle == 1 or cycle.isnull()


@pytest.mark.parametrize("forcing", [0, 0.3])
def test_a_flow_does_not_rest_in_a_bottleneck(forcing):
    def bottleneck(t, x, y, *, gap):
        return gap + (x - 1) ** 2, forcing * cos(2 * pi * t) - y

    flow, starts = Flow(bottleneck, dt=0.1, period=1), [[0.5, 0], [0.9, 1]]
    run = {"transient": 50_000, "duration": 8, "params": {"gap": [1e-9, -1e-8]}}
    np.testing.assert_array_equal(periods(flow, starts, **run)["period"], [[np.nan] * 2, [1, 1]])
    np.testing.assert_array_equal(basins(flow, starts, **run)["period"], [[np.nan], [1]])


def test_the_ghost_of_a_limit_cycle_has_no_period():
    run = {"transient": 10_000, "duration": 60, "params": {"gap": [5e-9, -1e-6]}}
    found = periods(fold_of_cycles, (1.2, 0), **run, surface="y")
    np.testing.assert_array_equal(found["period"], [np.nan, 1])
    found = basins(fold_of_cycles, [[1.2, 0], [0, 1.1]], **run, every=1)
    np.testing.assert_allclose(found["return_time"][1], [2 * np.pi], rtol=1e-6)
    assert not (found["return_time"][0] > 0).any()
    assert not (found["period"][0] == 0).any()


def test_cycles_that_attract_slowly_or_not_at_all_keep_their_periods():
    at_the_fold = periods(fold_map, 0.9, transient=100_000, duration=32, params={"gap": 0})
    assert at_the_fold["period"] == 1
    rotation = Map(lambda n, x, y, *, a: (cos(a) * x - sin(a) * y, sin(a) * x + cos(a) * y))
    turns = {"a": 2 * np.pi * np.array([1 / 2, 1 / 5, 3 / 7])}
    found = periods(rotation, (1, 0.3), transient=100, duration=64, params=turns)
    np.testing.assert_array_equal(found["period"], [2, 5, 7])
    on_a_saddle = periods(logistic, 0.75, transient=1000, duration=16, params={"r": 4})
    assert on_a_saddle["period"] == 1


def test_the_closed_orbits_of_conservative_flows_keep_their_periods():
    predation = Flow(lambda t, x, y: (x - x * y, x * y - y), dt=0.01)
    found = periods(predation, [[1.1, 1], [2, 1], [4, 1]], transient=0, duration=80, surface="y=1")
    np.testing.assert_array_equal(found["period"], 1)
    found = basins(spring, [[1, 0], [0, 1], [2, 0]], transient=0, duration=100, every=1)
    np.testing.assert_array_equal(found["label"], [0, 0, 1])
    np.testing.assert_allclose(found["return_time"], 2 * np.pi, rtol=1e-6)


def test_a_second_forcing_within_the_tolerance_leaves_the_period():
    shaken = Map(lambda n, x, *, drive: 3.2 * x * (1 - x) + drive * cos(3.883 * n))
    found = periods(shaken, 0.3, transient=1000, duration=64, params={"drive": [1e-9, 1e-3]})
    np.testing.assert_array_equal(found["period"], [2, 0])


def test_an_infection_that_will_invade_is_not_at_rest():
    flow = Flow(lambda t, s, i, *, g: (1 - s - s * i, i * (s - 1 + g)), dt=0.1, period=1)
    found = periods(flow, (1, 1e-200), transient=10, duration=8, params={"g": 1e-3})
    assert found["status"] == Status.NOT_CONVERGED
