"""An orbit on its way gets its true period or NOT_CONVERGED, and a settled one is not flagged."""

import numpy as np
import pytest
import xarray as xr
from sympy import cos, pi

from sircore import Flow, Map, Status, execution, periods
from tests.support.systems import logistic

RUN = {"transient": 1000, "duration": 64}


def true_or_flagged(found, truth):
    return bool(((found["period"] == truth) | (found["status"] == Status.NOT_CONVERGED)).all())


def along_cells(values):
    return xr.DataArray(values, dims="cell")


def test_a_fading_alternation_is_no_doubling_and_no_chaos():
    found = periods(logistic, 0.3, **RUN, params={"r": [2.99, 2.995, 3.447, 2.9999]})
    np.testing.assert_array_equal(found["period"], [1, 1, 2, np.nan])
    assert found["status"][-1] == Status.NOT_CONVERGED


@pytest.mark.parametrize(("transient", "duration"), [(200, 12), (1000, 64), (20_000, 300)])
def test_both_sides_of_a_doubling(transient, duration):
    rng = np.random.default_rng(transient)
    beyond = rng.choice([-1, 1], 300) * 10 ** rng.uniform(-5, -1, 300)
    times = {"transient": transient, "duration": duration}
    for onset, period in ((3, 1), (1 + np.sqrt(6), 2)):
        params = {"r": along_cells(onset + beyond / period)}
        found = periods(
            logistic, (along_cells(rng.uniform(0.1, 0.9, 300)),), **times, params=params
        )
        assert true_or_flagged(found, np.where(beyond > 0, 2 * period, period))
        assert not found["status"][np.abs(beyond) * transient > 20].any()


def test_a_small_true_doubling_keeps_its_period():
    found = periods(logistic, 0.3, transient=3_000_000, duration=64, params={"r": 3 + 3e-6})
    assert found["period"] == 2


def test_slow_spirals_are_told_from_invariant_circles():
    def turning(n, x, y, *, growth, angle):
        u, v = x - 1, y - 2
        gain = 1 + growth - u**2 - v**2
        along, across = cos(angle), cos(angle - pi / 2)
        return 1 + gain * (along * u - across * v), 2 + gain * (across * u + along * v)

    rng, system = np.random.default_rng(0), Map(turning)
    angle = along_cells(rng.uniform(0.02, 3.1, 200))
    slow = {"growth": along_cells(-(10 ** rng.uniform(-5, -2, 200))), "angle": angle}
    assert true_or_flagged(periods(system, (1.003, 2), **RUN, params=slow), 1)
    circles = periods(system, (1.003, 2), **RUN, params={"growth": 0.05, "angle": angle})
    assert (circles["period"] == 0).mean() > 0.98


def test_slow_creeping_towards_or_away_from_a_point():
    system = Map(lambda n, x, *, rate: x + rate * (x - x**3))
    rates = {"rate": 10 ** np.random.default_rng(0).uniform(-7, -1, 100)}
    assert true_or_flagged(periods(system, 0.5, **RUN, params=rates), 1)


def test_leaving_an_unstable_cycle_slowly_is_not_resting_on_it():
    rng = np.random.default_rng(0)
    r = along_cells(3 + 10 ** rng.uniform(-4, -2, 100))
    start = 1 - 1 / r + 10 ** rng.uniform(-9, -7, 100)
    assert true_or_flagged(
        periods(logistic, (start,), transient=50, duration=64, params={"r": r}), 2
    )
    assert periods(logistic, 0.75, **RUN, params={"r": 4})["period"] == 1


def test_an_infection_that_has_yet_to_take_off_is_not_at_rest():
    sis = Flow(lambda t, s, i: (0.02 * i - 0.03 * s * i, 0.03 * s * i - 0.02 * i), dt=0.5)
    found = periods(sis, (1, 1e-30), transient=100, duration=20, every=1)
    assert found["status"] == Status.NOT_CONVERGED


def test_a_forced_flow_near_its_doubling():
    def mathieu(t, x, v, *, drive):
        return v, -0.2 * v - (1 + drive * cos(2 * t)) * (x - 1) - (x - 1) ** 3

    flow, params = Flow(mathieu, dt=0.1, period=np.pi), {"drive": np.linspace(0.37, 0.44, 36)}
    late = periods(flow, (1.1, 0), transient=200_000, duration=200, params=params)["period"]
    assert set(late.values) == {1, 2}
    early = periods(flow, (1.1, 0), transient=1500, duration=200, params=params)
    assert true_or_flagged(early, late)
    assert 0 < (early["status"] != 0).sum() < 18


def test_a_dense_sweep_agrees_with_long_runs_whatever_the_tiles():
    """What is left is chaos that ends after the run, which nothing in the run foretells."""
    params = {"r": np.linspace(2.8, 3.9999, 2000)}
    truth = periods(logistic, 0.3, transient=200_000, duration=64, params=params)["period"]
    found = periods(logistic, 0.3, **RUN, params=params)
    wrong = (found["period"] != truth) & found["period"].notnull() & truth.notnull()
    assert wrong.mean() < 0.002
    assert (found["period"][wrong] == 0).all()
    assert found["status"][truth == 0].astype(bool).mean() < 0.005
    with execution(tile=37, threads=2):
        xr.testing.assert_identical(periods(logistic, 0.3, **RUN, params=params), found)


def test_cells_with_their_own_periods_and_pulses():
    """A pulse applies the logistic map to x, which only y follows in between."""
    flow = Flow(
        lambda t, x, y, *, T: (0, x - y),
        dt=0.1,
        period="T",
        pulse=lambda t, x, y, *, r: (r * x * (1 - x), y),
    )
    params = {"T": [1, 0.73, 0.55], "r": [2.8, 2.99, 2.9999, 3.2, 3.5, 3.9]}
    found = periods(flow, (0.3, 0), **RUN, params=params)
    np.testing.assert_array_equal(found["period"], [[1, 1, np.nan, 2, 4, 0]] * 3)


def test_a_wide_swing_that_dies_slowly_is_told_from_an_undamped_one():
    flow = Flow(lambda t, x, v, *, c: (v, x - x**3 - c * v), dt=0.02)
    starts = np.random.default_rng(0).uniform(-2, 2, (30, 2))
    run = {"transient": 100, "duration": 50, "every": 1}
    assert true_or_flagged(periods(flow, starts, **run, params={"c": [0.002, 0.02]}), 1)
    assert (periods(flow, starts, **run, params={"c": 0})["period"] == 0).all()


def test_an_orbit_that_arrives_early_in_the_duration_is_not_aperiodic():
    found = periods(logistic, 0.3, transient=0, duration=200, params={"r": [0, 2, 3.2]})
    assert (found["status"] == Status.NOT_CONVERGED).all()


def test_the_rounding_of_a_late_phase_is_no_departure():
    flow = Flow(lambda t, x, *, k: k * cos(2 * pi * t) - x, dt=0.05)
    params = {"k": np.random.default_rng(0).uniform(0.1, 10, 50)}
    for transient in (250, 2000, 30_000):
        found = periods(flow, 1, transient=transient, duration=200, every=1, params=params)
        assert (found["period"] == 1).all()


CIRCLE = Map(lambda n, x, *, r=0.3: (x + r + 0.9 / 2 / np.pi * np.sin(2 * np.pi * x)) % 1)


@pytest.mark.parametrize(
    ("system", "start", "r", "transient", "duration"),
    [
        pytest.param(logistic, 0.3, 3.6277875, 0, 40, id="Screen.ends_predictably"),
        pytest.param(logistic, 0.3, 3.569625, 200, 200, id="Stationary.thin"),
        pytest.param(CIRCLE, 0.1, 150 / 599, 100, 16, id="Stationary.nearly_there"),
    ],
)
def test_a_cycle_that_only_this_threshold_keeps_from_being_called_aperiodic(
    system, start, r, transient, duration
):
    truth = periods(system, start, transient=100_000, duration=400, params={"r": r})["period"]
    found = periods(system, start, transient=transient, duration=duration, params={"r": r})
    assert truth > 0
    assert true_or_flagged(found, truth)
