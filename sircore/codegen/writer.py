"""The parts of a kernel: a step of a map or of RK4, its tangents, and their renormalisation."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy

from sircore.codegen.block_layout import Layout, Tangents
from sircore.codegen.emitter import Emitter, Names
from sircore.jit.program import Call, Constant, Scope
from sircore.symbolic.derivatives import derivative

if TYPE_CHECKING:
    from sircore.systems import System

STEP = sympy.Dummy("dt", positive=True)
_ORIGIN = sympy.Dummy("origin", real=True)


class Stages(NamedTuple):
    """What one step of RK4 has computed."""

    points: list[list[str]]  # the states at its four stages
    updates: dict[str, str]  # the new value of each carried name


class Writer:
    """Emits the parts of a kernel, which share one supply of names and their hoisted terms.

    The names in `state`, `entries` (of the tangent `vectors`) and `scales` are carried by its loop.
    """

    def __init__(self, system: System, tangents: Tangents) -> None:
        self.system, self.tangents = system, tangents
        self.layout = Layout.of(len(system.state), len(system.parameters), tangents)
        self.equations = system.equations
        self.sinusoids: list[_Sinusoid] = []
        self.state = [f"x{k}" for k in range(len(system.state))]
        self.vectors = [[f"u{j}_{k}" for k in tangents.positions] for j in range(tangents.count)]
        self.entries = list(itertools.chain(*self.vectors))
        self.scales = [f"scale{j}" for j in range(tangents.count)]
        scope = Scope()
        rows = enumerate([*system.parameters, STEP, _ORIGIN], self.layout.parameters)
        self.setup = Emitter(scope, {p: scope.call("load", row) for row, p in rows})

    def new_scope(self) -> Scope:
        return Scope(self.setup.scope.counter)

    def emitter(self, scope: Scope, state: Sequence[str], clock: Names) -> Emitter:
        names = {**dict(zip(self.system.state, state, strict=True)), **clock}
        return Emitter(scope, names, self.system.state, self.setup)

    def values(
        self, scope: Scope, expressions: Iterable[sympy.Expr], state: Sequence[str], time: str
    ) -> list[str]:
        emitter = self.emitter(scope, state, {self.system.time: time})
        return [emitter.value(expression) for expression in expressions]

    def time(self, scope: Scope, step: str, half_steps: int = 0) -> str:
        steps = scope.call("splat", step, half_steps)
        own_steps = scope.call("add", steps, self.setup.value(_ORIGIN))
        return self.after_t0(scope, scope.call("mul", own_steps, self.setup.value(STEP)))

    def after_t0(self, scope: Scope, elapsed: str) -> str:
        t0 = self.system.t0
        return scope.call("add", scope.number(t0), elapsed) if t0 else elapsed

    def stage_times(self, scope: Scope) -> list[str]:
        """The start, the middle and the end of step `n`."""
        return [self.time(scope, "n", half_steps) for half_steps in range(3)]

    def hoisted_into(self, scopes: Iterable[Scope], first_row: int) -> dict[int, str]:
        """A row for each term of the set-up that the scopes read."""
        read = {name for scope in scopes for name in scope.reads()}
        setup = self.setup.scope.statements
        defined = (term.result for term in setup if isinstance(term, Call | Constant))
        return dict(enumerate((name for name in defined if name in read), first_row))

    def directions(
        self, equations: Sequence[sympy.Expr], entries: Sequence[str]
    ) -> Iterator[tuple[sympy.Expr, Names]]:
        """For each entry of the tangent vectors, its equation and the vector that it is part of."""
        positions, names = self.tangents.positions, iter(entries)
        for _ in range(self.tangents.count):
            tangent = {self.system.state[k]: next(names) for k in positions}
            yield from ((equations[k], tangent) for k in positions)

    def images(self, scope: Scope, equations: Sequence[sympy.Expr], time: str) -> dict[str, str]:
        """The state and the tangent vectors after a step of a map, or after a pulse."""
        emitter = self.emitter(scope, self.state, {self.system.time: time})
        images = [emitter.value(equation) for equation in equations]
        images += [emitter.slope(*pair) for pair in self.directions(equations, self.entries)]
        return dict(zip([*self.state, *self.entries], images, strict=True))

    def anchor_sinusoids(self, scope: Scope) -> list[str]:
        """Take sinusoids of time out of the equations; returns the names that carry them."""
        time = self.system.time
        emitter = Emitter(scope, {time: self.time(scope, "step")}, outer=self.setup)
        names, values = [], []
        for wave in sympy.ordered(sympy.Tuple(*self.equations).atoms(sympy.sin, sympy.cos)):
            phase = wave.args[0]
            if phase.has(*self.system.state) or not phase.has(time):
                continue
            if not phase.is_polynomial(time) or phase.diff(time).has(time):
                continue
            turn = phase.diff(time) * STEP / 4
            chord, k = 2 * sympy.sin(turn), len(self.sinusoids)
            curvature = self.setup.value(chord**2)
            self.sinusoids.append(_Sinusoid(sympy.Dummy(), f"wave{k}", f"rise{k}", curvature))
            earlier = phase - turn
            slope = sympy.cos(earlier) if wave.func is sympy.sin else -sympy.sin(earlier)
            names += [f"wave{k}", f"rise{k}"]
            values += [emitter.value(wave), emitter.value(chord * slope)]
            replacement = {wave: self.sinusoids[-1].symbol}
            self.equations = tuple(equation.xreplace(replacement) for equation in self.equations)
        scope.assign(names, values)
        return names

    def clocks(self, scope: Scope) -> tuple[list[Names], dict[str, str]]:
        """Time and sinusoids at a step's start, middle and end, and the sinusoids' next state."""
        time = self.system.time
        timed = any(equation.has(time) for equation in self.equations)
        clocks = [{time: t} for t in self.stage_times(scope)] if timed else [{}, {}, {}]
        ticks: dict[str, str] = {}
        for sinusoid in self.sinusoids:
            wave, rise = sinusoid.wave, sinusoid.rise
            clocks[0][sinusoid.symbol] = wave
            for clock in clocks[1:]:
                rise = scope.call("fnma", sinusoid.curvature, wave, rise)
                wave = clock[sinusoid.symbol] = scope.call("add", wave, rise)
            ticks |= {sinusoid.wave: wave, sinusoid.rise: rise}
        return [*clocks], ticks

    def runge_kutta(self, scope: Scope, clocks: Sequence[Names], length: sympy.Expr) -> Stages:
        """Emit a classical RK4 step. The tangents' rates are never formed, which saves operations.

        Their stages are summed directly, and the step is (u2 + 2 u3 + u4 - u) / 3 + dt k4 / 6.
        That rounds a little more, which is harmless for a tangent but not for the state.
        """
        (start, middle, end), state, entries = clocks, self.state, self.entries
        stages = [(start, 2, 1), (middle, 2, 2), (middle, 1, 2), (end, 6, 1)]
        point, vectors, total, blend = state, entries, list[str](), list[str]()
        points, divergence, trace = [], "divergence", self._trace()
        for stage, (clock, divisor, weight) in enumerate(stages):
            points.append(point)
            emitter, reach, last = self.emitter(scope, point, clock), length / divisor, stage == 3
            rates = [emitter.value(equation) for equation in self.equations]
            total = axpy(scope, total, scope.number(weight), rates) if total else rates
            point = axpy(scope, state, emitter.value(reach), total if last else rates)
            if trace is not None:
                share = emitter.value(length * weight / 6)
                divergence = scope.call("fma", share, emitter.value(trace), divergence)
            bases = entries
            if last:
                bases = [scope.call("mul", x, scope.number(1 / 3)) for x in blend]
            pairs = zip(bases, self.directions(self.equations, vectors), strict=True)
            vectors = [emitter.add_slope(base, reach, *direction) for base, direction in pairs]
            if stage == 0:
                blend = axpy(scope, vectors, scope.number(-1), entries)
            elif not last:
                blend = axpy(scope, blend, scope.number(divisor), vectors)
        updates = dict(zip([*state, *entries], [*point, *vectors], strict=True))
        return Stages(points, updates | ({} if trace is None else {"divergence": divergence}))

    def _trace(self) -> sympy.Expr | None:
        """The Jacobian's trace, if the exponents must add up to its mean."""
        if not self.tangents.whole_spectrum or self.system.pulse:
            return None
        state = self.system.state
        return sympy.Add(
            *(derivative(self.equations[k], state[k]) for k in self.tangents.positions)
        )

    def renormalised(self, scope: Scope) -> dict[str, str]:
        """Renormalise the tangents by Gram-Schmidt, with exact powers of two for square roots.

        A vector that a singular step sends to zero starts afresh, with a scale of minus infinity.
        """
        call, seeds = scope.call, itertools.count(self.layout.seeds)
        done: list[list[str]] = []
        new_scales = []
        for vector, scale in zip(self.vectors, self.scales, strict=True):
            # Twice, since rounding leaves a trace of the faster directions after one pass.
            for earlier in 2 * done if self.tangents.orthogonal else ():
                inverse = call("div", scope.number(-1), scope.dot(earlier, earlier))
                share = call("mul", scope.dot(earlier, vector), inverse)
                vector = axpy(scope, vector, share, earlier)
            size = scope.fold("larger", [call("Abs", entry) for entry in vector])
            lost, factor = call("equal", size, scope.number(0)), call("binary_rescale", size)
            fresh = [call("load", next(seeds)) for _ in vector]
            pairs = zip(fresh, vector, strict=True)
            done.append([call("select", lost, seed, call("mul", x, factor)) for seed, x in pairs])
            grown = call("add", scale, call("binary_exponent", size))
            new_scales.append(call("select", lost, scope.number(float("-inf")), grown))
        names, values = [*self.entries, *self.scales], itertools.chain(*done, new_scales)
        return dict(zip(names, values, strict=True))


class _Sinusoid(NamedTuple):
    """Reinsch's recurrence over half steps: rise -= curvature * wave, then wave += rise."""

    symbol: sympy.Symbol
    wave: str
    rise: str
    curvature: str


def axpy(scope: Scope, base: Sequence[str], by: str, along: Sequence[str]) -> list[str]:
    return [scope.call("fma", by, rate, x) for x, rate in zip(base, along, strict=True)]


def update(scope: Scope, values: dict[str, str], where: str | None = None) -> None:
    """Give names new values: in every lane, or only where a mask holds."""
    if where:
        values = {name: scope.call("select", where, new, name) for name, new in values.items()}
    scope.assign(values, values.values())
