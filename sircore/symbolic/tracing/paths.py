"""Follow both outcomes of each truth test in a model, and join the results into Piecewise."""

import functools
import itertools
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from sircore.symbolic.conditions import as_condition, choose
from sircore.symbolic.tracing import bytecode
from sircore.symbolic.tracing.equations import in_known_terms
from sircore.symbolic.tracing.lookups import MAX_PATHS
from sircore.symbolic.tracing.operators import Untraceable, call_model

MAX_TESTS = 100  # along one path; a loop that ends by the value of an argument has no bound
_LARGEST_CONDITION = 2000  # nodes; a loop can double them at each turn

RELATIONS = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}
# On numbers too, these end a path: a guard, a missing key, or an `if` without its `else`.
_DEAD_ENDS = (ValueError, AssertionError, LookupError, ArithmeticError, UnboundLocalError)
_TOO_MANY = (
    f"the model has too many branches to follow ({MAX_PATHS} paths of {MAX_TESTS} tests each), or "
    "a loop that ends by the value of an argument; write np.where(condition, a, b) in place of "
    "`if`, and give each loop a fixed length"
)
_SKIPPED_TEST = (
    "the model skips a test that it made in an earlier call, so it has hidden state, such as a "
    "cache around a helper; make it depend on its arguments alone"
)

Equations = tuple[sympy.Expr, ...]
Outcomes = dict[Boolean, bool]


def explore(
    call: Callable[[], Any], convert: Callable[[Any], Equations], arguments: Sequence[sympy.Symbol]
) -> Equations:
    """Join `convert(call())` over all paths. The equations are undefined where the model raises.

    Call it within `python_operators`.
    """
    paths, errors = itertools.count(1), list[Exception]()

    def follow(given: Outcomes) -> Equations | None:
        if next(paths) > MAX_PATHS:
            raise Untraceable(_TOO_MANY)
        path, result = _ExecutionPath(given), None
        try:
            returned = call_model(call, path.decide, arguments)
        except _DEAD_ENDS as error:
            if not _is_deliberate(error):
                raise
            errors.append(error)
        else:
            if returned is not None or not path.outcomes:
                result = convert(returned)
        if not path.asked >= given.keys():
            raise Untraceable(_SKIPPED_TEST)
        for condition, earlier in reversed(path.forks):
            result = _join(condition, result, follow(earlier | {condition: False}))
        return result

    equations = follow({})
    if equations is None and errors:
        raise errors[0]
    return equations or convert(None)


def _is_deliberate(error: Exception) -> bool:
    """Whether an error is the model's own. A library's ValueError more likely refuses symbols."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not (last and isinstance(error, ValueError)):
        return True
    library = last.tb_frame.f_globals.get("__name__", "").partition(".")[0]
    return bytecode.is_raise_statement(last) and library not in ("numpy", "scipy", "sympy")


class _ExecutionPath:
    """One call of the model. A test whose outcome is still open holds, and is noted as a fork."""

    def __init__(self, given: Outcomes) -> None:
        self.outcomes = dict(given)
        self.asked: set[Boolean] = set()
        self.forks: list[tuple[Boolean, Outcomes]] = []

    def decide(self, condition: Boolean) -> bool:
        nodes = itertools.islice(sympy.preorder_traversal(condition), _LARGEST_CONDITION, None)
        if len(self.outcomes) > MAX_TESTS or next(nodes, None) is not None:
            raise Untraceable(_TOO_MANY)
        condition = as_condition(in_known_terms(condition))
        if condition not in self.outcomes:
            possible = self._possible(condition)
            if len(possible) == 1:
                return possible.pop()
            self.forks.append((condition, dict(self.outcomes)))
            self.outcomes[condition] = True
        self.asked.add(condition)
        return self.outcomes[condition]

    def _possible(self, condition: Boolean) -> set[bool]:
        """The outcomes that earlier tests of the same quantity leave open."""
        if condition in (sympy.true, sympy.false):
            return {bool(condition)}
        if not condition.is_Relational:
            return {True, False}
        quantity, relation, level = _threshold(condition)
        tests = [(*_threshold(c), held) for c, held in self.outcomes.items() if c.is_Relational]
        facts = [test[1:] for test in tests if test[0] == quantity]
        levels = [level, *(x for _, x, _ in facts)]
        values = [math.nextafter(x, side) for x in levels for side in (-math.inf, x, math.inf)]
        allowed = (x for x in values if all(holds(x, y) == held for holds, y, held in facts))
        return {relation(x, level) for x in allowed}


@functools.lru_cache(maxsize=4 * MAX_TESTS)
def _threshold(test: sympy.Rel) -> tuple[Any, Callable[[float, float], bool], float]:
    """A comparison as (quantity, relation, number)."""
    if test.lhs.is_Number:
        test = test.reversed
    if test.rhs.is_Number:
        return test.lhs, RELATIONS[test.rel_op], float(test.rhs)
    return test.args, RELATIONS[test.rel_op], 0.0


def _join(
    condition: Boolean, if_true: Equations | None, if_false: Equations | None
) -> Equations | None:
    if if_true == if_false:
        return if_true
    if if_true is None:
        return _join(sympy.Not(condition), if_false, None)
    if if_false is None:
        return tuple(sympy.Piecewise((equation, condition)) for equation in if_true)
    return tuple(_either(condition, *pair) for pair in zip(if_true, if_false, strict=True))


def _either(condition: Boolean, first: sympy.Expr, second: sympy.Expr) -> sympy.Expr:
    """Choose between two expressions, with what they share hoisted out of the Piecewise."""
    if first == second:
        return first
    for kind in (sympy.Add, sympy.Mul):
        parts = kind.make_args(first), kind.make_args(second)
        if shared := [part for part in parts[0] if part in parts[1]]:
            rests = (kind(*(part for part in side if part not in shared)) for side in parts)
            return kind(*shared, _either(condition, *rests))
    if first.func is second.func is sympy.Mod and first.args[1] == second.args[1]:
        inside = _either(condition, first.args[0], second.args[0])
        return sympy.Mod(inside, first.args[1], evaluate=False)
    return choose(condition, first, second)
