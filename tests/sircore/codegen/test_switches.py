"""Flows that switch with time, against solutions that are exact piece by piece."""

import functools
import itertools
import operator

import numpy as np
import pytest
import sympy
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from sympy import Abs, Heaviside, Mod, Piecewise, cos, floor, pi, sin

from sircore import AccuracyWarning, Flow, Status, execution, lyapunov, orbit, periods

pytestmark = pytest.mark.filterwarnings("error")

HOLIDAYS = [(0, 6), (100, 115), (200, 251), (300, 307), (356, 365)]
# Each year x rises towards 1 for 0.7 of the time, and then decays.
AT_NEW_YEAR = (1 - np.exp(-0.7)) * np.exp(-0.3) / (1 - np.exp(-1))


def on_if(condition):
    return Piecewise((1, condition), (0, True))


def term_time(t, x):
    return on_if(t % 1 < 0.7) - x


def test_a_term_repeats_at_any_time():
    x = orbit(Flow(term_time, dt=0.01), 0, transient=100, duration=70_000, every=1)["x"]
    assert round(AT_NEW_YEAR, 8) == 0.58998046
    np.testing.assert_allclose(x, AT_NEW_YEAR, atol=1e-10, rtol=0)
    assert periods(Flow(term_time, dt=0.01), 0, transient=100, duration=64, every=1)["period"] == 1


@pytest.mark.parametrize("period", [None, 1])
@pytest.mark.parametrize("steps", [10, 13], ids=["on a boundary", "inside a step"])
@pytest.mark.parametrize("year", [50, 2**16 + 1])
def test_the_order_is_four(period, steps, year):
    flows = (Flow(term_time, dt=1 / n, period=period) for n in (steps, 2 * steps))
    ends = (orbit(flow, 0, transient=year, duration=0)["x"].item() for flow in flows)
    coarse, fine = (abs(x - AT_NEW_YEAR) for x in ends)
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.2)


@pytest.mark.parametrize(
    "spelling",
    [
        lambda t: on_if(t - floor(t) < 0.7),
        lambda t: on_if(Mod(365 * t, 365) <= 255.5),
        lambda t: 1 - floor(t % 1 + 0.3),
        lambda t: Heaviside(0.7 - t % 1),
        lambda t: on_if(Abs(t % 1 - 0.35) < 0.35),
        lambda t: on_if(sympy.Ne(floor(t % 1 / 0.7), 1)),
        lambda t: on_if(cos(2 * pi * (t - 0.35)) > cos(0.7 * pi)),
        lambda t: (1 + sympy.sign(0.7 - (t + 1950) % 1)) / 2,
    ],
)
def test_any_spelling_of_a_calendar(spelling):
    flow = Flow(lambda t, x: spelling(t) - x, dt=0.01)
    for dt in (0.01, 1 / 97):
        x = orbit(flow.with_step(dt), 0, transient=40, duration=300, every=1)["x"]
        np.testing.assert_allclose(x, AT_NEW_YEAR, atol=1e-9, rtol=0)


def calendar(t, x, y, *, a, b, c, d, year):
    """Two terms in a year, during which the oscillator is stiffer, damped and pushed."""
    day = t % year / year
    on = on_if(((a <= day) & (day < b)) | ((c <= day) & (day < d)))
    return y, -(1 + 2 * on) * x - (0.1 + on) * y + on


def exact_year(edges, year):
    """The matrix that takes (x, y, 1) through the calendar."""
    matrix = np.eye(3)
    for on, length in zip(itertools.cycle([0, 1]), np.diff([0, *edges, 1]) * year):
        matrix = (
            expm(length * np.array([[0, 1, 0], [-1 - 2 * on, -0.1 - on, on], [0, 0, 0]])) @ matrix
        )
    return matrix


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("declared", [False, True])
def test_random_calendars(seed, declared):
    random = np.random.default_rng(seed)
    edges = np.sort(random.uniform(0, 1, (40, 4)))
    edges[:10] = edges[:10].round(2)  # on the boundaries of steps
    edges[10:20, 1] = edges[10:20, 0] + np.diff(edges[10:20, :2])[:, 0] / 100  # within one step
    year = random.uniform(0.5, 2, 40) if declared else np.ones(40)
    columns = zip(["a", "b", "c", "d", "year"], [*edges.T, year], strict=True)
    params = {name: xr.DataArray(column, dims="cell") for name, column in columns}
    flow = Flow(calendar, dt=0.01, period="year" if declared else None)
    exact = np.array([exact_year(*cell) for cell in zip(edges, year, strict=True)])

    run = orbit(flow, (1, 0), duration=5, every=None if declared else 1, params=params)
    found = np.stack([run["x"][:, 5], run["y"][:, 5]], axis=1)
    np.testing.assert_allclose(
        found, (np.linalg.matrix_power(exact, 5) @ [1, 0, 1])[:, :2], atol=2e-8
    )

    total = lyapunov(flow, (1, 0), duration=20, count=2, params=params)["exponents"].sum("index")
    np.testing.assert_allclose(total, np.log(np.linalg.det(exact)) / year, atol=1e-7)


def test_a_cell_does_not_depend_on_the_switches_of_its_neighbours():
    params = {"a": np.linspace(0, 0.2, 19), "b": 0.31, "c": 0.6, "d": 0.77, "year": [1, 1.37]}
    run = functools.partial(
        lyapunov, Flow(calendar, 0.01, period="year"), (1, 0), duration=9, count=2, params=params
    )
    with execution(tile=1):
        alone = run()
    xr.testing.assert_identical(run(), alone)


def school(t, s, e, i, *, beta=500.0):
    day = Mod(t, 1) * 365
    closed = functools.reduce(operator.or_, ((a <= day) & (day < b) for a, b in HOLIDAYS))
    return seir(s, e, i, beta * Piecewise((0.95, closed), (1.05, True)))


def seir(s, e, i, beta):
    return 0.02 - beta * s * i - 0.02 * s, beta * s * i - 45.62 * e, 45.6 * e - 73.02 * i


def test_school_terms_give_periodic_orbits():
    scan = {"transient": 1500, "duration": 64, "every": 1, "log": ["e", "i"]}
    beta = {"beta": np.linspace(400, 600, 100)}
    found = periods(Flow(school, dt=1 / 365), (0.15, 1e-4, 1e-4), **scan, params=beta)
    assert (found["period"] > 0).all()


@pytest.mark.parametrize("dt", [1 / 365, 0.002])
def test_a_school_year_against_scipy(dt):
    state = start = (0.15, 1e-4, 1e-4)
    edges = np.ravel(HOLIDAYS) / 365
    for level, span in zip(itertools.cycle([0.95, 1.05]), itertools.pairwise(edges)):
        rates = functools.partial(lambda t, u, beta: seir(*u, beta), beta=500 * level)
        state = solve_ivp(rates, span, state, method="DOP853", rtol=1e-12, atol=0).y[:, -1]
    run = orbit(Flow(school, dt=dt), start, transient=1, duration=0)
    np.testing.assert_allclose([run[name].item() for name in "sei"], state, rtol=1e-6)


def campaign(t, s, *, day, survival):
    today = 365 * (t % 1)
    return 365 * sympy.log(survival) * on_if((day <= today) & (today < day + 1)) * s


@pytest.mark.parametrize("dt", [0.01, 1 / 365, 0.5])
def test_a_campaign_of_one_day(dt):
    params = {"day": [0, 36.5, 100, 184.3, 364], "survival": [0.5, 0.01]}
    s = orbit(Flow(campaign, dt=dt), 1, transient=1, duration=0, params=params)["s"]
    np.testing.assert_allclose(s.sel(survival=0.5), 0.5, rtol=5e-4)
    np.testing.assert_allclose(s.sel(survival=0.01), 0.01, rtol=5e-3)


def test_a_window_that_opens_and_closes_within_a_step_of_a_sinusoid():
    flow = Flow(lambda t, x: on_if(sin(2 * pi * t + 0.1) > np.cos(np.pi / 1000)), dt=0.1)
    assert orbit(flow, 0, transient=7, duration=0)["x"] == pytest.approx(0.007, rel=1e-8)


def test_a_kink_in_time_costs_no_order():
    flow = Flow(lambda t, x: sympy.Max(sin(t), 0), dt=0.01)
    assert orbit(flow, 0, transient=5, duration=0)["x"] == pytest.approx(2, abs=1e-10)


def test_a_branch_is_not_read_outside_its_domain():
    flow = Flow(lambda t, x: Piecewise((sympy.sqrt(t - 0.7) ** 7, t > 0.7), (0, True)), dt=0.01)
    assert orbit(flow, 0, transient=1.7, duration=0)["x"] == pytest.approx(1 / 4.5, rel=1e-7)


def test_a_switch_that_is_undefined_outside_its_branch():
    flow = Flow(lambda t, x: Piecewise((floor(sympy.sqrt(t - 5)), t > 5), (0, True)), dt=0.3)
    assert orbit(flow, 0, transient=12, duration=0)["x"] == pytest.approx(3 * 1 + 3 * 2)


def test_more_switches_than_a_step_can_hold_are_flagged():
    flicker = Flow(lambda t, x, *, T: on_if(t % T < T / 4), dt=0.1)
    with pytest.warns(AccuracyWarning, match="dt = 0.01 would do"):
        run = orbit(flicker, 0, transient=1, duration=0, params={"T": [0.01, 1e-4]})
    assert run["status"].values.tolist() == [0, Status.STEP_TOO_LARGE]
    assert run["x"][0] == pytest.approx(0.25, rel=1e-9)


def test_an_instant_cannot_carry_a_rate():
    with pytest.warns(AccuracyWarning, match="a period and a pulse"):
        Flow(lambda t, s: -100 * on_if(sympy.Eq(t % 1, 0)) * s, dt=0.01)
