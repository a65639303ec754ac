"""What maps and flows share: the equations traced from a function, and their names."""

import copy
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

import numpy as np
import sympy

from sircore.core.checks import positive_number
from sircore.core.errors import InputError, unknown_name
from sircore.symbolic.tracing import trace
from sircore.systems.structure import Equations, Structure, shared_structure


class System:
    """What maps and flows share: named variables, parameters and SymPy equations.

    Build a `Map` or a `Flow`, and use this class in annotations and with `isinstance`. Printing a
    system shows its equations.

    Parameters
    ----------
    function : callable
        The model, as ``function(time, *state, **parameters)``. It returns one value for each
        variable. Its parameters follow the variables, with their defaults.
    angles : dict, optional
        The full turn of each variable that lives on a circle, in that variable's unit, as in
        ``{"theta": 2 * np.pi}``; by default none. Analyses compare these on the circle, while
        `orbit` and `hysteresis` keep their whole turns.

    Attributes
    ----------
    name : str
        The function's name.
    variables : tuple of str
        The names of the state variables, in order.
    defaults : dict
        Each parameter's default, or None where the function gives none.
    time : sympy.Symbol
        The real symbol of the function's first argument.
    state : tuple of sympy.Symbol
        The real symbols of the variables.
    parameters : tuple of sympy.Symbol
        The real symbols of the parameters, in the order of `defaults`.
    equations : tuple of sympy.Expr
        For each variable, its next value in a map or its rate in a flow.
    jacobian : sympy.ImmutableMatrix
        The derivative of each equation (rows) by each variable (columns).
    angles : dict
        The full turn of each variable that was declared to be an angle.
    dt : float
        A flow's step, or 1 for a map.
    period : sympy.Expr or None
        A flow's forcing period, as an expression in the parameters.
    pulse : tuple of sympy.Expr or None
        Each variable after a flow's pulse.
    identity : str
        A text that differs between any two systems that need different compiled code.
    declarations : dict
        The declared angles and forcing period, as text.

    Notes
    -----
    The function is turned into equations when the system is built, and is never called afterwards.
    It may use NumPy, `math`, SymPy and branches, and have up to 32 variables. Random numbers,
    hidden state and code that takes only floats raise `InputError`.

    Examples
    --------
    >>> from sircore import Map, System
    >>> henon = Map(lambda n, x, y, *, a=1.4, b=0.3: (1 - a * x**2 + y, b * x))
    >>> isinstance(henon, System), henon.variables, henon.defaults
    (True, ('x', 'y'), {'a': 1.4, 'b': 0.3})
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

    @property
    def structure(self) -> Structure:
        """What the analyses know of the equations. It is internal, and may change."""
        return shared_structure(
            time=self.time,
            state=self.state,
            symbols=self.parameters,
            equations=self.equations,
            continuous=self._continuous,
            pulse=self.pulse or (),
            period=self.period,
            declared_turns=tuple(self.angles.get(name, 0.0) for name in self.variables),
        )

    @property
    def jacobian(self) -> sympy.ImmutableMatrix:
        """The derivative of each equation (rows) by each variable (columns)."""
        size = len(self.state)
        return sympy.ImmutableMatrix(size, size, self.structure.jacobian)

    @property
    def declarations(self) -> dict[str, str]:
        """The declared "angles" and "forcing_period" as text, which every result carries."""
        found = {"angles": json.dumps(self.angles)} if self.angles else {}
        if self.period is not None:
            found["forcing_period"] = sympy.sstr(self.period, full_prec=False)
        return found

    def circumferences(self, parameters: np.ndarray) -> np.ndarray:
        """Each variable's full turn, or 0 for no angle, for each row of parameter values."""
        return self.structure.turns(parameters)

    def positions(self, names: str | Iterable[str] | None) -> tuple[int, ...]:
        """Where the named variables, or with None all, stand in the state: sorted, each once."""
        if names is None:
            names = self.variables
        names = [names] if isinstance(names, str) else list(names)
        for name in names:
            if name not in self.variables:
                raise unknown_name("variable", name, self.variables)
        return tuple(sorted({self.variables.index(name) for name in names}))

    def names(self, chosen: str | Iterable[str] | None) -> list[str]:
        """The chosen variables' names, or with None all: checked, and in the order of the state."""
        return [self.variables[k] for k in self.positions(chosen)]

    def _rewritten(
        self, rewrite: Callable[[sympy.Expr], sympy.Expr], added: Iterable[sympy.Symbol]
    ) -> Self:
        """A copy with each equation rewritten, and further parameters after its own."""
        system = copy.copy(self)
        system.equations = tuple(map(rewrite, self.equations))
        system.pulse = self.pulse and tuple(map(rewrite, self.pulse))
        system.parameters = (*self.parameters, *added)
        system.defaults = {x.name: self.defaults.get(x.name) for x in system.parameters}
        system._describe()
        return system

    def __str__(self) -> str:
        return self._text


def as_float(value: Any) -> Any:
    """A SymPy number, such as 2 * pi, as a float; anything else as it is."""
    return float(value) if isinstance(value, sympy.Expr) and value.is_comparable else value


def parameter_position(system: System, name: str) -> int:
    """Where a parameter stands among the system's, once it is known to be one of them."""
    if not isinstance(name, str) or name not in system.defaults:
        raise unknown_name("parameter", name, system.defaults)
    return list(system.defaults).index(name)
