"""Gabrick's Eqs. 1-5 typed afresh and integrated by plain RK4, for checks without the engine."""

import math

import numba
import numpy as np

B, START = 0.02, (0.999, 0.0, 0.001)
BASE = {
    "p": 0.25, "v0": 0.1, "alpha": 100.0, "gamma": 100.0, "delta": 0.25, "beta0": 270.0,
    "beta1": 0.28, "omega": 2 * math.pi,
}  # fmt: skip
NO_CAMPAIGN = {"xi": 0.0, "omega_v": 0.0}


class Ensemble:
    """Orbits of the given shape, against which the changed parameters are broadcast."""

    def __init__(self, shape, *, steps, **changes):
        given = BASE | NO_CAMPAIGN | changes
        flat = {name: np.broadcast_to(x, shape).ravel().astype(float) for name, x in given.items()}
        self._steps = steps
        self._constants = np.array([flat[x] for x in ("p", "alpha", "gamma", "delta")])
        self._forcings = [
            (mean, amplitude, *np.unique(frequency, return_inverse=True))
            for mean, amplitude, frequency in (
                (flat["beta0"], flat["beta0"] * flat["beta1"], flat["omega"]),
                (flat["v0"], flat["xi"], flat["omega_v"]),
            )
        ]

    def one_year(self, state, year, *, every=None):
        """States (sample, variable, ...) after every `every` of the year's steps, or at its end."""
        times, every = year + np.linspace(0, 1, 2 * self._steps + 1), every or self._steps
        contact, vaccination = (
            (mean, amplitude, np.cos(np.outer(times, frequencies)), which)
            for mean, amplitude, frequencies, which in self._forcings
        )
        flat = np.array(state, float, order="C").reshape(3, -1)
        kept = np.empty((self._steps // every, *flat.shape))
        _runge_kutta(flat, self._constants, contact, vaccination, self._steps, kept)
        return kept.reshape(-1, *np.shape(state))


def integrate(state, *, years, steps, every=None, **changes):
    """States (sample, variable, ...) after every `every` of the `steps` in a year."""
    ensemble, kept = Ensemble(np.shape(state)[1:], steps=steps, **changes), [[state]]
    for year in range(years):
        kept.append(ensemble.one_year(kept[-1][-1], year, every=every))
    return np.concatenate(kept[1:])


@numba.njit(cache=True)
def _runge_kutta(state, constants, contact, vaccination, steps, kept):
    """Compiled, since the rechecks take some 10⁹ steps in all."""
    h, every, cells = 1 / steps, steps // len(kept), state.shape[1]
    beta, v = np.empty((3, cells)), np.empty((3, cells))
    for n in range(steps):
        _at_stages(contact, n, beta)
        _at_stages(vaccination, n, v)
        for k in range(cells):
            y = state[0, k], state[1, k], state[2, k]
            own = constants[0, k], constants[1, k], constants[2, k], constants[3, k]
            a = _rates(y, beta[0, k], v[0, k], own)
            b = _rates(_moved(y, a, h / 2), beta[1, k], v[1, k], own)
            c = _rates(_moved(y, b, h / 2), beta[1, k], v[1, k], own)
            d = _rates(_moved(y, c, h), beta[2, k], v[2, k], own)
            slope = _moved(_moved(_moved(a, b, 2.0), c, 2.0), d, 1.0)
            state[0, k], state[1, k], state[2, k] = _moved(y, slope, h / 6)
        if (n + 1) % every == 0:
            for row in range(3):
                for k in range(cells):
                    kept[n // every, row, k] = state[row, k]


@numba.njit
def _rates(y, beta, v, constants):
    (s, e, i), (p, alpha, gamma, delta) = y, constants
    infections = beta * s * i
    return (
        B * (1 - p) - infections + delta * (1 - s - e - i) - (B + v) * s,
        infections - (alpha + B) * e,
        alpha * e - (gamma + B) * i,
    )


@numba.njit
def _moved(y, slope, h):
    return y[0] + h * slope[0], y[1] + h * slope[1], y[2] + h * slope[2]


@numba.njit
def _at_stages(forcing, step, values):
    """A forced rate of each cell at the start, the middle and the end of a step."""
    mean, amplitude, waves, which = forcing
    for stage in range(3):
        for k in range(len(which)):
            values[stage, k] = mean[k] + amplitude[k] * waves[2 * step + stage, np.uint64(which[k])]
