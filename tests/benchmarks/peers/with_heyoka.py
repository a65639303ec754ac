"""Gabrick's largest exponent by heyoka's batch Taylor integrator, in two formulations.

heyoka's tolerance is absolute below 1, so it needs logarithms to follow deep troughs.
"""

import heyoka as hy
import numpy as np

from reproductions.gabrick2024.model import SEIRS
from sircore.integrate.stepper import generic_vectors

FORMULATIONS = ("ln e, ln i", "e/i, ln i")
# Years between renormalisations: a long tangent would loosen the control of the state's error.
PAUSE = 10


def equations(formulation):
    """Of s, u and w = ln i, where u is ln e or e/i, and of their tangent."""
    p = SEIRS.defaults
    s, u, w, ds, du, dw = variables = hy.make_vars("s", "u", "w", "ds", "du", "dw")
    beta = hy.par[1] + hy.par[2] * hy.cos(p["omega"] * hy.time)
    supply, loss = p["b"] * (1 - p["p"]) + p["delta"], p["delta"] + p["b"] + hy.par[0]
    i, contacts, d_contacts = hy.exp(w), beta * s, beta * ds
    if formulation == "ln e, ln i":
        e, ratio, inverse = hy.exp(u), hy.exp(u - w), hy.exp(w - u)
        drain = (contacts + p["delta"]) * i
        rates = [
            supply - loss * s - drain - p["delta"] * e,
            contacts * inverse - (p["alpha"] + p["b"]),
            p["alpha"] * ratio - (p["gamma"] + p["b"]),
            -loss * ds - d_contacts * i - drain * dw - p["delta"] * e * du,
            inverse * (d_contacts + contacts * (dw - du)),
            p["alpha"] * ratio * (du - dw),
        ]
    else:
        drain, gap = contacts + p["delta"] * (1 + u), p["gamma"] - p["alpha"]
        rates = [
            supply - loss * s - drain * i,
            contacts + gap * u - p["alpha"] * u**2,
            p["alpha"] * u - (p["gamma"] + p["b"]),
            -loss * ds - i * (d_contacts + p["delta"] * du + drain * dw),
            d_contacts + (gap - 2 * p["alpha"] * u) * du,
            p["alpha"] * du,
        ]
    return list(zip(variables, rates, strict=True))


class Heyoka:
    def __init__(self, formulation, batch, tolerance):
        self.logarithmic, self.batch = formulation == "ln e, ln i", batch
        self.label = f"{formulation}; batch {batch}; tolerance {tolerance:.0e}"
        self.integrator = hy.taylor_adaptive_batch(
            equations(formulation),
            np.ones((6, batch)),
            pars=np.zeros((3, batch)),
            tol=tolerance,
            fast_math=True,
            force_avx512=True,
        )

    def __call__(self, plane):
        cells = np.resize(np.arange(len(plane)), -(-len(plane) // self.batch) * self.batch)
        with np.errstate(all="ignore"):
            exponents = [self._batch(plane[some]) for some in cells.reshape(-1, self.batch)]
        return np.concatenate(exponents)[: len(plane)]

    def _batch(self, plane):
        integrator, state = self.integrator, self.integrator.state
        (s, e, i), (ds, de, di) = plane.starts.T, generic_vectors(1, 3)[0]
        u, du = (np.log(e), de / e) if self.logarithmic else (e / i, (de - e * di / i) / i)
        state[:] = np.broadcast_arrays(s, u, np.log(i), ds, du, di / i)
        integrator.pars[:] = plane.v0, plane.beta0, plane.beta0 * plane.beta1
        integrator.set_time(0.0)
        growth = np.zeros(self.batch)
        for year in range(0, plane.years_each, PAUSE):
            if year == plane.transient:
                growth = -self._log_length()
            size = np.abs(state[3:]).max(axis=0)
            state[3:] /= size
            growth += np.log(size)
            integrator.propagate_until(float(year + PAUSE))
        return (growth + self._log_length()) / plane.duration

    def _log_length(self):
        """In (s, e, i), so that finite-time exponents are comparable."""
        _, u, w, ds, du, dw = self.integrator.state
        de = np.exp(u) * du if self.logarithmic else np.exp(w) * (du + u * dw)
        return np.log(np.linalg.norm([ds, de, np.exp(w) * dw], axis=0))
