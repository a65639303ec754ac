"""Tables in whole runs: RK4's order, the ends of a table, and derivatives in each analysis."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline, interp1d

from sircore import (
    AccuracyWarning,
    Flow,
    Map,
    Status,
    continuation,
    fixed_points,
    floquet,
    lyapunov,
    normal_form,
    orbit,
)

RANDOM = np.random.default_rng(0)
MONTHS = 1944 + np.arange(241) / 12
UNEVEN = np.r_[1944, np.sort(RANDOM.uniform(1944, 1964, 239)), 1964]
BIRTHS = RANDOM.uniform(1, 3, 241)
SPLINE, STEPS = CubicSpline(MONTHS, BIRTHS), interp1d(UNEVEN, BIRTHS, "previous")


def by_month(t):
    return BIRTHS[:-1][int(12 * (t - 1944))]


def logistic(rate, dt):
    return Flow(lambda t, x: x * (rate(t) - x), dt=dt, t0=1944)


@pytest.mark.parametrize(
    ("rate", "knots"),
    [(by_month, MONTHS), (lambda t: np.interp(t, UNEVEN, BIRTHS), UNEVEN), (SPLINE, MONTHS)],
    ids=["index", "interp", "spline"],
)
def test_rk4_keeps_its_order_to_the_very_end_of_a_table(rate, knots):
    exact = [0.5]
    for span in itertools.pairwise(knots):

        def rates(t, x, span=span):
            return x * (rate(np.clip(t, span[0] + 1e-11, span[1] - 1e-11)) - x)

        exact = solve_ivp(rates, span, exact, "DOP853", rtol=1e-12, atol=0).y[:, -1]
    flow = logistic(rate, dt=0.02)
    ends = [orbit(flow.with_step(dt), 0.5, duration=20)["x"][-1] for dt in (0.02, 0.005)]
    coarse, fine = np.abs(np.subtract(ends, exact))
    assert fine < coarse / 100 < 1e-7


def test_a_table_far_finer_than_the_step_is_not_skipped_over():
    times, values = np.linspace(0, 1, 10_001), RANDOM.uniform(size=10_001)
    flow = Flow(lambda t, x: np.interp(t, times, values), dt=0.25)
    assert_allclose(orbit(flow, 0, duration=1)["x"][-1], np.trapezoid(values, times), rtol=1e-11)


@pytest.mark.parametrize("rate", [by_month, STEPS, lambda t: 2 if by_month(t) > 2 else 1])
def test_a_run_beyond_the_end_is_flagged_with_its_cause(rate):
    flow = logistic(rate, dt=0.01)
    assert orbit(flow, 0.5, duration=20)["status"] == Status.OK
    beyond = orbit(flow, 0.5, duration=20.01)
    assert beyond["status"] == Status.DIVERGED
    assert "run off its table" in beyond.attrs["warnings"]


def test_a_coarse_step_is_reported_in_a_run_that_ends_with_its_table():
    flow = Flow(lambda t, x, v: (v, -400 * x + BIRTHS[:5][int(t)]), dt=0.1)
    with pytest.warns(AccuracyWarning, match="too coarse"):
        orbit(flow, (1, 0), duration=5)


def test_a_map_reads_rows_and_a_pulse_reads_its_table():
    rows = RANDOM.uniform(size=(26, 2))
    run = orbit(Map(lambda n, x, y: rows[n % 26] + BIRTHS[-1 - n]), (0, 0), duration=241)
    assert_allclose(run["y"][1:], rows[np.arange(241) % 26, 1] + BIRTHS[::-1], rtol=1e-15)
    pulsed = Flow(lambda t, x: 0, dt=0.5, t0=1944, period=1, pulse=lambda t, x: x + STEPS(t))
    assert_allclose(np.diff(orbit(pulsed, 0, duration=20)["x"]), STEPS(np.arange(1945, 1965)))


def test_a_periodic_table_has_cycles():
    knots, values = np.linspace(0, 1, 53), np.r_[BIRTHS[:52], BIRTHS[0]]
    spline = CubicSpline(knots, values, bc_type="periodic")
    for rate, mean in [
        (lambda t: np.interp(t % 1, knots, values), values[1:].mean()),
        (lambda t: values[int(52 * (t - 1944)) % 52], values[1:].mean()),
        (spline, spline.integrate(0, 1)),
    ]:
        flow = logistic(rate, dt=0.01).with_period(1)
        scan = lyapunov(flow, 2, transient=100, duration=100, settle=True)
        assert scan["period"] == 1
        assert_allclose(scan["exponents"], -mean, rtol=1e-6)
    assert_allclose(floquet(flow, 2)["exponents"], -mean, rtol=1e-6)


# A cubic spline reproduces a cubic, so each of these models has a twin in closed form.
GRID = np.sort(RANDOM.uniform(-1, 5, 500))
HUMP, CUBE = CubicSpline(GRID, GRID * (1 - GRID)), CubicSpline(GRID, GRID**3)


def test_a_table_of_the_state_or_of_a_parameter_has_the_right_derivatives():
    table = Map(lambda n, x, *, r=1.4: CUBE(r) * HUMP(x))
    twin = Map(lambda n, x, *, r=1.4: r**3 * x * (1 - x))
    sweep = {"transient": 500, "duration": 100, "params": {"r": [1.3, 1.4, 1.48]}}
    assert_allclose(*(lyapunov(x, 0.3, **sweep)["exponents"] for x in (table, twin)), rtol=1e-7)
    assert_allclose(fixed_points(table, 0.6)["moduli"], 1.4**3 - 2, rtol=1e-9)
    found, expected = (normal_form(x, 0.66, along="r") for x in (table, twin))
    assert_allclose(found["coefficient"], expected["coefficient"], rtol=1e-5)
    branch = continuation(table, 0.6, along="r", between=(1.2, 1.46))
    assert_allclose(branch["critical"], 3 ** (1 / 3), rtol=1e-8)


def test_only_a_table_that_jumps_with_the_state_is_warned_of():
    slopes = Flow(lambda t, x: 4 - np.interp(x, [0, 1, 3, 9], [0, 1, 2, 20]), dt=0.01)
    scan = lyapunov(slopes, 0, transient=20, duration=5)
    assert_allclose(scan["exponents"], -3, rtol=1e-6)
    assert "warnings" not in lyapunov(slopes, 0, duration=5).attrs
    with pytest.warns(AccuracyWarning, match="jump"):
        lyapunov(Flow(lambda t, x: np.interp(x, [1, 1], [1, 2]) - x / 9, dt=0.01), 0, duration=5)


def test_a_table_of_a_logged_variable_holds_in_a_deep_trough():
    def model(t, i):
        return (900 if t > 1 else -900) * np.interp(i, [0, 2, 3], [0, 2, 2.5])

    run = orbit(Flow(model, dt=1e-4, log=["i"]), 0.5, duration=2, every=1)
    assert_allclose(run["i"], [0.5, 0, 0.5], rtol=1e-8)
