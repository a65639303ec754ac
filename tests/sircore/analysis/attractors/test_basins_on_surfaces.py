"""`basins` with a surface counts crossings, and loses no attractor that misses the surface."""

import warnings

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from sympy import cos, pi, sin, sqrt

from sircore import AccuracyWarning, Flow, InputError, Map, Status, basins, lyapunov, periods
from tests.support.systems import lorenz_84, rings

TURN, NAN = 2 * np.pi, np.nan
BRIEF = {"transient": 100, "duration": 100}
RADIUS = np.linspace(0.1, 1.9, 10)
SPIRAL = np.column_stack([RADIUS * np.cos(9 * RADIUS), RADIUS * np.sin(9 * RADIUS)])


def rossler(t, x, y, z, *, c=5.7):
    return -y - z, x + 0.2 * y, 0.2 + z * (x - c)


def lorenz(t, x, y, z, *, rho=28.0):
    return 10 * (y - x), x * (rho - z) - y, x * y - 8 / 3 * z


ROSSLER, STARTS = Flow(rossler, dt=0.02), [[0, 1, 0], [3, 0, 0], [-2, -2, 1]]


def assert_attractors(found, *, period, return_time):
    np.testing.assert_array_equal(found["status"], Status.OK)
    np.testing.assert_array_equal(found["period"], period)
    np.testing.assert_allclose(found["return_time"], return_time, rtol=1e-6)


@pytest.mark.parametrize(
    ("surface", "direction", "period", "points"),
    [
        ("y", "up", [1, 1], [[1, 0], [3**0.5, 0]]),
        ("y", "down", [1, 1], [[-1, 0], [-(3**0.5), 0]]),
        ("y", "both", [2, 2], [[-1, 0], [-(3**0.5), 0]]),
        ("x = 1.5", "down", [NAN, 1], [[1, 0], [1.5, 0.75**0.5]]),
    ],
)
def test_concentric_cycles(surface, direction, period, points):
    found = basins(Flow(rings, dt=0.02), SPIRAL, **BRIEF, surface=surface, direction=direction)
    assert_attractors(found, period=period, return_time=TURN)
    reached = found["point"].values[found["label"].astype(int)]
    np.testing.assert_allclose(reached, np.take(points, RADIUS**2 > 2, axis=0), atol=1e-6)


@pytest.mark.parametrize("surface", ["y", "y = 1"], ids=["through the focus", "beside it"])
def test_bautins_equilibrium_and_cycle(surface):
    def bautin(t, x, y):
        growth = -0.5 + 2 * (x**2 + y**2) - (x**2 + y**2) ** 2
        return growth * x - y, growth * y + x

    found = basins(Flow(bautin, dt=0.02), SPIRAL, **BRIEF, surface=surface)
    assert_attractors(found, period=[1, 1], return_time=[NAN, TURN])
    np.testing.assert_array_equal(found["label"], RADIUS**2 > 1 - 0.5**0.5)
    squares = np.square(found["point"]).sum("variable")
    np.testing.assert_allclose(squares, [0, 1 + 0.5**0.5], atol=1e-6)


@pytest.mark.parametrize("duration", [20, 400], ids=["under one cycle", "many"])
def test_rosslers_doublings_close_in_scipy(duration):
    c = [2.5, 3.5, 4, 5.7]
    found = basins(ROSSLER, STARTS, transient=800, duration=duration, surface="y", params={"c": c})
    np.testing.assert_array_equal(found["period"], [[1], [2], [4], [0]])
    np.testing.assert_array_equal(found["fraction"], 1)
    np.testing.assert_allclose(found["point"].sel(variable="y"), 0, atol=1e-12)
    assert found["return_time"].sel(c=5.7).isnull()
    for value in c[:3]:
        cycle = found.sel(c=value, attractor=0)
        point, span = cycle["point"].values, (0, cycle["return_time"].item())
        run = solve_ivp(lambda t, x, c=value: rossler(t, *x, c=c), span, point, rtol=1e-9)
        np.testing.assert_allclose(run.y[:, -1], point, atol=1e-3)


def test_the_steps_error_does_not_split_a_cycle_that_attracts_weakly():
    starts = np.random.default_rng(0).uniform(0, 1.5, (24, 3))
    run = {"transient": 300, "duration": 200, "params": {"c": 3.8417}}  # just past a doubling
    found = basins(Flow(rossler, dt=0.05), starts, **run, surface="z = 0.1", direction="both")
    np.testing.assert_array_equal(found["period"], [8])


def test_cycles_one_percent_apart_are_two_at_a_coarse_step():
    def close(t, x, y):
        beyond = sqrt(x**2 + y**2) - 1.005
        growth = 5000 * beyond * (0.005**2 - beyond**2)
        return growth * x - y, growth * y + x

    starts = SPIRAL * ((0.995 + RADIUS / 100) / RADIUS)[:, None]
    found = basins(Flow(close, dt=0.1), starts, **BRIEF, surface="y")
    np.testing.assert_array_equal(found["label"], RADIUS > 1)


def test_chaos_off_the_surface_is_found():
    found = basins(ROSSLER, STARTS, transient=200, duration=400, surface="y = 50")
    assert_attractors(found, period=[0], return_time=NAN)


@pytest.mark.parametrize(
    ("surface", "duration", "c"),
    [("y", 5, 4.0), ("z = 22.8", 200, 5.7), ("t % 1", 200, 2.5)],
    ids=["a brief run", "rare crossings", "a surface in time"],
)
def test_crossings_that_cannot_show_the_attractor_are_flagged(surface, duration, c):
    with pytest.warns(AccuracyWarning, match="3 NOT_CONVERGED"):
        basins(ROSSLER, STARTS, transient=800, duration=duration, surface=surface, params={"c": c})


def test_lorenz_has_chaos_beside_its_equilibria():
    flow, focus = Flow(lorenz, dt=0.01), (8 / 3 * 23.4) ** 0.5
    starts = [[-7.5, -8, 23], [7.5, 8, 23], [8, 8, 24], [1, 1, 1], [-5, 0, 30]]
    run = {"transient": 500, "duration": 100, "params": {"rho": 24.4}}
    found = basins(flow, starts, **run, surface="z = rho - 1")
    assert_attractors(found, period=[1, 1, 0], return_time=NAN)
    np.testing.assert_array_equal(found["label"], [0, 1, 1, 2, 2])
    np.testing.assert_allclose(found["point"][:2, 0], [-focus, focus], rtol=1e-5)


@pytest.mark.parametrize(("rho", "period"), [(260, 2), (210, 0)], ids=["cycles", "chaos"])
def test_mirror_images_are_two_attractors(rho, period):
    starts = np.random.default_rng(0).uniform(-20, 20, (4, 3))
    starts = np.vstack([starts, starts * [-1, -1, 1]])
    run = {"transient": 60, "duration": 20, "params": {"rho": rho}}
    found = basins(Flow(lorenz, dt=0.001), starts, **run, surface="z = rho - 1")
    np.testing.assert_array_equal(found["period"], [period, period])
    np.testing.assert_array_equal(found["label"][:4], 1 - found["label"][4:])


def test_a_cycle_beside_chaos():
    flow, starts = Flow(lorenz_84, dt=0.01), np.random.default_rng(0).uniform(-3, 3, (24, 3))
    found = basins(flow, starts, transient=500, duration=200, surface="y")
    np.testing.assert_array_equal(found["period"], [1, 3, 0])
    exponents = lyapunov(flow, starts, transient=500, duration=2000)["exponents"][:, 0]
    np.testing.assert_array_equal(found["label"], np.digitize(exponents, [-0.01, 0.01]))


@pytest.mark.parametrize("surface", ["v", "x = 1.1"], ids=["both cross", "one crosses"])
def test_nested_tori(surface):
    def tori(t, x, y, u, v):
        square, other = x**2 + y**2, 1 - u**2 - v**2
        growth = -20 * (square - 1) * (square - 1.2) * (square - 1.4)
        return growth * x - y, growth * y + x, other * u - 2**0.5 * v, other * v + 2**0.5 * u

    starts = np.random.default_rng(0).uniform(0.6, 0.95, (6, 4))
    found = basins(Flow(tori, dt=0.02), starts, transient=50, duration=200, surface=surface)
    assert_attractors(found, period=[0, 0], return_time=NAN)
    reached = np.square(found["point"][:, :2]).sum("variable")[found["label"].astype(int)]
    outer = np.square(starts[:, :2]).sum(axis=1) > 1.2
    np.testing.assert_allclose(reached, np.where(outer, 1.4, 1), rtol=1e-4)


def test_a_rotation_meets_an_angle_once_a_turn():
    flow = Flow(lambda t, a, v: (v, 0.6 - 0.2 * v - sin(a)), dt=0.02, angles={"a": TURN})
    found = basins(flow, [[0.5, 0], [0, 3], [40, 4]], transient=300, duration=50, surface="a = 2")
    np.testing.assert_array_equal(found["label"], [0, 1, 1])
    np.testing.assert_allclose(found["point"][:, 0], [np.arcsin(0.6), 2])


def test_totals_counters_and_logarithms():
    def prey(t, cases, s, i, rest):
        eaten, born = s * i / (0.3 + s), s * (1 - s) * rest / (1e-3 + rest)
        return eaten, born - eaten, eaten - 0.3 * i, 0.3 * i - born

    starts = np.array([[0, 0.5, 0.5, 2], [7, 0.2, 0.3, 2.5], [0, 0.5, 0.5, 3], [0, 0.5, 0, 2.5]])
    flow, run = Flow(prey, dt=0.02, log=["i"]), {"transient": 500, "duration": 200}
    found = basins(flow, starts, **run, surface="i = 0.4")
    label = found["label"].values.astype(int)
    np.testing.assert_array_equal(found["period"], [1, 1, 1])
    assert label[3] == 0 and label[0] == label[1] != label[2]
    points = found["point"].values[label]
    np.testing.assert_allclose(points[:, 2], [0.4, 0.4, 0.4, 0])
    np.testing.assert_allclose(points[:, 1:].sum(axis=1), [3, 3, 4, 3])
    alone = periods(flow, starts[:3], **run, surface="i = 0.4")
    np.testing.assert_allclose(found["return_time"][label[:3]], alone["return_time"], rtol=1e-6)


def test_forced_cycles_that_cross_at_one_state_are_told_apart_by_their_phases():
    flow = Flow(lambda t, x: 3 * cos(t) + 0.5 * sin(2 * x), dt=0.02, period=2 * pi)
    starts, run = [[-1], [-0.5], [0.5], [1], [7]], {"transient": 400, "duration": 100}
    found, in_time = basins(flow, starts, **run, surface="x = 0.3"), basins(flow, starts, **run)
    assert_attractors(found, period=[NAN, 1, 1], return_time=TURN)
    pairs = set(zip(found["label"].values, in_time["label"].values, strict=True))
    assert len(pairs) == in_time.sizes["attractor"] == 3


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        (Map(lambda n, x, y: (y, x / 2)), {"surface": "x"}, "crosses no surface"),
        (Flow(rings, dt=0.02), {"surface": "x", "every": 1}, "either `every` or `surface`"),
        (Flow(rings, dt=0.02), {"direction": "down", "every": 1}, "give `surface` too"),
        (Flow(rings, dt=0.02), {"surface": "x", "direction": "left"}, "direction must be"),
        (Flow(rings, dt=0.02), {}, "need `every`.* or a `surface`"),
    ],
)
def test_refusals(system, options, message):
    with pytest.raises(InputError, match=message):
        basins(system, SPIRAL, **BRIEF, **options)


def test_a_cycle_whose_maxima_are_lost_in_large_terms_is_not_called_chaos():
    def balanced(t, x, y, *, gain=1e12, loss=1e12):
        growth = 1 - x**2 - y**2
        return growth * x - y + (gain - loss), growth * y + x + (gain - loss)

    flow = Flow(balanced, dt=0.01)
    with pytest.warns(AccuracyWarning, match="2 NOT_CONVERGED"):
        basins(flow, SPIRAL[4:6], transient=20, duration=20, every=0.5)
    found = basins(flow, SPIRAL[4:6], **BRIEF, surface="y")
    assert_attractors(found, period=[1], return_time=TURN)


def test_a_cycle_that_the_step_blurs_is_not_called_chaos():
    def repressilator(t, x, y, z):
        return 10 / (1 + z**300) - x, 10 / (1 + x**300) - y, 10 / (1 + y**300) - z

    flow, starts = Flow(repressilator, dt=0.01), [[1, 2, 3], [3, 1, 0.5]]
    with pytest.warns(AccuracyWarning, match="in 2 of 2 cells the step's own error moves"):
        basins(flow, starts, transient=500, duration=400, surface="x = 5")
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        found = basins(flow, starts, transient=500, duration=400, every=1)
    np.testing.assert_allclose(found["return_time"], [6.911], rtol=1e-3)
