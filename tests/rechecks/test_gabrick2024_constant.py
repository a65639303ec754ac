"""Gabrick's errata under constant vaccination, from equations typed afresh.

Thresholds come from Hill's Fourier method, single orbits from LSODA in logarithms, and ensembles
from plain RK4.
"""

import math

import numba
import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.optimize import brentq

from reproductions.audit.model.catalog import select
from tests.support.committed import stored
from tests.support.gabrick2024 import BASE, START, B, Ensemble
from tests.support.recorded import assert_confirms


def rechecks(*names):
    return pytest.mark.rechecks(*(f"gabrick2024/{name}" for name in names))


def confirm(name, *values):
    assert_confirms(f"gabrick2024/{name}", *values)


def threshold(**changes):
    """(D + α + b)(D + γ + b) i = α β(t) s i has a periodic solution at the threshold."""
    p, _, alpha, gamma, delta, beta0, beta1, omega = (BASE | changes).values()
    d = 1j * omega * np.arange(-40, 41)
    contact = np.eye(81) + beta1 / 2 * (np.eye(81, k=1) + np.eye(81, k=-1))
    operator = alpha * beta0 * contact / ((d + alpha + B) * (d + gamma + B))[:, None]
    return (B * (1 - p) + delta) * np.linalg.eigvals(operator).real.max() - B - delta


def fit(name, values, term=lambda x: x):
    v0 = np.array([threshold(**{name: value}) for value in values])
    seen = (v0 > 0) & (v0 < 1)
    return np.polyfit(term(values[seen]), v0[seen], 1)


@rechecks("threshold-alpha-a", "threshold-alpha-c")
def test_the_alpha_fit_holds_with_c_subtracted():
    alpha = np.linspace(1, 200, 41)
    term, v0 = 1 / (1 + B / alpha), np.array([threshold(alpha=value) for value in alpha])
    confirm("threshold-alpha-a", *(term @ (v0 - c) / (term @ term) for c in (0.2702, -0.2702)))
    c = np.mean(v0 - 0.7089 * term)
    confirm("threshold-alpha-c", c, -c)


def test_the_tolerance_of_the_fits_is_what_the_unstated_range_and_rule_can_move():
    grids = [np.linspace(low, high, 21) for low in (1, 20) for high in (100, 200)]
    fitted = [np.mean([threshold(alpha=x) - 0.7089 / (1 + B / x) for x in grid]) for grid in grids]
    [(_, claim)] = select(["gabrick2024/threshold-alpha-c"])
    assert claim.tolerance.value == pytest.approx(np.ptp(fitted), rel=0.3)
    curves = stored("gabrick2024/fig06_threshold")
    by_rule = abs(curves["finite_time"] - curves["floquet"]).median()
    assert claim.tolerance.value / 2 < by_rule < claim.tolerance.value


@rechecks("threshold-gamma-a", "threshold-gamma-c", "threshold-gamma-limit")
def test_the_threshold_in_gamma():
    a, c = fit("gamma", np.linspace(20, 200, 41), lambda x: 1 / (x + B))
    confirm("threshold-gamma-a", a)
    confirm("threshold-gamma-c", c, -c)
    confirm("threshold-gamma-limit", brentq(lambda x: threshold(gamma=x) - 1, 20, 200))


@rechecks("threshold-beta0-a", "threshold-beta0-limit", "threshold-delta-c")
def test_the_straight_thresholds():
    a, c = fit("beta0", np.linspace(150, 450, 3))
    assert round(a, 4) == 0.0026
    confirm("threshold-beta0-a", a)
    confirm("threshold-beta0-limit", (1 - c) / a)
    assert round((1 - c) / round(a, 4), 1) == 488.5
    confirm("threshold-delta-c", fit("delta", np.linspace(0, 0.5, 3))[1])


@rechecks("threshold-beta1-fit")
def test_the_threshold_in_beta1():
    x = np.linspace(0, 1, 41)
    gaps = 0.4398 + 0.7103 * x - 0.8114 * x**1.108 - [threshold(beta1=value) for value in x]
    confirm("threshold-beta1-fit", np.sqrt(np.mean(gaps**2)))
    assert gaps[-1] > 0.02


@numba.njit
def log_rates(state, t, p, v0, alpha, gamma, delta, beta0, beta1, omega):
    s, e, i = state[0], math.exp(state[1]), math.exp(state[2])
    force = beta0 * (1 + beta1 * math.cos(omega * t)) * s
    return (
        B * (1 - p) - force * i + delta * (1 - s - e - i) - (B + v0) * s,
        force * i / e - alpha - B,
        alpha * e / i - gamma - B,
    )


def solve(state, times, **changes):
    """Rows of (s, ln e, ln i)."""
    arguments = tuple(map(float, (BASE | changes).values()))
    return odeint(log_rates, state, times, arguments, rtol=1e-9, atol=1e-9, mxstep=10**6)


def logged(s, e, i):
    return np.array([s, math.log(e), math.log(i)])


def least_period(log_i):
    repeats = (n for n in range(1, len(log_i) // 2) if np.allclose(log_i[n:], log_i[:-n], 0, 0.02))
    return next(repeats, 0)


@rechecks("fig2-period")
def test_fig2_repeats_each_year():
    times = np.linspace(0, 20, 20_001)
    changes = {"v0": 0.2, "beta0": 800, "beta1": 0.2, "alpha": 40}
    log_i = solve(logged(0.999, 1e-9, 1e-3), times, **changes)[10_000:, 2]
    crests = np.flatnonzero((log_i[:-2] < log_i[1:-1]) & (log_i[1:-1] >= log_i[2:]))
    confirm("fig2-period", np.diff(times[crests]).mean())


def yearly_counts(start, **changes):
    """The period, and how many of its points lie above the floor."""
    log_i = solve(logged(*start), np.arange(200), **changes)[-40:, 2]
    period = least_period(log_i)
    return period, int((log_i[:period] > math.log(1e-6)).sum())


@rechecks("true-period-0.18", "true-period-0.36")
@pytest.mark.parametrize(
    ("name", "changes", "start"),
    [
        ("true-period-0.18", {"beta1": 0.18}, (0.4472, 1.44e-08, 1.207e-08)),
        ("true-period-0.36", {"beta1": 0.36}, (0.5095, 2.067e-10, 1.512e-10)),
    ],
)
def test_the_cycles_called_period_1_have_one_point_above_the_floor(name, changes, start):
    period, above_floor = yearly_counts(start, **changes)
    confirm(name, period)
    assert above_floor == 1


@rechecks("shrimp-period")
def test_the_shrimp_has_five_points_above_the_floor():
    confirm("shrimp-period", *yearly_counts((0.3989, 3.254e-09, 2.163e-09), alpha=76.5, v0=0.2245))


def exponent(start, years, **changes):
    """From two orbits, brought together again every eight years."""
    state, growth, gap = logged(*start), [], 1e-4
    apart = gap * np.array([0, 0.6, 0.8])
    for t in range(0, years, 8):
        state, other = (solve(x, [t, t + 8], **changes)[-1] for x in (state, state + apart))
        distance = np.linalg.norm(other - state)
        growth.append(math.log(distance / gap) / 8)
        apart = (other - state) * gap / distance
    return np.mean(growth[len(growth) // 4 :])


@rechecks("chaos-at-high-vaccination", "chaos-beta0-limit")
def test_chaos_lies_beyond_the_printed_contact_rate():
    assert exponent((0.196042, 1.93091e-4, 1.55689e-4), 240, beta0=613, v0=1) > 0.04
    assert exponent((0.196042, 1.93091e-4, 1.55689e-4), 240, beta0=617, v0=1) < 0
    confirm("chaos-at-high-vaccination", 1.0)
    confirm("chaos-beta0-limit", 613, 613)


@rechecks("chaos-omega-lower-limit")
def test_chaos_lies_below_the_printed_frequencies():
    faint = exponent((0.380691, 1.41793e-13, 1.23618e-13), 1600, omega=math.pi / 4, v0=0.4245)
    assert faint > 0.02
    plain = exponent((0.220242, 1.35498e-5, 1.55644e-5), 1200, omega=0.44 * math.pi, v0=0.185288)
    assert plain > 0.1 - 0.01  # less the sampling error of a run this long
    confirm("chaos-omega-lower-limit", 0.25, 0.44)


@rechecks("chaos-omega-upper-limit")
def test_chaos_lies_above_the_printed_frequencies():
    start = (0.441606, 0.00233529, 0.00188964)  # after a whole number of these seasons
    assert exponent(start, 480, omega=3.990226 * math.pi, v0=0.0517241) > 0.1
    confirm("chaos-omega-upper-limit", 3.99, 3.99)


def ensemble(start, years, kept, **changes):
    """The yearly ln i (year, cell) and the mean of i over the last years, by RK4."""
    orbits, x, section, total = Ensemble(np.shape(start)[1:], steps=160, **changes), start, [], 0
    for year in range(years):
        steps = orbits.one_year(x, year, every=1)
        x = steps[-1]
        if year >= years - kept:
            section.append(np.log(x[2]))
            total = total + steps[:, 2].mean(axis=0)
    return np.array(section), total / kept


def from_start(cells):
    return np.tile(np.array(START)[:, None], cells)


def chaotic(section):
    return np.array([least_period(column) == 0 for column in section.T])


@rechecks("total-infected-omega")
def test_the_total_of_infections_varies_a_little_with_omega():
    omega, v0 = np.tile(np.pi * np.linspace(0.25, 4, 64), 3), np.repeat([0.1, 0.2, 0.3], 64)
    _, mean = ensemble(from_start(192), 300, 240, omega=omega, v0=v0)
    totals = mean.reshape(3, -1)
    departure = np.abs(totals / totals.mean(axis=1, keepdims=True) - 1).mean(axis=1)
    confirm("total-infected-omega", departure, totals.max(axis=1) / totals.min(axis=1) - 1)


@rechecks("bistable-range-3-end")
def test_the_third_ranges_chaos_is_a_transient_at_its_printed_end():
    chaos = solve(logged(0.5249, 0.000895, 0.0006458), np.arange(48), beta1=0.355)
    states = np.tile([chaos[:, 0], *np.exp(chaos[:, 1:].T)], 2)
    section, _ = ensemble(states, 320, 12, beta1=np.repeat([0.363, 0.365], 48))
    before, at_printed = chaotic(section).reshape(2, -1).mean(axis=1)
    assert before == 1
    assert at_printed < 0.6
    assert_confirms("gabrick2024/bistable-range-3-end", 0.363, within=5e-4)
