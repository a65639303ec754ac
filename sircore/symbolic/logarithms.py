"""Equations for the logarithms of positive variables, in forms that hold far below 1e-308.

In a result, the symbol of each logged variable stands for its logarithm. A variable is divided out
of its own equation term by term, so that no term is the ratio of two numbers that have underflowed.
"""

from collections.abc import Collection

import sympy
from sympy.codegen.cfunctions import expm1, log1p

from sircore.symbolic.tables import Lookup
from sircore.symbolic.terms import Symbols, collected, substituted

# Functions that equal their argument near 0, and the size below which they do so to the last bit.
_LINEAR_AT_ZERO = (expm1, log1p, sympy.sin, sympy.tan, sympy.sinh, sympy.tanh, sympy.atan)
_SMALL = 1e-20


def in_logarithms(expression: sympy.Expr, logged: Collection[sympy.Symbol]) -> sympy.Expr:
    return expression.xreplace({x: sympy.exp(x) for x in logged})


def per_capita(
    expression: sympy.Expr, variable: sympy.Symbol, logged: Symbols, moving: Symbols
) -> sympy.Expr:
    """The expression divided by the variable: for a flow, the rate of its logarithm."""
    positive = {x: sympy.Dummy(x.name, positive=True) for x in logged}
    expression, ratios = _factored(expression.xreplace(positive), positive.values())
    terms = collected(expression, (*moving, *positive.values(), *ratios))
    exponentials = {stand_in: sympy.exp(x) for x, stand_in in positive.items()}
    shares = (
        weight * _one_exponential((term / positive[variable]).xreplace(exponentials))
        for term, weight in terms.items()
    )
    restored = {name: ratio.xreplace(exponentials) for name, ratio in ratios.items()}
    return substituted(sympy.Add(*shares), restored)


def log_image(
    image: sympy.Expr, variable: sympy.Symbol, logged: Symbols, moving: Symbols
) -> sympy.Expr:
    """The logarithm of a variable after a step of a map, or after a pulse."""
    if isinstance(image, sympy.Piecewise):
        return sympy.Piecewise(
            *(
                (log_image(piece, variable, logged, moving), in_logarithms(when, logged))
                for piece, when in image.args
            )
        )
    if image.is_zero:
        return sympy.S.NegativeInfinity
    factors = sympy.Mul.make_args(sympy.factor_terms(per_capita(image, variable, logged, moving)))
    exponents = [x.args[0] for x in factors if isinstance(x, sympy.exp)]
    rest = sympy.Mul(*(x for x in factors if not isinstance(x, sympy.exp)))
    return sympy.Add(variable, *exponents, sympy.log(rest, evaluate=rest.is_positive is True))


def _one_exponential(product: sympy.Expr) -> sympy.Expr:
    """The product with its exponentials joined, as exp(u) exp(-v) may be 0 times infinity."""
    factors = sympy.Mul.make_args(product)
    exponent = sympy.Add(*(x.args[0] for x in factors if isinstance(x, sympy.exp)))
    return sympy.Mul(*(x for x in factors if not isinstance(x, sympy.exp)), sympy.exp(exponent))


def _factored(
    expression: sympy.Expr, small: Collection[sympy.Symbol]
) -> tuple[sympy.Expr, dict[sympy.Basic, sympy.Basic]]:
    """Write each f(z) that vanishes with the `small` variables as z times a symbol for f(z) / z.

    This brings out the factor i in a chain binomial's 1 - exp(-b i).
    """
    zeros, ratios = dict.fromkeys(small, sympy.S.Zero), dict[sympy.Basic, sympy.Basic]()

    def vanishes(argument: sympy.Expr) -> bool:
        return bool(argument.has(*small) and substituted(argument, zeros).is_zero)

    def linear(function: type, z: sympy.Expr) -> sympy.Expr:
        slope = function(z).fdiff() if issubclass(function, Lookup) else 1
        ratio = sympy.Piecewise((slope, sympy.Abs(z) < _SMALL), (function(z) / z, True))
        ratios[name := sympy.Dummy()] = ratio.xreplace(ratios)
        return z * name

    def exponent(factor: sympy.Expr) -> sympy.Expr:
        base, power = factor.as_base_exp()
        return power * sympy.log(base) if power.has(*small) else sympy.S.Zero

    def without_cancelling(total: sympy.Expr) -> sympy.Expr:
        """A sum such as 1 - exp(z), or s - s exp(z), with expm1(z) in place of the difference."""
        for term in total.args:
            for factor in sympy.Mul.make_args(term):
                if vanishes(z := exponent(factor)) and _is_among(-term / factor, total):
                    weight = term / factor
                    return total - term + weight + weight * linear(expm1, z)
        return total

    def rewritten(node: sympy.Basic) -> sympy.Basic:
        is_linear = isinstance(node, _LINEAR_AT_ZERO) or (
            isinstance(node, Lookup) and vanishes(node)
        )
        if is_linear and vanishes(node.args[0]):
            return linear(node.func, node.args[0])
        if isinstance(node, sympy.log) and vanishes(excess := sympy.expand_mul(node.args[0] - 1)):
            return linear(log1p, excess)
        return without_cancelling(node) if node.is_Add else node

    return expression.replace(lambda node: node.has(*small), rewritten), ratios


def _is_among(term: sympy.Expr, total: sympy.Expr) -> bool:
    return any((term - other).is_zero for other in total.args)
