"""The range in which a point's angles are given."""

import functools
from typing import NamedTuple

import numpy as np
import sympy

from sircore.symbolic.expressions import numeric
from sircore.systems import Map, System
from sircore.systems.angles import wrapped_by

# An angle that is this share of a turn short of the end of its range is at the beginning.
_SEAM = 1e-13


class Turns(NamedTuple):
    """Arrays (cell, variable), which hold 0 for a variable that is no angle."""

    lowest: np.ndarray
    full: np.ndarray

    @classmethod
    def of(cls, system: System, parameters: np.ndarray) -> "Turns":
        ends = numeric(system.parameters, _ends(system))(parameters)
        lowest = ends.reshape(len(parameters), -1, 2).min(axis=2)
        return cls(lowest, system.circumferences(parameters))

    def of_cells(self, chosen: np.ndarray) -> "Turns":
        return Turns(self.lowest[chosen], self.full[chosen])

    def within(self, points: np.ndarray, error: float | np.ndarray = 0) -> np.ndarray:
        """The same points, with each angle moved by whole turns into its range.

        `error` is the share of a turn by which an angle may be off, beyond its rounding.
        """
        with np.errstate(all="ignore"):
            whole = np.floor((points - self.lowest) / self.full + _SEAM + error)
            wrapped = np.maximum(points - whole * self.full, self.lowest)
        return np.where(self.full > 0, wrapped, points)


@functools.lru_cache(maxsize=64)
def _ends(system: System) -> tuple[sympy.Expr, ...]:
    """For each variable in turn, both ends of the range of a map's own `%`, or else two zeros."""
    moving = (system.time, *system.state)

    def end(equation: sympy.Expr, share: int) -> sympy.Expr:
        if not isinstance(system, Map) or wrapped_by(equation, moving) == 0:
            return sympy.S.Zero
        pinned = equation.replace(
            lambda x: isinstance(x, sympy.Mod | sympy.floor) and x.has(*moving),
            lambda x: share * x.args[1] if isinstance(x, sympy.Mod) else x.args[0] - share,
        )
        return sympy.expand(pinned).as_independent(*moving, as_Add=True)[0]

    return tuple(end(equation, share) for equation in system.equations for share in (0, 1))
