"""The equations of a map's fixed point."""

import functools

import numpy as np
import sympy

from sircore.solvers.newton import Linearised
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.numerics import Expressions
from sircore.symbolic.term_sizes import term_size
from sircore.systems.angles import on_circle
from sircore.systems.structure import Equations, Structure


def linearised_map(structure: Structure, points: np.ndarray, parameters: np.ndarray) -> Linearised:
    """The image less the point, and its derivative."""
    ranges = structure.angle_ranges(parameters)
    changes, sizes, slopes = (
        structure.values(x, ranges.wrapped(points), parameters) for x in _equations(structure)
    )
    return Linearised(
        residuals=on_circle(changes, ranges.turns),
        sizes=sizes + ranges.turns,
        matrices=slopes.reshape(*points.shape, -1),
    )


@functools.lru_cache(maxsize=64)
def _equations(structure: Structure) -> tuple[Equations, Equations, Equations]:
    changes = tuple(map(_change, structure.guarded_equations, structure.state))
    slopes = Expressions(derivative(change, x) for change in changes for x in structure.state)
    return changes, tuple(map(term_size, changes)), slopes


def _change(image: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """The image less the variable, in symbols, so that a small change survives a large state."""
    spread = sympy.expand_mul(image, deep=False)
    return (spread if variable in sympy.Add.make_args(spread) else image) - variable
