"""Fixed points of a map by Newton's method, with their multipliers."""

from typing import Any

import numpy as np
import sympy
import xarray as xr

from sircore import portable
from sircore.analysis.newton import Linearised, newton
from sircore.analysis.term_sizes import term_size
from sircore.analysis.turns import Turns
from sircore.angles import on_circle
from sircore.checks import require_unused
from sircore.compiler.derivatives import derivative
from sircore.compiler.health import Status
from sircore.compiler.overflow import guarded
from sircore.compiler.stepper import Cells
from sircore.errors import InputError
from sircore.expressions import numeric
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.systems import Map, System

# Where two fixed points meet, rounding leaves only half the digits of the point and multipliers.
MARGIN = 1e-6


def fixed_points(system: Map, start: Any, *, params: Params | None = None) -> xr.Dataset:
    """The fixed point that Newton's method reaches from each start, stable or not.

    Give a table of starts to look for several. Different starts may reach the same point, and one
    that reaches none has the status NOT_CONVERGED. A point is accepted when each equation holds to
    1e-13 of its own terms, whatever the units. Angles are compared on the circle, and are given
    within their turn: the range of the map's own `%`, or else from 0.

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


def _move(image: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """Subtracted as symbols where possible, so that a small change is not lost in a large state."""
    spread = sympy.expand_mul(image, deep=False)
    return (spread if variable in sympy.Add.make_args(spread) else image) - variable


def _solve(system: System, cells: Cells) -> Arrays:
    size, symbols = len(system.state), (*system.state, *system.parameters)
    images = [guarded(image, frozenset(system.state)) for image in system.equations]
    moves = tuple(map(_move, images, system.state))
    change, sizes = numeric(symbols, moves), numeric(symbols, tuple(map(term_size, moves)))
    slopes = numeric(symbols, tuple(derivative(move, x) for move in moves for x in system.state))

    def linearise(points: np.ndarray, rows: np.ndarray) -> Linearised:
        values = turns.of_cells(rows).within(points), cells.parameters[rows]
        return Linearised(
            residuals=on_circle(change(*values), turns.full[rows]),
            sizes=sizes(*values) + turns.full[rows],
            matrices=slopes(*values).reshape(-1, size, size),
        )

    turns = Turns.of(system, cells.parameters)
    points, found = newton(linearise, cells.starts, turns.full)
    matrices = linearise(points, np.arange(len(points))).matrices + np.eye(size)
    smooth = np.isfinite(matrices).all(axis=(1, 2))
    multipliers = portable.eigenvalues(matrices)
    moduli = portable.hypot(multipliers.real, multipliers.imag)
    angles = portable.angle(multipliers)
    order = np.lexsort((-angles, -moduli))
    status = np.select([~found, ~smooth], [Status.NOT_CONVERGED, Status.SINGULAR], Status.OK)
    return dict(zip(system.variables, turns.within(points).T, strict=True)) | {
        "moduli": np.take_along_axis(moduli, order, axis=1),
        "angles": np.take_along_axis(angles, order, axis=1),
        "stable": moduli.max(axis=1) < 1 - MARGIN,
        "status": status.astype(np.int8),
    }
