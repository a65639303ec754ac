"""A model, written once as a plain function of time, state and parameters."""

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
from sircore.compiler.switches import instants
from sircore.compiler.tracing import trace
from sircore.errors import InputError, unknown_name, warn
from sircore.expressions import numeric, parse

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
            name: positive_number(f"the full turn of {name}", _as_float(given[name]))
            for name in self.names(given)
        }

    def _describe(self) -> None:
        parts = (self.time, self.state, self.parameters, self.equations)
        # Differs between any two systems that need different kernels.
        self.identity = type(self).__name__ + sympy.srepr(parts)
        lines = self._lines("d{}/dt" if isinstance(self, Flow) else "next {}", self.equations)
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
            if name in self.angles or isinstance(self, Flow):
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


class Map(System):
    """A discrete system: `function(n, *state, **parameters)` returns the next state.

    `angles` gives the full turn of each variable that lives on a circle, as for a `Flow`. A
    variable whose equation ends in `% m` is such an angle without being declared.
    """

    def __repr__(self) -> str:
        return f"Map({self.name})"


class Flow(System):
    """A differential equation, integrated by classical Runge-Kutta with the fixed step `dt`.

    `function(t, *state, **parameters)` returns the rates of change. They may switch with time, as
    at the end of a school term: a step that holds a switch is split there.

    Args:
        dt: the step or, with a `period`, the largest step.
        period: of the forcing; a number, or an expression in the parameters such as "2*pi/omega".
            Each cell takes the largest step up to `dt` that divides its period. Analyses round
            `transient` and `duration` up to whole periods, and sample once a period by default.
        pulse: a function like the model that returns the new state. It acts at the end of each
            period, before any sample at that time. It may bring parameters of its own.
        angles: the full turn of each variable that lives on a circle, as {"theta": 2 * pi}.
            Analyses compare these on the circle; `orbit` keeps their whole turns.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        dt: float,
        *,
        period: float | str | None = None,
        pulse: Callable[..., Any] | None = None,
        angles: Mapping[str, float] | None = None,
    ) -> None:
        self.dt = positive_number("the step dt", dt)
        super().__init__(function, angles=angles)
        if pulse is not None:
            self._add_pulse(pulse)
        self._set_period(period)
        for condition in instants(self.equations, self.time, self.state):
            warn(
                f"the rates of a flow are not affected by {condition}, which differs only for an "
                "instant; for a jump of the state, give the Flow a period and a pulse"
            )

    def with_step(self, dt: float) -> "Flow":
        """The same equations and kernels with another step."""
        flow = copy.copy(self)
        flow.dt = positive_number("the step dt", dt)
        return flow

    def with_period(self, period: float | str | None) -> "Flow":
        """The same equations and kernels with another forcing period."""
        flow = copy.copy(self)
        flow._set_period(period)
        return flow

    def _set_period(self, period: float | str | None) -> None:
        if period is None:
            if self.pulse:
                raise InputError("a pulse acts at the end of each period, so give `period` too")
            self.period = None
            return
        if isinstance(period, str | sympy.Expr):
            self.period = parse("the period", str(period), self.parameters, kind="parameter")
            if self.period.free_symbols:
                # With 17 digits, so that its text tells any two periods apart.
                floats = self.period.atoms(sympy.Float)
                self.period = self.period.xreplace({x: sympy.Float(x, 17) for x in floats})
                return
            period = self.period if isinstance(period, str) else period
        self.period = sympy.Float(positive_number("the period", _as_float(period)), 17)

    def _add_pulse(self, function: Callable[..., Any]) -> None:
        try:
            pulse = trace(function)
        except InputError as error:
            raise InputError(f"in the pulse: {error}") from None
        if pulse.state != self.state:
            raise InputError(
                f"the pulse takes ({', '.join(x.name for x in pulse.state)}) after time; it must "
                f"take the model's variables ({', '.join(self.variables)})"
            )
        for symbol, (name, default) in zip(pulse.parameters, pulse.defaults.items(), strict=True):
            known = self.defaults.get(name)
            if symbol == self.time:
                raise InputError(f"{name} is time in the model, but a parameter of the pulse")
            used = any(image.has(symbol) for image in pulse.equations)
            if used and None not in (known, default) and known != default:
                raise InputError(
                    f"the default of {name} is {known} in the model but {default} in the pulse"
                )
            if name not in self.defaults:
                self.parameters += (symbol,)
            self.defaults[name] = default if known is None else known
        self.pulse = tuple(image.xreplace({pulse.time: self.time}) for image in pulse.equations)
        self._describe()

    def __repr__(self) -> str:
        period = self.declarations.get("forcing_period")
        return f"Flow({self.name}, dt={self.dt!r}{f', period={period}' if period else ''})"


def _as_float(value: Any) -> Any:
    """SymPy's 2 * pi is a number too."""
    return float(value) if isinstance(value, sympy.Expr) and value.is_comparable else value
