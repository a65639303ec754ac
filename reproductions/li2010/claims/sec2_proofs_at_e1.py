"""Section 2.1: each printed expansion and coefficient in the proofs of Theorems 2.1 and 2.2."""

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
    side_by_side,
)
from reproductions.li2010 import algebra, printed
from reproductions.li2010.algebra import E1, a, b, c, delta, mu, u, v
from reproductions.li2010.claims.formulas import (
    FORMULAS,
    NONLINEAR_PARTS,
    expansion_claim,
    identity_claim,
)

TRANSCRITICAL_PROOF = "Proof of Theorem 2.1"
FLIP_PROOF = "Proof of Theorem 2.2"
IN_EIGENVECTORS = (
    "In coordinates (u, v) along the eigenvectors, the map has the nonlinear parts f1 and f2."
)
REDUCED_MONOMIALS = v, v**2, v * delta, v**3, v**2 * delta


def without_linear_part(form: Any, *, multipliers: tuple[Any, Any]) -> list[Any]:
    """The map less its linear part, by the printed multipliers so that an error in them shows."""
    return [form[0] - multipliers[0] * u, form[1] - multipliers[1] * v]


def transcritical_terms(run: Run) -> Measured:
    derived = without_linear_part(algebra.transcritical_form(), multipliers=(1 - a, 1))
    mended = printed.TRANSCRITICAL_F | printed.TRANSCRITICAL_F_REWRITTEN
    return Measured(
        algebra.wrong_terms(derived, printed.TRANSCRITICAL_F),
        corrected=("the factor v restored", algebra.wrong_terms(derived, mended)),
        detail="The last term of f2 lacks a factor v; this may be the transcription's slip.",
    )


def coefficient_claim(name: str, *, number: int, of: str, text: str) -> Claim:
    return identity_claim(
        name,
        where=TRANSCRITICAL_PROOF,
        statement=f"In the series for the centre manifold, {of} has this coefficient a{number}.",
        subject=f"a{number} of the centre manifold",
        texts={f"a{number}": text},
        derive=lambda: [algebra.transcritical_manifold()[0][number - 1]],
    )


def reduced_coefficients(terms: dict[Any, Any]) -> list[Any]:
    return [terms.get(monomial, 0) for monomial in REDUCED_MONOMIALS]


def derived_coefficients() -> list[Any]:
    """The coefficients of the map on the centre manifold of Theorem 2.1."""
    return reduced_coefficients(algebra.transcritical_manifold()[1])


def reduced_map() -> Any:
    return sympy.Matrix(derived_coefficients()).dot(REDUCED_MONOMIALS)


def map_near_flip() -> list[Any]:
    next_xi, next_eta = algebra.shifted(E1, {a: 2 + mu})
    return [next_xi, mu, next_eta]


def eq_2_2(run: Run) -> Measured:
    mended = printed.EQ_2_2 | printed.EQ_2_2_REWRITTEN
    return Measured(
        algebra.wrong_terms(map_near_flip(), printed.EQ_2_2),
        corrected=("μ held constant", algebra.wrong_terms(map_near_flip(), mended)),
        detail="The parameter μ is printed as changing sign at each step.",
    )


CLAIMS = [
    expansion_claim(
        "eq-2.1",
        where="Eq. 2.1",
        statement="This is the map in the distances (ξ, η) from E1, with μ = b − c² / a².",
        subject="around E1, with μ = b − c² / a²",
        texts=printed.EQ_2_1,
        derive=lambda: [*algebra.shifted(E1, {b: c**2 / a**2 + mu}), mu],
        expected=reproduced(),
    ),
    expansion_claim(
        "transcritical-terms",
        where=TRANSCRITICAL_PROOF,
        statement=IN_EIGENVECTORS,
        subject=NONLINEAR_PARTS,
        texts=printed.TRANSCRITICAL_F,
        derive=lambda: [algebra.nonlinear(image) for image in algebra.transcritical_form()],
        rewritten=printed.TRANSCRITICAL_F_REWRITTEN,
        measure=transcritical_terms,
        expected=corrected(as_printed=12, value=0),
    ),
    coefficient_claim("centre-manifold-a1", number=1, of="v²", text="c*(a - 2)/a**2"),
    coefficient_claim("centre-manifold-a2", number=2, of="v δ", text="a*(a - 1)/c**2"),
    coefficient_claim("centre-manifold-a3", number=3, of="δ²", text="0"),
    Claim(
        name="transcritical-reduced-map",
        where=TRANSCRITICAL_PROOF,
        statement=(
            "On the centre manifold the map begins with these terms. Compared: its coefficients "
            "of v, v², v δ, v³ and v² δ."
        ),
        printed=canonical_texts(
            *reduced_coefficients(algebra.terms(*algebra.read([printed.REDUCED_MAP])))
        ),
        tolerance=IDENTITY,
        measure=lambda run: canonical_texts(*derived_coefficients()),
        expected=reproduced(),
        formulas=side_by_side({"v[n + 1]": printed.REDUCED_MAP}, lambda: [reduced_map()]),
        labels=["v", "v²", "v δ", "v³", "v² δ"],
        series=FORMULAS,
        row={"Where": TRANSCRITICAL_PROOF, "Formula": "the map on the centre manifold"},
    ),
    expansion_claim(
        "eq-2.2",
        where="Eq. 2.2",
        statement="This is the map in the distances (ξ, η) from E1, with μ = a − 2.",
        subject="around E1, with μ = a − 2",
        texts=printed.EQ_2_2,
        derive=map_near_flip,
        rewritten=printed.EQ_2_2_REWRITTEN,
        measure=eq_2_2,
        expected=corrected(as_printed=1, value=0),
    ),
    expansion_claim(
        "flip-terms",
        where=FLIP_PROOF,
        statement=IN_EIGENVECTORS,
        subject=NONLINEAR_PARTS,
        texts=printed.FLIP_F,
        derive=lambda: without_linear_part(algebra.flip_form(), multipliers=(-1, 4 * b / c**2)),
        expected=reproduced(),
    ),
    identity_claim(
        "centre-manifold-b1-b3",
        where=FLIP_PROOF,
        statement="In the series for the centre manifold, the coefficients b1, b2 and b3 vanish.",
        subject="b1, b2 and b3 of the centre manifold",
        texts={"b1": "0", "b2": "0", "b3": "0"},
        derive=lambda: algebra.centre_manifold(algebra.flip_form(), u)[0],
        labels=["b1", "b2", "b3"],
    ),
    identity_claim(
        "flip-conditions",
        where=FLIP_PROOF,
        statement=(
            "A flip needs two quantities that are not zero, one for transversality and one for "
            "non-degeneracy. They have these values."
        ),
        subject="the two conditions for a flip",
        texts={"transversality": "-2", "nondegeneracy": "2*c**2"},
        derive=algebra.flip_conditions,
        labels=["transversality", "non-degeneracy"],
    ),
]
