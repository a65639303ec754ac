import numpy as np
import pytest

from sircore import Flow, InputError, Map, bifurcation_curves, continuation
from tests.support.systems import henon, logistic, lorenz, sir

RANGE = {"along": "r", "between": (2, 4)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"along": "rr"}, "did you mean 'r'"),
        ({"along": ["r"]}, "unknown parameter"),
        ({"between": 3}, "two different numbers"),
        ({"between": (3, 3)}, "two different numbers"),
        ({"between": (2, np.inf)}, "two different numbers"),
        ({"between": ("2", "4")}, "two different numbers"),
        ({"between": np.linspace(2, 4, 9)}, "two different numbers"),
        ({"between": (2, 3)}, "starts at r = 4, which is not between 2 and 3"),
        ({"params": {"r": [3, 3.5]}}, "one number for r"),
        ({"cycles": 0}, "cycles must be a whole number"),
        ({"cycles": 1.5}, "cycles must be a whole number"),
        ({"doublings": -1}, "doublings must be a whole number"),
        ({"doublings": 10**9}, "too long"),
        ({"hopf_cycles": True}, "equilibria of a flow"),
        ({"hopf_cycles": "yes"}, "True or False"),
        ({"step": 0}, "step must be a positive number"),
        ({"step": 2}, "share of the parameter's range"),
        ({"most": 0}, "most must be a whole number"),
        ({"log": ["y"]}, "unknown variable"),
        ({"transient": -1}, "transient must be"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        continuation(logistic, 0.7, **RANGE | options)


def test_a_forced_flow_needs_its_period():
    with pytest.raises(InputError, match="declare the period"):
        continuation(sir, (0.06, 1e-3), along="beta1", between=(0, 1), params={"beta1": 0})


def test_the_declared_period_must_hold_between_the_limits():
    shaken = Flow(lambda t, x, *, w=2 * np.pi: np.cos(w * t) - x, dt=0.01, period=1)
    with pytest.raises(InputError, match="does not repeat"):
        continuation(shaken, 0, along="w", between=(6, 7))


def test_an_equilibrium_has_no_doublings():
    with pytest.raises(InputError, match="equilibrium has no flips"):
        continuation(lorenz, (8, 8, 27), along="rho", between=(2, 30), doublings=1)


def test_hopf_cycles_need_a_flow_without_a_forcing_period():
    with pytest.raises(InputError, match=r"with_period\(None\)"):
        continuation(
            lorenz.with_period(1), (8, 8, 27), along="rho", between=(2, 30), hopf_cycles=True
        )


def test_only_limit_cycles_take_the_name_period():
    waning = Flow(lambda t, x, *, period=1.0: 1 - x / period, dt=0.1)
    assert continuation(waning, 1, along="period", between=(1, 2))["stable"].all()
    with pytest.raises(InputError, match="'period'"):
        continuation(waning, 1, along="period", between=(1, 2), hopf_cycles=True)


def test_a_name_of_the_result_cannot_be_a_variable():
    with pytest.raises(InputError, match="'phase'"):
        continuation(Map(lambda n, phase, *, r=3.0: phase / r), 0, **RANGE)


def test_bad_arguments_for_curves():
    found = continuation(henon, (0.6, 0.2), along="a", between=(0.1, 1.5))
    other = continuation(henon, (0.6, 0.2), along="a", between=(0.1, 1.5), params={"b": 0.2})
    plane = {"a": (0, 2), "b": (0, 0.9)}
    for system, given, between, message in [
        (henon, found, {"a": (0, 2)}, "two parameters"),
        (henon, found, {"a": (0, 2), "c": (0, 1)}, "unknown parameter 'c'"),
        (henon, found, {"a": (1, 2), "b": (0, 1)}, "flip lies at a = 0.3675, outside"),
        (henon, found["a"], plane, "needs a result of `continuation`"),
        (henon, found.sel(branch=0), plane, "along `bifurcation` only"),
        (Map(lambda n, x, y, *, a=1, b=1: (a * y, b * x)), found, plane, "another model"),
    ]:
        with pytest.raises(InputError, match=message):
            bifurcation_curves(system, given, between=between)
    assert bifurcation_curves(henon, [found, other], between=plane).sizes["curve"] == 1
    assert bifurcation_curves(henon, found.isel(bifurcation=[]), between=plane).sizes["curve"] == 0
