"""How large the terms of an expression are, and so how much rounding it can hold."""

import sympy


def magnitude(expression: sympy.Expr) -> sympy.Expr:
    """The expression with nothing allowed to cancel. It has the same units."""
    if expression.is_number:
        return abs(expression)
    if expression.is_Add or expression.is_Mul:
        return expression.func(*map(magnitude, expression.args))
    if isinstance(expression, sympy.Piecewise):
        pieces = ((magnitude(piece), when) for piece, when in expression.args)
        return sympy.Piecewise(*pieces, evaluate=False)
    return sympy.Abs(expression, evaluate=False)
