"""A kernel's intermediate representation: a list of statements, before it is lowered to LLVM.

Values have names. Every kernel is `kernel(block, first, step, stop)`, and can read the three
integers by those names. The operations are listed in `vector_operations`.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sircore.core.fingerprints import digest

Operand = str | int  # a name, or an integer as it stands


class Call(NamedTuple):
    result: str
    operation: str
    operands: tuple[Operand, ...]


class Constant(NamedTuple):
    """Defines a value that is the same number in every lane."""

    result: str
    value: float


class Store(NamedTuple):
    row: Operand
    value: str


class Assignment(NamedTuple):
    """Sets several variables at once, each from the values before the statement."""

    names: tuple[str, ...]
    values: tuple[str, ...]


class If(NamedTuple):
    """Runs its body in all lanes, if its condition holds in any."""

    condition: str
    body: list[Statement]


class Loop(NamedTuple):
    """Runs its body while `counter` counts from `start` to just before `stop`."""

    counter: str
    start: Operand
    stop: Operand
    body: list[Statement]
    next_count: str | None = None  # computed by the body; by default the count goes up by 1
    going: str | None = None  # a mask: the loop ends after a pass that leaves it in no lane


@dataclass(frozen=True, eq=False, repr=False)
class Subroutine:
    """A kernel that others invoke on their block. It is compiled once for all of them."""

    statements: Sequence[Statement]

    @functools.cached_property
    def name(self) -> str:
        return digest(repr(self.statements))

    def __repr__(self) -> str:
        return self.name


class Invoke(NamedTuple):
    subroutine: Subroutine
    arguments: tuple[Operand, Operand, Operand] = (0, 0, 0)


Statement = Call | Constant | Store | Assignment | If | Loop | Invoke


def flattened(statements: Iterable[Statement]) -> Iterator[Statement]:
    """Every statement, including those nested in conditionals and loops."""
    for statement in statements:
        yield statement
        if isinstance(statement, If | Loop):
            yield from flattened(statement.body)


def operation_count(statements: Iterable[Statement]) -> int:
    """The number of operations as written, so that the body of a loop counts once."""
    return sum(isinstance(statement, Call) for statement in flattened(statements))


def reads(statements: Iterable[Statement]) -> dict[Operand, None]:
    """The names that statements take their operands from, in the order of their first use."""
    found: list[Operand] = []
    for statement in flattened(statements):
        match statement:
            case Call(operands=names) | Assignment(values=names):
                found += names
            case Store(value=name) | If(condition=name):
                found.append(name)
    return dict.fromkeys(found)


def with_loads(statements: Iterable[Statement], rows: Mapping[str, Operand]) -> list[Statement]:
    """The statements, with each of these names loaded from its row just before its first use."""
    waiting, result = dict(rows), list[Statement]()
    for statement in statements:
        needed = [name for name in reads([statement]) if isinstance(name, str) and name in waiting]
        result += [*(Call(name, "load", (waiting.pop(name),)) for name in needed), statement]
    return result


class Scope:
    """Builds a run of statements, in which each common subexpression is computed once."""

    def __init__(self, counter: Iterator[int] | None = None) -> None:
        self.counter = counter or itertools.count()
        self.statements: list[Statement] = []
        self._known: dict[object, str] = {}

    def call(self, operation: str, *operands: Operand) -> str:
        if (key := (operation, operands)) not in self._known:
            self.statements.append(Call(self._new_name(key), operation, operands))
        return self._known[key]

    def number(self, value: float) -> str:
        # As text, since 0.0 equals -0.0 and NaN equals nothing.
        if (key := repr(float(value))) not in self._known:
            self.statements.append(Constant(self._new_name(key), float(value)))
        return self._known[key]

    def _new_name(self, key: object) -> str:
        self._known[key] = f"v{next(self.counter)}"
        return self._known[key]

    def fold(self, operation: str, operands: Iterable[str]) -> str:
        return functools.reduce(lambda a, b: self.call(operation, a, b), operands)

    def dot(self, left: Sequence[str], right: Sequence[str]) -> str:
        total = self.call("mul", left[0], right[0])
        for a, b in zip(left[1:], right[1:], strict=True):
            total = self.call("fma", a, b, total)
        return total

    def assign(self, names: Iterable[str], values: Iterable[str]) -> None:
        """Set all the names at once, and forget the subexpressions, which may have read them."""
        if changed := [(n, v) for n, v in zip(names, values, strict=True) if n != v]:
            self.statements.append(Assignment(*zip(*changed, strict=True)))
            self._known.clear()

    def store(self, row: Operand, value: str) -> None:
        self.write(Store(row, value))

    def write(self, statement: Statement) -> None:
        """Add a statement that may change the block, so that no earlier load is used again."""
        self.statements.append(statement)
        self._known.clear()

    @contextlib.contextmanager
    def loop(self, stop: Operand, start: Operand = 0) -> Iterator[tuple[Scope, str]]:
        """The body of a loop, and its counter."""
        body, counter = Scope(self.counter), f"k{next(self.counter)}"
        yield body, counter
        self.write(Loop(counter, start, stop, body.statements))
