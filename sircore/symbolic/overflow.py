"""Rewrite an expression so that it and its derivatives are finite wherever their true values are.

At x = -5, 1 / (1 + exp(-200 x)) is 1 / inf, and its derivative inf / inf. Each rewrite is a
Piecewise that takes another form of the same function where a part of it is huge, or zero.
"""

import functools
from collections.abc import Sequence

import sympy
from sympy.codegen.cfunctions import expm1, log1p

from sircore.symbolic.conditions import as_condition
from sircore.symbolic.traversal import PARTS_KEPT

Moving = frozenset[sympy.Symbol]

# Beside this a term of size 1 is lost in rounding, and yet its 15th power is finite.
_HUGE = sympy.Integer(2**64)
# Lower powers overflow only in a state that has all but diverged.
_STEEP_POWER = 8
_MOST_TERMS = 8  # in a sum, whose conditions grow as the square of this; 2 is too few
_MOST_CHOICES = 3  # inside a steep term; each doubles the size of a condition
_LIMITS = {sympy.tanh: sympy.S.One, sympy.atan: sympy.pi / 2}


@functools.lru_cache(maxsize=1024)
def guarded(expression: sympy.Expr, moving: Moving) -> sympy.Expr:
    """Rewrite an expression for safe differentiation by `moving`. Most come back as they are."""
    if _is_mild(expression):
        return expression
    return _guard(with_constants_in_exponents(expression), moving)


def with_constants_in_exponents(expression: sympy.Expr) -> sympy.Expr:
    """Undo SymPy's rewriting of exp(1000.0 - 200 x) as 2e434 exp(-200 x), beyond any double."""

    def is_split(part: sympy.Basic) -> bool:
        extreme = (
            part.is_Mul and part.args[0].is_Float and not 1 / _HUGE < abs(part.args[0]) < _HUGE
        )
        return bool(extreme) and any(isinstance(factor, sympy.exp) for factor in part.args)

    def joined(product: sympy.Expr) -> sympy.Expr:
        constant, *factors = product.args
        growth = next(factor for factor in factors if isinstance(factor, sympy.exp))
        factors.remove(growth)
        # A fraction, since SymPy would take a decimal out again.
        shift = sympy.Rational(sympy.log(abs(constant)))
        return sympy.Mul(sympy.sign(constant), sympy.exp(growth.args[0] + shift), *factors)

    return expression.replace(is_split, joined) if expression.has(sympy.exp) else expression


@functools.lru_cache(maxsize=PARTS_KEPT)
def _is_mild(expression: sympy.Basic, *, divides: bool = True) -> bool:
    """Whether this is a ratio of low polynomials in symbols and sinusoids, so needs no rewrite."""
    if expression.is_Pow:
        base, exponent = expression.args
        if not (exponent.is_Integer and abs(exponent) <= _STEEP_POWER):
            return False
        if exponent > 0:
            return _is_mild(base, divides=divides)
        return divides and _is_mild(base, divides=False)
    if isinstance(expression, sympy.Add | sympy.Mul | sympy.sin | sympy.cos | sympy.Mod):
        return all(_is_mild(part, divides=divides) for part in expression.args)
    return bool(expression.is_Atom)


def _guard(expression: sympy.Expr, moving: Moving) -> sympy.Expr:
    if _is_mild(expression):
        return expression
    if isinstance(expression, sympy.Piecewise):
        if any(when.has(_HUGE, -_HUGE) for _, when in expression.args):
            return expression  # guarded already
        pieces = tuple((_guard(piece, moving), when) for piece, when in expression.args)
        return expression if pieces == expression.args else sympy.Piecewise(*pieces)
    for rewrite in (_rescaled_log, _rescaled_quotient, _saturated, _clamped_root, _damped_length):
        if (rewritten := rewrite(expression, moving)) is not None:
            return rewritten
    return _guard_parts(expression, moving)


def _guard_parts(expression: sympy.Expr, moving: Moving) -> sympy.Expr:
    parts = tuple(_guard(part, moving) for part in expression.args)
    return expression if parts == expression.args else expression.func(*parts)


def _rescaled_log(expression: sympy.Expr, moving: Moving) -> sympy.Expr | None:
    """Rewrite log(1 + exp(u)) as u + log(exp(-u) + 1) where exp(u) is huge."""
    if not isinstance(expression, sympy.log | log1p):
        return None
    total = _as_sum(expression.args[0]) + int(isinstance(expression, log1p))
    sizes = _sizes(total, moving)
    if not (sizes and all(map(_is_exponential, sizes))):
        return None

    def scaled(size: sympy.Expr) -> sympy.Expr:
        powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(size))
        rest = sympy.log(_guard(_divided(total, size), moving))
        return rest + _guard(sum(exponent * sympy.log(base) for base, exponent in powers), moving)

    pieces = [_guard_parts(expression, moving) if size == 1 else scaled(size) for size in sizes]
    return _by_largest(sizes, pieces)


def _rescaled_quotient(expression: sympy.Expr, moving: Moving) -> sympy.Expr | None:
    """Divide above and below by the steepest term of a sum in the denominator."""
    factors = sympy.Mul.make_args(expression)
    for factor in factors:
        sizes = _sizes(_as_sum(factor.base), moving) if factor.is_Pow else []
        if sizes and (factor.exp - 1).is_negative and _can_scale(factor, sizes):
            break
    else:
        return None
    steep = [part for size in sizes if size != 1 for part in sympy.Mul.make_args(size)]
    related = [other for other in factors if _is_related(other, steep)]

    def scaled(size: sympy.Expr) -> sympy.Expr:
        sums, others = [], []
        for other in related:
            base, exponent = other.as_base_exp()
            if _sizes(_as_sum(base), moving) == sizes and _can_scale(other, sizes):
                inside = base if size == 1 else _divided(_as_sum(base), size)
                sums.append(_guard(inside, moving) ** exponent)
                others += [part**exponent for part in sympy.Mul.make_args(size)]
            else:
                others.append(other)
        return sympy.Mul(*sums, _guard(_merged(sympy.Mul(*others)), moving))

    rest = sympy.Mul(*(other for other in factors if other not in related))
    return _guard(rest, moving) * _by_largest(sizes, list(map(scaled, sizes)))


def _saturated(expression: sympy.Expr, moving: Moving) -> sympy.Expr | None:
    """Give exp(-exp(u)) and tanh(exp(u)) their limits, reached long before exp(u) overflows."""
    if expression.func not in (sympy.exp, *_LIMITS):
        return None
    inside = expression.args[0]
    # atan(y / x) is not flat at x = 0.
    poles = frozenset() if isinstance(expression, sympy.atan) else moving
    if not any(_steep_part(term, poles).has(*moving) for term in sympy.Add.make_args(inside)):
        return None
    if _guard(inside, moving) != inside or len(inside.atoms(sympy.Piecewise)) > _MOST_CHOICES:
        return None
    low, high = as_condition(inside < -_HUGE), as_condition(inside > _HUGE)
    limit = _LIMITS.get(type(expression))
    flats = [(0, low)] if limit is None else [(-limit, low), (limit, high)]
    return sympy.Piecewise(*flats, (expression, True))


def _clamped_root(expression: sympy.Expr, moving: Moving) -> sympy.Expr | None:
    """Make sqrt(max(x, 0)) flat for x < 0, where the chain rule gives inf * 0."""
    if not expression.is_Pow or expression.exp.is_integer or expression.exp.is_negative:
        return None
    choices = expression.base.atoms(sympy.Piecewise)
    if len(choices) != 1 or not (choice := choices.pop()).has(*moving):
        return None
    if not any(expression.base.xreplace({choice: piece}).is_zero for piece, _ in choice.args):
        return None
    pieces = ((expression.xreplace({choice: piece}), when) for piece, when in choice.args)
    return _guard(sympy.Piecewise(*pieces), moving)


def _damped_length(expression: sympy.Expr, moving: Moving) -> sympy.Expr | None:
    """Make x sqrt(x^2 + y^2), as in quadratic drag, flat at the origin."""
    for length in expression.args if expression.is_Mul else ():
        if length.is_Pow and length.exp == sympy.S.Half and length.has(*moving):
            squares = [term.as_base_exp() for term in sympy.Add.make_args(length.base)]
            if all(n == 2 for _, n in squares) and any(x in expression.args for x, _ in squares):
                flat = (0, as_condition(sympy.Eq(length.base, 0)))
                rest = _guard(expression / length, moving)
                return rest * sympy.Piecewise(flat, (_guard(length, moving), True))
    return None


def _as_sum(base: sympy.Expr) -> sympy.Expr:
    if isinstance(base, sympy.cosh | sympy.sinh | expm1):
        return base.rewrite(sympy.exp, deep=False)
    return base


def _steep_part(term: sympy.Expr, moving: Moving) -> sympy.Expr:
    """The product of those factors that can be huge at moderate values of their symbols."""

    def is_steep(factor: sympy.Expr) -> bool:
        base, exponent = factor.as_base_exp()
        if factor.is_number or not exponent.is_number:
            return not factor.is_number
        parts = (factor, *sympy.Mul.make_args(base))
        pole = any(x.is_Pow and x.exp.is_negative and x.base in moving for x in parts)
        return bool(pole or abs(exponent) > _STEEP_POWER)

    return sympy.Mul(*filter(is_steep, sympy.Mul.make_args(term)))


def _sizes(total: sympy.Expr, moving: Moving) -> list[sympy.Expr]:
    """The steep parts of a sum's terms, with 1 first. Empty if there is nothing to rescale."""
    sizes = {_steep_part(term, moving) for term in total.args} if total.is_Add else set()
    choices = sympy.Tuple(*sizes).atoms(sympy.Piecewise)
    if not 1 < len(sizes) <= _MOST_TERMS or len(choices) > _MOST_CHOICES:
        return []
    return sorted(sizes, key=lambda size: (size != 1, sympy.default_sort_key(size)))


def _is_exponential(size: sympy.Expr) -> bool:
    return all(factor.as_base_exp()[0].is_positive for factor in sympy.Mul.make_args(size))


def _can_scale(power: sympy.Expr, sizes: Sequence[sympy.Expr]) -> bool:
    """Whether a power can be split over the sizes: a root can only over positive factors."""
    return bool(power.as_base_exp()[1].is_integer) or all(map(_is_exponential, sizes))


def _is_related(factor: sympy.Expr, steep: Sequence[sympy.Expr]) -> bool:
    """Whether a factor may grow in step with one of the steep ones."""
    base, exponent = factor.as_base_exp()
    if _as_sum(base).has(*steep) or factor in steep:
        return True
    if isinstance(factor, sympy.exp):
        return any(isinstance(x, sympy.exp) and x.has(*factor.free_symbols) for x in steep)
    return exponent != 1 and any(x.is_Pow and x.base == base for x in steep)


def _by_largest(sizes: Sequence[sympy.Expr], pieces: Sequence[sympy.Expr]) -> sympy.Expr:
    """The piece of the first size that no later one dwarfs."""
    conditions = []
    for k, size in enumerate(sizes):
        ratios = [_merged(later / size) for later in sizes[k + 1 :]]
        moderate = [bound for ratio in ratios for bound in (ratio < _HUGE, ratio > -_HUGE)]
        conditions.append(as_condition(sympy.And(*moderate)))
    return sympy.Piecewise(*zip(pieces, conditions, strict=True))


def _divided(total: sympy.Expr, size: sympy.Expr) -> sympy.Expr:
    return sympy.Add(*(_merged(term / size) for term in total.args))


def _merged(product: sympy.Expr) -> sympy.Expr:
    """Write exp(a) / exp(b) as exp(a - b), and x^n / k^n as (x / k)^n: either part may overflow."""
    growth, bases = sympy.S.Zero, dict[sympy.Expr, sympy.Expr]()
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if isinstance(factor, sympy.exp):
            growth += exponent
            continue
        if exponent.could_extract_minus_sign() and not exponent.is_integer:
            base, exponent = 1 / base, -exponent
        bases[exponent] = bases.get(exponent, 1) * base
    return sympy.Mul(sympy.exp(growth), *(base**exponent for exponent, base in bases.items()))
