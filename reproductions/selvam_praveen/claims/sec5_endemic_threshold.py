"""Section 5: the endemic equilibrium exists just when R0 > 1."""

import sympy

from reproductions.audit import IDENTITY, Claim, InWords, Measured, Run, reproduced
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.algebra import beta, r


def endemic_condition(run: Run) -> Measured:
    excess, room = sympy.symbols("excess room", positive=True)
    S1, I1 = algebra.equilibria().endemic
    [per_beta] = (formula / beta for formula in algebra.read_all(printed.R0))
    counts: list[int | None] = []
    for R0 in (1 / (1 + room), 1, 1 + room):
        with_R0 = {beta: R0 / per_beta}
        # S may have either sign below the threshold, so its square is taken out of I.
        positive = [
            sympy.factor(x.xreplace(with_R0).xreplace({r: 1 + excess})).is_positive
            for x in (S1, I1 / S1**2)
        ]
        if False in positive:
            counts.append(0)
        else:  # the sign depends on the other parameters
            counts.append(1 if all(positive) else None)
    return Measured(counts, detail="The empty state (0, 0) is an equilibrium too, for every R0.")


CLAIMS = [
    Claim(
        name="endemic-above-threshold",
        where="Section 5",
        statement=(
            "An endemic equilibrium exists, and is unique, just when R0 > 1. Compared: the number "
            "of positive equilibria for R0 below, at and above 1."
        ),
        printed=InWords("none up to R0 = 1, and one above", test=[0, 0, 1]),
        tolerance=IDENTITY,
        measure=endemic_condition,
        expected=reproduced(),
        labels=["for R0 < 1", "for R0 = 1", "for R0 > 1"],
    ),
]
