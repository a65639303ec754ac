"""Carry the phase of each forcing across a change of a parameter.

If w changes in cos(w t) at a late time, the phase leaps, and the kick can throw an orbit off its
branch. So such a term is read at t + shift, where the shift keeps w (t + shift) continuous.
"""

import numpy as np
import sympy

from sircore.core.errors import warn
from sircore.symbolic.numerics import numeric
from sircore.systems import Map, System
from sircore.systems.base import parameter_position

_PERIODIC = (sympy.sin, sympy.cos, sympy.tan, sympy.Mod, sympy.floor)


class ForcingPhases:
    """The forcings' phases in some cells. `system` has their shifts as further parameters."""

    def __init__(self, system: System, along: str, cells: int) -> None:
        self._time, self._along = system.time, _symbol(system, along)
        self._parameters, self._is_map = system.parameters, isinstance(system, Map)
        # A shift for each rate at which a phase grows, and whether it must be whole steps.
        self._shifts: dict[tuple[sympy.Expr, bool], sympy.Symbol] = {}
        # With a period each run counts from 0, so plain time needs a shift too.
        self._plain = self._time if system.period is None else self._clock(sympy.S.One, whole=False)
        for equation in (*system.equations, *(system.pulse or ())):
            self._shifted(equation)
        added = list(self._shifts.values())
        self.system = system._rewritten(self._shifted, added) if added else system
        self._rates = self._values = np.zeros((cells, len(added)))
        self._t0 = system.t0
        self._phases: np.ndarray | None = None

    def begin(self, parameters: np.ndarray, time: float | np.ndarray) -> np.ndarray:
        """These parameters, and the shifts with which every phase goes on from where it ended."""
        if not self._shifts:
            return parameters
        self._rates = numeric(self._parameters, tuple(rate for rate, _ in self._shifts))(parameters)
        phases = self._rates * self._t0 if self._phases is None else self._phases
        values = np.where(self._rates == 0, 0, phases / self._rates)
        values -= self._t0 + np.reshape(time, (-1, 1))
        self._values = np.where([whole for _, whole in self._shifts], values.round(), values)
        return np.column_stack([parameters, self._values])

    def end(self, time: float | np.ndarray) -> None:
        self._phases = self._rates * (self._t0 + np.reshape(time, (-1, 1)) + self._values)

    def _clock(self, rate: sympy.Expr, whole: bool) -> sympy.Expr:
        # No argument of a Python function can have this name.
        new = sympy.Symbol(f"shift {len(self._shifts)}", real=True)
        return self._time + self._shifts.setdefault((rate, whole), new)

    def _shifted(self, node: sympy.Basic) -> sympy.Basic:
        if not node.has(self._time):
            return node
        if node == self._time:
            return self._plain
        periodic = self._sawtooth(node) or node
        if (rate := _rate(periodic, self._time)) is not None and rate.has(self._along):
            # A test such as n % T == 0 needs whole numbers.
            whole = self._is_map and isinstance(periodic, sympy.Mod | sympy.floor)
            return node.xreplace({self._time: self._clock(rate, whole)})
        return node.func(*map(self._shifted, node.args))

    def _sawtooth(self, node: sympy.Basic) -> sympy.Basic | None:
        """The floor in t - T * floor(t / T), whose two parts must read one clock."""
        if node.is_Add and len(floors := node.atoms(sympy.floor)) == 1:
            [floor] = floors
            if not sympy.expand(node.xreplace({floor: floor.args[0]})).has(self._time):
                return floor
        return None


def warn_of_lost_phases(system: System, along: str) -> None:
    nodes = sympy.Tuple(*system.equations).atoms(*_PERIODIC)
    for node in sympy.ordered(nodes):
        rate = _phase(node).diff(system.time)
        changes = rate.has(_symbol(system, along)) and _rate(node, system.time) is None
        if changes and not node.args[0].has(*_PERIODIC):
            warn(
                f"hysteresis: the phase of {node} jumps each time {along} changes, which can throw "
                "an orbit off its branch; make the phase a variable of the model"
            )


def _symbol(system: System, parameter: str) -> sympy.Symbol:
    return system.parameters[parameter_position(system, parameter)]


def _phase(node: sympy.Basic) -> sympy.Expr:
    return node.args[0] / node.args[1] if isinstance(node, sympy.Mod) else node.args[0]


def _rate(node: sympy.Basic, time: sympy.Symbol) -> sympy.Expr | None:
    """How fast the phase of a periodic function grows, if it does so evenly."""
    if not (isinstance(node, _PERIODIC) and _phase(node).is_polynomial(time)):
        return None
    rate = _phase(node).diff(time)
    return None if rate.has(time) else rate
