"""Section 2.2: each printed expansion and coefficient in the proof of Theorem 2.5."""

from typing import Any

import sympy
from sympy import sqrt

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    canonical_texts,
    contradicted,
    formula_in_prose,
    reproduced,
    shared,
    side_by_side,
)
from reproductions.li2010 import algebra, printed
from reproductions.li2010.algebra import E2, a, b, c
from reproductions.li2010.claims.formulas import FORMULAS, NONLINEAR_PARTS, expansion_claim

PROOF = "Proof of Theorem 2.5"


def multipliers_in_printed_form() -> list[Any]:
    total, product, critical, speed = algebra.endemic_multipliers()
    return [total / 2, sqrt(sympy.expand(product)), critical, speed]


def nonlinear_parts() -> list[Any]:
    return [algebra.nonlinear(image) for image in algebra.hopf_form()]


def hopf_terms(run: Run) -> Measured:
    pairs = zip(nonlinear_parts(), algebra.read(printed.HOPF_F.values()), strict=True)
    in_f1, in_f2 = (len(algebra.differences([ours], [theirs])) for ours, theirs in pairs)
    return Measured(
        in_f1 + in_f2,
        detail=(
            f"Of the terms that differ, f1 has {in_f1} and f2 has {in_f2}. The printed f2 is the "
            "nonlinear part of η's equation in Eq. 2.3 before the change of coordinates is "
            "completed by the inverse of the paper's matrix T."
        ),
    )


@shared
def true_theta(run: Run) -> Any:
    return algebra.theta(*algebra.hopf_coefficients(*nonlinear_parts()))


def coefficient_parts() -> list[Any]:
    """The Hopf coefficients' parts, from the printed f1 and f2 so that no error counts twice."""
    coefficients = algebra.hopf_coefficients(*algebra.read(printed.HOPF_F.values()))
    return [part for coefficient in coefficients for part in coefficient.as_real_imag()]


def wrong_coefficients(run: Run) -> Measured:
    def joined(parts: list[Any]) -> list[Any]:
        return [x + sympy.I * y for x, y in zip(parts[::2], parts[1::2], strict=True)]

    derived, given = joined(coefficient_parts()), joined(algebra.read(printed.HOPF_L.values()))
    ours, theirs = (float(x.subs({a: 1, b: 1})) for x in (true_theta(run), algebra.theta(*given)))
    return Measured(
        sum(sympy.expand(x - y) != 0 for x, y in zip(derived, given, strict=True)),
        detail=(
            "They inherit the differences in f1 and f2, and so are not those of the map: at "
            f"a = b = 1 they give θ = {theirs:.3f}, where the map has {ours:.3f}."
        ),
    )


def theta_is_negative(run: Run) -> Measured:
    theta = true_theta(run)
    return Measured(
        bool(theta.is_negative), detail=f"At the bifurcation, θ = {formula_in_prose(theta)}."
    )


CLAIMS = [
    expansion_claim(
        "eq-2.3",
        where="Eq. 2.3",
        statement="This is the map in the distances (ξ, η) from E2.",
        subject="around E2",
        texts=printed.EQ_2_3,
        derive=lambda: list(algebra.shifted(E2, {})),
        expected=reproduced(),
    ),
    Claim(
        name="hopf-multipliers",
        where=PROOF,
        statement=(
            "The multipliers λ of E2 have this real part and modulus. The modulus is 1 at a0, and "
            "grows there at this rate. Compared: their sum, their product, a0 and the rate."
        ),
        printed=InWords(
            "the formulas as they are printed",
            test=canonical_texts(2 - a, a + 1 - 2 * c / sqrt(b), 2 * c / sqrt(b), sympy.S.Half),
        ),
        tolerance=IDENTITY,
        measure=lambda run: canonical_texts(*algebra.endemic_multipliers()),
        expected=reproduced(),
        formulas=side_by_side(printed.HOPF_MULTIPLIERS, multipliers_in_printed_form),
        labels=["sum", "product", "a0", "rate"],
        series=FORMULAS,
        row={"Where": PROOF, "Formula": "the multipliers of E2"},
    ),
    expansion_claim(
        "hopf-terms",
        where=PROOF,
        statement=(
            "In coordinates (u, v) where its linear part is a rotation, the map has the nonlinear "
            "parts f1 and f2."
        ),
        subject=NONLINEAR_PARTS,
        texts=printed.HOPF_F,
        derive=nonlinear_parts,
        rewritten=printed.HOPF_F_REWRITTEN,
        measure=hopf_terms,
        expected=contradicted(5, miss="substantive"),
    ),
    Claim(
        name="hopf-coefficients",
        where=PROOF,
        statement=(
            "The coefficients l20, l11, l02 and l21 follow from the printed f1 and f2. Compared: "
            "how many of them differ from those that we derive from the same f1 and f2."
        ),
        printed=InWords("the four formulas as they are printed", test=0),
        tolerance=IDENTITY,
        measure=wrong_coefficients,
        expected=reproduced(),
        formulas=side_by_side(printed.HOPF_L, coefficient_parts, substitute=algebra.OMEGA_IN_FULL),
    ),
    Claim(
        name="hopf-theta-negative",
        where=PROOF,
        statement=(
            "The first Lyapunov coefficient θ is negative for all parameters, so that the closed "
            "curve attracts."
        ),
        printed=True,
        tolerance=IDENTITY,
        measure=theta_is_negative,
        expected=reproduced(),
    ),
]
