"""The equilibria, the route to chaos and the seasons, by algebra and plain NumPy."""

import functools
import itertools
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, fsolve

from tests.support.committed import ROOT, stored
from tests.support.rashidinia2018 import (
    ALPHAS,
    BETA0,
    GAMMA,
    MU,
    H,
    confirm,
    exponent,
    jacobian,
    rechecks,
    series,
    step,
)

NAN = float("nan")


def endemic(alpha, beta=BETA0):
    return (GAMMA + MU) / beta, alpha / (GAMMA + MU) - MU / beta


def radius(point, h, beta=BETA0):
    return np.abs(np.linalg.eigvals(jacobian(*point, h, beta))).max()


def onset(alpha):
    return brentq(lambda h: radius(endemic(alpha), h) - 1, 1, 10)


def monodromy(state, h, period, alpha):
    product = np.eye(2)
    for _ in range(period):
        product = jacobian(*state, h) @ product
        state = step(*state, h, alpha)
    return np.array(state), product


def bifurcation(period, multiplier, near, alpha=1.2):
    """(S, I, h) at which a cycle, stable at h = near, has this multiplier."""

    def mismatch(x):
        end, product = monodromy(x[:2], x[2], period, alpha)
        return [*(end - x[:2]), np.linalg.det(product - multiplier * np.eye(2))]

    found = fsolve(mismatch, [*series(near, alpha, 1)[0], near], xtol=1e-11)
    assert np.abs(mismatch(found)).max() < 1e-8
    return found


def period_of(states):
    return next(k for k in range(1, 60) if np.allclose(states[k:], states[:-k], rtol=0, atol=1e-8))


@functools.cache
def nothing_happens_as_printed():
    """Every orbit in the range comes to rest, so it has no cycle, doubling or maximum."""
    return np.abs(series(H, 0.72, 2, transient=200) - np.c_[list(endemic(0.72))]).max() < 1e-12


@rechecks("reproduction-number")
def test_reproduction_number_by_counting_infections():
    h, S, cohort, infections = 0.5, 0.72 / MU, 1.0, 0.0
    for _ in range(200):
        infections += h * BETA0 * S * cohort
        cohort -= h * (GAMMA + MU) * cohort
    printed = BETA0 / (MU + GAMMA)
    confirm("reproduction-number", printed / infections, printed * 0.72 / MU / infections)


@rechecks("disease-free-stability", "endemic-existence")
def test_equilibria_in_exact_fractions():
    stable, exists = ([], []), ([], [])
    values = [Fraction(k, 20) for k in range(1, 20, 2)]
    for alpha, mu, gamma, beta in itertools.product(values, repeat=4):
        multipliers = 1 - mu, 1 + beta * alpha / mu - gamma - mu
        printed = beta / (mu + gamma)
        for reading, number in enumerate([printed, printed * alpha / mu]):
            if number < 1:
                stable[reading].append(max(map(abs, multipliers)) < 1)
            else:
                exists[reading].append(alpha / (gamma + mu) > mu / beta)
    confirm("disease-free-stability", *map(np.mean, stable))
    confirm("endemic-existence", *map(np.mean, exists))


@rechecks("endemic-stability")
def test_a_long_step_unsettles_the_endemic_point():
    assert 0.75 / (MU + GAMMA) > 1
    point = endemic(0.72, 0.75)
    assert step(*point, 1.0, 0.72, 0.75) == pytest.approx(point)
    assert radius(point, 1.0, 0.75) < 1
    confirm("endemic-stability", radius(point, 3.31075, 0.75))


@rechecks("rates-below-one")
def test_either_rate_can_bring_the_bifurcation_into_the_range():
    alpha = brentq(lambda alpha: radius(endemic(alpha), 3.4) - 1, 0.72, 1.2)
    beta = brentq(lambda beta: radius(endemic(0.72, beta), 3.4, beta) - 1, BETA0, 1)
    confirm("rates-below-one", alpha, beta)


@rechecks("hopf-bifurcation")
def test_the_circle_is_born_where_the_multipliers_reach_modulus_one():
    assert np.iscomplex(np.linalg.eigvals(jacobian(*endemic(1.2), onset(1.2)))).all()
    confirm("hopf-bifurcation", *map(onset, ALPHAS))


@rechecks("flip-bifurcation", "exponent-at-bifurcations")
def test_period_seven_ends_in_a_flip():
    assert nothing_happens_as_printed()
    flip = bifurcation(7, -1, near=3.255)[2]
    confirm("flip-bifurcation", NAN, flip)
    at_both = exponent(np.array([onset(1.2), flip]), 1.2, steps=30_000, transient=20_000)
    confirm("exponent-at-bifurcations", NAN, np.abs(at_both).max())


@rechecks("period-7", "doubling-cascade")
def test_the_located_fold_and_flips():
    guesses = [(7, 1, 3.186), (7, -1, 3.255), (14, -1, 3.283), (28, -1, 3.289)]
    found = [bifurcation(period, multiplier, near)[2] for period, multiplier, near in guesses]
    details = pd.read_csv(ROOT / "data" / "claims.csv", index_col="id")["detail"]
    assert f"(a fold) at h = {found[0]:.6g} " in details["rashidinia2018/period-7"]
    assert ", ".join(f"{h:.6g}" for h in found[1:]) in details["rashidinia2018/doubling-cascade"]
    # Before the fold there is no chaos. The circle may lock there, but to longer periods.
    before = np.round(found[0] - 1e-4, 5)
    assert exponent(before, 1.2, steps=30_000) < 1e-4
    assert np.ptp(series(before, 1.2, 7_000)[::7, 0]) > 1


@rechecks("exponent-in-windows")
def test_the_cycle_of_period_seven_attracts_all_through_its_window():
    assert nothing_happens_as_printed()
    fold, flip = bifurcation(7, 1, 3.186)[2], bifurcation(7, -1, 3.255)[2]
    inside = H[(fold < H) & (flip > H)]
    confirm("exponent-in-windows", NAN, exponent(inside, 1.2, transient=60_000).max())


@rechecks("coexistence")
def test_neither_density_vanishes_in_chaos():
    assert nothing_happens_as_printed()
    h = H[-120:]
    confirm("coexistence", NAN, series(h[exponent(h, 1.2) > 1e-3], 1.2, 200, 2_000).min())


@pytest.mark.parametrize("alpha", [1.19, 1.195, 1.2, 1.21])
def test_the_window_under_rival_birth_rates(alpha):
    table = stored("rashidinia2018/table_evidence")
    row = table.isel(reading=int(abs(table["alpha"] - alpha).argmin("reading")))
    fold, flip = row["period_7"].item(), row["period_14"].item()
    found = bifurcation(7, 1, fold + 1e-3, alpha)[2], bifurcation(7, -1, flip - 4e-3, alpha)[2]
    assert (fold, flip) == pytest.approx(found, abs=1e-9)


@rechecks("period-7", "doubling-cascade")
def test_periods():
    confirm("period-7", *(period_of(series(3.255, alpha, 200)) for alpha in ALPHAS))
    found = [[period_of(series(h, alpha, 200)) for h in (3.25, 3.27, 3.287)] for alpha in ALPHAS]
    confirm("doubling-cascade", *(periods == [7, 14, 28] for periods in found))


@rechecks("chaos", "chaos-at-3.31075")
def test_chaos():
    assert nothing_happens_as_printed()
    at_rest = np.log([radius(endemic(0.72), h) for h in H])
    confirm("chaos", at_rest.max(), exponent(H[-30:], 1.2, steps=30_000).max())
    example = exponent(3.31075, 1.2, steps=30_000)
    confirm("chaos-at-3.31075", np.log(radius(endemic(0.72), 3.31075)), example)


@rechecks("homeochaos", "seasonal-homeochaos")
def test_weak_chaos_needs_strong_seasons():
    unforced, forced = np.linspace([3.014, 3.14], [3.182, 3.17], 61).T
    h = np.array([unforced, unforced, forced, forced])
    alpha, epsilon = np.c_[[0.72, 1.2, 1.2, 1.2]], np.c_[[0, 0, 0.002, 0.0075]]
    shares = (exponent(h, alpha, epsilon, steps=150_000) > 2e-5).mean(axis=-1)
    confirm("homeochaos", *shares[:2])
    confirm("seasonal-homeochaos", *shares[2:], relative=0.4)
    # With a zero lost from 3.014, the interval would hold no more chaos at the seasons of Fig. 4.
    assert exponent(H[94:220:4], 1.2, 0.002, steps=150_000).max() < 2e-5


@rechecks("seasonal-chaos", "seasons-add-complexity", "seasons-cause-chaos")
def test_seasons():
    epsilon = np.c_[np.arange(1, 16) * 0.0005]
    at_rest = exponent(H[::4], 0.72, epsilon, steps=2_000, transient=200)
    peaks = exponent(H[-8:], 1.2, epsilon, steps=20_000).max(axis=1)
    confirm("seasonal-chaos", at_rest.max(axis=1).min(), peaks.min())
    assert at_rest.max() < 0
    unforced, forced, strongest = exponent(H, 1.2, np.c_[[0, 0.002, 0.0075]]) > 1e-3
    confirm("seasons-add-complexity", NAN, forced.sum() / unforced.sum())
    confirm("seasons-cause-chaos", NAN, np.mean(~unforced[forced]))
    assert np.mean(~unforced[strongest]) < 1 / 3


def test_the_stored_contact_rate_is_a_square_wave():
    beta = stored("rashidinia2018/fig03")["beta"]
    quarter_years = np.rint(400 * beta["time"].values) // 100
    expected = BETA0 * np.where(quarter_years % 2, 1.002, 0.998)
    np.testing.assert_allclose(beta, expected, rtol=1e-6)


def test_the_stored_diagram_of_the_printed_birth_rate_is_its_fixed_point():
    data = stored("rashidinia2018/fig01_as_printed").isel(birth_rate=0)
    at_rest = np.log([radius(endemic(0.72), h) for h in data["compared_h"].values])
    np.testing.assert_allclose(data["compared_S"], (GAMMA + MU) / BETA0, rtol=1e-5)
    np.testing.assert_allclose(data["compared_exponent"], at_rest, atol=1e-3)
