"""A differential equation, with its step, its forcing period and its pulse."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

import sympy

from sircore.checks import positive_number
from sircore.compiler.switches import instants
from sircore.compiler.tracing import trace
from sircore.errors import InputError, warn
from sircore.expressions import parse
from sircore.systems.base import System, as_float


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

    _continuous = True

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
        self.period = sympy.Float(positive_number("the period", as_float(period)), 17)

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
