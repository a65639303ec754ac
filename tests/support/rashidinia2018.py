"""Rashidinia's map typed afresh in plain NumPy, for checks that use none of the kernels."""

import numpy as np

from tests.support.recorded import assert_confirms

MU, GAMMA, BETA0 = 0.4, 0.24, 0.445
ALPHAS = (0.72, 1.2)
H = np.arange(2920, 3401) / 1000


def step(S, I, h, alpha, beta=BETA0):
    new = beta * S * I
    return S + h * (alpha - MU * S - new), I + h * (new - (GAMMA + MU) * I)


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
    ticks = np.rint(np.multiply(h, 1e5)).astype(np.int32) % 50_000
    S, I, u, v, total = 1.2, 0.4, 0.6, 0.8, 0.0
    x = (np.arange(steps // 10) + 0.5) / (steps // 10)
    weights = np.exp(-0.1 / (x * (1 - x)))
    phase, low, high = 0 * ticks, BETA0 * (1 - epsilon), BETA0 * (1 + epsilon)
    for weight in [0] * (transient // 10) + list(weights / weights.sum()):
        for _ in range(10):
            beta, phase = np.where(phase < 25_000, low, high), (phase + ticks) % 50_000
            (a, b), (c, d) = jacobian(S, I, h, beta)
            u, v = a * u + b * v, c * u + d * v
            S, I = step(S, I, h, alpha, beta)
        length = np.hypot(u, v)
        u, v, total = u / length, v / length, total + weight * np.log(length) / 10
    return total


def confirm(name, *values, within=None, relative=None):
    assert_confirms(f"rashidinia2018/{name}", *values, within=within, relative=relative)
