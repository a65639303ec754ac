"""Add one term to a long sum, without sorting the others again.

A matrix product or a loop builds a sum term by term, and SymPy sorts the whole of it each time. So
a contact matrix would take a time that grows with the cube of its side.
"""

import bisect
import functools
from typing import Any

import sympy

_LONG = 8  # terms; SymPy is as quick with fewer
_MOST_SUMS = 1024  # that may grow at once, as the columns of a matrix do
_ORDER = functools.cmp_to_key(sympy.Basic.compare)

# By id: a sum, kept so that its id stays its own, and its terms without their coefficients.
_growing: dict[int, tuple[sympy.Add, set[sympy.Expr]]] = {}


def extended_sum(total: Any, term: Any) -> sympy.Expr | None:
    """What SymPy gives for `total + term`, or None unless that is a long sum and one new term."""
    if not (type(total) is sympy.Add and type(term) in (sympy.Mul, sympy.Symbol)):
        return None
    if len(terms := total.args) < _LONG:
        return None
    is_growing = id(total) in _growing
    known = _growing.pop(id(total))[1] if is_growing else {x.as_coeff_Mul()[1] for x in terms}
    coefficient, factor = term.as_coeff_Mul()
    first = int(terms[0].is_Number)  # a constant stands before the sorted terms
    finite = coefficient.is_finite and (not first or terms[0].is_finite)
    if factor in known or factor.is_Add or not finite:
        return None
    place = bisect.bisect(terms, _ORDER(term), first, key=_ORDER)
    result = sympy.Add._from_args((*terms[:place], term, *terms[place:]), is_commutative=True)
    known.add(factor)
    if len(_growing) >= _MOST_SUMS:
        _growing.clear()
    _growing[id(result)] = result, known
    return result


def added(first: Any, second: Any) -> Any:
    return first + second if (result := extended_sum(first, second)) is None else result
