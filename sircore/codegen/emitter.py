"""Emit SymPy expressions as straight-line calls of the vector operations.

Sums are collected by state-dependent term, so that each costs one fused multiply-add and its
coefficient can be computed outside the loop. Tangents follow by forward differentiation.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence

import sympy

from sircore.jit.program import Scope
from sircore.jit.table_lookup import linked
from sircore.symbolic.derivatives import partial
from sircore.symbolic.overflow import guarded
from sircore.symbolic.tables import Lookup
from sircore.symbolic.traversal import PARTS_KEPT, depends_on, symbols_of

Names = Mapping[sympy.Symbol, str]
STEP = sympy.Dummy("dt", positive=True)
ORIGIN = sympy.Dummy("origin", real=True)  # a cell's own steps before the kernel's step 0
_ONE = sympy.S.One
_LARGEST_UNROLLED = 64  # whole and half powers up to this take at most 11 multiplications
_RELATIONS = {"<": "less", "<=": "at_most", "==": "equal", "!=": "unequal"}
_LOGIC = {sympy.And: "both", sympy.Or: "either"}


class Emitter:
    """Evaluates expressions in one scope, at the point where `names` gives each symbol.

    Whatever depends on none of these symbols goes to `outer`, the emitter outside the loop. Plain
    numbers do so only with `hoist_numbers`.
    """

    def __init__(
        self,
        scope: Scope,
        names: Names,
        state: Iterable[sympy.Symbol] = (),
        outer: Emitter | None = None,
        *,
        hoist_numbers: bool = False,
    ) -> None:
        self.scope, self.names, self.outer = scope, names, outer
        self.state, self._hoist_numbers = frozenset(state or names), hoist_numbers
        self.values: dict[sympy.Expr, str] = {}

    def call(self, operation: str, *operands: str | int) -> str:
        return self.scope.call(operation, *operands)

    def value(self, expression: sympy.Expr) -> str:
        return self._value(guarded(sympy.sympify(expression), self.state))

    def slope(self, expression: sympy.Expr, tangent: Names) -> str:
        """The derivative along a tangent vector, given for some of the state's symbols."""
        return self._slope(guarded(expression, self.state), tangent)

    def add_slope(self, total: str, factor: sympy.Expr, of: sympy.Expr, tangent: Names) -> str:
        """total + factor * slope, with the factor folded into the hoisted coefficients."""
        terms = _collect(guarded(of, self.state), self.state).items()
        weighted = [
            (factor * c, self._slope(term, tangent)) for term, c in terms if _moves(term, tangent)
        ]
        return self._sum(weighted, total)

    def _value(self, expression: sympy.Expr) -> str:
        if not (symbols_of(expression) or self._hoist_numbers):
            return self.scope.number(expression)
        if self.outer and not _moves(expression, self.names):
            return self.outer._value(expression)
        if expression not in self.values:
            self.values[expression] = self._evaluate(expression)
        return self.values[expression]

    def _slope(self, expression: sympy.Expr, tangent: Names) -> str:
        if not _moves(expression, tangent):
            return self.scope.number(0)
        if expression.is_Symbol:
            return tangent[expression]
        if isinstance(expression, sympy.Piecewise):
            pieces = [self._slope(piece, tangent) for piece, _ in expression.args]
            return self._choose(expression, pieces)
        terms = _collect(expression, self.state)
        if terms != {expression: _ONE}:
            parts = list(terms.items())
        elif expression.is_Mul:
            first, rest = expression.args[0], sympy.Mul(*expression.args[1:])
            parts = [(first, rest), (rest, first)]
        else:
            arguments = enumerate(expression.args)
            parts = [(a, partial(expression, k)) for k, a in arguments if _moves(a, tangent)]
        moving = [(part, weight) for part, weight in parts if _moves(part, tangent)]
        return self._sum([(weight, self._slope(part, tangent)) for part, weight in moving])

    def _evaluate(self, expression: sympy.Expr) -> str:
        if expression.is_Symbol:
            return self.names[expression]
        if expression.is_Add or expression.is_Mul:
            moving = self.state if depends_on(expression, self.state) else frozenset(self.names)
            terms = _collect(expression, moving)
            if terms == {expression: _ONE}:
                return self._product(expression)
            constant = terms.get(_ONE)
            weighted = [(c, self._value(term)) for term, c in terms.items() if term != _ONE]
            return self._sum(weighted, None if constant is None else self._value(constant))
        if expression.is_Pow:
            return self._power(*expression.args)
        if isinstance(expression, sympy.Piecewise):
            return self._choose(expression, [self._value(piece) for piece, _ in expression.args])
        if isinstance(expression, sympy.floor):
            return self.call("floor", self._whole_quotient(expression.args[0]))
        if isinstance(expression, Lookup):
            table = expression.table
            key = linked(table.name, table.knots, table.rows)
            return self.call("look_up", key, self._whole_quotient(expression.args[0]))
        jumps = isinstance(expression, sympy.Mod)
        operands = map(self._exact_quotient if jumps else self._value, expression.args)
        return self.call(type(expression).__name__, *operands)

    def _sum(self, weighted: Sequence[tuple[sympy.Expr, str]], total: str | None = None) -> str:
        for weight, name in weighted:
            minus = weight.could_extract_minus_sign()
            if total is None and weight in (1, -1):
                total = self.call("neg", name) if minus else name
            elif total is None:
                total = self.call("mul", self._value(weight), name)
            elif weight in (1, -1):
                total = self.call("sub" if minus else "add", total, name)
            else:
                size = self._value(-weight if minus else weight)
                total = self.call("fnma" if minus else "fma", size, name, total)
        return total or self.scope.number(0)

    def _product(self, product: sympy.Expr) -> str:
        if sympy.fraction(product, exact=True)[1] != 1:
            return self._exact_quotient(product)
        first, *rest = product.args
        return self.call("mul", self._value(first), self._value(sympy.Mul(*rest)))

    def _exact_quotient(self, expression: sympy.Expr) -> str:
        """Emit a quotient as a true division: t * (1/49) < 1 at t = 49, which would move a jump."""
        above, below = sympy.fraction(expression, exact=True)
        if below == 1:
            return self._value(expression)
        return self.call("div", self._value(above), self._value(below))

    def _whole_quotient(self, expression: sympy.Expr) -> str:
        """`_exact_quotient` of a sum that SymPy has divided term by term, as in t/49 + 1/49."""
        share, total = expression.primitive()
        if not expression.is_Add or share.q == 1:
            return self._exact_quotient(expression)
        return self.call("div", self._value(share.p * total), self.scope.number(share.q))

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        in_halves = exponent.is_Number and float(2 * exponent).is_integer()
        if not (in_halves and abs(exponent) <= _LARGEST_UNROLLED):
            return self.call("power", self._value(base), self._value(exponent))
        whole, half = divmod(abs(int(2 * exponent)), 2)
        square = self._value(base)
        factors = [self.call("sqrt", square)] if half else []
        while whole:
            if whole % 2:
                factors.append(square)
            if whole := whole // 2:
                square = self.call("mul", square, square)
        result = self.scope.fold("mul", factors or [self.scope.number(1)])
        return self.call("div", self.scope.number(1), result) if exponent < 0 else result

    def _choose(self, piecewise: sympy.Piecewise, pieces: Sequence[str]) -> str:
        result = self.scope.number(float("nan"))
        for piece, (_, when) in reversed(list(zip(pieces, piecewise.args, strict=True))):
            always = when is sympy.true
            result = piece if always else self.call("select", self._holds(when), piece, result)
        return result

    def _holds(self, condition: sympy.Basic) -> str:
        if condition.is_Relational:
            ordered = condition if condition.rel_op in _RELATIONS else condition.reversed
            return self.call(_RELATIONS[ordered.rel_op], *map(self._exact_quotient, ordered.args))
        if isinstance(condition, sympy.ITE):
            return self._holds(condition.to_nnf(simplify=False))
        if isinstance(condition, sympy.Not):
            return self.call("opposite", self._holds(condition.args[0]))
        return self.scope.fold(_LOGIC[type(condition)], map(self._holds, condition.args))


def _moves(expression: sympy.Basic, names: Names) -> bool:
    return depends_on(expression, names.keys())


@functools.lru_cache(maxsize=PARTS_KEPT)
def _collect(
    expression: sympy.Expr, moving: frozenset[sympy.Symbol]
) -> Mapping[sympy.Expr, sympy.Expr]:
    """Collect a sum as {term in the moving symbols: coefficient}, without expanding products.

    The simplest terms come first: they are ready first, which shortens the chain of operations.
    """
    terms: dict[sympy.Expr, sympy.Expr] = {}

    def visit(part: sympy.Expr, weight: sympy.Expr) -> None:
        factors = sympy.Mul.make_args(part)
        varying = [factor for factor in factors if depends_on(factor, moving)]
        weight *= sympy.Mul(*(factor for factor in factors if factor not in varying))
        if len(varying) == 1 and varying[0].is_Add:
            for addend in varying[0].args:
                visit(addend, weight)
        else:
            term = sympy.Mul(*varying)
            terms[term] = terms.get(term, 0) + weight

    visit(expression, _ONE)
    order = sympy.ordered(terms, keys=(sympy.count_ops, sympy.default_sort_key), default=False)
    return {term: terms[term] for term in order}
