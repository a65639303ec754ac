from itertools import pairwise

import numpy as np
import pytest
from numpy import cos, pi, sin
from scipy.integrate import solve_ivp

from sircore import AccuracyWarning, Flow, InputError, Status, execution, poincare
from tests.support.systems import logistic, pendulum, rossler, spring


def test_rosslers_period_doubling():
    cascade = {"c": [2.5, 3.5, 4]}
    section = poincare(
        rossler, (1, 1, 0), surface="y", transient=1000, duration=100, count=16, params=cascade
    )
    assert section["x"].dims == ("c", "crossing")
    assert [len(np.unique(x.round(5))) for x in section["x"].values] == [1, 2, 4]
    np.testing.assert_allclose(section["x"].sel(c=2.5), 4.5808, atol=5e-5)
    np.testing.assert_allclose(section["y"], 0, atol=1e-14)
    assert section["found"].sel(c=2.5) in (17, 18)  # each takes 5.749


def shaken(t, x, y):
    """Forced smoothly, and by a switch that falls within the steps."""
    return y, -x - x**3 + cos(1.3 * t) + np.where(t % 1.37 < 0.5, 0.5, 0)


def test_crossings_are_of_fourth_order_under_forcing_and_switches():
    def height(t, state):
        return state[0] + state[1] ** 2 / 5 - sin(t) / 3

    edges = np.sort(np.r_[1.37 * np.arange(15), 0.5 + 1.37 * np.arange(15), 20])
    state, exact = [1, 0], []
    for span in pairwise(edges):
        push = 0.5 * (np.mean(span) % 1.37 < 0.5)
        piece = solve_ivp(
            lambda t, u, push=push: (u[1], -u[0] - u[0] ** 3 + cos(1.3 * t) + push),
            span, state, "DOP853", events=height, rtol=1e-13, atol=1e-13,
        )  # fmt: skip
        state = piece.y[:, -1]
        exact += [(t, *u) for t, u in zip(piece.t_events[0], piece.y_events[0], strict=True)]

    flow, errors = Flow(shaken, dt=1), []
    for dt in (0.04, 0.02, 0.01):
        section = poincare(
            flow.with_step(dt), (1, 0), surface="x + y**2/5 = sin(t)/3", direction="both",
            duration=20, count=len(exact),
        )  # fmt: skip
        assert section["found"] == len(exact) > 5
        errors.append(np.abs(section[["times", "x", "y"]].to_array().T - exact).max().item())
    assert errors[-1] < 1e-6
    np.testing.assert_allclose(np.log2(np.divide(errors[:-1], errors[1:])), 4, atol=0.4)


@pytest.mark.parametrize(
    ("direction", "halves"), [("up", [1, 3]), ("down", [2]), ("both", [1, 2, 3])]
)
def test_a_start_on_the_surface_is_no_crossing(direction, halves):
    starts = [(1, 0), (1, 1e-17), (1, -1e-17)]
    section = poincare(spring, starts, surface="y", direction=direction, duration=10, count=3)
    expected = np.r_[pi * np.array(halves), [np.nan] * (3 - len(halves))]
    np.testing.assert_allclose(section["times"], [expected] * 3, atol=1e-8)


def test_rest_on_the_surface_is_no_crossing_and_nor_is_staying_away():
    damped = {"rest": 1.1, "damping": [0.05, 0.5, 2, 3]}
    late = poincare(spring, (2, 0), surface="y", transient=1500, duration=500, params=damped)
    assert not late["found"].any() and not late["status"].any() and late["x"].isnull().all()
    creeping = {"rest": 1.1, "damping": [2, 3]}
    whole = poincare(spring, (2, 0), surface="y", direction="both", duration=500, params=creeping)
    assert not whole["found"].any()


def test_rounding_that_comes_through_other_variables_is_no_crossing():
    jerk = Flow(lambda t, x, y, z, *, a: (y, z, 0.7 - a * z - y - x), dt=0.002)
    damped = {"a": [1.05, 1.1, 1.5]}
    late = poincare(jerk, (1, 0, 0), surface="y", transient=3000, duration=200, params=damped)
    assert not late["found"].any()


def test_a_tiny_swing_is_not_taken_for_rounding():
    section = poincare(spring, [(1e-200, 0), (1, 0), (1e200, 0)], surface="y", duration=10)
    np.testing.assert_allclose(section["times"][:, :2], [[pi, 3 * pi]] * 3, atol=1e-8)


@pytest.mark.parametrize("surface", ["(x - 0.5) / (x + 0.5)", "x - 0.5 - 2*floor(x/4 + 0.125)"])
def test_a_pole_or_a_jump_is_no_crossing(surface):
    with pytest.warns(AccuracyWarning, match="at a pole or a jump"):
        section = poincare(spring, (1, 0), surface=surface, direction="both", duration=6, count=2)
    assert section["found"] == 2
    np.testing.assert_allclose(section["times"], [pi / 3, 5 * pi / 3], atol=1e-8)


def test_a_pulse_across_or_onto_the_surface_is_no_crossing():
    sawtooth = Flow(lambda t, x: 1, dt=0.03, period="T", pulse=lambda t, x, *, T, to: to)
    resets = {"T": [1, 1.7], "to": [0, 0.5, 0.6]}
    section = poincare(
        sawtooth, 0, surface="x = 0.5", direction="both", duration=5, count=3, params=resets
    )
    assert section["found"].values.tolist() == [[5, 1, 1], [3, 1, 1]]
    np.testing.assert_allclose(section["times"].sel(to=0), [[0.5, 1.5, 2.5], [0.5, 2.2, 3.9]])


def test_an_angle_meets_its_surface_once_a_turn():
    free = {"gravity": 0, "damping": 0, "torque": 0}
    ask = {"surface": "theta - 1", "duration": 9, "count": 3, "params": free}
    section = poincare(pendulum, [(0, 2), (0, -2)], direction="both", **ask)
    turns = 2 * pi * np.arange(3)
    np.testing.assert_allclose(section["times"], [(1 + turns) / 2, (2 * pi - 1 + turns) / 2])
    np.testing.assert_allclose(section["theta"], 1)
    assert poincare(pendulum, [(0, 2), (0, -2)], **ask)["found"].values.tolist() == [3, 0]


def test_a_remainder_is_met_at_its_wrap():
    section = poincare(spring, (1, 0), surface="t % 0.777", duration=3, count=3)
    np.testing.assert_allclose(section["x"], cos(0.777 * np.arange(1, 4)), atol=1e-9)


def test_a_cell_depends_on_neither_its_neighbours_nor_the_tile():
    ask = {"surface": "y", "duration": 300, "count": 60}
    values = np.r_[np.linspace(4, 6, 40), -50]
    together = poincare(rossler, (1, 1, 0), params={"c": values}, **ask)
    assert together["status"][-1] != Status.OK and not together["status"][:-1].any()
    with execution(tile=3, threads=1):
        apart = poincare(rossler, (1, 1, 0), params={"c": values[::-1]}, **ask)
    assert together.equals(apart.sel(c=values))


@pytest.mark.parametrize(
    ("system", "arguments", "message"),
    [
        (logistic, {"surface": "x - 0.5"}, "a map jumps"),
        (spring, {"surface": "x > 0"}, "`direction` chooses"),
        (spring, {"surface": 0}, "must be an expression"),
        (spring, {"surface": "x - dampng"}, "did you mean 'damping'"),
        (spring, {"surface": "x.real"}, "cannot read the surface"),
        (spring, {"surface": "rest = 1"}, "must change smoothly"),
        (spring, {"surface": "floor(x)"}, "must change smoothly"),
        (spring, {"surface": "x", "direction": 1}, '"up", "down" or "both"'),
        (spring, {"surface": "x", "count": 0}, "count must be"),
        (pendulum, {"surface": "theta**2 = 1"}, "not the same a turn"),
    ],
)
def test_bad_input(system, arguments, message):
    with pytest.raises(InputError, match=message):
        poincare(system, np.ones(len(system.variables)), duration=1, **arguments)
