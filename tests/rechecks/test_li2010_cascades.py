"""The cascades of Li's Fig. 1(b), from Eq. 1.3 typed afresh and plain NumPy orbits."""

import numpy as np
import pytest

from tests.support.recorded import assert_confirms

COARSE = np.arange(4_500, 5_500) / 10_000


def step(S, I, a):
    infections = 5 * S * S * I
    return (a + 1 - 0.5 * S) * S - infections, infections


def least_periods(S, I, a, transient):
    """0 where the orbit does not return within 100 steps."""
    with np.errstate(all="ignore"):
        for _ in range(transient):
            S, I = step(S, I, a)
        first, period = (S, I), np.zeros(S.shape, int)
        for n in range(1, 101):
            S, I = step(S, I, a)
            period[(period == 0) & (np.hypot(S - first[0], I - first[1]) < 1e-7)] = n
    return period


def from_fresh_starts(a, count, transient):
    across, up = np.random.default_rng(0).random((2, count))
    a = a[:, None]
    S = across * (1 + a) / 0.5
    return least_periods(S, up * (1 + a - 0.5 * S) / (5 * S), a, transient)


def doubled_cells(table, direction):
    """The most cells in a row with a period that doubles (+1) or halves (-1) as a grows."""
    table, most = table[::direction], 0
    for period in np.unique(table[table > 1]):
        single = (table == period).any(axis=1)
        doubled = np.isin(table, period * 2 ** np.arange(1, 5)).any(axis=1)
        for last in np.flatnonzero(single[:-1] & ~single[1:]):
            # The period may fail to show in a cell or two beside each bifurcation.
            cells = np.flatnonzero(doubled[last + 1 :])
            before_gap = np.cumsum(np.diff(cells, prepend=-1) > 3) == 0
            most = max(most, cells[before_gap].max(initial=-1) + 1)
    return most


@pytest.fixture(scope="module")
def carried():
    S, I, states = 0.4, 0.05, []
    for a in COARSE.tolist():
        for _ in range(500):
            S, I = step(S, I, a)
        states.append((S, I))
    return least_periods(*np.transpose(states), COARSE, 10_000)[:, None]


@pytest.fixture(scope="module")
def fresh():
    return from_fresh_starts(COARSE, 48, 4_000)


@pytest.mark.rechecks("li2010/period-doubling")
def test_doubling_is_visible_only_if_the_state_is_carried(fresh, carried):
    widths = [1e-4 * doubled_cells(table, +1) for table in (fresh, carried)]
    assert_confirms("li2010/period-doubling", *widths, relative=0.2)


@pytest.mark.rechecks("li2010/period-halving")
def test_halving_is_too_narrow_to_be_seen(fresh, carried):
    assert doubled_cells(fresh, -1) <= 3
    fine = from_fresh_starts(np.arange(51_530, 51_550) / 100_000, 48, 10_000)
    widths = 1e-5 * doubled_cells(fine, -1), 1e-4 * doubled_cells(carried, -1)
    assert_confirms("li2010/period-halving", *widths, within=1e-5)  # one cell
