"""Equilibria, Jacobians and R0, against the algebra of Eq. 2."""

from typing import Any

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    canonical_text,
    canonical_texts,
    contradicted,
    corrected,
    formula_in_prose,
    reproduced,
)
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.algebra import beta, jacobian, r
from reproductions.selvam_praveen.claims.comparing import differing, side_by_side
from reproductions.selvam_praveen.model import REDUCED
from reproductions.selvam_praveen.printed import read_all

AS_PRINTED = InWords("the formulas as they are printed", test=0)


def endemic_point(run: Run) -> Measured:
    point, params = algebra.equilibria()[1], run.params(REDUCED)
    ours, theirs = (
        ", ".join(f"{algebra.evaluated(x, params):.3f}" for x in which)
        for which in (point, read_all(printed.E1))
    )
    return Measured(
        differing(point, printed.E1),
        corrected=("two signs in E1", differing(point, printed.E1_REWRITTEN)),
        detail=(
            f"For Example 3 with α = {params['alpha']:g} the point is ({ours}), where the printed "
            f"formula gives ({theirs})."
        ),
    )


def general_jacobian() -> list[Any]:
    """Its entries, its trace and its determinant."""
    matrix = jacobian()
    return [*matrix, matrix.trace(), matrix[0] * matrix[3] - matrix[1] * matrix[2]]


def jacobian_at(point: int) -> sympy.Matrix:
    return jacobian(algebra.equilibria()[point])


def endemic_jacobian(run: Run) -> Measured:
    true = jacobian_at(1)
    column = ", ".join(formula_in_prose(sympy.factor(entry)) for entry in true[:, 1])
    return Measured(
        readings={
            "at the true E1": differing(true, printed.EQ_6),
            "at the printed E1": differing(jacobian(read_all(printed.E1)), printed.EQ_6),
        },
        detail=(
            f"At the true E1 the second column reduces to ({column}). The printed trace and "
            "determinant inherit the differences; a plus sign missing from the last entry may be "
            "the transcription's slip."
        ),
    )


def endemic_condition(run: Run) -> Measured:
    excess, room = sympy.symbols("excess room", positive=True)
    S1, I1 = algebra.equilibria()[1]
    counts = []
    for R0 in (1 / (1 + room), 1, 1 + room):
        at = {beta: R0 * algebra.threshold(beta)}
        # S may have either sign below the threshold, so its square is taken out of I.
        positive = [
            sympy.factor(x.xreplace(at).xreplace({r: 1 + excess})).is_positive
            for x in (S1, I1 / S1**2)
        ]
        counts.append(0 if False in positive else 1 if all(positive) else None)
    return Measured(counts, detail="The empty state (0, 0) is an equilibrium too, for every R0.")


CLAIMS = [
    Claim(
        "disease-free-point",
        "Section 2",
        "The disease-free equilibrium E0 has these coordinates (S, I).",
        canonical_texts(*read_all(printed.E0)),
        IDENTITY,
        lambda run: canonical_texts(*algebra.equilibria()[0]),
        reproduced(),
        formulas=side_by_side(printed.E0, lambda: algebra.equilibria()[0]),
    ),
    Claim(
        "endemic-point",
        "Section 2",
        "The endemic equilibrium E1 has the printed coordinates (S, I). Compared: how many of the "
        "two differ from those of Eq. 2's equilibrium.",
        AS_PRINTED,
        IDENTITY,
        endemic_point,
        corrected(2, 0),
        headline=True,
        formulas=side_by_side(
            printed.E1, lambda: algebra.equilibria()[1], rewritten=printed.E1_REWRITTEN
        ),
    ),
    Claim(
        "jacobian",
        "Eq. 3",
        "The Jacobian of Eq. 2 has the printed entries, trace and determinant. Compared: how many "
        "of the six formulas differ from the derived ones.",
        AS_PRINTED,
        IDENTITY,
        lambda run: differing(general_jacobian(), printed.EQ_3),
        reproduced(),
        formulas=side_by_side(printed.EQ_3, general_jacobian),
    ),
    Claim(
        "jacobian-e0",
        "Eq. 5",
        "The Jacobian at the disease-free point E0 has the printed entries. Compared: how many of "
        "the four differ from the derived ones.",
        AS_PRINTED,
        IDENTITY,
        lambda run: differing(jacobian_at(0), printed.EQ_5),
        reproduced(),
        formulas=side_by_side(printed.EQ_5, lambda: jacobian_at(0)),
    ),
    Claim(
        "jacobian-e1",
        "Eq. 6",
        "The Jacobian at the endemic point E1 has the printed entries. Compared: how many of the "
        "four differ from the derived ones.",
        AS_PRINTED,
        IDENTITY,
        endemic_jacobian,
        contradicted(4, 3, miss="substantive"),
        headline=True,
        formulas=side_by_side(
            printed.EQ_6, lambda: jacobian_at(1), rewritten=printed.EQ_6_REWRITTEN
        ),
    ),
    Claim(
        "reproduction-number",
        "Section 3",
        "The basic reproduction number R0 is given by this formula, where μ + γ is also written K.",
        canonical_text(*read_all(printed.R0)),
        IDENTITY,
        lambda run: canonical_text(algebra.reproduction_number()),
        reproduced(),
        formulas=side_by_side(printed.R0, lambda: [algebra.reproduction_number()]),
    ),
    Claim(
        "endemic-above-threshold",
        "Section 5",
        "An endemic equilibrium exists, and is unique, just when R0 > 1. Compared: the number of "
        "positive equilibria for R0 below, at and above 1.",
        InWords("none up to R0 = 1, and one above", test=[0, 0, 1]),
        IDENTITY,
        endemic_condition,
        reproduced(),
    ),
]
