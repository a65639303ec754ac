"""Each printed expansion and coefficient in the proofs of Theorems 2.1, 2.2 and 2.5."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy import sqrt

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    contradicted,
    corrected,
    reproduced,
    shared,
)
from reproductions.audit.formulas import IDENTITY, formula, formulas
from reproductions.audit.pins import Expected
from reproductions.li2010.claims import algebra, printed
from reproductions.li2010.claims.algebra import a, b, c, delta, differences, mu, nonlinear, u, v

PROOF_1, PROOF_2, PROOF_5 = (f"Proof of Theorem 2.{k}" for k in (1, 2, 5))


def expansion(
    name: str, where: str, what: str, measure: Callable[[Run], Any], expected: Expected
) -> Claim:
    statement = f"{what} Compared: the number of terms that differ from those of Eq. 1.3."
    correct = InWords("the expansion as it is printed", test=0)
    return Claim(name, where, statement, correct, IDENTITY, measure, expected)


def identity(name: str, where: str, what: str, value: Any, derive: Callable[[Run], Any]) -> Claim:
    def text(x: Any) -> Any:
        return formulas(*x) if isinstance(x, list) else formula(x)

    return Claim(name, where, what, text(value), IDENTITY, lambda r: text(derive(r)), reproduced())


def eq_2_1(run: Run) -> int:
    return len(differences([*algebra.shifted(1, {b: c**2 / a**2 + mu}), mu], printed.EQ_2_1))


def transcritical_terms(run: Run) -> Measured:
    def wrong(factor: Any) -> list[str]:
        f2 = printed.TRANSCRITICAL_F2_FIRST_TERMS + factor * printed.TRANSCRITICAL_F2_LAST_TERM
        form = (1 - a) * u + printed.TRANSCRITICAL_F1, v + f2
        return differences(algebra.transcritical_form(), form)

    return Measured(
        len(wrong(1)),
        corrected=("the factor v restored", len(wrong(v))),
        detail="The last term of f2 lacks a factor v; this may be the transcription's slip.",
    )


@shared
def transcritical_manifold(run: Run) -> tuple[list[Any], dict[Any, Any]]:
    return algebra.centre_manifold(algebra.transcritical_form(), v)


def eq_2_2(run: Run) -> Measured:
    derived = [*algebra.shifted(1, {a: 2 + mu}), mu]
    mended = len(differences(derived, (*printed.EQ_2_2[:2], mu)))
    return Measured(
        len(differences(derived, printed.EQ_2_2)),
        corrected=("μ held constant", mended),
        detail="The parameter μ is printed as changing sign at each step.",
    )


@shared
def flip_manifold(run: Run) -> tuple[list[Any], dict[Any, Any]]:
    return algebra.centre_manifold(algebra.flip_form(), u)


def flip_conditions(run: Run) -> list[Any]:
    terms = flip_manifold(run)[1]
    by_delta, by_u_delta, square, cube = (terms.get(m, 0) for m in (delta, u * delta, u**2, u**3))
    return [2 * by_delta * square + 2 * by_u_delta, 2 * square**2 + 2 * cube]


def hopf_multipliers(run: Run) -> list[Any]:
    matrix = algebra.jacobian(2)
    [critical] = sympy.solve(matrix.det() - 1, a)
    speed = sqrt(matrix.det()).diff(a).xreplace({a: critical})
    return [matrix.trace(), matrix.det(), critical, speed]


def hopf_terms(run: Run) -> Measured:
    f1, f2 = map(nonlinear, algebra.hopf_form())
    wrong = [differences([f], [g]) for f, g in zip((f1, f2), printed.HOPF_F, strict=True)]
    return Measured(
        sum(map(len, wrong)),
        detail=(
            f"With 2ω = sqrt(8a − a² − 8c / sqrt(b)), f1 = {formula(f1)}, which differs in "
            f"{', '.join(wrong[0]) or 'no term'}. The printed f2 is the nonlinear part of η's "
            f"equation before the inverse of T is applied, and differs in {len(wrong[1])} terms."
        ),
    )


@shared
def hopf_coefficients(run: Run) -> list[Any]:
    return algebra.hopf_coefficients(*map(nonlinear, algebra.hopf_form()))


def wrong_hopf_coefficients(run: Run) -> Measured:
    """From the printed f1 and f2, so that an error in those is not counted again."""
    derived = algebra.hopf_coefficients(*printed.HOPF_F)
    pairs = zip(derived, printed.HOPF_L, strict=True)
    at = {a: 1, b: 1}
    ours, theirs = (algebra.theta(*ls) for ls in (hopf_coefficients(run), printed.HOPF_L))
    return Measured(
        sum(sympy.expand(x - y) != 0 for x, y in pairs),
        detail=(
            "They inherit the differences in f1 and f2, and so are not those of the map: at "
            f"a = b = 1 they give θ = {float(theirs.subs(at)):.4f}, where the map has "
            f"{float(ours.subs(at)):.4f}."
        ),
    )


def theta_is_negative(run: Run) -> Measured:
    theta = algebra.theta(*hopf_coefficients(run))
    return Measured(bool(theta.is_negative), detail=f"At the bifurcation, θ = {formula(theta)}.")


CLAIMS = [
    expansion("eq-2.1", "Eq. 2.1", "The map about E1, near b = c² / a².", eq_2_1, reproduced()),
    expansion(
        "transcritical-terms",
        PROOF_1,
        "The map in the eigenvector coordinates (u, v), with the nonlinear parts f1 and f2.",
        transcritical_terms,
        corrected(12, 0),
    ),
    *(
        identity(
            f"centre-manifold-a{k + 1}",
            PROOF_1,
            f"The centre manifold's coefficient a{k + 1}, of {monomial}.",
            value,
            lambda run, k=k: transcritical_manifold(run)[0][k],  # type: ignore[misc]
        )
        for k, (monomial, value) in enumerate(
            {"v²": c * (a - 2) / a**2, "v δ": a * (a - 1) / c**2, "δ²": 0}.items()
        )
    ),
    identity(
        "transcritical-reduced-map",
        PROOF_1,
        "The map on the centre manifold has these coefficients of v, v², v δ, v³ and v² δ.",
        [1, 2 * c / a, a**2 / c**2, c**2 * (3 * a - 4) / a**3, 2 * (2 * a - 1) / c],
        lambda run: [
            transcritical_manifold(run)[1].get(m, 0)
            for m in (v, v**2, v * delta, v**3, v**2 * delta)
        ],
    ),
    expansion("eq-2.2", "Eq. 2.2", "The map about E1, near a = 2.", eq_2_2, corrected(1, 0)),
    expansion(
        "flip-terms",
        PROOF_2,
        "The map in the eigenvector coordinates (u, v), with the nonlinear parts f1 and f2.",
        lambda run: len(differences(algebra.flip_form(), printed.FLIP_FORM)),
        reproduced(),
    ),
    identity(
        "centre-manifold-b1-b3",
        PROOF_2,
        "The centre manifold's coefficients b1, b2 and b3 vanish.",
        [0, 0, 0],
        lambda run: flip_manifold(run)[0],
    ),
    identity(
        "flip-conditions",
        PROOF_2,
        "The transversality and non-degeneracy quantities of the flip have these values.",
        [-2, 2 * c**2],
        flip_conditions,
    ),
    expansion(
        "eq-2.3",
        "Eq. 2.3",
        "The map about E2.",
        lambda run: len(differences(algebra.shifted(2, {}), printed.EQ_2_3)),
        reproduced(),
    ),
    identity(
        "hopf-multipliers",
        PROOF_5,
        "The sum and the product of E2's multipliers, the value a0 at which their modulus is 1, "
        "and the rate at which it grows there.",
        [2 - a, a + 1 - 2 * c / sqrt(b), 2 * c / sqrt(b), sympy.S.Half],
        hopf_multipliers,
    ),
    expansion(
        "hopf-terms",
        PROOF_5,
        "The nonlinear parts f1 and f2 in the coordinates where the linear part is a rotation.",
        hopf_terms,
        contradicted(5, miss="substantive"),
    ),
    Claim(
        "hopf-coefficients",
        PROOF_5,
        "The coefficients l20, l11, l02 and l21 follow from the printed f1 and f2. Compared: how "
        "many of them differ from those that we derive from the same f1 and f2.",
        InWords("the four formulas as they are printed", test=0),
        IDENTITY,
        wrong_hopf_coefficients,
        reproduced(),
    ),
    Claim(
        "hopf-theta-negative",
        PROOF_5,
        "The first Lyapunov coefficient θ is negative for all parameters.",
        True,
        IDENTITY,
        theta_is_negative,
        reproduced(),
    ),
]
