"""The parts of a kernel: a step of a map or of RK4, its tangents, and their renormalisation."""

from __future__ import annotations

import abc
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy

from sircore.codegen.block_layout import Layout, Tangents
from sircore.codegen.emitter import ORIGIN, STEP, Emitter, Names
from sircore.codegen.sinusoids import without_sinusoids
from sircore.codegen.subroutines import Setup, compiled_equations
from sircore.jit.program import Operand, Scope, Statement
from sircore.symbolic.derivatives import derivative

if TYPE_CHECKING:
    from sircore.systems import System


class Stages(NamedTuple):
    """What one step of RK4 has computed."""

    points: list[list[str]]  # the states at its four stages
    updates: dict[str, str]  # the new value of each carried name


class RungeKuttaStage(NamedTuple):
    number: int  # from 0 to 3
    clock: Names
    reach: sympy.Expr  # from the start of the step to the next stage; after the last, a sixth
    weight: int  # of its rates in the step

    @property
    def is_last(self) -> bool:
        return self.number == 3


class Writer(abc.ABC):
    """Emits the parts of a kernel, which share one supply of names and their hoisted terms.

    Subclasses differ in where the equations and the tangent vectors are. What a method does not
    return as the new value of a carried name, it changes in the block, in the lanes `where`.
    """

    def __init__(self, system: System, tangents: Tangents) -> None:
        self.system, self.tangents = system, tangents
        self.equations, self.sinusoids = without_sinusoids(system.structure)
        self.compiled = compiled_equations(system.structure)
        self.layout = Layout.of(
            len(system.state), len(system.parameters), tangents, self.compiled.workspace_height
        )
        self.state = [f"x{k}" for k in range(len(system.state))]
        self.setup = Setup(system.structure)
        # The names that the kernel's loop carries, with their rows between calls.
        self.carried = {name: row for row, name in enumerate(self.state)}
        self.first_free_row = self.layout.private
        self.preparation: list[Statement] = []  # runs once, where a run begins

    @abc.abstractmethod
    def images(
        self, scope: Scope, equations: Sequence[sympy.Expr], time: str, where: str | None = None
    ) -> dict[str, str]:
        """The state and the tangent vectors after a step of a map, or after a pulse."""

    @abc.abstractmethod
    def stage(
        self, scope: Scope, stage: RungeKuttaStage, point: Sequence[str], where: str | None
    ) -> tuple[list[str], dict[str, str]]:
        """From one stage of RK4, the next stage's state and tangent vectors, or else the step's."""

    @abc.abstractmethod
    def flush_tangents(self, scope: Scope) -> None:
        """Set subnormal entries to 0."""

    @abc.abstractmethod
    def renormalised(self, scope: Scope, where: str | None = None) -> dict[str, str]:
        """Renormalise the tangents by Gram-Schmidt, with exact powers of two for square roots."""

    def new_scope(self) -> Scope:
        return Scope(self.setup.scope.counter)

    def emitter(self, scope: Scope, state: Sequence[str], clock: Names) -> Emitter:
        names = {**dict(zip(self.system.state, state, strict=True)), **clock}
        return Emitter(scope, names, self.system.state, self.setup)

    def evaluate(
        self, scope: Scope, expressions: Sequence[sympy.Expr], state: Sequence[str], clock: Names
    ) -> list[str]:
        return list(map(self.emitter(scope, state, clock).value, expressions))

    def values(
        self, scope: Scope, expressions: Iterable[sympy.Expr], state: Sequence[str], time: str
    ) -> list[str]:
        return self.evaluate(scope, tuple(expressions), state, {self.system.time: time})

    def time(self, scope: Scope, step: str, half_steps: int = 0) -> str:
        steps = scope.call("splat", step, half_steps)
        own_steps = scope.call("add", steps, self.setup.value(ORIGIN))
        return self.after_t0(scope, scope.call("mul", own_steps, self.setup.value(STEP)))

    def after_t0(self, scope: Scope, elapsed: str) -> str:
        t0 = self.system.t0
        return scope.call("add", scope.number(t0), elapsed) if t0 else elapsed

    def stage_times(self, scope: Scope) -> list[str]:
        """The start, the middle and the end of step `n`."""
        return [self.time(scope, "n", half_steps) for half_steps in range(3)]

    def clock_at(self, scope: Scope, time: str) -> Names:
        """A time with its sinusoids, evaluated afresh."""
        emitter = Emitter(scope, {self.system.time: time}, outer=self.setup)
        return {self.system.time: time} | {x.symbol: emitter.value(x.wave) for x in self.sinusoids}

    def anchor_sinusoids(self, scope: Scope) -> list[str]:
        """Begin the sinusoids' recurrence at `step`; returns the names that carry it."""
        emitter = Emitter(scope, {self.system.time: self.time(scope, "step")}, outer=self.setup)
        values = {}
        for k, sinusoid in enumerate(self.sinusoids):
            values[f"wave{k}"] = emitter.value(sinusoid.wave)
            values[f"rise{k}"] = emitter.value(sinusoid.rise)
        update(scope, values)
        return list(values)

    def clocks(self, scope: Scope) -> tuple[list[Names], dict[str, str]]:
        """Time and sinusoids at a step's start, middle and end, and the sinusoids' next state."""
        time = self.system.time
        timed = any(equation.has(time) for equation in self.equations)
        clocks = [{time: t} for t in self.stage_times(scope)] if timed else [{}, {}, {}]
        ticks: dict[str, str] = {}
        for k, sinusoid in enumerate(self.sinusoids):
            wave, rise = f"wave{k}", f"rise{k}"
            clocks[0][sinusoid.symbol] = wave
            for clock in clocks[1:]:
                rise = scope.call("fnma", self.setup.value(sinusoid.curvature), wave, rise)
                wave = clock[sinusoid.symbol] = scope.call("add", wave, rise)
            ticks |= {f"wave{k}": wave, f"rise{k}": rise}
        return [*clocks], ticks

    def runge_kutta(
        self, scope: Scope, clocks: Sequence[Names], length: sympy.Expr, where: str | None = None
    ) -> Stages:
        """Emit a classical RK4 step."""
        (start, middle, end), state = clocks, self.state
        tableau = [(start, 2, 1), (middle, 2, 2), (middle, 1, 2), (end, 6, 1)]
        point, points = state, []
        divergence, trace = "divergence", self._trace()
        for number, (clock, divisor, weight) in enumerate(tableau):
            points.append(point)
            if trace is not None:
                [value] = self.evaluate(scope, (trace,), point, clock)
                share = self.emitter(scope, point, clock).value(length * weight / 6)
                divergence = scope.call("fma", share, value, divergence)
            stage = RungeKuttaStage(number, clock, length / divisor, weight)
            point, vectors = self.stage(scope, stage, point, where)
        updates = dict(zip(state, point, strict=True)) | vectors
        return Stages(points, updates | ({} if trace is None else {"divergence": divergence}))

    def _trace(self) -> sympy.Expr | None:
        """The Jacobian's trace, if the exponents must add up to its mean."""
        if not self.tangents.whole_spectrum or self.system.pulse:
            return None
        state = self.system.state
        return sympy.Add(
            *(derivative(self.equations[k], state[k]) for k in self.tangents.positions)
        )


# Gram-Schmidt is done twice, since rounding leaves a trace of the faster directions after one pass.
PASSES = 2


def orthogonal_to(scope: Scope, vector: Sequence[str], earlier: Sequence[str]) -> list[str]:
    inverse = scope.call("div", scope.number(-1), scope.dot(earlier, earlier))
    return axpy(scope, vector, scope.call("mul", scope.dot(earlier, vector), inverse), earlier)


def rescaled(
    scope: Scope, vector: Sequence[str], scale: str, seed_rows: Iterable[Operand]
) -> tuple[list[str], str]:
    """The vector times the power of two that brings it to about 1, and its new scale.

    A vector that a singular step has sent to zero starts afresh, with a scale of minus infinity.
    """
    call = scope.call
    size = scope.fold("larger", [call("Abs", entry) for entry in vector])
    lost, factor = call("equal", size, scope.number(0)), call("binary_rescale", size)
    pairs = zip(seed_rows, vector, strict=True)
    vector = [call("select", lost, call("load", row), call("mul", x, factor)) for row, x in pairs]
    grown = call("add", scale, call("binary_exponent", size))
    return vector, call("select", lost, scope.number(float("-inf")), grown)


def axpy(scope: Scope, base: Sequence[str], by: str, along: Sequence[str]) -> list[str]:
    return [scope.call("fma", by, rate, x) for x, rate in zip(base, along, strict=True)]


def update(scope: Scope, values: dict[str, str], where: str | None = None) -> None:
    """Give names new values: in every lane, or only where a mask holds."""
    if where:
        values = {name: scope.call("select", where, new, name) for name, new in values.items()}
    scope.assign(values, values.values())
