"""Orbits that repeat for a while, and must not be ended for it."""

import math

import numpy as np
import pytest
from sympy import cos, exp, pi, sin

from sircore import AccuracyWarning, Flow, Map, floquet, lyapunov
from tests.support.systems import henon, logistic, sir


def both(system, start, **arguments):
    """With and without early ending."""
    return (lyapunov(system, start, settle=settle, **arguments) for settle in (True, False))


def test_chaos_that_lingers_by_a_saddle():
    """From 1e-14 beside a weak saddle, an orbit needs thousands of steps to leave."""

    def bistable(n, x, y, *, push=0.005):
        return x + push * x * (1 - x**2), y / 2 + x**2 * (4 * y * (1 - y) - y / 2)

    scan, plain = both(Map(bistable), (1e-14, 0.3), transient=0, duration=4000)
    assert not scan["settled"]
    assert scan["exponents"][0] == pytest.approx(float(plain["exponents"][0]))


@pytest.mark.parametrize("nudge", [0, 1e-15, 1e-9])
def test_a_start_on_an_unstable_cycle(nudge):
    x = (-0.7 + math.sqrt(0.49 + 5.6)) / 2.8
    scan, _ = both(henon, (x + nudge, 0.3 * x), duration=5000)
    assert not scan["settled"]
    assert scan["exponents"][0] > 0.3


def test_intermittency_before_the_window_of_period_three():
    below = np.geomspace(1e-13, 1e-4, 400)
    for side, period in ((-1, 0), (1, 3)):
        r = 1 + math.sqrt(8) + side * below
        scan, _ = both(logistic, 0.3, transient=10**5, duration=10**5, params={"r": r})
        shown = below > (1e-8 if period else 0)
        assert (scan["period"][shown] == period).all()
        assert (scan["exponents"][scan["settled"].values] < 0).all()


def test_the_ghost_of_a_fold_at_every_stage_of_the_passage():
    ghost = Map(lambda n, x, *, gap: (x + gap + (x - 0.5) ** 2) % 1)
    starts = 0.5 - np.geomspace(1e-8, 1e-2, 200)[:, None]
    scan, _ = both(ghost, starts, duration=3000, params={"gap": np.geomspace(1e-15, 1e-6, 10)})
    assert not scan["settled"].any()


def test_slow_convergence_on_both_sides_of_a_doubling():
    offset = np.geomspace(1e-7, 1e-2, 200)
    r = 3 + np.concatenate([-offset, offset])
    scan, _ = both(logistic, 0.3, transient=10**5, duration=10**5, params={"r": r})
    exact = np.log(np.where(r < 3, r - 2, np.sqrt(np.abs(4 + 2 * r - r**2))))
    settled = scan["settled"].values
    assert settled[np.abs(r - 3) > 1e-4].all()
    assert not settled[np.abs(r - 3) < 1e-6].any()
    np.testing.assert_array_equal(scan["period"][settled], np.where(r < 3, 1, 2)[settled])
    np.testing.assert_allclose(scan["exponents"][settled, 0], exact[settled], atol=1e-9)


def test_an_orbit_just_outside_a_tiny_basin():
    """A subcritical flip: the fixed point at 1 is stable, and draws only what is within 1e-6."""
    flip = Map(lambda n, x: 1 - (x - 1) * (1 - 1e-4 + 1e8 * (x - 1) ** 2))
    scan, _ = both(flip, 1 + np.array([[1e-8], [1.001e-6], [1.01e-6], [1.1e-6]]), duration=5000)
    assert not scan["settled"][1:].any()


def test_a_deep_trough_is_not_the_disease_free_state():
    """For centuries s is at rest and i below 1e-30, yet the infection returns."""

    def slow(t, s, i):
        infections = 1.2 * (1 + 0.1 * cos(2 * pi * t)) * s * i
        return 0.5 * (1 - s) - infections, infections - i

    flow = Flow(slow, dt=0.02, period=1)
    early, _ = both(flow, (0.5, 1e-200), transient=500, duration=500)
    assert not early["settled"]
    assert early["exponents"][0] == pytest.approx(0.2, abs=1e-6)
    late, plain = both(flow, (0.5, 1e-200), transient=3000, duration=3000)
    assert late["settled_at"] > math.log(1e190) / 0.2
    assert late["exponents"][0] == pytest.approx(float(plain["exponents"][0]), abs=1e-3)


@pytest.mark.parametrize("arrivals", [0, 1e-40])
def test_two_deep_troughs_are_not_one_point(arrivals):
    """Ricker's map at high r has no other variable to tell a trough of 1e-20 from one of 1e-30."""
    ricker = Map(lambda n, x, *, r: x * exp(r * (1 - x)) + arrivals)
    params = {"r": np.linspace(2, 7, 4000)}
    scan, _ = both(ricker, 0.3, transient=4000, duration=4000, params=params)
    later = lyapunov(ricker, 0.3, transient=8000, duration=50_000, params=params)
    settled = scan["settled"].values
    assert 500 < settled.sum() < 3000
    np.testing.assert_allclose(scan["exponents"][settled], later["exponents"][settled], atol=0.01)


def test_troughs_at_every_sample_are_not_one_point():
    """The same map as a flow: the population is large between samples, and tiny at each."""

    def crash(t, x, *, r):
        return 1e-9 * x * exp(r * (1 - x))

    flow = Flow(lambda t, x: math.log(1e9) * x, dt=0.02, period=1, pulse=crash)
    params = {"r": np.linspace(2, 7, 300)}
    scan, plain = both(flow, 3e-10, transient=600, duration=1500, params=params)
    early = (scan["settled_at"] < 600).values
    assert early.sum() > 30
    np.testing.assert_allclose(scan["exponents"][early], plain["exponents"][early], atol=0.02)


def test_cycles_with_deep_troughs_have_their_floquet_exponents():
    flow, params = sir.with_period(1), {"beta1": np.linspace(0.2, 0.25, 32)}
    scan, _ = both(flow, (0.06, 1e-3), transient=600, duration=300, params=params)
    depths = []
    for period in np.unique(scan["period"][scan["settled"]]).astype(int):
        alike = {"beta1": scan["beta1"][scan["period"] == period].values}
        cycle = floquet(flow, (0.06, 1e-3), cycles=period, transient=900, log=["i"], params=alike)
        found = scan["exponents"].sel(**alike, index=0)
        np.testing.assert_allclose(found, cycle["exponents"][:, 0], atol=1e-7)
        depths.append(cycle["i"].min())
    assert min(depths) < 1e-12


@pytest.mark.parametrize(
    "rate",
    [
        lambda t: -1 if t < 300 else -0.1,
        lambda t: -1 + 0.9 * exp(-(((t - 400) / 30) ** 2)),
        lambda t: -1 + 0.5 * cos(2 * pi * t / 1000),
        lambda t: -1 + 0.5 * cos(2 * pi * t * (1 + 1e-9 * t)),
    ],
    ids=["a late switch", "a late bump", "a slow wave", "a chirp"],
)
def test_a_forcing_that_does_not_repeat_with_its_declared_period(rate):
    flow = Flow(lambda t, x: rate(t) * (x - 1), dt=0.02, period=1)
    scan, plain = both(flow, 2, transient=100, duration=400)
    assert not scan["settled"]
    assert scan["exponents"][0] == pytest.approx(float(plain["exponents"][0]), abs=1e-9)


def test_a_map_that_changes_late():
    late = Map(lambda n, x: (2.8 if n < 5000 else 3.9) * x * (1 - x))
    scan, plain = both(late, 0.3, transient=6000, duration=6000)
    assert not scan["settled"]
    assert scan["exponents"][0] == plain["exponents"][0] > 0.4


@pytest.mark.parametrize(
    ("rate", "mean", "period"),
    [
        (lambda t: 1 + 0.5 * cos(2 * pi * t / 3), 1, 3),
        (lambda t: 1 + sin(pi * t) ** 2, 1.5, 1),
        (lambda t: 2 if t % 1 < 0.25 else 1, 1.25, 1),
        (lambda t: 2 if t - math.floor(t) < 0.25 else 1, 1.25, 1),
        (lambda t: (1, 2, 2, 1)[int(4 * t) % 4], 1.5, 1),
        (lambda t: 2 if t - int(t) < 0.25 else 1, 1.25, 1),
    ],
    ids=["every third year", "a square", "a term", "a term by floor", "a table", "a term by int"],
)
def test_a_forcing_that_does_repeat(rate, mean, period):
    flow = Flow(lambda t, x: 1 - rate(t) * x, dt=0.01, period=1)
    scan = lyapunov(flow, 2, transient=100, duration=100, settle=True)
    assert scan["period"] == period
    assert scan["exponents"][0] == pytest.approx(-mean, abs=1e-7)


def test_a_map_with_alternating_rates():
    alternating = Map(lambda n, x, *, r: (r if n % 2 else 1.5) * x * (1 - x))
    params = {"r": np.linspace(1, 3.9, 40)}
    scan, plain = both(alternating, 0.3, transient=2001, duration=20_000, params=params)
    assert scan["settled"].mean() > 0.9
    np.testing.assert_allclose(scan["exponents"], plain["exponents"], atol=1e-3)


def test_a_neutral_direction_is_not_stability():
    scan, _ = both(Map(lambda n, x, y: (x / 2, y)), (1, 1), duration=5000)
    assert not scan["settled"]


def test_a_cycle_across_a_jump_keeps_its_warning():
    relay = Flow(lambda t, x: -x + cos(2 * pi * t) - (0.1 if x > 0 else -0.1), dt=0.01, period=1)
    with pytest.warns(AccuracyWarning, match="jump with the state"):
        scan = lyapunov(relay, 0.5, transient=100, duration=100, settle=True)
    assert not scan["settled"]
