"""What maps and flows share: the equations traced from a function, and their names."""

import copy
import functools
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

import numpy as np
import sympy

from sircore.angles import wrapped_by
from sircore.checks import positive_number
from sircore.compiler.derivatives import derivative
from sircore.compiler.tracing import trace
from sircore.errors import InputError, unknown_name
from sircore.expressions import numeric

Equations = tuple[sympy.Expr, ...]


class System:
    """What maps and flows share: named variables, parameters and SymPy equations.

    Attributes:
        variables: names of the state variables, in order.
        defaults: each parameter's default, or None where the function gives none.
        time, state, parameters: the real SymPy symbols of the function's arguments.
        equations: one SymPy expression for each variable.
        angles: the full turn of each variable that was declared to be an angle.
        period: a flow's forcing period as a SymPy expression in the parameters, or None.
        pulse: the state after a flow's pulse, one SymPy expression a variable, or None.
    """

    dt: float = 1
    period: sympy.Expr | None = None
    pulse: Equations | None = None
    _continuous = False  # whether the equations give rates, and not the next state

    def __init__(
        self, function: Callable[..., Any], *, angles: Mapping[str, float] | None = None
    ) -> None:
        traced = trace(function)
        self.name: str = getattr(function, "__name__", "model")
        self.time = traced.time
        self.state = traced.state
        self.parameters = traced.parameters
        self.equations = traced.equations
        self.defaults = traced.defaults
        self.variables: tuple[str, ...] = tuple(symbol.name for symbol in self.state)
        self.angles = self._checked_angles(angles)
        self._describe()

    def _checked_angles(self, angles: Mapping[str, float] | None) -> dict[str, float]:
        if not isinstance(angles, Mapping | None):
            raise InputError(f'angles must be a dict such as {{"theta": 2 * pi}}, not {angles!r}')
        given = angles or {}
        return {
            name: positive_number(f"the full turn of {name}", as_float(given[name]))
            for name in self.names(given)
        }

    def _describe(self) -> None:
        parts = (self.time, self.state, self.parameters, self.equations)
        # Differs between any two systems that need different kernels.
        self.identity = type(self).__name__ + sympy.srepr(parts)
        lines = self._lines("d{}/dt" if self._continuous else "next {}", self.equations)
        if self.pulse:
            self.identity += sympy.srepr(self.pulse)
            lines += self._lines("{} after a pulse", self.pulse)
        self._text = "\n".join(lines)

    def _lines(self, left: str, equations: Equations) -> list[str]:
        return [
            f"{left.format(name)} = {sympy.sstr(right, full_prec=False)}"
            for name, right in zip(self.variables, equations, strict=True)
        ]

    @functools.cached_property
    def jacobian(self) -> sympy.ImmutableMatrix:
        """The derivative of each equation (rows) by each variable (columns)."""
        return sympy.ImmutableMatrix(
            [[derivative(equation, x) for x in self.state] for equation in self.equations]
        )

    @property
    def declarations(self) -> dict[str, str]:
        """What changes results but no kernel, as text."""
        found = {"angles": json.dumps(self.angles)} if self.angles else {}
        if self.period is not None:
            found["forcing_period"] = sympy.sstr(self.period, full_prec=False)
        return found

    def circumferences(self, parameters: np.ndarray) -> np.ndarray:
        """For parameters (cell, parameter), each angle's full turn (cell, variable), or else 0."""
        return numeric(self.parameters, self._turns)(parameters).astype(float)

    @functools.cached_property
    def _turns(self) -> Equations:
        """A map's variable that is taken modulo something is an angle without being declared."""
        turns = []
        for name, equation in zip(self.variables, self.equations, strict=True):
            if name in self.angles or self._continuous:
                turns.append(sympy.Float(self.angles.get(name, 0)))
            else:
                turns.append(wrapped_by(equation, (self.time, *self.state)))
        return tuple(turns)

    def positions(self, names: str | Iterable[str] | None) -> tuple[int, ...]:
        """Where the named variables stand in the state; None names them all."""
        if names is None:
            names = self.variables
        names = [names] if isinstance(names, str) else list(names)
        for name in names:
            if name not in self.variables:
                raise unknown_name("variable", name, self.variables)
        return tuple(sorted({self.variables.index(name) for name in names}))

    def names(self, chosen: str | Iterable[str] | None) -> list[str]:
        """The same variables by name, checked and in the order of the state."""
        return [self.variables[k] for k in self.positions(chosen)]

    def _rewritten(
        self, rewrite: Callable[[sympy.Expr], sympy.Expr], added: Iterable[sympy.Symbol]
    ) -> Self:
        """With each equation rewritten, and further parameters after its own."""
        system = copy.copy(self)
        system.equations = tuple(map(rewrite, self.equations))
        system.pulse = self.pulse and tuple(map(rewrite, self.pulse))
        system.parameters = (*self.parameters, *added)
        system.defaults = {x.name: self.defaults.get(x.name) for x in system.parameters}
        vars(system).pop("jacobian", None)
        system._describe()
        return system

    def __str__(self) -> str:
        return self._text


def as_float(value: Any) -> Any:
    """SymPy's 2 * pi is a number too."""
    return float(value) if isinstance(value, sympy.Expr) and value.is_comparable else value
