"""However an epidemic is written down, it has the same bifurcations."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from sircore import AccuracyWarning, Flow, Map, Status, bifurcation_curves, continuation
from tests.support.branches import critical, kinds
from tests.support.seeded import seeded

# None of these may be lost, or raise a false alarm about the step.
pytestmark = pytest.mark.filterwarnings("error::sircore.AccuracyWarning")


def changes(t, s, i, b, g, mu, swing, people):
    """Of s, i and r, and the new cases. Births and deaths have the rate mu."""
    cases = b * (1 + swing * np.cos(2 * np.pi * t)) * s * i / people
    return mu * (people - s) - cases, cases - (g + mu) * i, g * i, cases


def ways(kind, *, rate=1.0, **options):
    """The epidemic as s and i; with r; and with r and two counters. `rate` is the unit of time."""
    keep = kind is Map

    def plain(t, s, i, *, b=2.0, g=0.5, mu=0.1, swing=0.0, people=1.0):
        ds, di, _, _ = changes(t * rate, s, i, b, g, mu, swing, people)
        return keep * s + rate * ds, keep * i + rate * di

    def with_r(t, s, i, r, *, b=2.0, g=0.5, mu=0.1, swing=0.0, people=1.0):
        ds, di, dr, _ = changes(t * rate, s, i, b, g, mu, swing, people)
        ds += mu * (s + i + r - people)
        return keep * s + rate * ds, keep * i + rate * di, keep * r + rate * (dr - mu * r)

    def counted(t, c, s, i, r, days, *, b=2.0, g=0.5, mu=0.1, swing=0.0, people=1.0):
        cases = changes(t * rate, s, i, b, g, mu, swing, people)[3]
        rest = with_r(t, s, i, r, b=b, g=g, mu=mu, swing=swing, people=people)
        return keep * c + rate * cases, *rest, keep * days + i

    return [kind(model, **options) for model in (plain, with_r, counted)]


def start_of(system, s, i, people=1.0):
    shares = {"s": s, "i": i, "r": 1 - s - i, "c": 0, "days": 0}
    return [people * shares[name] for name in system.variables]


def branch(found, along, k=0):
    return found.isel(branch=k).dropna("point", subset=[along])


STEADY = [*ways(Flow, dt=0.05), *ways(Flow, dt=0.05, log=["i"]), *ways(Flow, rate=1 / 365, dt=10)]


@seeded(15)
@given(st.sampled_from(STEADY), st.floats(0.2, 1), st.sampled_from([1, 3e7]))
def test_equilibria_against_their_closed_form(system, g, people):
    starts = [start_of(system, s, i, people) for s, i in [(0.3, 0.1), (1, 0), (0.4, 0.08)]]
    params = {"g": g, "people": people}
    found = continuation(system, starts, along="b", between=(0.1, 3), params=params)
    assert found.sizes["branch"] == 2 and found.sizes["index"] == len(system.variables)
    assert kinds(found) == ["branch"] * 2
    assert_allclose(found["critical"], g + 0.1, rtol=1e-8)
    endemic, free = (branch(found, "b", k) for k in range(2))
    assert_allclose(endemic["s"], people * (g + 0.1) / endemic["b"], rtol=1e-8)
    assert (endemic["stable"] == (endemic["b"] > g + 0.1 + 1e-7)).all()
    assert (free["stable"] == (free["b"] < g + 0.1 - 1e-7)).all()
    neutral = (endemic["eigenvalues_real"][-1] == 0).sum()
    assert neutral == len(system.variables) - 2
    assert json.loads(found.attrs.get("counters", "[]")) == ["c", "days"] * ("c" in found)
    curve = bifurcation_curves(system, found, between={"b": (0.1, 3), "g": (0.1, 2)}, step=0.2)
    assert curve.sizes["curve"] == 1 and (curve["ending"] == "limit").all()
    assert_allclose(curve["b"], curve["g"] + 0.1, rtol=1e-8)


@pytest.mark.parametrize("system", [*ways(Map), *ways(Map, log=["i"])[::2]])
def test_a_map_has_its_threshold_and_torus_however_it_is_written(system):
    """The endemic point's determinant is 1 at b = (g + mu)^2 / (g + mu - 1)."""
    params = {"g": 1.4, "mu": 0.1, "b": 2, "people": 1e6}
    start = start_of(system, 0.75, 0.017, people=1e6)
    found = continuation(system, start, along="b", between=(1, 5), params=params)
    assert kinds(found) == ["branch", "neimark-sacker"]
    assert_allclose(found["critical"], [1.5, 4.5], rtol=1e-7)
    points = branch(found, "b")
    clear = (abs(points["b"] - found["critical"]) > 1e-3).all("bifurcation")
    assert (points["stable"] == ((points["b"] > 1.5) & (points["b"] < 4.5)))[clear].all()
    moduli = np.hypot(points["multipliers_real"], points["multipliers_imag"])
    assert (moduli.diff("index") < 1e-12).all()
    curves = bifurcation_curves(system, found, between={"b": (1, 9), "g": (1.2, 1.6)}, step=0.2)
    threshold, torus = (curves.isel(curve=k).dropna("point", subset=["b"]) for k in range(2))
    loss = torus["g"] + 0.1
    assert_allclose(threshold["b"], threshold["g"] + 0.1, rtol=1e-8)
    assert_allclose(torus["b"], loss**2 / (loss - 1), rtol=1e-8)


MEASLES = {"b": 1250, "g": 73, "mu": 0.02, "swing": 0.02}


@pytest.mark.parametrize(
    ("system", "people", "year"),
    [
        (ways(Flow, dt=0.002, period=1)[0], 1, 1),
        (ways(Flow, dt=0.002, period=1)[2], 5e6, 1),
        (ways(Flow, rate=1 / 365, dt=0.73, period=365, log=["i"])[2], 1, 365),
    ],
)
def test_forced_cycles_bifurcate_alike(system, people, year):
    """The values are those that test_cycles_of_flows.py confirms with SciPy."""
    found = continuation(
        system, start_of(system, 0.06, 2e-4, people), along="swing", between=(0, 0.1), doublings=1,
        transient=200 * year, log=["i"], params=MEASLES | {"people": people},
    )  # fmt: skip
    assert found["kind"].values.tolist() == ["flip", "fold", "fold", "flip"]
    assert_allclose(found["critical"], [0.074518, 0.093787, 0.032540, 0.075286], rtol=1e-4)
    yearly = branch(found, "swing").isel(phase=0)
    assert (yearly["stable"] == (yearly["swing"] < found["critical"][0])).all()
    if "r" in found:
        assert_allclose(yearly["s"] + yearly["i"] + yearly["r"], people, rtol=1e-12)
        assert json.loads(found.attrs["counters"]) == ["c", "days"]
    plane = {"swing": (0, 0.1), "b": (1250, 1260)}
    curve = bifurcation_curves(system, found.isel(bifurcation=[0]), between=plane, step=0.25)
    assert_allclose(curve["swing"][0, 0], 0.074518, rtol=1e-4)
    assert curve["b"].max() == 1260


def closed(t, s, i, r, *, b=2.0, g=1.0):
    return -b * s * i, b * s * i - g * i, g * i


@pytest.mark.quick
@pytest.mark.parametrize("period", [None, 1])
def test_the_threshold_of_an_epidemic_without_births(period):
    system = Flow(closed, dt=0.01, period=period)
    found = continuation(system, [(1, 0, 0), (0.5, 0, 0.5)], along="b", between=(0.2, 3))
    assert kinds(found) == ["branch"] * 2
    assert_allclose(found["critical"], [1, 2], rtol=1e-9)
    assert (branch(found, "b", 1)["r"] == 0.5).all()
    curves = bifurcation_curves(system, found, between={"b": (0.2, 3), "g": (0.5, 1.2)}, step=0.2)
    for k, s in enumerate([1, 0.5]):
        curve = curves.isel(curve=k).dropna("point", subset=["b"])
        assert_allclose(s * curve["b"], curve["g"], rtol=1e-9)


def test_after_an_outbreak_the_threshold_is_that_of_the_susceptibles_left():
    left = brentq(lambda s: np.log(s / 0.99) + 2 * (1 - s), 0.01, 0.5)
    system = Flow(closed, dt=0.01)
    found = continuation(system, (0.99, 0.01, 0), along="b", between=(1, 9), transient=200)
    assert_allclose(found["critical"], [1 / left], rtol=1e-7)


def test_a_counter_whose_total_changes_with_the_parameter_is_dropped():
    def sis(t, i, cases, days, *, g=0.5):
        return 2 * i * (1 - i) - g * i, 2 * i * (1 - i), i

    found = continuation(Flow(sis, dt=0.1), (0.6, 0, 0), along="g", between=(0.2, 4))
    assert_allclose(critical(found, "branch"), [2], rtol=1e-9)


def test_a_variable_that_never_changes_keeps_its_value():
    scaled = Map(lambda n, x, k, *, r=2.5: (r * k * x * (1 - x), k))
    found = continuation(scaled, [(0.6, 1), (0.5, 0.8)], along="r", between=(2, 4))
    assert_allclose(found["critical"], [3, 3.75])


def test_a_threshold_is_followed_whichever_competitor_has_died_out():
    def rivals(n, x, y, *, a=1.5, b=1.0):
        gain = 0.3 * (a - b) * x * y
        return x + gain, y - gain

    for a in (0.5, 1.5):
        run = {"along": "a", "between": (0, 2), "transient": 170, "params": {"a": a}}
        found = continuation(Map(rivals), (0.5, 0.5), **run)
        assert (found["x" if a < 1 else "y"] == 0).all()
        curve = bifurcation_curves(Map(rivals), found, between={"a": (0, 2), "b": (0.5, 1.5)})
        assert_allclose(curve["a"], curve["b"], rtol=1e-9)


def test_no_doubled_cycle_is_made_up_where_a_total_stops_holding():
    model = Map(lambda n, s, i, *, b=0.5: (s - i * i, -b * s * i))
    with pytest.warns(AccuracyWarning, match="no longer conserve a total"):
        found = continuation(model, (1, 0), along="b", between=(0.1, 2), doublings=1)
    assert_allclose(critical(found, "flip"), [1])


def deep(t, x, *, swing=3000.0, a=1.0):
    """1 / x obeys a linear equation, so the multiplier is exp(-a). x falls to 1e-415."""
    return x * (a - swing * np.sin(2 * np.pi * t) - x)


def test_a_transient_that_underflows_does_not_lead_to_extinction():
    with pytest.warns(AccuracyWarning, match=r"UNDERFLOW.*Flow\(..., log="):
        found = continuation(
            Flow(deep, dt=2e-5, period=1), 1, along="swing", between=(2500, 3500), transient=2
        )
    assert found["status"].item() == Status.UNDERFLOW and found.sizes["point"] == 0


def test_an_equilibrium_is_not_sought_from_a_transient_that_underflows():
    def outbreak(t, s, i, *, b=2000.0):
        return 0.01 * (1 - s) - b * s * i, (b * s - 100) * i

    with pytest.warns(AccuracyWarning, match="UNDERFLOW"):
        continuation(
            Flow(outbreak, dt=2e-4), (0, 1e-250), along="b", between=(50, 3000), transient=20
        )


def test_in_the_systems_logarithms_a_branch_goes_below_the_smallest_number():
    system = Flow(deep, dt=5e-4, period=1, log=["x"])
    found = continuation(system, 1, along="swing", between=(2500, 3500), transient=2, step=0.25)
    assert (found["ending"] == "limit").all() and found["stable"].all()
    assert_allclose(found["multipliers_real"], 1 / np.e, rtol=1e-4)


def test_a_bifurcation_is_taken_up_although_its_variable_underflows():
    def trough(t, x, y, *, p=-0.5, q=0.0):
        return x * (1 + 3000 * np.sin(2 * np.pi * t) - x), (p - q) * y - y**3

    system = Flow(trough, dt=5e-4, period=1, log=["x"])
    found = continuation(system, (1e-300, 0), along="p", between=(-1, 1), transient=9, step=0.25)
    assert (found["x"] == 0).all()
    curve = bifurcation_curves(system, found, between={"p": (-1, 1), "q": (0, 0.5)}, step=0.25)
    assert_allclose(curve["p"], curve["q"], atol=1e-9)
    assert_allclose(curve["multipliers_real"].sel(index=1), 1 / np.e, rtol=1e-4)


def test_a_variable_in_the_systems_log_may_die_out():
    system = ways(Flow, dt=0.05, period=1, log=["i"])[0]
    params = {"b": 0.3, "swing": 0.2}
    found = continuation(
        system, (0.9, 0.1), along="b", between=(0.1, 1), transient=100, params=params
    )
    assert (found["i"] == 0).all()
    assert_allclose(critical(found, "branch"), [0.6], rtol=1e-7)
