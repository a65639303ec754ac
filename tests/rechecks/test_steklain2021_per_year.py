"""With the death rate read per year. The equations are typed afresh, in s and ln i."""

import math

import numba
import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.stats import qmc

from reproductions.steklain2021 import PAPER

MU, SEASON = 0.01 / 50, 50
START = (0.9999, math.log(1e-4))
PINS = {claim.name: claim.expected.values for claim in PAPER.claims}


@numba.njit
def rates(y, t, R0, delta, p):
    """(s, ln i), then the angle of a tangent vector and the logarithm of its length."""
    s, x, angle, _ = y
    beta = R0 * (1 + delta * math.sin(2 * math.pi * t / SEASON))
    force, a, b = beta * math.exp(x), math.cos(angle), math.sin(angle)
    # The vector's part in s is magnified by R0, which keeps its turning smooth.
    da, db = -(force + MU) * a - R0 * force * s * b, beta / R0 * a
    return MU * (1 - p - s) - force * s, beta * s - 1 - MU, a * db - b * da, a * da + b * db


def exponent(R0, delta, p, transient, duration=30_000):
    """By SciPy's LSODA, with its own choice of steps."""
    times = [0, transient, transient + duration]
    run = odeint(
        rates, [*START, 1, 0], times, (R0, delta, p), rtol=1e-9, atol=1e-9, hmax=2, mxstep=10**8
    )
    return (run[2, 3] - run[1, 3]) / duration


@numba.njit
def linear_rates(y, beta, p):
    """(s, ln i), and a tangent vector."""
    s, x, ds, dx = y
    force = beta * math.exp(x)
    return (
        MU * (1 - p - s) - force * s,
        beta * s - 1 - MU,
        -(force + MU) * ds - force * s * dx,
        beta * ds,
    )


@numba.njit
def moved(y, slope, dt):
    return y[0] + dt * slope[0], y[1] + dt * slope[1], y[2] + dt * slope[2], y[3] + dt * slope[3]


@numba.njit
def growth_over(seasons, steps, states, R0, delta, p):
    """By plain RK4, with so many steps a season. The states (cell, variable) are overwritten."""
    dt, growth = SEASON / steps, np.zeros(len(states))
    for _ in range(seasons):
        for n in range(steps):
            angle, half = 2 * math.pi * n / steps, math.pi / steps
            early, middle, late = (
                math.sin(angle),
                math.sin(angle + half),
                math.sin(angle + 2 * half),
            )
            for k, row in enumerate(states):
                y = row[0], row[1], row[2], row[3]
                a = linear_rates(y, R0[k] * (1 + delta[k] * early), p)
                b = linear_rates(moved(y, a, dt / 2), R0[k] * (1 + delta[k] * middle), p)
                c = linear_rates(moved(y, b, dt / 2), R0[k] * (1 + delta[k] * middle), p)
                d = linear_rates(moved(y, c, dt), R0[k] * (1 + delta[k] * late), p)
                y = moved(moved(moved(moved(y, a, dt / 6), b, dt / 3), c, dt / 3), d, dt / 6)
                row[0], row[1], row[2], row[3] = y
        for k, row in enumerate(states):
            length = math.hypot(R0[k] * row[2], row[3])
            row[2], row[3], growth[k] = (
                row[2] / length,
                row[3] / length,
                growth[k] + math.log(length),
            )
    return growth / (seasons * SEASON)


def lasting_exponents(R0, delta, p, blocks):
    """Over blocks of 20,000 time units, for each cell until one gives a negative exponent."""
    states, found = np.tile([*START, 1.0, 0.0], (len(R0), 1)), np.empty(len(R0))
    growth_over(1, 5000, states, R0, delta, p)
    going = np.arange(len(R0))
    for block in range(blocks):
        found[going] = growth_over(400, 125, states, R0[going], delta[going], p)
        still = (found[going] >= 0) | (block == 0)
        going, states = going[still], states[still]
    return found


@pytest.fixture(scope="module")
def survey():
    """R0, delta and whether chaos lasts 640,000 time units, at p = 0 and at p = 0.7."""
    R0, delta = qmc.scale(qmc.Sobol(2, rng=1).random(128), [1, 0], [40, 0.2]).T
    found = [lasting_exponents(R0.copy(), delta.copy(), p, blocks=32) for p in (0.0, 0.7)]
    return R0, delta, np.array(found) > 5e-4


@pytest.mark.rechecks("steklain2021/measles-chaos")
def test_measles_is_chaotic_under_strong_seasons():
    # Rounding decides which orbit LSODA follows. Averages this long scatter by 8e-5.
    chaotic = exponent(18.0, 0.18, 0.0, transient=50_000, duration=600_000)
    assert chaotic == pytest.approx(0.0072, abs=0.0004)
    assert exponent(18.0, 0.02, 0.0, transient=50_000) < 0


@pytest.mark.rechecks("steklain2021/vaccination-reduces-chaos")
def test_vaccination_calms_chaotic_epidemics():
    for R0, delta in [(18.0, 0.18), (22.0, 0.14), (28.0, 0.17)]:
        assert exponent(R0, delta, 0.0, transient=20_000) > 0.003
    assert exponent(18.0, 0.18, 0.7, transient=600_000) < 0


@pytest.mark.rechecks("steklain2021/vaccination-reduces-chaos")
def test_vaccination_removes_the_chaotic_area(survey):
    without, most = survey[2].mean(axis=1)
    assert without == pytest.approx(0.23, abs=0.05)
    assert most < 0.1 * without


@pytest.mark.rechecks("steklain2021/chaos-at-high-r0", "steklain2021/chaos-at-low-delta")
def test_chaos_lies_at_high_r0_and_high_delta(survey):
    R0, delta, (chaotic, _) = survey
    assert (R0[chaotic] > 12).mean() > 0.9
    assert delta[chaotic].mean() == pytest.approx(PINS["chaos-at-low-delta"][1], abs=0.015)


@pytest.mark.rechecks("steklain2021/chaos-at-low-delta")
@pytest.mark.parametrize(("R0", "delta"), [(25.0, 0.02), (35.0, 0.05), (39.0, 0.08)])
def test_the_described_main_region_is_stable(R0, delta):
    assert exponent(R0, delta, 0.0, transient=30_000, duration=10_000) < 0


@numba.njit
def with_two_vectors(y, t, R0, delta):
    """(s, ln i), then the s parts of two tangent vectors, then their parts in ln i."""
    beta = R0 * (1 + delta * math.sin(2 * math.pi * t / SEASON))
    first = linear_rates((y[0], y[1], y[2], y[4]), beta, 0.0)
    second = linear_rates((y[0], y[1], y[3], y[5]), beta, 0.0)
    return first[0], first[1], first[2], second[2], first[3], second[3]


def sali(R0, delta):
    start = [*START, 1, 0, 0, 1]
    end = odeint(
        with_two_vectors, start, [0, 10_000], (R0, delta), rtol=1e-7, atol=1e-30, h0=1e-3,
        mxstep=10**8,
    )[-1]  # fmt: skip
    vectors = end[2:].reshape(2, 2)
    first, second = (vectors / np.linalg.norm(vectors, axis=0)).T
    return min(np.linalg.norm(first + second), np.linalg.norm(first - second))


@pytest.mark.rechecks("steklain2021/sali-marks-chaos")
def test_most_of_what_sali_marks_is_not_chaotic(survey):
    R0, delta, (chaotic, _) = survey
    called = np.array([sali(*cell) < 1e-8 for cell in zip(R0, delta, strict=True)])
    assert called.mean() > 0.8
    in_logs = PINS["sali-marks-chaos"][7]
    assert chaotic[called].mean() == pytest.approx(in_logs, abs=0.06)
