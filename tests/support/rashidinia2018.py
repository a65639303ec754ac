"""Rashidinia's map typed afresh, for checks that use none of the kernels."""

import math

import numba
import numpy as np
import pytest
from numba.extending import register_jitable

from tests.support.recorded import assert_confirms

MU, GAMMA, BETA0 = 0.4, 0.24, 0.445
ALPHAS = (0.72, 1.2)
H = np.arange(2920, 3401) / 1000


@register_jitable
def step(S, I, h, alpha, beta=BETA0):
    new = beta * S * I
    return S + h * (alpha - MU * S - new), I + h * (new - (GAMMA + MU) * I)


@register_jitable
def jacobian(S, I, h, beta=BETA0):
    return (
        (1 - h * (MU + beta * I), -h * beta * S),
        (h * beta * I, 1 + h * (beta * S - GAMMA - MU)),
    )


def series(h, alpha, steps, transient=14_000):
    """(step, variable, ...) without seasons."""
    state, states = (1.2 + 0 * h, 0.4 + 0 * h), []
    for n in range(transient + steps):
        if n >= transient:
            states.append(state)
        state = step(*state, h, alpha)
    return np.array(states)


def exponent(h, alpha, epsilon=0.0, steps=10_000, transient=2_000):
    """A smoothly weighted mean, which on a regular orbit converges much faster than 1 / steps.

    Seasons are found in whole numbers, so h must have at most five decimals.
    """
    cells = np.broadcast_arrays(h, alpha, epsilon)
    x = (np.arange(steps // 10) + 0.5) / (steps // 10)
    weights = np.exp(-0.1 / (x * (1 - x)))
    weights = np.concatenate([np.zeros(transient // 10), weights / weights.sum()])
    flat = (np.array(values, float).ravel() for values in cells)
    return _weighted_growth(*flat, weights).reshape(cells[0].shape)


@numba.njit(cache=True, error_model="numpy")
def _weighted_growth(h, alpha, epsilon, weights):
    """With one weight for every ten steps."""
    cells = len(h)
    S, I, u, v = np.full(cells, 1.2), np.full(cells, 0.4), np.full(cells, 0.6), np.full(cells, 0.8)
    phase, total = np.full(cells, 0.0), np.full(cells, 0.0)
    for weight in weights:
        for _ in range(10):
            for k in range(cells):
                beta = BETA0 * (1 - epsilon[k] if phase[k] < 25_000 else 1 + epsilon[k])
                phase[k] += np.rint(h[k] * 1e5)
                phase[k] -= 50_000 * np.floor(phase[k] / 50_000)
                (a, b), (c, d) = jacobian(S[k], I[k], h[k], beta)
                u[k], v[k] = a * u[k] + b * v[k], c * u[k] + d * v[k]
                S[k], I[k] = step(S[k], I[k], h[k], alpha[k], beta)
        for k in range(cells):
            length = math.sqrt(u[k] * u[k] + v[k] * v[k])
            u[k], v[k] = u[k] / length, v[k] / length
            total[k] += weight * math.log(length) / 10
    return total


def rechecks(*names):
    return pytest.mark.rechecks(*(f"rashidinia2018/{name}" for name in names))


def confirm(name, *values, within=None, relative=None):
    assert_confirms(f"rashidinia2018/{name}", *values, within=within, relative=relative)
