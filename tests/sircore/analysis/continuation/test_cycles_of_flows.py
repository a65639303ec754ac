import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from scipy.special import mathieu_a, mathieu_b

from sircore import AccuracyWarning, Flow, bifurcation_curves, continuation
from tests.support.branches import critical, kinds
from tests.support.systems import sir

mathieu = Flow(
    lambda t, x, v, *, a=0.5, q=0.3: (v, -(a - 2 * q * np.cos(2 * t)) * x), dt=0.005, period=np.pi
)
MATHIEU_EDGES = [
    (mathieu_a, 0),
    *((edge, order) for order in (1, 2, 3) for edge in (mathieu_b, mathieu_a)),
]


def by_scipy(rates, jacobian, guess, *, period, multiplier):
    """The state and the parameter at which an orbit of two variables has this multiplier."""

    def defect(unknowns):
        *start, p = unknowns

        def both(t, u):
            return [*rates(t, *u[:2], p), *(jacobian(t, *u[:2], p) @ u[2:].reshape(2, 2)).ravel()]

        run = solve_ivp(
            both, (0, period(p)), [*start, 1, 0, 0, 1], "DOP853", rtol=1e-11, atol=1e-12
        )
        end = run.y[:, -1]
        return [*(end[:2] - start), np.linalg.det(end[2:].reshape(2, 2) - multiplier * np.eye(2))]

    return fsolve(defect, guess, xtol=1e-9)


def test_mathieu_tongues_even_where_they_are_thin():
    found = continuation(mathieu, (0, 0), along="a", between=(-1, 10))
    assert found["kind"].values.tolist() == [
        "branch",
        *["flip"] * 2,
        *["branch"] * 2,
        *["flip"] * 2,
    ]
    assert_allclose(found["critical"], [edge(n, 0.3) for edge, n in MATHIEU_EDGES], atol=1e-7)
    curves = bifurcation_curves(mathieu, found, between={"a": (-3, 12), "q": (0.1, 2)}, step=0.05)
    for k, (edge, order) in enumerate(MATHIEU_EDGES):
        curve = curves.sel(curve=k).dropna("point", subset=["a"])
        assert_allclose(curve["a"], edge(order, curve["q"].values), atol=1e-7)
        assert curve["q"].values[[0, -1]].tolist() == [0.1, 2]


def test_the_doubled_branch_of_a_linear_model_has_no_folds():
    with pytest.warns(AccuracyWarning, match="as in a linear model"):
        found = continuation(mathieu, (0, 0), along="a", between=(0, 1), doublings=1)
    assert kinds(found) == ["flip"]


@pytest.fixture(scope="module")
def measles():
    return continuation(
        sir.with_period(1), (0.06, 2e-4), along="beta1", between=(0, 0.5), doublings=1,
        transient=200, log=["i"], params={"beta1": 0.02},
    )  # fmt: skip


@pytest.mark.parametrize("which", range(4))
def test_a_seasonal_epidemic_against_scipy(measles, which):
    assert measles["kind"].values.tolist() == ["flip", "fold", "fold", "flip"]
    event = measles.isel(bifurcation=which)
    at = measles.isel(branch=event["on_branch"], point=event["at_point"], phase=0)

    def contact(t, beta1):
        return 1250 * (1 + beta1 * np.cos(2 * np.pi * t))

    def rates(t, s, y, beta1):
        return 0.02 * (1 - s) - contact(t, beta1) * s * np.exp(y), contact(t, beta1) * s - 73.02

    def jacobian(t, s, y, beta1):
        force = contact(t, beta1) * np.exp(y)
        return np.array([[-0.02 - force, -force * s], [contact(t, beta1), 0]])

    ours = [at["s"].item(), np.log(at["i"].item()), event["critical"].item()]
    theirs = by_scipy(
        rates, jacobian, np.multiply(ours, 1.001), period=lambda _: event["critical_cycles"].item(),
        multiplier=1 if event["kind"] == "fold" else -1,
    )  # fmt: skip
    assert_allclose(ours, theirs, rtol=1e-6)


def test_a_branch_goes_through_deep_troughs():
    """1/x obeys a linear equation, whose multiplier is 1/e at any swing."""
    deep = Flow(
        lambda t, x, *, swing=1.0: x * (1 + swing * np.sin(2 * np.pi * t) - x), dt=2e-5, period=1
    )
    with pytest.warns(AccuracyWarning, match=r"lost at swing = 2\d\d\d\..*x underflows"):
        found = continuation(deep, 1, along="swing", between=(0, 3000), log=["x"])
    assert found["x"].min() < 1e-280
    assert_allclose(found["multipliers_real"], 1 / np.e, rtol=1e-4)


def test_a_resonance_curve_along_the_forcing_frequency():
    def rates(t, x, v, w):
        return v, -0.1 * v - x - 0.04 * x**3 + np.cos(w * t)

    duffing = Flow(lambda t, x, v, *, w=1.0: rates(t, x, v, w), dt=0.05, period="2*pi/w")
    found = continuation(duffing, (0, 0), along="w", between=(0.8, 2), transient=300)
    assert kinds(found) == ["fold", "fold"]
    for point in found["at_point"].values:
        ours = [found[name].sel(branch=0)[point].item() for name in ("x", "v", "w")]
        theirs = by_scipy(
            rates, lambda t, x, v, w: np.array([[0, 1], [-1 - 0.12 * x * x, -0.1]]), ours,
            period=lambda w: 2 * np.pi / w, multiplier=1,
        )  # fmt: skip
        assert ours[2] == pytest.approx(theirs[2], rel=1e-5)


def test_the_threshold_of_pulse_vaccination():
    pulsed = Flow(
        lambda t, s, i, *, T=2.0: (0.02 * (1 - s) - 100 * s * i, 100 * s * i - 10 * i),
        dt=0.01, period="T", pulse=lambda t, s, i, *, p=0.5: ((1 - p) * s, i),
    )  # fmt: skip
    found = continuation(pulsed, (0.05, 0), along="T", between=(0.5, 10))
    assert kinds(found) == ["branch"]
    curve = bifurcation_curves(pulsed, found, between={"T": (0.5, 10), "p": (0.1, 0.9)}, step=0.1)
    p, growth = curve["p"], np.expm1(0.02 * curve["T"])
    mean_susceptible = 1 - p * growth / (0.02 * curve["T"] * (p + growth))
    assert_allclose(mean_susceptible, 0.1, rtol=1e-4)
    assert np.ptp(p.values) == pytest.approx(0.8)


def test_a_conserved_total_changes_no_bifurcation(measles):
    def counted(t, S, I, R, *, beta1=0.02):
        N = S + I + R
        infections = 1250 * (1 + beta1 * np.cos(2 * np.pi * t)) * S * I / N
        return 0.02 * (N - S) - infections, infections - 73.02 * I, 73 * I - 0.02 * R

    found = continuation(
        Flow(counted, dt=1e-3, period=1), (6e4, 200, 939_800), along="beta1", between=(0, 0.1),
        transient=200, log=["I"],
    )  # fmt: skip
    assert_allclose(found["S"] + found["I"] + found["R"], 1e6, rtol=1e-11)
    assert found["critical"].item() == pytest.approx(measles["critical"][0].item(), rel=1e-9)
    assert (found["stable"] == (found["beta1"] < found["critical"].item())).all()
    assert critical(found, "fold").size == 0
