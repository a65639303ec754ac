"""Equilibria, Jacobians and R0, derived from the model's equations."""

import functools
from typing import Any

import sympy
from sympy import Matrix

from reproductions.audit import exact_equations
from reproductions.selvam_praveen.model import REDUCED

S, I = REDUCED.state
r, beta, alpha, gamma, mu, K = sympy.symbols("r beta alpha gamma mu K", positive=True)


def equations() -> Matrix:
    """Eq. 2, with the paper's K for mu + gamma."""
    return exact_equations(REDUCED).xreplace({mu: K - gamma})


@functools.cache
def equilibria() -> tuple[Matrix, Matrix]:
    """The disease-free and the endemic point. The empty state (0, 0) is an equilibrium too."""
    per_head = [sympy.cancel(image / x - 1) for image, x in zip(equations(), (S, I), strict=True)]
    [free_S] = _roots(per_head[0].xreplace({I: 0}), S)
    [endemic_S] = _roots(per_head[1], S)
    [endemic_I] = _roots(per_head[0].xreplace({S: endemic_S}), I)
    return Matrix([free_S, 0]), Matrix([endemic_S, endemic_I])


def _roots(expression: Any, unknown: Any) -> list[Any]:
    numerator = sympy.numer(sympy.cancel(expression))
    return [sympy.factor(root) for root in sympy.roots(numerator, unknown)]


def jacobian(point: Any = (S, I)) -> Matrix:
    return equations().jacobian([S, I]).xreplace(dict(zip((S, I), point, strict=True)))


@functools.cache
def reproduction_number() -> Any:
    """New infections per infective and step at E0, times the mean number of steps infective."""
    growth = jacobian(equilibria()[0])[1, 1]
    survival = growth.xreplace({beta: 0})
    return sympy.factor((growth - survival) / (1 - survival))


@functools.cache
def threshold(parameter: Any) -> Any:
    """The value of a parameter at which R0 = 1."""
    [root] = _roots(reproduction_number() - 1, parameter)
    return root


def evaluated(expression: Any, params: dict[str, Any]) -> Any:
    """An expression in the parameters, for numbers or arrays of them."""
    symbols = r, beta, alpha, gamma, mu
    function = sympy.lambdify(symbols, expression.xreplace({K: mu + gamma}), "math")
    return function(*(params[symbol.name] for symbol in symbols))
