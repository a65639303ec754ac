"""What follows from the model's equations without a long run: equilibria, multipliers, cycles."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from scipy.optimize import root

from reproductions.rashidinia2018.experiments.exponents import Params
from reproductions.rashidinia2018.model import SIR
from sircore import portable

SYMBOLS = {symbol.name: symbol for symbol in SIR.parameters}
UNFORCED = {SYMBOLS["epsilon"]: 0}


def evaluate(expression: Any, params: Params, n: Any = 0, state: Any = (0, 0)) -> Any:
    return _function(expression)(n, *state, *(params[name] for name in SYMBOLS))


def contact_rate(params: Params, time: np.ndarray) -> np.ndarray:
    """beta(t), read off the equation for I."""
    rate = SIR.equations[1].diff(*SIR.state) / SYMBOLS["h"]
    return evaluate(rate, params, n=time / params["h"])


@functools.cache
def equilibria() -> tuple[Any, Any]:
    """The disease-free and the endemic point (S, I) without seasons."""
    changes = [after.subs(UNFORCED) - x for after, x in zip(SIR.equations, SIR.state, strict=True)]
    free, endemic = sorted(sympy.solve(changes, SIR.state), key=lambda point: point[1] != 0)
    return free, endemic


def jacobian_at(point: Any) -> sympy.ImmutableMatrix:
    return SIR.jacobian.subs(UNFORCED).subs(dict(zip(SIR.state, point, strict=True)))


def spectral_radius(point: Any, params: Params) -> float:
    return float(np.abs(np.linalg.eigvals(evaluate(jacobian_at(point), params))).max())


def neimark_sacker_step(params: Params) -> Any:
    """The h at which the endemic point's complex multipliers reach modulus 1, or NaN."""
    rates = (jacobian_at(equilibria()[1]) - sympy.eye(2)).subs(SYMBOLS["h"], 1)
    trace, determinant = evaluate((rates.trace(), rates.det()), params)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(trace**2 < 4 * determinant, np.divide(-trace, determinant), np.nan)


def superstable_cycle(params: Params, guess: np.ndarray) -> tuple[float, np.ndarray] | None:
    """The h and the states of a cycle whose multipliers sum to 0, near params["h"] and the guess.

    All its states (step, variable) are unknowns, as shooting from one would amplify the error.
    """
    step_and_jacobian = (tuple(SIR.equations), SIR.jacobian)

    def mismatch(unknowns: np.ndarray) -> np.ndarray:
        states = unknowns[1:].reshape(-1, 2).T
        after, jacobians = evaluate(step_and_jacobian, params | {"h": unknowns[0]}, state=states)
        product = functools.reduce(portable.matmul, np.moveaxis(jacobians, -1, 0)[::-1])
        return np.append(after - np.roll(states, -1, axis=1), np.trace(product))

    with np.errstate(all="ignore"):  # a trial step may overflow
        found = root(mismatch, np.append(params["h"], guess), tol=1e-12)
    if not np.abs(found.fun).max() < 1e-8:
        return None
    return float(found.x[0]), found.x[1:].reshape(-1, 2)


@functools.cache
def _function(expression: Any) -> Callable[..., Any]:
    return sympy.lambdify([SIR.time, *SIR.state, *SIR.parameters], expression, "numpy", cse=True)
