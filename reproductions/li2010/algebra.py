"""The steps of the paper's proofs, derived afresh from the model's equations."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from sympy import Matrix, sqrt

from reproductions.audit import canonical_text, exact_equations, factorised, parse_formula
from reproductions.li2010 import printed
from reproductions.li2010.model import EPIDEMIC

S, I = EPIDEMIC.state
a, b, c = sympy.symbols("a b c", positive=True)
xi, eta, mu, u, v, delta = sympy.symbols("xi_n eta_n mu_n u_n v_n delta_n", real=True)
# The imaginary part of E2's multipliers, sqrt(8a - a^2 - 8c / sqrt(b)) / 2.
omega = sympy.Symbol("omega", positive=True)
# Only the continuous model has these.
r, K, beta, d, t = sympy.symbols("r K beta d t", positive=True)
_SYMBOLS = S, I, a, b, c, xi, eta, mu, u, v, delta, r, K, beta, d, t

_ROOT, _ROOT_B = (parse_formula(text, _SYMBOLS) for text in (printed.ROOT, printed.ROOT_B))
OMEGA_IN_FULL = {omega: _ROOT / 2}

# The fixed points, by their places in `fixed_points()`.
E0, E1, E2 = range(3)


def read(texts: Iterable[str]) -> list[Any]:
    """Parse printed formulas, with omega for their long square roots, to make them polynomial."""
    roots = {_ROOT: 2 * omega, _ROOT_B: 2 * sqrt(b) * omega}
    return [parse_formula(text, _SYMBOLS).xreplace(roots) for text in texts]


def rescaled_death_rate(t_per_tau: Any) -> Any:
    """The death rate of I in Eq. 1.1, once time is measured in this unit."""
    rates = (t_per_tau * Matrix(read(printed.EQ_1_1.values()))).xreplace({r: a * d, beta: b * d})
    return -rates[1].diff(I).xreplace({S: 0})


def new_time() -> Any:
    """The time in which the death rate is 1."""
    tau = sympy.Symbol("tau", positive=True)
    return sympy.solve(rescaled_death_rate(t / tau) - 1, tau)[0]


def rescaled_flow() -> Matrix:
    return Matrix(read(printed.EQ_1_2.values()))


def euler_step() -> Matrix:
    return Matrix([S, I]) + rescaled_flow().xreplace({K: a / c})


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
    state = dict(zip((S, I), fixed_points()[point], strict=True))
    return exact_equations(EPIDEMIC).jacobian([S, I]).xreplace(state).expand()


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


def differences(derived: Iterable[Any], given: Iterable[Any]) -> list[str]:
    """The monomials whose coefficients differ, in matching pairs of polynomials."""
    pairs = zip(derived, given, strict=True)
    gaps = [terms(ours - theirs) for ours, theirs in pairs]
    return [canonical_text(m) for gap in gaps for m, k in gap.items() if canonical_text(k) != "0"]


def wrong_terms(derived: Iterable[Any], texts: Mapping[str, str]) -> int:
    return len(differences(derived, read(texts.values())))


@functools.cache
def transcritical_form() -> Matrix:
    return transformed(shifted(E1, {b: c**2 / a**2 + mu}), Matrix([[1, 1], [0, -a]]))


@functools.cache
def flip_form() -> Matrix:
    return transformed(shifted(E1, {a: 2 + mu}), Matrix([[1, 1], [0, -1 - c**2 / (4 * b)]]))


@functools.cache
def hopf_form() -> Matrix:
    return transformed(shifted(E2, {}), Matrix([[1, 0], [-a / 2, omega]]))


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


def transcritical_manifold() -> tuple[list[Any], dict[Any, Any]]:
    return centre_manifold(transcritical_form(), v)


def flip_conditions() -> list[Any]:
    """Transversality and non-degeneracy, from the map on the centre manifold."""
    reduced = centre_manifold(flip_form(), u)[1]
    by_delta, by_u_delta, square, cube = (reduced.get(m, 0) for m in (delta, u * delta, u**2, u**3))
    return [2 * by_delta * square + 2 * by_u_delta, 2 * square**2 + 2 * cube]


def endemic_multipliers() -> list[Any]:
    """The sum and product of E2's multipliers, the a at which |λ| = 1, and its slope there."""
    matrix = jacobian(E2)
    [critical] = sympy.solve(matrix.det() - 1, a)
    speed = sqrt(matrix.det()).diff(a).xreplace({a: critical})
    return [matrix.trace(), matrix.det(), critical, speed]


def stability_limit() -> Any:
    """For a < 1, the a below which a fixed point is stable: first E1, and then E2."""
    return endemic_multipliers()[2]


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
