import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from sympy import cos, floor, pi, sin

from sircore import Flow, Map, Status, fixed_points, floquet, normal_form, orbit

TURN = 2 * np.pi


def standard(n, x, p, *, K=1.0):
    kicked = (p + K * sin(x)) % (2 * pi)
    return (x + kicked) % (2 * pi), kicked


SEARCHES = pytest.mark.parametrize("search", [fixed_points, floquet])


@SEARCHES
def test_the_standard_map_from_anywhere(search):
    found = search(Map(standard), (3, 0.2))
    assert_allclose([found["x"], found["p"]], [np.pi, 0], atol=1e-9)
    found = search(Map(standard), np.random.default_rng(0).uniform(-20, 20, (200, 2)))
    assert (found["status"] == 0).all()
    assert set(found["x"].values.round(8)) == {0, round(np.pi, 8)}
    assert_allclose(found["p"], 0, atol=1e-9)


@SEARCHES
@pytest.mark.parametrize(
    ("wrap", "angles", "lowest"),
    [
        (lambda u: u, {"x": TURN}, 0),
        (lambda u: u % TURN, None, 0),
        (lambda u: (u + pi) % (2 * pi) - pi, None, -np.pi),
        (lambda u: u - TURN * floor(u / TURN + 0.5), None, -np.pi),
        (lambda u: TURN * (((u - 10) / TURN) % 1) + 10, None, 10),
    ],
    ids=["declared", "from 0", "centred", "floor", "scaled"],
)
def test_a_shifted_angle_is_given_within_the_maps_own_turn(search, wrap, angles, lowest):
    rotating = Map(lambda n, x, *, shift: wrap(x + TURN - sin(x - shift) / 2), angles=angles)
    random = np.random.default_rng(1)
    shift = np.append(lowest + TURN * random.uniform(size=50), [lowest] * 50)
    start = shift + random.uniform(-0.5, 0.5, 100) + TURN * random.integers(-3, 4, 100)
    start, given = xr.DataArray(start, dims="k"), xr.DataArray(shift, dims="k")
    assert_allclose(search(rotating, (start,), params={"shift": given})["x"], shift, atol=2e-9)


def test_a_jump_at_the_end_of_the_turn_is_no_fixed_point():
    found = fixed_points(Map(lambda n, x: (x / 2 + 0.5) % 1), 0.9)
    assert found["status"] == Status.NOT_CONVERGED


def test_bifurcations_of_the_circle_map_at_any_shift():
    def circle(n, x, *, omega=1.0, K=1.9, shift=0.0):
        return (x + omega - K * sin(2 * pi * (x - shift)) / (2 * pi)) % 1

    shift = xr.DataArray([0, 0.3, 0.75, 0.99], dims="k")
    flip = normal_form(Map(circle), (shift - 0.02,), along="K", params={"shift": shift})
    assert (flip["kind"] == "flip").all()
    assert_allclose(flip["critical"], 2)
    assert_allclose(flip["x"], shift, atol=1e-12)
    params = {"shift": shift, "K": 0.5, "omega": 0.07}
    fold = normal_form(Map(circle), (shift + 0.2,), along="omega", params=params)
    assert (fold["kind"] == "fold").all()
    assert_allclose(fold["critical"], 0.5 / TURN)
    assert_allclose(fold["x"], (shift + 0.25) % 1, atol=1e-12)


def test_a_rotating_pendulum_closes_after_a_full_turn():
    def swing(t, x, v, *, g=1.35):
        return v, g * cos(2 * t / 3) - v / 2 - sin(x)

    pendulum = Flow(swing, dt=0.01, period="3*pi", angles={"x": TURN})
    run = orbit(pendulum, (0, 0), transient=1000, duration=3 * np.pi)
    assert abs(run["x"].diff("time").item()) == pytest.approx(TURN)
    cycle = floquet(pendulum, (run["x"][0].item() + 0.02, run["v"][0].item()))
    assert cycle["x"] == pytest.approx(run["x"][0].item() % TURN)
    assert cycle["exponents"].sum() == pytest.approx(-0.5)
    assert cycle["exponents"].max() < 0
