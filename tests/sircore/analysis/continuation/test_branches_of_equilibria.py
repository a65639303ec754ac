import numpy as np
import pytest
from numpy.testing import assert_allclose

from sircore import AccuracyWarning, Flow, bifurcation_curves, continuation
from tests.support.branches import critical, kinds
from tests.support.systems import lorenz

cusp = Flow(lambda t, x, *, p=0.0, q=1.0: p + q * x - x**3, dt=0.1)


def _sirs(t, S, I, R, *, beta=0.5, gamma=0.1, waning=0.01):
    infections = beta * S * I / 1e6
    return waning * R - infections, infections - gamma * I, gamma * I - waning * R


sirs = Flow(_sirs, dt=0.1)


@pytest.mark.quick
def test_the_brusselator_hopf_line():
    def rates(t, x, y, *, a=1.0, b=1.5):
        return a - (b + 1) * x + x * x * y, b * x - x * x * y

    brusselator = Flow(rates, dt=0.01)
    found = continuation(brusselator, (1, 1), along="b", between=(0, 6))
    assert kinds(found) == ["hopf"]
    assert_allclose(found["y"], found["b"], atol=1e-12)
    assert (found["stable"] == (found["b"] < 2 - 1e-9)).all()
    assert (found["unstable"] == 2 * (found["b"] > 2 + 1e-9)).all()
    curve = bifurcation_curves(brusselator, found, between={"a": (0.1, 2), "b": (0, 8)})
    assert_allclose(curve["b"], 1 + curve["a"] ** 2, rtol=1e-11)
    assert_allclose(curve["eigenvalues_imag"].sel(index=0), curve["a"], rtol=1e-10)
    assert curve["a"].values[0, [0, -1]].tolist() == [0.1, 2]


def test_lorenz_through_its_pitchfork():
    starts = [(5, 5, 9), (0, 0, 0), (-5, -5, 9)]
    found = continuation(lorenz, starts, along="rho", between=(0, 40), params={"rho": 10})
    assert found.sizes["branch"] == 2
    assert_allclose(critical(found, "branch"), [1, 1], atol=1e-9)
    assert_allclose(critical(found, "hopf"), [470 / 19] * 2, rtol=1e-12)
    curves = bifurcation_curves(lorenz, found, between={"rho": (0, 60), "sigma": (2, 30)})
    hopf = curves.isel(curve=0).dropna("point", subset=["rho"])
    sigma = hopf["sigma"]
    assert_allclose(hopf["rho"], sigma * (sigma + 17 / 3) / (sigma - 11 / 3), rtol=1e-10)


def test_both_folds_lie_on_one_curve_through_the_cusp():
    found = continuation(cusp, 1, along="p", between=(-2, 2))
    assert_allclose(critical(found, "fold"), np.array([-2, 2]) / np.sqrt(27), rtol=1e-13)
    curve = bifurcation_curves(cusp, found, between={"p": (-2, 2), "q": (-1, 2)})
    assert curve.sizes["curve"] == 1
    assert_allclose(27 * curve["p"] ** 2, 4 * curve["q"] ** 3, atol=1e-11)
    assert curve["p"].min() < -1 and curve["p"].max() > 1


def test_a_nearly_perfect_pitchfork_is_not_jumped():
    found = continuation(cusp, 1, along="q", between=(-1, 2), params={"p": 1e-9})
    assert kinds(found) == [] and (found["x"] > 0).all() and found["q"].min() == -1


@pytest.mark.parametrize("centre", [0, 1])
def test_a_start_on_the_fold_itself(centre):
    fold = Flow(lambda t, x, *, p=0.0, c=0.0: p - (x - c) ** 2, dt=0.1)
    found = continuation(fold, centre + 0.1, along="p", between=(-1, 1), params={"c": centre})
    assert kinds(found) == ["fold"] and abs(found["critical"]) < 1e-12
    assert np.ptp(found["x"].values) == pytest.approx(2)


def test_an_isola_is_gone_round_once():
    ring = Flow(lambda t, x, *, p=0.0: 1 - p * p - x * x, dt=0.1)
    found = continuation(ring, 1, along="p", between=(-2, 2))
    assert (found["ending"] == "closed").all()
    assert_allclose(found["critical"], [1, -1])


def test_a_hopf_curve_ends_at_a_takens_bogdanov_point():
    model = Flow(lambda t, x, y, *, a=-0.5, b=-1.0: (y, a + b * x + x * x - x * y), dt=0.1)
    found = continuation(model, (-0.3, 0), along="a", between=(-1, 1))
    curves = bifurcation_curves(model, found, between={"a": (-1, 1), "b": (-1.5, 1)})
    hopf, fold = (curves.sel(curve=k).dropna("point", subset=["a"]) for k in range(2))
    assert hopf["kind"] == "hopf" and "real" in hopf["ending"]
    assert -1e-6 < hopf["b"].max() < 0
    assert_allclose(fold["a"], fold["b"] ** 2 / 4, atol=1e-12)


def test_two_hopf_points_within_one_step_are_both_found():
    def brief(t, x, y, *, p=0.0):
        growth = 1e-6 - (p - 0.3) ** 2
        return growth * x - y, x + growth * y

    found = continuation(Flow(brief, dt=0.1), (0, 0), along="p", between=(-1, 1))
    assert_allclose(critical(found, "hopf"), [0.299, 0.301], rtol=1e-9)


def test_two_directions_that_turn_unstable_at_once_are_not_overlooked():
    patches = Flow(lambda t, x, y, *, p=-1.0: (p * x - x**3, p * y - y**3), dt=0.1)
    found = continuation(patches, (0, 0), along="p", between=(-1, 1))
    assert kinds(found) == ["degenerate"] and abs(found["critical"]) < 1e-9


def test_a_centre_is_no_run_of_hopf_points():
    predation = Flow(lambda t, x, y, *, p=0.5: (x * (p - y), y * (x - 1)), dt=0.1)
    found = continuation(predation, (1, 0.5), along="p", between=(0.1, 2))
    assert kinds(found) == [] and not found["stable"].any() and not found["unstable"].any()


def test_the_threshold_of_an_epidemic_with_a_conserved_total():
    found = continuation(sirs, [(9e5, 1e5, 0), (1e6, 0, 0)], along="beta", between=(0.02, 1))
    assert_allclose(critical(found, "branch"), [0.1, 0.1], rtol=1e-9)
    endemic = found.sel(branch=0).dropna("point", subset=["beta"])
    assert_allclose(endemic["S"] + endemic["I"] + endemic["R"], 1e6, rtol=1e-12)
    assert (endemic["stable"] == (endemic["I"] > 1e-3)).all()
    assert (endemic["eigenvalues_real"] == 0).any("index").all()
    curve = bifurcation_curves(sirs, found, between={"beta": (0.02, 1), "gamma": (0.05, 0.5)})
    assert curve.sizes["curve"] == 1
    assert_allclose(curve["beta"], curve["gamma"], rtol=1e-10)


@pytest.mark.parametrize("beta", [0.5, 0.1 + 1e-10])
def test_in_logarithms_the_endemic_branch_ends_at_the_threshold(beta):
    start = (1e5 / beta, (1e6 - 1e5 / beta) / 11, (1e6 - 1e5 / beta) / 1.1)
    found = continuation(
        sirs, start, along="beta", between=(0.02, 1), log=["I"], params={"beta": beta}
    )
    assert found["ending"].values.tolist() == [["zero", "limit"]]
    assert "beta = 0.1, where I tends to 0" in found["reason"].values[0, 0]
    assert kinds(found) == []


def test_leaving_the_domain_of_the_equations_is_said():
    root = Flow(lambda t, x, *, p=0.5: np.sqrt(p) - x, dt=0.1)
    with pytest.warns(AccuracyWarning, match=r"lost at p = \S+e-\d+: the equations .* not finite"):
        continuation(root, 1, along="p", between=(-1, 1))


def test_a_threshold_curve_over_many_decades():
    def mass_action(t, S, I, *, beta=1e-6, N=1e6):
        return 1e-4 * (N - S) - beta * S * I, (beta * S - 0.1001) * I

    flow = Flow(mass_action, dt=0.1)
    found = continuation(flow, (1e6, 0), along="beta", between=(1e-8, 1e-5))
    curve = bifurcation_curves(flow, found, between={"beta": (1e-9, 1e-4), "N": (1e3, 1e8)})
    assert (curve["ending"] == "limit").all() and not curve["unstable"].any()
    assert_allclose(curve["beta"] * curve["N"], 0.1001, rtol=1e-9)
