"""A small model's step, written out whole so that its state and tangents stay in registers."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import sympy

from sircore.codegen.block_layout import Tangents
from sircore.codegen.emitter import Names
from sircore.codegen.writer import (
    PASSES,
    RungeKuttaStage,
    Writer,
    axpy,
    orthogonal_to,
    rescaled,
    update,
)
from sircore.jit.program import Scope

if TYPE_CHECKING:
    from sircore.systems import System


class UnrolledWriter(Writer):
    """The entries of the tangent vectors, and their scales, are names that the loop carries."""

    def __init__(self, system: System, tangents: Tangents) -> None:
        super().__init__(system, tangents)
        self._vectors = [[f"u{j}_{k}" for k in tangents.positions] for j in range(tangents.count)]
        self._entries = list(itertools.chain(*self._vectors))
        self._scales = [f"scale{j}" for j in range(tangents.count)]
        rows = enumerate([*self._entries, *self._scales], self.layout.tangents)
        self.carried |= {name: row for row, name in rows}
        # Within a step: the entries at the present stage, and sums of them and of the rates.
        self._staged, self._blend, self._total = self._entries, list[str](), list[str]()

    def images(
        self, scope: Scope, equations: Sequence[sympy.Expr], time: str, where: str | None = None
    ) -> dict[str, str]:
        emitter = self.emitter(scope, self.state, {self.system.time: time})
        images = [emitter.value(equation) for equation in equations]
        images += [emitter.slope(*pair) for pair in self._directions(equations, self._entries)]
        return dict(zip([*self.state, *self._entries], images, strict=True))

    def stage(
        self, scope: Scope, stage: RungeKuttaStage, point: Sequence[str], where: str | None
    ) -> tuple[list[str], dict[str, str]]:
        """The tangents' rates are never formed, which saves operations.

        Their stages are summed directly, and the step is (u2 + 2 u3 + u4 - u) / 3 + dt k4 / 6.
        That rounds a little more, which is harmless for a tangent but not for the state.
        """
        emitter, bases = self.emitter(scope, point, stage.clock), self._entries
        rates = [emitter.value(equation) for equation in self.equations]
        weight = scope.number(stage.weight)
        self._total = axpy(scope, self._total, weight, rates) if stage.number else rates
        along = self._total if stage.is_last else rates
        point = axpy(scope, self.state, emitter.value(stage.reach), along)
        if stage.is_last:
            bases = [scope.call("mul", x, scope.number(1 / 3)) for x in self._blend]
        directions = self._directions(self.equations, self._staged if stage.number else bases)
        pairs = zip(bases, directions, strict=True)
        self._staged = [emitter.add_slope(base, stage.reach, *each) for base, each in pairs]
        if stage.number == 0:
            self._blend = axpy(scope, self._staged, scope.number(-1), self._entries)
        elif not stage.is_last:
            self._blend = axpy(scope, self._blend, scope.number(3 - stage.number), self._staged)
        return point, dict(zip(self._entries, self._staged, strict=True))

    def flush_tangents(self, scope: Scope) -> None:
        update(scope, {name: scope.call("flush", name) for name in self._entries})

    def renormalised(self, scope: Scope, where: str | None = None) -> dict[str, str]:
        done, scales, size = list[list[str]](), [], len(self.tangents.positions)
        for j, (vector, scale) in enumerate(zip(self._vectors, self._scales, strict=True)):
            for earlier in PASSES * done if self.tangents.orthogonal else ():
                vector = orthogonal_to(scope, vector, earlier)
            seeds = range(self.layout.seeds + j * size, self.layout.seeds + (j + 1) * size)
            vector, scale = rescaled(scope, vector, scale, seeds)
            done.append(vector)
            scales.append(scale)
        names, values = [*self._entries, *self._scales], itertools.chain(*done, scales)
        return dict(zip(names, values, strict=True))

    def _directions(
        self, equations: Sequence[sympy.Expr], entries: Sequence[str]
    ) -> Iterator[tuple[sympy.Expr, Names]]:
        """For each entry of the tangent vectors, its equation and the vector that it is part of."""
        positions, names = self.tangents.positions, iter(entries)
        for _ in range(self.tangents.count):
            tangent = {self.system.state[k]: next(names) for k in positions}
            yield from ((equations[k], tangent) for k in positions)
