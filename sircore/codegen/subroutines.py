"""Expressions as subroutines, which are compiled once however many stages and kernels use them.

Each reads the layout's `point` and the clock, and writes to its `values`. One with slopes also
takes (first row of some vectors, first row for their images, number of vectors), and multiplies
each vector by the Jacobian, by forward differentiation.
"""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy

from sircore.codegen.block_layout import Layout, Tangents
from sircore.codegen.emitter import ORIGIN, STEP, Emitter, Names
from sircore.codegen.sinusoids import without_sinusoids
from sircore.core.errors import InputError
from sircore.jit.interleaving import interleaved
from sircore.jit.program import (
    Call,
    Constant,
    Invoke,
    Loop,
    Operand,
    Scope,
    Statement,
    Store,
    Subroutine,
    operation_count,
    reads,
    with_loads,
)
from sircore.systems.structure import Equations, Structure

# Bounds LLVM's time, which grows faster than the code. It admits 256 variables that all interact.
MAX_OPERATIONS = 300_000


class Setup(Emitter):
    """Emits the terms that depend on parameters alone. `rows` says where its inputs are."""

    def __init__(self, structure: Structure) -> None:
        inputs = enumerate([*structure.symbols, STEP, ORIGIN], len(structure.state))
        names = {symbol: (f"p{row}", row) for row, symbol in inputs}
        super().__init__(Scope(), {symbol: name for symbol, (name, _) in names.items()})
        self.rows = dict(names.values())

    def hoisted(self, users: Iterable[Statement], first_row: int) -> dict[str, int]:
        """A row for each of its terms that other statements read."""
        read = reads(users)
        defined = (x.result for x in self.scope.statements if isinstance(x, Call | Constant))
        return {name: row for row, name in enumerate(filter(read.__contains__, defined), first_row)}

    def storing(self, hoisted: dict[str, int]) -> list[Statement]:
        """The statements that compute those terms and store them."""
        statements: list[Statement] = []
        for statement in self.scope.statements:
            statements.append(statement)
            if isinstance(statement, Call | Constant) and statement.result in hoisted:
                statements.append(Store(hoisted[statement.result], statement.result))
        return with_loads(statements, self.rows)


class Compiled(NamedTuple):
    """Some expressions as a subroutine."""

    subroutine: Subroutine
    prepare: Subroutine  # stores the hoisted terms, for as long as the parameters stay
    layout: Layout  # valid up to the workspace's first row, which all kernels have in common
    workspace_height: int
    clock_rows: dict[sympy.Symbol, int]
    size: int  # the number of expressions
    operations: int  # for the values
    slope_operations: int  # for each vector

    def values(self, scope: Scope, point: Sequence[str], clock: Names, **vectors: int) -> list[str]:
        """The values at a point. Any `vectors` are as for `invoke`."""
        for row, name in enumerate(point, self.layout.point):
            scope.store(row, name)
        self.invoke(scope, clock, **vectors)
        return [scope.call("load", self.layout.values + k) for k in range(self.size)]

    def invoke(
        self, scope: Scope, clock: Names, *, source: int = 0, target: int = 0, count: int = 0
    ) -> None:
        """Evaluate at the block's point, and take `count` vectors from one row on to another."""
        for symbol, row in self.clock_rows.items():
            if symbol in clock:
                scope.store(row, clock[symbol])
        scope.write(Invoke(self.subroutine, (source, target, count)))


def compiled_equations(structure: Structure) -> Compiled:
    """The system's own equations. Only these have hoisted terms, which fill the workspace."""
    return compiled(structure, without_sinusoids(structure)[0], slopes=True, hoist=True)


@functools.lru_cache(maxsize=128)
def compiled(
    structure: Structure, expressions: Equations, *, slopes: bool = False, hoist: bool = False
) -> Compiled:
    """At most as many expressions as there are variables."""
    state, setup = structure.state, Setup(structure)
    layout = Layout.of(len(state), len(structure.symbols), Tangents())
    clock = [structure.time, *(sinusoid.symbol for sinusoid in without_sinusoids(structure)[1])]
    clock_rows = {symbol: row for row, symbol in enumerate(clock, layout.workspace)}
    rows = {symbol: row for row, symbol in enumerate(state, layout.point)} | clock_rows

    scope, each = Scope(setup.scope.counter), Scope(setup.scope.counter)
    if not hoist:
        setup.scope = scope
    # LLVM would copy the numbers of a constant matrix to the stack at each invocation.
    names = {symbol: f"x{row}" for symbol, row in rows.items()}
    at_point = Emitter(scope, names, state, setup, hoist_numbers=True)
    for row, expression in enumerate(expressions, layout.values):
        scope.statements.append(Store(row, at_point.value(expression)))
    places, entries = Scope(scope.counter), dict[str, Operand]()
    if slopes:
        offset = places.call("times", "vector", len(state))
        source, target = (places.call("plus", offset, row) for row in ("first", "step"))
        entries = {f"u{k}": places.call("plus", source, k) for k in range(len(state))}
        along = Emitter(each, {}, state, at_point, hoist_numbers=True)
        tangent = dict(zip(state, entries, strict=True))
        for k, expression in enumerate(expressions):
            slope = along.slope(expression, tangent)
            each.statements.append(Store(places.call("plus", target, k), slope))

    first_free = layout.workspace + len(clock)
    hoisted = setup.hoisted([*scope.statements, *each.statements], first_free) if hoist else {}
    inputs = setup.rows | hoisted | {f"x{row}": row for row in rows.values()}
    body = [*places.statements, *with_loads(interleaved(each.statements), inputs | entries)]
    loop = Loop("vector", start=0, stop="stop", body=body)
    values = with_loads(interleaved(scope.statements), inputs)
    return Compiled(
        subroutine=Subroutine(within_limit([*values, loop])),
        prepare=Subroutine(setup.storing(hoisted) if hoist else []),
        layout=layout,
        workspace_height=len(clock) + len(hoisted),
        clock_rows=clock_rows,
        size=len(expressions),
        operations=operation_count(scope.statements),
        slope_operations=operation_count(each.statements),
    )


def within_limit(statements: list[Statement]) -> list[Statement]:
    if (count := operation_count(statements)) > MAX_OPERATIONS:
        raise InputError(
            f"the model needs a kernel of {count:,} operations; the limit is "
            f"{MAX_OPERATIONS:,}. Simplify the equations"
        )
    return statements
