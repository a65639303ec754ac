"""Tables as data: a piecewise polynomial, and the SymPy function that looks it up."""

import functools
import sys
import threading
import weakref
from typing import Any, ClassVar

import numpy as np
import sympy

from sircore.core.fingerprints import digest
from sircore.symbolic.conditions import as_condition
from sircore.symbolic.traversal import distinct_nodes

# Of a table's largest value. A smaller gap between two pieces is rounding, as in a spline.
_LEAST_JUMP = 1e-10
_PRINTED_LENGTH = len("table_") + 6


class PiecewisePolynomial:
    """A function of one number, with a piece below the first knot and one from each knot on.

    Attributes:
        knots: in rising order.
        rows: for each piece an origin, and then the coefficients of a polynomial in the distance
            from that, the highest first. Where the function is undefined, these are NaN.
        name: the same for equal tables, and only for those.
    """

    def __init__(self, knots: np.ndarray, origins: Any, coefficients: np.ndarray) -> None:
        self.knots = np.array(knots, float)
        self.rows = np.empty((len(knots) + 1, 1 + coefficients.shape[1]))
        self.rows[:, 0], self.rows[:, 1:] = origins, coefficients
        self.rows[np.isnan(self.rows[:, -1]), 1:] = np.nan
        self.name = f"table_{digest(self.knots.tobytes(), self.rows.tobytes())}"

    @classmethod
    def of_steps(cls, knots: np.ndarray, values: np.ndarray) -> "PiecewisePolynomial":
        return cls(knots, origins=0, coefficients=values[:, None])

    @property
    def degree(self) -> int:
        return self.rows.shape[1] - 2

    @property
    def values(self) -> np.ndarray:
        """Each piece's value at its origin."""
        return self.rows[:, -1]

    def __call__(self, x: Any, pieces: Any = None) -> np.ndarray:
        """The values at x, of the pieces that apply there unless others are given."""
        x = np.asarray(x, float)
        rows = self.rows[np.searchsorted(self.knots, x, "right") if pieces is None else pieces]
        origin, value, *lower = np.moveaxis(rows, -1, 0)
        with np.errstate(all="ignore"):
            distance = np.clip(x - origin, -sys.float_info.max, sys.float_info.max)
            for coefficient in lower:
                value = value * distance + coefficient
        return np.where(np.isnan(x), np.nan, value)

    @functools.cached_property
    def derivative(self) -> "PiecewisePolynomial":
        """The slope within each piece, for a degree of at least 1."""
        slopes = self.rows[:, 1:-1] * np.arange(self.degree, 0, -1)
        return PiecewisePolynomial(self.knots, self.rows[:, 0], slopes)

    @functools.cached_property
    def jumps(self) -> np.ndarray:
        """The knots at which the value jumps."""
        before = self(self.knots, pieces=np.arange(len(self.knots)))
        least = _LEAST_JUMP * np.fmax.reduce(np.abs(self.values)) if self.degree else 0
        return self.knots[np.abs(self(self.knots) - before) > least]


class Lookup(sympy.Function):
    """A table's value at its one argument. Each table has a subclass, which `look_up` makes."""

    table: ClassVar[PiecewisePolynomial]
    is_real = True

    @classmethod
    def eval(cls, x: sympy.Expr) -> sympy.Expr | None:
        if not x.is_number:
            return None
        return sympy.Float(float(cls.table(float(x)))) if x.is_extended_real else sympy.nan

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return look_up(self.table.derivative, self.args[0]) if self.table.degree else sympy.S.Zero

    def _sympystr(self, printer: Any) -> str:
        return f"{self.table.name[:_PRINTED_LENGTH]}({printer._print(self.args[0])})"

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return look_up, (self.table, self.args[0])


_functions = weakref.WeakValueDictionary[str, type[Lookup]]()
_lock = threading.Lock()


def look_up(table: PiecewisePolynomial, x: sympy.Expr) -> sympy.Expr:
    with _lock:
        if (function := _functions.get(table.name)) is None:
            # SymPy's `lambdify` calls whatever it finds under `_imp_`.
            members = {"table": table, "_imp_": table}
            function = _functions[table.name] = type(table.name, (Lookup,), members)
    return function(x)


def knots_passed(knots: np.ndarray, x: sympy.Expr) -> sympy.Expr:
    """How many of the knots are at most x."""
    return look_up(PiecewisePolynomial.of_steps(knots, np.arange(len(knots) + 1)), x)


@functools.lru_cache(maxsize=256)
def lookups_in(*expressions: sympy.Expr) -> frozenset[Lookup]:
    return frozenset(node for node in distinct_nodes(*expressions) if isinstance(node, Lookup))


def has_table_with_ends(*expressions: sympy.Expr) -> bool:
    """Whether the expressions look up a table that has no value somewhere."""
    return any(np.isnan(x.table.values).any() for x in lookups_in(*expressions))


def undefined_off_tables(expression: sympy.Expr) -> sympy.Expr:
    """Make each choice undefined where it tests a value that its table lacks.

    That value is NaN, which merely fails a comparison, so the run would go on without a word.
    """

    def rewritten(choice: sympy.Piecewise) -> sympy.Expr:
        known, branches = sympy.true, []
        for piece, when in choice.args:
            known &= ~_is_off_table(when)
            branches.append((piece, when & known))
        return choice if known is sympy.true else sympy.Piecewise(*branches)

    if not has_table_with_ends(expression):
        return expression
    return expression.replace(lambda node: isinstance(node, sympy.Piecewise), rewritten)


def _is_off_table(condition: sympy.Basic) -> sympy.Basic:
    if not condition.has(Lookup):
        return sympy.false
    if condition.is_Relational:
        return sympy.Or(*map(_lacks_value, condition.atoms(Lookup)))
    if isinstance(condition, sympy.ITE):
        return _is_off_table(condition.to_nnf(simplify=False))
    # What is tested beside a table may settle the matter without it.
    others = [part for part in condition.args if not part.has(Lookup)]
    unsettled = others if isinstance(condition, sympy.And) else map(sympy.Not, others)
    return sympy.And(*unsettled, sympy.Or(*map(_is_off_table, condition.args)))


def _lacks_value(lookup: Lookup) -> sympy.Basic:
    if not (gaps := np.isnan(lookup.table.values)).any():
        return sympy.false
    return as_condition(
        look_up(PiecewisePolynomial.of_steps(lookup.table.knots, gaps), lookup.args[0])
    )
