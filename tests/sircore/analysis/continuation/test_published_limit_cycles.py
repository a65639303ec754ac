import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from sircore import AccuracyWarning, Flow, bifurcation_curves, continuation
from tests.support.branches import critical, kinds
from tests.support.systems import lorenz, rossler


def dengue(t, S, I1, I2, R1, R2, S1, S2, I12, I21, R, *, phi=0.45):
    """Aguiar, Kooi and Stollenwerk, Math. Model. Nat. Phenom. 3(4), 48-70 (2008)."""
    alpha, gamma, mu = 2, 52, 1 / 65
    first, second = 1.04 * (I1 + phi * I21), 1.04 * (I2 + phi * I12)
    return (
        mu * (100 - S) - (first + second) * S,
        first * S - (gamma + mu) * I1,
        second * S - (gamma + mu) * I2,
        gamma * I1 - (alpha + mu) * R1,
        gamma * I2 - (alpha + mu) * R2,
        alpha * R1 - (second + mu) * S1,
        alpha * R2 - (first + mu) * S2,
        second * S1 - (gamma + mu) * I12,
        first * S2 - (gamma + mu) * I21,
        gamma * (I12 + I21) - mu * R,
    )


def by_scipy(rates, names, point, **params):
    """The orbit once round from a point of a result, and its multipliers by complex steps."""
    start = np.array([point[name].sel(phase=0).item() for name in names])
    run = solve_ivp(
        lambda t, u: np.ravel(rates(t, *u.reshape(len(start), -1), **params)),
        (0, point["period"].item()),
        (start[:, None] + 1e-20j * np.eye(len(start))).ravel(),
        "DOP853",
        dense_output=True,
        rtol=1e-10,
        atol=1e-14,
    )
    orbit = run.sol(np.linspace(0, run.t[-1], 5001)).reshape(len(start), len(start), -1)
    assert_allclose(orbit[:, 0, -1].real, start, rtol=1e-4, atol=1e-6)
    return orbit[:, 0].real, np.linalg.eigvals(orbit[..., -1].imag * 1e20)


def at_bifurcation(found, k):
    return found.isel(branch=found["on_branch"][k].item(), point=found["at_point"][k].item())


def test_dengue_has_its_hopf_point_pitchfork_and_torus():
    model, start = Flow(dengue, dt=0.008), (50, 0.01, 0.012, 0.2, 0.2, 12, 12, 0.004, 0.004, 25.57)
    options = {"cycles": 1, "hopf_cycles": True, "transient": 1000, "step": 0.1}
    found = continuation(model, start, along="phi", between=(0.05, 0.6), **options)
    assert found["cycles"].values.tolist() == [0, 1, 1]
    assert kinds(found) == ["branch", "branch", "hopf", "neimark-sacker", "neimark-sacker"]
    assert_allclose(critical(found, "hopf"), 0.113286, atol=5e-7)
    assert_allclose(critical(found, "neimark-sacker"), 0.55067, atol=5e-6)
    for k, kind in [(1, "branch"), (2, "neimark-sacker")]:
        point = at_bifurcation(found, k)
        orbit, multipliers = by_scipy(dengue, model.variables, point, phi=point["phi"].item())
        neutral = multipliers[np.abs(np.abs(multipliers) - 1) < 1e-4]
        assert found["kind"][k] == kind and len(neutral) == k + 1
        assert_allclose(point["minimum"], orbit.min(axis=1), rtol=1e-4)
        assert_allclose(point["maximum"], orbit.max(axis=1), rtol=1e-4)


def test_a_dengue_cycle_of_five_laps_is_born_at_a_fold():
    start = (43.2045, 0.0133414, 0.0028196, 0.159821, 0.05883, 14.9827, 18.2751, 9.778e-4, 5.646e-3)
    options = {"along": "phi", "between": (0.45, 0.496), "params": {"phi": 0.496}, "step": 0.25}
    model = Flow(dengue, dt=0.008)
    found = continuation(model, (*start, 100 - sum(start)), **options, cycles=5)
    assert kinds(found) == ["fold"] and abs(found["critical"] - 0.494) < 5e-4


def test_the_doublings_of_rossler_and_their_curves():
    options = {"along": "c", "between": (2, 4.2), "params": {"c": 2.5}, "step": 0.1}
    found = continuation(rossler, (1, 1, 0), **options, cycles=1, doublings=2, transient=100)
    assert found["cycles"].values.tolist() == found["critical_cycles"].values.tolist() == [1, 2, 4]
    assert_allclose(found["critical"], [2.832, 3.837, 4.124], atol=5e-4)
    plane = {"c": (2, 4), "a": (0.18, 0.22)}
    curve = bifurcation_curves(rossler, found.isel(bifurcation=[0]), between=plane, step=0.2)

    def rates(t, x, y, z, *, c, a):
        return -y - z, x + a * y, 0.2 + z * (x - c)

    end = curve.isel(curve=0, point=-1)
    for point, a in [*((at_bifurcation(found, k), 0.2) for k in range(3)), (end, 0.22)]:
        _, multipliers = by_scipy(rates, "xyz", point, c=point["c"].item(), a=a)
        assert_allclose(multipliers.real.min(), -1, atol=1e-5)


def test_a_start_leads_to_the_cycle_that_attracts_it_or_to_so_many_laps():
    def follow(laps, c):
        options = {"along": "c", "between": (c - 1, c + 0.1), "transient": 200, "step": 0.25}
        return continuation(rossler, (1, 1, 0), **options, cycles=laps, params={"c": c})

    doubled = follow(laps=1, c=3.5)
    assert doubled["cycles"] == 2 and doubled["ending"].values.tolist() == [["halving", "limit"]]
    assert_allclose(doubled["critical"], [2.832], atol=5e-4)
    for laps in (1, 2):
        in_chaos = follow(laps, c=5.7)
        assert in_chaos["cycles"] == laps and (abs(in_chaos["period"] / laps - 5.85) < 0.1).all()
    with pytest.warns(AccuracyWarning, match="has period 1, not 2"):
        follow(laps=2, c=2.5)


def test_both_branches_at_a_pitchfork_of_lorenz_agree_on_it():
    options = {"along": "rho", "between": (250, 350), "cycles": 1, "transient": 30, "step": 0.1}
    symmetric, side = (
        continuation(lorenz.with_step(0.001), (5, 5, 300), **options, params={"rho": rho})
        for rho in (350, 260)
    )
    assert kinds(symmetric) == kinds(side) == ["branch"]
    assert_allclose(side["critical"], symmetric["critical"], rtol=1e-7)
    assert (symmetric["unstable"] == (symmetric["rho"] < symmetric["critical"].item())).all()
    assert (side["unstable"] == 0).all() and abs(side["critical"] - 313) < 0.1
