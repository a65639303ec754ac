"""A trough below the range of a double is flagged, or followed in logarithms; an extinction not."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import sircore
from sircore import AccuracyWarning, Flow, InputError, Map, Status, floquet, lyapunov, orbit
from tests.support.seeded import seeded

pytestmark = pytest.mark.filterwarnings("error::sircore.AccuracyWarning")

START = (0.999, 0.001)


def sir(t, s, i, *, beta0=150.0, beta1=0.2, mu=0.0125):
    cases = beta0 * (1 + beta1 * np.cos(2 * np.pi * t)) * s * i
    return mu - cases - mu * s, cases - (73 + mu) * i


def ricker(n, x, *, r=8.0):
    return x * np.exp(r * (1 - x))


PLAIN, LOGGED = (Flow(sir, dt=1e-3, period=1, log=log) for log in ([], ["i"]))
both_forms = pytest.mark.parametrize("flow", [PLAIN, LOGGED], ids=["plain", "logged"])


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        ("orbit", {"duration": 200}),
        ("orbit", {"duration": 25}),  # which ends while i would still be falling
        ("lyapunov", {"duration": 200}),
        ("lyapunov", {"transient": 500, "duration": 500, "settle": True}),
        ("sali", {"duration": 200}),
        ("sali_at", {"times": [200]}),
        ("periods", {"transient": 2000, "duration": 16}),
        ("maxima", {"variable": "i", "duration": 200}),
        ("poincare", {"surface": "s - 0.5", "duration": 200}),
        ("floquet", {"transient": 200}),
        ("hysteresis", {"along": "mu", "transient": 99, "duration": 1, "params": {"mu": [0.01]}}),
    ],
)
def test_every_analysis_flags_a_false_extinction(analysis, options):
    with pytest.warns(AccuracyWarning, match="UNDERFLOW.*log="):
        found = getattr(sircore, analysis)(PLAIN, START, **options)
    assert (found["status"] == Status.UNDERFLOW).all()


def test_the_chaos_behind_a_deep_trough():
    found = lyapunov(LOGGED, START, transient=2000, duration=3000)
    assert found["exponents"].item() == pytest.approx(0.085, abs=0.01)


@seeded(6)
@given(beta0=st.floats(120, 200), mu=st.floats(0.004, 0.01))
def test_the_second_wave_comes_when_scipy_says(beta0, mu):
    def in_logs(t, y):
        beta = beta0 * (1 + 0.2 * np.cos(2 * np.pi * t))
        return mu - y[0] * (beta * np.exp(min(y[1], 0)) + mu), beta * y[0] - 73 - mu

    def returns(t, y):
        return y[1] - np.log(0.01) if t > 5 else -1

    returns.terminal, returns.direction = True, 1
    start, accuracy = [START[0], np.log(START[1])], {"rtol": 1e-9, "atol": 1e-10}
    peer = solve_ivp(in_logs, (0, 600), start, "DOP853", events=returns, **accuracy)
    assert peer.y[1].min() < np.log(1e-308)
    options = {"transient": 5, "duration": 600, "count": 1, "params": {"beta0": beta0, "mu": mu}}
    found = sircore.poincare(LOGGED, START, surface="i - 0.01", **options)
    assert found["times"].item() == pytest.approx(peer.t_events[0][-1], abs=0.01)


@both_forms
@seeded(6)
@given(beta0=st.floats(10, 70))
def test_a_disease_that_dies_out_is_not_flagged(flow, beta0):
    found = lyapunov(flow, START, transient=600, duration=100, params={"beta0": beta0})
    assert found["exponents"].item() == pytest.approx(-0.0125, abs=1e-4)


@both_forms
@seeded(6)
@given(beta0=st.floats(80, 400), susceptible=st.floats(0.01, 0.1))
def test_tangents_keep_the_direction_of_an_absent_disease(flow, beta0, susceptible):
    params = {"beta0": beta0, "beta1": 0}
    found = lyapunov(flow, (susceptible, 0), transient=1500, duration=50, params=params)
    assert found["exponents"].item() == pytest.approx(beta0 - 73.0125, rel=1e-3)


@both_forms
def test_the_cycle_without_infection(flow):
    assert_allclose(floquet(flow, (0.9, 0))["exponents"], [76.9875, -0.0125], rtol=1e-5)


def test_a_multiplier_beyond_the_range_of_a_double_keeps_its_exponent():
    assert floquet(PLAIN, (1, 0), cycles=20)["exponents"][0] == pytest.approx(76.9875, rel=1e-5)


@seeded(6)
@given(r=st.floats(8, 10))
def test_a_map_that_leaps_below_the_range(r):
    with pytest.warns(AccuracyWarning):
        plain = lyapunov(Map(ricker), 0.3, duration=20_000, params={"r": r})
    assert plain["status"] == Status.UNDERFLOW

    log, total = np.log(0.3), 0
    for _ in range(20_000):
        log, total = log + r * (1 - np.exp(log)), total + np.log(abs(1 - r * np.exp(log)))
    found = lyapunov(Map(ricker, log=["x"]), 0.3, duration=1e6, params={"r": r})
    assert found["exponents"].item() == pytest.approx(total / 20_000, abs=0.025)


@pytest.mark.parametrize("log", [[], ["x"]])
def test_a_true_zero_is_not_flagged(log):
    cut_off = Map(lambda n, x: np.where(x < 0.01, 0, 3.99 * x * (1 - x)), log=log)
    culled = Flow(lambda t, x: x, dt=0.1, period=1, pulse=lambda t, x: 0 * x, log=log)
    for system in (cut_off, culled):
        assert orbit(system, 0.3, transient=2000, duration=0)["x"] == 0


@pytest.mark.parametrize("start", [(0.99, 0, 0.01), (0.99, 0.01, 0), (0.99, 1e-200, 0.01)])
def test_logarithms_may_start_from_an_empty_class(start):
    def seir(t, s, e, i):
        return -300 * s * i, 300 * s * i - 40 * e, 40 * e - 70 * i

    runs = (
        orbit(Flow(seir, dt=1e-4, log=log), start, duration=0.2, every=0.05)
        for log in ([], ["e", "i"])
    )
    assert_allclose(*(run[["s", "e", "i"]].to_array() for run in runs), rtol=1e-5)


def test_a_chain_binomial_holds_far_below_the_range():
    def step(n, s, i):
        return 1 + 0 * s, s * (1 - np.exp(-np.where(n < 2000, 0.5, 2) * i))

    found = orbit(Map(step, log=["i"]), (1, 1e-30), transient=4000, duration=0)
    assert found["i"].item() == pytest.approx(1e-30, rel=1e-8)


def test_bad_uses_of_log_are_refused():
    with pytest.raises(InputError, match="unknown variable 'j'"):
        Flow(sir, dt=1e-3, log=["j"])
    with pytest.raises(InputError, match="angle"):
        Flow(sir, dt=1e-3, log=["i"], angles={"i": 1})
    with pytest.raises(InputError, match="cannot start at"):
        orbit(LOGGED, (1, -1e-3), duration=1)
