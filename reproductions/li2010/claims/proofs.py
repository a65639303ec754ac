"""Each printed expansion and coefficient in the proofs of Theorems 2.1 and 2.2."""

from typing import Any

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    Measured,
    Run,
    canonical_texts,
    corrected,
    reproduced,
)
from reproductions.li2010.claims import algebra, printed
from reproductions.li2010.claims.algebra import a, b, c, delta, mu, nonlinear, u, v
from reproductions.li2010.claims.steps import expansion, identity, read, side_by_side, wrong_terms

PROOF_1, PROOF_2 = (f"Proof of Theorem 2.{k}" for k in (1, 2))
IN_EIGENVECTORS = (
    "In coordinates (u, v) along the eigenvectors, the map has the nonlinear parts f1 and f2."
)
REDUCED_MONOMIALS = v, v**2, v * delta, v**3, v**2 * delta


def without_linear_part(form: Any, multipliers: tuple[Any, Any]) -> list[Any]:
    """The multipliers are the printed ones, so that an error in them would show too."""
    return [form[0] - multipliers[0] * u, form[1] - multipliers[1] * v]


def transcritical_terms(run: Run) -> Measured:
    derived = without_linear_part(algebra.transcritical_form(), (1 - a, 1))
    mended = printed.TRANSCRITICAL_F | printed.TRANSCRITICAL_F_REWRITTEN
    return Measured(
        wrong_terms(derived, printed.TRANSCRITICAL_F),
        corrected=("the factor v restored", wrong_terms(derived, mended)),
        detail="The last term of f2 lacks a factor v; this may be the transcription's slip.",
    )


def transcritical_manifold() -> tuple[list[Any], dict[Any, Any]]:
    return algebra.centre_manifold(algebra.transcritical_form(), v)


def manifold_coefficient(number: int, *, of: str, text: str) -> Claim:
    return identity(
        f"centre-manifold-a{number}",
        where=PROOF_1,
        statement=f"In the series for the centre manifold, {of} has this coefficient a{number}.",
        texts={f"a{number}": text},
        derive=lambda: [transcritical_manifold()[0][number - 1]],
    )


def reduced_coefficients(terms: dict[Any, Any]) -> list[Any]:
    return [terms.get(monomial, 0) for monomial in REDUCED_MONOMIALS]


def reduced_map() -> Any:
    return sympy.Matrix(reduced_coefficients(transcritical_manifold()[1])).dot(REDUCED_MONOMIALS)


def map_near_flip() -> list[Any]:
    next_xi, next_eta = algebra.shifted(1, {a: 2 + mu})
    return [next_xi, mu, next_eta]


def eq_2_2(run: Run) -> Measured:
    mended = printed.EQ_2_2 | printed.EQ_2_2_REWRITTEN
    return Measured(
        wrong_terms(map_near_flip(), printed.EQ_2_2),
        corrected=("μ held constant", wrong_terms(map_near_flip(), mended)),
        detail="The parameter μ is printed as changing sign at each step.",
    )


def flip_conditions() -> list[Any]:
    terms = algebra.centre_manifold(algebra.flip_form(), u)[1]
    by_delta, by_u_delta, square, cube = (terms.get(m, 0) for m in (delta, u * delta, u**2, u**3))
    return [2 * by_delta * square + 2 * by_u_delta, 2 * square**2 + 2 * cube]


CLAIMS = [
    expansion(
        "eq-2.1",
        where="Eq. 2.1",
        statement="This is the map in the distances (ξ, η) from E1, with μ = b − c² / a².",
        texts=printed.EQ_2_1,
        derive=lambda: [*algebra.shifted(1, {b: c**2 / a**2 + mu}), mu],
        expected=reproduced(),
    ),
    expansion(
        "transcritical-terms",
        where=PROOF_1,
        statement=IN_EIGENVECTORS,
        texts=printed.TRANSCRITICAL_F,
        derive=lambda: [nonlinear(image) for image in algebra.transcritical_form()],
        rewritten=printed.TRANSCRITICAL_F_REWRITTEN,
        measure=transcritical_terms,
        expected=corrected(12, 0),
    ),
    manifold_coefficient(1, of="v²", text="c*(a - 2)/a**2"),
    manifold_coefficient(2, of="v δ", text="a*(a - 1)/c**2"),
    manifold_coefficient(3, of="δ²", text="0"),
    Claim(
        name="transcritical-reduced-map",
        where=PROOF_1,
        statement=(
            "On the centre manifold the map begins with these terms. Compared: its coefficients "
            "of v, v², v δ, v³ and v² δ."
        ),
        printed=canonical_texts(*reduced_coefficients(algebra.terms(*read([printed.REDUCED_MAP])))),
        tolerance=IDENTITY,
        measure=lambda run: canonical_texts(*reduced_coefficients(transcritical_manifold()[1])),
        expected=reproduced(),
        formulas=side_by_side({"v[n + 1]": printed.REDUCED_MAP}, lambda: [reduced_map()]),
    ),
    expansion(
        "eq-2.2",
        where="Eq. 2.2",
        statement="This is the map in the distances (ξ, η) from E1, with μ = a − 2.",
        texts=printed.EQ_2_2,
        derive=map_near_flip,
        rewritten=printed.EQ_2_2_REWRITTEN,
        measure=eq_2_2,
        expected=corrected(1, 0),
    ),
    expansion(
        "flip-terms",
        where=PROOF_2,
        statement=IN_EIGENVECTORS,
        texts=printed.FLIP_F,
        derive=lambda: without_linear_part(algebra.flip_form(), (-1, 4 * b / c**2)),
        expected=reproduced(),
    ),
    identity(
        "centre-manifold-b1-b3",
        where=PROOF_2,
        statement="In the series for the centre manifold, the coefficients b1, b2 and b3 vanish.",
        texts={"b1": "0", "b2": "0", "b3": "0"},
        derive=lambda: algebra.centre_manifold(algebra.flip_form(), u)[0],
    ),
    identity(
        "flip-conditions",
        where=PROOF_2,
        statement=(
            "A flip needs two quantities that are not zero, one for transversality and one for "
            "non-degeneracy. They have these values."
        ),
        texts={"transversality": "-2", "nondegeneracy": "2*c**2"},
        derive=flip_conditions,
    ),
]
