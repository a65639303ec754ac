import numpy as np
import pytest
from sympy import cos, pi, sin

from sircore import Flow, Map, basins, periods

TURN = 2 * np.pi
RUN = {"transient": 1500, "duration": 1000}


def swing(t, x, v, *, g, origin=0.0):
    return v, -v / 2 - sin(x - origin) + g * cos(2 * t / 3)


PENDULUM = Flow(swing, dt=0.1, period=3 * np.pi, angles={"x": TURN})
STARTS = np.random.default_rng(0).uniform([-3, -2], [3, 2], (16, 2))


def test_a_rotating_pendulum_has_a_period():
    found = periods(PENDULUM, (0.2, 0), **RUN, params={"g": [0.5, 1.35, 1.45, 1.5]})
    assert found["period"].values.tolist() == [1, 1, 2, 0]


@pytest.mark.parametrize("seed", range(3))
def test_whole_turns_and_the_origin_change_no_label(seed):
    rng, g = np.random.default_rng(seed), [0.5, 1.35, 1.45, 1.5]
    plain = basins(PENDULUM, STARTS, **RUN, params={"g": g})
    np.testing.assert_array_equal(plain["period"], [[1, np.nan], [1, 1], [2, 2], [0, np.nan]])

    origin = rng.uniform(-10, 10)
    moved = STARTS + np.outer(origin + TURN * rng.integers(-50, 50, len(STARTS)), [1, 0])
    found = basins(PENDULUM, moved, **RUN, params={"g": g, "origin": origin})
    np.testing.assert_array_equal(found["label"], plain["label"])
    angles = found["point"].sel(variable="x")
    assert 0 <= angles.min() <= angles.max() < TURN
    shift = (angles - origin - plain["point"].sel(variable="x")).sel(g=g[:3]).fillna(0)
    np.testing.assert_allclose(np.sin(shift / 2), 0, atol=1e-5)


def test_a_point_on_the_cut_of_an_undeclared_angle():
    circle = Map(lambda n, x: (x - 1.5 * sin(2 * pi * x) / (2 * pi)) % 1)
    starts, run = [[0.1], [0.3], [0.8]], {"transient": 1000, "duration": 64}
    assert (periods(circle, starts, **run)["period"] == 1).all()
    np.testing.assert_allclose(basins(circle, starts, **run)["point"], [[0]], atol=1e-12)


def test_a_rotation_fills_one_circle():
    circle = Map(lambda n, x: x + 0.381 - 0.05 * sin(2 * pi * x), angles={"x": 1})
    found = basins(circle, [[0.1], [7.3], [-20.8]], transient=100, duration=200)
    assert (found["period"].values.tolist(), found["fraction"].values.tolist()) == ([0], [1])
