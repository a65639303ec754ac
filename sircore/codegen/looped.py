"""A large model's step, which invokes its equations as a subroutine and loops over its tangents."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy

from sircore.codegen.block_layout import Tangents
from sircore.codegen.emitter import Names
from sircore.codegen.subroutines import compiled
from sircore.codegen.writer import PASSES, RungeKuttaStage, Writer, orthogonal_to, rescaled
from sircore.jit.program import Invoke, Operand, Scope
from sircore.symbolic.traversal import depends_on

if TYPE_CHECKING:
    from sircore.systems import System


class _EntryRows(NamedTuple):
    """The rows that belong to one variable, or to one entry of a tangent vector."""

    home: str  # between steps
    staged: str  # at the present stage
    slope: str  # its rate there, or its image
    total: str  # the weighted sum of its rates so far


class LoopedWriter(Writer):
    """The tangent vectors stay in the block.

    The subroutine takes vectors in all variables. Entries outside the positions are never written,
    and so stay 0.
    """

    def __init__(self, system: System, tangents: Tangents) -> None:
        super().__init__(system, tangents)
        height, first = tangents.count * len(system.state), self.first_free_row
        self._staged, self._slopes, self._totals = (first + k * height for k in range(3))
        self._vectors = {"source": self._staged, "target": self._slopes, "count": tangents.count}
        self._state_totals = first + 3 * height
        self.first_free_row = self._state_totals + len(system.state)
        self.preparation = [Invoke(self.compiled.prepare)]

    def evaluate(
        self, scope: Scope, expressions: Sequence[sympy.Expr], state: Sequence[str], clock: Names
    ) -> list[str]:
        if not depends_on(sympy.Tuple(*expressions), frozenset(self.system.state)):
            return super().evaluate(scope, expressions, state, clock)
        found, size = list[str](), len(state)
        for k in range(0, len(expressions), size):
            some = compiled(self.system.structure, tuple(expressions[k : k + size]))
            found += some.values(scope, state, clock)
        return found

    def images(
        self, scope: Scope, equations: Sequence[sympy.Expr], time: str, where: str | None = None
    ) -> dict[str, str]:
        own = self.compiled
        if equations != self.equations:
            own = compiled(self.system.structure, tuple(equations), slopes=True)
        self._stage_vectors(scope)
        images = own.values(scope, self.state, {self.system.time: time}, **self._vectors)
        for each, entry in self._entries(scope):
            _replace(each, entry.home, each.call("load", entry.slope), where)
        return dict(zip(self.state, images, strict=True))

    def stage(
        self, scope: Scope, stage: RungeKuttaStage, point: Sequence[str], where: str | None
    ) -> tuple[list[str], dict[str, str]]:
        layout = self.layout
        if stage.number == 0:
            for row, name in enumerate(point):
                scope.store(row, name)
                scope.store(layout.point + row, name)
            self._stage_vectors(scope)
        self.compiled.invoke(scope, stage.clock, **self._vectors)
        reach = self.emitter(scope, point, stage.clock).value(stage.reach)
        with scope.loop(layout.dimension) as (each, k):
            firsts = 0, layout.point, layout.values, self._state_totals
            entry = _EntryRows(*(each.call("plus", k, row) for row in firsts))
            each.store(entry.staged, _advanced(each, stage, entry, reach))
        for each, entry in self._entries(scope):
            if stage.is_last:
                _replace(each, entry.home, _advanced(each, stage, entry, reach), where)
            else:
                each.store(entry.staged, _advanced(each, stage, entry, reach))
        return _loaded(scope, range(layout.point, layout.values)), {}

    def flush_tangents(self, scope: Scope) -> None:
        for each, entry in self._entries(scope):
            each.store(entry.home, each.call("flush", each.call("load", entry.home)))

    def renormalised(self, scope: Scope, where: str | None = None) -> dict[str, str]:
        if not self.tangents.count:
            return {}
        layout = self.layout
        with scope.loop(self.tangents.count) as (each, j):
            if self.tangents.orthogonal and self.tangents.count > 1:
                with each.loop(PASSES) as (sweep, _), sweep.loop(j) as (pair, i):
                    rows, earlier = (self._rows(pair, layout.tangents, k) for k in (j, i))
                    vector = orthogonal_to(pair, _loaded(pair, rows), _loaded(pair, earlier))
                    for row, entry in zip(rows, vector, strict=True):
                        _replace(pair, row, entry, where)
            rows, seeds = (self._rows(each, first, j) for first in (layout.tangents, layout.seeds))
            rows.append(each.call("plus", j, layout.scales))
            *vector, scale = _loaded(each, rows)
            vector, scale = rescaled(each, vector, scale, seeds)
            for row, entry in zip(rows, [*vector, scale], strict=True):
                _replace(each, row, entry, where)
        return {}

    def _stage_vectors(self, scope: Scope) -> None:
        for each, entry in self._entries(scope):
            each.store(entry.staged, each.call("load", entry.home))

    def _rows(self, scope: Scope, first: int, vector: str) -> list[str]:
        size = len(self.tangents.positions)
        offset = scope.call("times", vector, size)
        return [scope.call("plus", offset, first + k) for k in range(size)]

    def _entries(self, scope: Scope) -> Iterator[tuple[Scope, _EntryRows]]:
        """Loops over all entries of all vectors: one for each run of adjacent positions."""
        positions, size = self.tangents.positions, self.layout.dimension
        if not self.tangents.count:
            return
        with scope.loop(self.tangents.count) as (vector, j):
            packed, spread = (vector.call("times", j, n) for n in (len(positions), size))
            for skipped, group in itertools.groupby(enumerate(positions), lambda x: x[1] - x[0]):
                run = [k for k, _ in group]
                with vector.loop(start=run[0], stop=run[-1] + 1) as (each, k):
                    home = each.call("plus", each.call("plus", packed, k), self.layout.tangents)
                    place = each.call("plus", each.call("plus", spread, k), skipped)
                    firsts = self._staged, self._slopes, self._totals
                    yield each, _EntryRows(home, *(each.call("plus", place, row) for row in firsts))


def _advanced(scope: Scope, stage: RungeKuttaStage, entry: _EntryRows, reach: str) -> str:
    """An entry at the next stage, or at the end of the step. Its rate is added to its total."""
    start, slope = _loaded(scope, [entry.home, entry.slope])
    total = slope
    if stage.number:
        earlier = scope.call("load", entry.total)
        total = scope.call("fma", scope.number(stage.weight), slope, earlier)
    if not stage.is_last:
        scope.store(entry.total, total)
    return scope.call("fma", reach, total if stage.is_last else slope, start)


def _loaded(scope: Scope, rows: Sequence[Operand]) -> list[str]:
    return [scope.call("load", row) for row in rows]


def _replace(scope: Scope, row: Operand, value: str, where: str | None) -> None:
    if where:
        value = scope.call("select", where, value, scope.call("load", row))
    scope.store(row, value)
