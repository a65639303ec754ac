"""Equilibria, Jacobians and R0, derived from the model's equations."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import sympy
from sympy import Matrix

from reproductions.audit import exact_equations, parse_formula
from reproductions.selvam_praveen import printed
from reproductions.selvam_praveen.model import REDUCED

S, I = REDUCED.state
r, beta, alpha, gamma, mu, K = sympy.symbols("r beta alpha gamma mu K", positive=True)


class Equilibria(NamedTuple):
    """E0 and E1, each as (S, I). The empty state (0, 0) is an equilibrium too."""

    disease_free: Matrix
    endemic: Matrix


def read(text: str, *, mended: bool = False) -> Any:
    """A printed formula in the symbols used here, with K in place of mu; `mended` changes its A."""
    symbols = S, I, r, beta, alpha, gamma, K
    A = (printed.ABBREVIATIONS_REWRITTEN if mended else printed.ABBREVIATIONS)["A"]
    return parse_formula(
        text, symbols, mu=K - gamma, A=parse_formula(A, symbols, mu=K - gamma).expand()
    )


def read_all(texts: Mapping[str, str], *, mended: bool = False) -> list[Any]:
    return [read(text, mended=mended) for text in texts.values()]


def count_differing(
    derived: Iterable[Any], texts: Mapping[str, str], *, mended: bool = False
) -> int:
    """How many of the printed formulas differ from the derived ones."""
    pairs = zip(derived, read_all(texts, mended=mended), strict=True)
    return sum(sympy.numer(sympy.together(x - y)).expand() != 0 for x, y in pairs)


def equations() -> Matrix:
    """Eq. 2, with the paper's K for mu + gamma."""
    return exact_equations(REDUCED).xreplace({mu: K - gamma})


@functools.cache
def equilibria() -> Equilibria:
    per_head = [sympy.cancel(image / x - 1) for image, x in zip(equations(), (S, I), strict=True)]
    [free_S] = _roots(per_head[0].xreplace({I: 0}), S)
    [endemic_S] = _roots(per_head[1], S)
    [endemic_I] = _roots(per_head[0].xreplace({S: endemic_S}), I)
    return Equilibria(disease_free=Matrix([free_S, 0]), endemic=Matrix([endemic_S, endemic_I]))


def _roots(expression: Any, unknown: Any) -> list[Any]:
    numerator = sympy.numer(sympy.cancel(expression))
    return [sympy.factor(root) for root in sympy.roots(numerator, unknown)]


def jacobian(point: Any = (S, I)) -> Matrix:
    return equations().jacobian([S, I]).xreplace(dict(zip((S, I), point, strict=True)))


def jacobian_with_invariants() -> list[Any]:
    """The Jacobian's entries, trace and determinant at any state."""
    matrix = jacobian()
    return [*matrix, matrix.trace(), matrix[0] * matrix[3] - matrix[1] * matrix[2]]


def multipliers_at_e0() -> list[Any]:
    """The multipliers of E0: the diagonal of its Jacobian, which is triangular."""
    return list(jacobian(equilibria().disease_free).diagonal().applyfunc(sympy.factor))


def sink_bounds() -> list[Any]:
    """The least and the greatest r, and the greatest beta, for which E0 attracts."""
    first, second = multipliers_at_e0()
    ends = [sympy.solve(first - edge, r)[0] for edge in (1, -1)]
    return [*ends, sympy.solve(second - 1, beta)[0]]


@functools.cache
def reproduction_number() -> Any:
    """New infections per infective and step at E0, times the mean number of steps infective."""
    growth = jacobian(equilibria().disease_free)[1, 1]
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
