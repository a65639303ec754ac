"""Cycles whose multipliers are huge, branches with corners, and forcings that vanish."""

import re

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from sircore import (
    AccuracyWarning,
    Flow,
    InputError,
    Map,
    bifurcation_curves,
    continuation,
    fixed_points,
    floquet,
)
from tests.support.branches import critical, kinds
from tests.support.seeded import seeded

# None of these may be lost, or raise a false alarm about the step.
pytestmark = pytest.mark.filterwarnings("error::sircore.AccuracyWarning")

pulsed = Flow(
    lambda t, s, i, *, T=1.0, b=1800.0: (0.02 - b * s * i - 0.02 * s, b * s * i - 100.02 * i),
    dt=0.001, period="T", pulse=lambda t, s, i, *, p=0.5: ((1 - p) * s, i),
)  # fmt: skip


def log_invasion(T, b=1800, p=0.5):
    """The logarithm of the infection's multiplier, from the mean of s over the pulsed cycle."""
    growth = np.expm1(0.02 * T)
    return T * (b * (1 - p * growth / (0.02 * T * (p + growth))) - 100.02)


@seeded(2)
@given(st.floats(1500, 2500), st.floats(0.4, 0.7))
@example(1800, 0.5)
def test_pulse_vaccination_where_the_multiplier_overflows(b, p):
    run = {"along": "T", "between": (0.5, 8), "params": {"b": b, "p": p}, "step": 0.1}
    found = continuation(pulsed, (0.03, 0), **run).isel(branch=0)
    threshold = brentq(log_invasion, 0.5, 8, args=(b, p))
    assert kinds(found) == ["branch"] and (found["ending"] == "limit").all()
    assert_allclose(found["critical"], threshold, rtol=1e-7)
    assert (b, p) != (1800, 0.5) or round(found["critical"].item(), 7) == 1.9569445
    assert (found["stable"] == (found["T"] < threshold - 1e-6)).all()
    assert (found["unstable"] == (found["T"] > threshold + 1e-6)).all()
    assert (b, p) != (1800, 0.5) or found["multipliers_real"].max() > 1e308


def test_a_forced_fitzhugh_nagumo_cycle_is_followed_however_unstable():
    def rates(t, v, u, *, w=100.0):
        return 200 * (v * (v - 0.5) * (1 - v) - u), v - u - 0.5 - 0.2 * np.sin(w * t + 0.00217954)

    system = Flow(rates, dt=0.0005, period="2*pi/w")
    found = continuation(system, (0.5, 0), along="w", between=(2 * np.pi, 100), step=0.1)
    assert (found["ending"] == "limit").all()
    assert found["w"][0, 0] == 2 * np.pi
    assert found["v"][0, 0, 0].item() == pytest.approx(0.6206408, abs=2e-7)


saddle = Flow(
    lambda t, x, y, *, a=1.0: (a * x + np.cos(2 * np.pi * t), x - 3 * y), dt=0.001, period=1
)


@seeded(3)
@given(st.floats(1, 60), st.floats(61, 150))
def test_a_forced_saddle_against_its_closed_form(first, last):
    run = {"between": (0.5, last), "params": {"a": first}, "step": 0.1}
    found = continuation(saddle, (0, 0), along="a", **run).isel(branch=0, phase=0)
    a = found["a"]
    assert (found["ending"] == "limit").all() and (found["unstable"] == 1).all()
    assert_allclose(found["x"], -a / (a * a + 4 * np.pi**2), rtol=1e-5)
    assert_allclose(np.log(found["multipliers_real"]).T, [a, 0 * a - 3], rtol=1e-5)


def test_a_fold_of_a_very_unstable_cycle_is_taken_up_with_its_segments():
    def rates(t, x, y, counter, *, p=1.0, q=0.0):
        return p - q - x * x, 60 * y + np.cos(2 * np.pi * t) + x, y * y

    system = Flow(rates, dt=0.002, period=1)
    found = continuation(system, (1, 0, 0), along="p", between=(-1, 1), step=0.1)
    assert kinds(found) == ["fold"]
    curve = bifurcation_curves(system, found, between={"p": (-1, 1), "q": (0, 0.5)}, step=0.2)
    assert (curve["ending"] == "limit").all() and (curve["unstable"] == 1).all()
    assert_allclose(curve["p"], curve["q"], atol=1e-8)


def treatment(t, i, *, b=4.0, r=0.5, beds=0.4):
    return b * i * (1 - i) - i - r * min(i, beds)


@pytest.mark.quick
def test_a_branch_goes_through_the_corner_where_the_beds_fill():
    found = continuation(Flow(treatment, dt=0.01), 0.6, along="b", between=(1, 4))
    assert (found["ending"] == "limit").all()
    assert_allclose(critical(found, "branch"), [1.5], rtol=1e-9)
    assert abs(found["b"] - 2.5).min() < 1e-7


TREATED = [
    Flow(treatment, dt=0.01),
    Map(lambda n, i, *, b=4.0, r=0.5, beds=0.4: i + treatment(n, i, b=b, r=r, beds=beds) / 10),
]


@seeded(20)
@given(st.sampled_from(TREATED), st.floats(0.2, 2), st.floats(0.05, 0.4))
def test_corners_against_their_closed_form(system, r, beds):
    """With few beds the branch turns back at the corner, and forward again at a fold."""
    params = {"b": 6, "r": r, "beds": beds}
    found = continuation(system, 0.8, along="b", between=(1, 6), params=params)
    i, b = found["i"].values.ravel(), found["b"].values.ravel()
    assert (found["ending"] == "limit").all()
    assert_allclose(b * i * (1 - i), i + r * np.minimum(i, beds), atol=1e-7)
    assert_allclose(critical(found, "branch"), [1 + r], rtol=1e-8)
    turn = np.sqrt(r * beds * (1 + r * beds)) - r * beds
    if turn > beds:
        assert_allclose(critical(found, "jump"), [(1 + r) / (1 - beds)], rtol=1e-6)
        assert_allclose(critical(found, "fold"), [(turn + r * beds) / (turn - turn**2)], rtol=1e-9)
    else:
        assert kinds(found) == ["branch"]


def oscillator(contact):
    def rates(t, x, y, *, b=2.5, hi=1.0, lo=1.0):
        return contact(t, hi, lo) - (b + 1) * x + x * x * y, b * x - x * x * y

    return Flow(rates, dt=0.01)


@pytest.mark.parametrize(
    "system",
    [
        oscillator(lambda t, hi, lo: lo + (hi - 1) * np.cos(t)),
        oscillator(lambda t, hi, lo: np.where(t % 1 < 0.7, hi, lo)),
    ],
)
def test_all_analyses_agree_on_whether_a_forcing_has_vanished(system):
    calls = [
        lambda params: fixed_points(system, (1, 2), params=params),
        lambda params: continuation(system, (1, 2), along="b", between=(1, 3), params=params),
        lambda params: floquet(system, (1, 2), transient=50, params=params),
    ]
    point, found, cycle = (call({}) for call in calls)
    assert point["y"] == pytest.approx(2.5) and cycle["period"] > 6
    assert_allclose(critical(found, "hopf"), [2])
    for call in calls:
        with pytest.raises(InputError, match=r"time|period"):
            call({"hi": 1.1})
    with pytest.raises(InputError, match="depends on time"):
        continuation(system, (1, 2), along="hi", between=(0.5, 2))
    with pytest.raises(InputError, match="depends on time"):
        bifurcation_curves(system, found, between={"b": (1, 3), "hi": (0.5, 2)})


def test_a_coarse_step_is_reported_with_one_that_would_do():
    def ringing(t, cases, x, v, *, w=5.0):
        return x * x, v, np.cos(2 * np.pi * t) - w * w * x - v

    def follow(dt):
        run = {"along": "w", "between": (5, 30), "step": 0.1}
        return continuation(Flow(ringing, dt=dt, period=1), (0, 0, 0), **run)

    with pytest.warns(AccuracyWarning, match=r"dt = 0.05 is too coarse") as caught:
        follow(0.05)
    found = follow(float(re.search(r"dt = (\S+) would do", str(caught[0].message))[1]))
    moduli = np.hypot(found["multipliers_real"], found["multipliers_imag"]).sel(index=1)
    assert_allclose(moduli, np.exp(-0.5), rtol=0.02)


def test_a_start_whose_step_is_unstable_gets_one_that_would_do():
    stiff = Flow(lambda t, x, *, a=1.0: a * np.cos(2 * np.pi * t) - 1752 * x, dt=0.01, period=1)
    with pytest.warns(AccuracyWarning, match=r"STEP_TOO_LARGE.*dt = 0\.0002 would do"):
        continuation(stiff, 1, along="a", between=(0, 2))
    assert continuation(stiff.with_step(0.0002), 1, along="a", between=(0, 2))["status"] == 0
