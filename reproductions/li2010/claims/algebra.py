"""The steps of the paper's proofs, derived afresh from the model's equations."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from sympy import Matrix, sqrt

from reproductions.audit import canonical_text, exact_equations, factorised
from reproductions.li2010.model import EPIDEMIC

S, I = EPIDEMIC.state
a, b, c = sympy.symbols("a b c", positive=True)
xi, eta, mu, u, v, delta = sympy.symbols("xi_n eta_n mu_n u_n v_n delta_n", real=True)
# The imaginary part of E2's multipliers, sqrt(8a - a^2 - 8c / sqrt(b)) / 2.
omega = sympy.Symbol("omega", positive=True)
SYMBOLS = a, b, c, xi, eta, mu, u, v, delta


@functools.cache
def fixed_points() -> list[Matrix]:
    """E0, E1 and E2. A fourth solution has a negative S."""
    found = sympy.solve(
        exact_equations(EPIDEMIC) - Matrix([S, I]), [S, I], dict=True, check=False, simplify=False
    )
    points = [Matrix([point[S], point[I]]).applyfunc(factorised) for point in found]
    points = [point for point in points if not point[0].is_negative]
    return sorted(points, key=lambda point: (point[1] != 0, point[0] != 0))


def jacobian(point: int) -> Matrix:
    at = dict(zip((S, I), fixed_points()[point], strict=True))
    return exact_equations(EPIDEMIC).jacobian([S, I]).xreplace(at).expand()


def shifted(point: int, parameters: Mapping[Any, Any]) -> Matrix:
    """The map in the distances (xi, eta) from a fixed point."""
    centre = fixed_points()[point]
    moved = exact_equations(EPIDEMIC).xreplace({S: centre[0] + xi, I: centre[1] + eta})
    return (moved - centre).xreplace(parameters).expand()


def transformed(image: Matrix, basis: Matrix) -> Matrix:
    """The same map in (u, v), where (xi, eta) = basis (u, v), with delta for mu."""
    old = basis * Matrix([u, v])
    image = image.xreplace({xi: old[0], eta: old[1], mu: delta})
    return (basis.inv().applyfunc(sympy.factor) * image).expand()


def terms(polynomial: Any) -> dict[Any, Any]:
    """Each monomial in the small quantities, with its coefficient."""
    collected: dict[Any, Any] = {}
    for term in sympy.Add.make_args(sympy.expand(polynomial)):
        factor, monomial = term.as_independent(xi, eta, mu, u, v, delta, as_Add=False)
        collected[monomial] = collected.get(monomial, 0) + factor
    return collected


def nonlinear(polynomial: Any) -> Any:
    return sympy.Add(*(k * m for m, k in terms(polynomial).items() if not m.is_Symbol))


def differences(derived: Iterable[Any], printed: Iterable[Any]) -> list[str]:
    """The monomials whose coefficients differ, in matching pairs of polynomials."""
    pairs = zip(derived, printed, strict=True)
    gaps = [terms(ours - theirs) for ours, theirs in pairs]
    return [canonical_text(m) for gap in gaps for m, k in gap.items() if canonical_text(k) != "0"]


@functools.cache
def transcritical_form() -> Matrix:
    return transformed(shifted(1, {b: c**2 / a**2 + mu}), Matrix([[1, 1], [0, -a]]))


@functools.cache
def flip_form() -> Matrix:
    return transformed(shifted(1, {a: 2 + mu}), Matrix([[1, 1], [0, -1 - c**2 / (4 * b)]]))


@functools.cache
def hopf_form() -> Matrix:
    return transformed(shifted(2, {}), Matrix([[1, 0], [-a / 2, omega]]))


def centre_manifold(form: Matrix, centre: Any) -> tuple[list[Any], dict[Any, Any]]:
    """The manifold's coefficients of centre^2, centre delta and delta^2, and the map on it."""
    other = v if centre == u else u
    images = {u: form[0], v: form[1]}
    along, across = terms(images[centre]), terms(images[other])
    monomials = {centre**k * delta ** (2 - k): along[centre] ** k for k in (2, 1, 0)}
    # Invariance, at second order: each monomial's own multiplier against the transverse one.
    coefficients = [across.get(m, 0) / (own - across[other]) for m, own in monomials.items()]
    height = sum(sympy.factor(k) * m for k, m in zip(coefficients, monomials, strict=True))
    return coefficients, terms(images[centre].xreplace({other: height}))


def hopf_coefficients(f1: Any, f2: Any) -> list[Any]:
    """l20, l11, l02 and l21: Taylor coefficients of f1 + i f2 in z = u + i v and its conjugate."""
    z, w = sympy.symbols("z w")
    f = (f1 + sympy.I * f2).xreplace({u: (z + w) / 2, v: (z - w) / (2 * sympy.I)}).expand()
    return [f.coeff(z, j).coeff(w, k) for j, k in ((2, 0), (1, 1), (0, 2), (2, 1))]


def theta(l20: Any, l11: Any, l02: Any, l21: Any) -> Any:
    """The first Lyapunov coefficient by the paper's formula, at the Neimark-Sacker point."""
    multiplier = 1 - a / 2 + sympy.I * omega
    inverse = multiplier.conjugate()
    resonant = (1 - 2 * multiplier) * inverse**2 * (1 - inverse) / (a**2 / 4 + omega**2)
    total = (
        -resonant * l11 * l20 - l11 * l11.conjugate() / 2 - l02 * l02.conjugate() + inverse * l21
    )
    real = total.expand().xreplace({sympy.I: 0})
    return sympy.factor(real.xreplace({c: a * sqrt(b) / 2, omega: sqrt(4 * a - a**2) / 2}))
