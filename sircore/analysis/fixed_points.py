"""Fixed points of a map by Newton's method, with their multipliers."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
import xarray as xr

from sircore import portable
from sircore.checks import require_unused
from sircore.compiler.health import Status
from sircore.compiler.stepper import Cells
from sircore.errors import InputError
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.systems import Map, System

# Where two fixed points meet, rounding leaves only half the digits of the point and multipliers.
MARGIN = 1e-6
_ITERATIONS = 100
_SMALL_STEP = 1e-7
_SMALL_RESIDUAL = 1e-10
_PORTABLE = {name: getattr(portable, name) for name in ("exp", "log", "sin", "cos", "power")}


def fixed_points(system: Map, start: Any, *, params: Params | None = None) -> xr.Dataset:
    """The fixed point that Newton's method reaches from each start, stable or not.

    Give a table of starts to look for several. Different starts may reach the same point, and one
    that reaches none has the status NOT_CONVERGED.

    Returns each variable; the multipliers as "moduli" and "angles" (in radians) along "index",
    largest first; and "stable", which is 1 where every modulus is below 1 - 1e-6 and 0 elsewhere.
    """
    size = len(system.variables)
    own = {"moduli": {"index": size}, "angles": {"index": size}, "stable": {}}
    outputs = outputs_with_state("fixed_points", system, own)
    analysis = Analysis("fixed_points", _solve, {}, outputs, 1000 * size, held=6 * size**2)
    result = sweep(system, Grid(system, start, params), analysis)
    return result.assign_coords(index=np.arange(size))


def outputs_with_state(analysis: str, system: System, own: dict[str, Any]) -> dict[str, Any]:
    """The variables and then `own`, once the system is known to have fixed points to look for."""
    if not isinstance(system, Map):
        raise InputError(f"{analysis} needs a Map, not {system!r}")
    if any(equation.has(system.time) for equation in system.equations):
        raise InputError(f"{analysis} needs a map that does not depend on the step {system.time}")
    require_unused(analysis, [*own, "status"], system.variables)
    return {name: {} for name in system.variables} | own


@functools.lru_cache(maxsize=64)
def numeric(
    symbols: tuple[sympy.Symbol, ...], expressions: tuple[sympy.Expr, ...]
) -> Callable[..., np.ndarray]:
    """A function from tables (cell, symbol), side by side, to a table (cell, expression)."""
    # SymPy would print only 15 digits of each constant.
    exact = [e.xreplace({x: sympy.Float(x, 17) for x in e.atoms(sympy.Float)}) for e in expressions]
    exact = [e.replace(_needs_pow, lambda x: sympy.Function("power")(*x.args)) for e in exact]
    function = sympy.lambdify(symbols, exact, [_PORTABLE, "numpy"], dummify=True, docstring_limit=0)

    def evaluate(*tables: np.ndarray) -> np.ndarray:
        columns = [column for table in tables for column in table.T]
        with np.errstate(all="ignore"):
            return np.stack(np.broadcast_arrays(columns[0], *function(*columns))[1:], axis=-1)

    return evaluate


def _needs_pow(term: sympy.Basic) -> bool:
    """NumPy takes the other powers by a product, a quotient or a square root."""
    return term.is_Pow and term.exp not in (2, -1, sympy.S.Half, -sympy.S.Half)


def newton(
    linearise: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]],
    guesses: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Roots (cell, unknown), and which were found.

    `linearise(points, rows)` gives the residuals and their Jacobians for those rows of the guesses.
    A root is polished until its steps stop shrinking, as a double root converges only slowly.
    """
    points, rows = guesses.copy(), np.arange(len(guesses))
    found, last = np.zeros(len(points), bool), np.full(len(points), np.inf)
    for _ in range(_ITERATIONS):
        with np.errstate(all="ignore"):
            residuals, matrices = linearise(points[rows], rows)
            steps = _steps(matrices, residuals)
        size, scale = np.abs(steps).max(axis=1), np.abs(points[rows]).max(axis=1, initial=1)
        polished = found[rows] & ~(size < last[rows])
        solved = np.abs(residuals).max(axis=1) <= _SMALL_RESIDUAL * scale
        found[rows] |= solved & (size <= _SMALL_STEP * scale)
        last[rows] = size
        moving = ~polished & np.isfinite(size) & (size > 0)
        rows = rows[moving]
        points[rows] -= steps[moving]
        if not len(rows):
            break
    return points, found


def _steps(matrices: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    steps = portable.solve(matrices, residuals)
    singular = np.isfinite(matrices).all(axis=(1, 2)) & np.isnan(steps).any(axis=1)
    steps[singular] = (np.linalg.pinv(matrices[singular]) @ residuals[singular, :, None])[..., 0]
    steps[(residuals == 0).all(axis=1)] = 0
    return steps


def _solve(system: System, cells: Cells) -> Arrays:
    size, symbols = len(system.state), (*system.state, *system.parameters)
    # Subtracted as symbols, so that a small change is not lost in a large state.
    moves = tuple(image - x for image, x in zip(system.equations, system.state, strict=True))
    change = numeric(symbols, moves)
    slopes = numeric(symbols, tuple(system.jacobian - sympy.eye(size)))

    def linearise(points: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values = points, cells.parameters[rows]
        return change(*values), slopes(*values).reshape(-1, size, size)

    points, found = newton(linearise, cells.starts)
    matrices = linearise(points, np.arange(len(points)))[1] + np.eye(size)
    smooth = np.isfinite(matrices).all(axis=(1, 2))
    multipliers = portable.eigenvalues(matrices)
    moduli = portable.hypot(multipliers.real, multipliers.imag)
    angles = portable.angle(multipliers)
    order = np.lexsort((-angles, -moduli))
    status = np.select([~found, ~smooth], [Status.NOT_CONVERGED, Status.SINGULAR], Status.OK)
    return dict(zip(system.variables, points.T, strict=True)) | {
        "moduli": np.take_along_axis(moduli, order, axis=1),
        "angles": np.take_along_axis(angles, order, axis=1),
        "stable": moduli.max(axis=1) < 1 - MARGIN,
        "status": status.astype(np.int8),
    }
