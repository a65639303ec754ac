"""The crisis at the paper's own parameters is neither a fold nor a doubling, by SciPy and NumPy."""

import math

import numpy as np
import pytest
from scipy.optimize import fsolve

from tests.rechecks.test_gabrick2024_constant import chaotic, ensemble, from_start, logged, solve
from tests.support.committed import stored

YEARS = 4


def returned(state, v0):
    return solve(state, [0, YEARS], v0=v0)[-1]


def leading_multiplier(state, v0):
    steps = np.diag([1e-5, 1e-3, 1e-3])
    columns = [(returned(state + h, v0) - returned(state - h, v0)) / (2 * h.sum()) for h in steps]
    return max(np.linalg.eigvals(np.transpose(columns)), key=abs)


@pytest.mark.rechecks("gabrick2024/routes-to-chaos-omega")
def test_the_cycle_is_stable_on_both_sides_and_chaos_lasts_on_one():
    marks = stored("gabrick2024/fig06")["crisis_omega"].values
    [(_, crisis, _, fold)] = marks[np.isclose(marks[:, 0], math.tau) & (marks[:, 2] == YEARS)]
    below, above = (crisis + fold) / 2, crisis + 0.005

    rates = np.repeat([below, above], 32) + np.linspace(0, 1e-6, 64)
    section, _ = ensemble(from_start(64), 300, 40, v0=rates)
    lasting = chaotic(section).reshape(2, -1).mean(axis=1)
    assert lasting[0] > 0.5 and lasting[1] < 0.15

    state = solve(logged(0.999, 1e-9, 1e-3), [0, 400], v0=above)[-1]
    multipliers = []
    for v0 in [*np.linspace(above, fold + 1e-3, 8), fold + 3e-4]:
        state = fsolve(lambda x, v0=v0: returned(x, v0) - x, state, epsfcn=1e-10, xtol=1e-6)
        multipliers.append(leading_multiplier(state, v0))
    assert (np.abs(multipliers) < 1).all()
    assert multipliers[-1].real > 0.5  # and at the recorded fold it nears 1
