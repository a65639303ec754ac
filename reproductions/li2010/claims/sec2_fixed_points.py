"""Section 2: the fixed points, and the Jacobian at two of them."""

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    canonical_texts,
    exact,
    formula_in_prose,
    reproduced,
    side_by_side,
)
from reproductions.li2010 import algebra, printed
from reproductions.li2010.algebra import E0, E1, E2, a, b, c
from reproductions.li2010.claims.formulas import FORMULAS, identity_claim


def printed_point(point: int) -> list[str]:
    return canonical_texts(*algebra.read(printed.FIXED_POINTS[f"{x}{point}"] for x in "SI"))


def origin_multipliers(run: Run) -> Measured:
    multipliers = algebra.jacobian(E0).eigenvals()
    inside = sum(bool((1 - abs(m)).is_positive) for m in multipliers)
    outside = sum(bool((abs(m) - 1).is_positive) for m in multipliers)
    listed = " and ".join(sorted(map(formula_in_prose, multipliers)))
    return Measured([inside, outside], detail=f"The multipliers are {listed}.")


def fixed_point_counts(run: Run) -> Measured:
    counts = []
    for ratio in (sympy.Rational(1, 4), 1, 4):
        with_ratio = {b: ratio * c**2 / a**2}
        points = {tuple(point.xreplace(with_ratio).expand()) for point in algebra.fixed_points()}
        counts.append(sum(not point[1].is_negative for point in points))
    return Measured(counts, detail="Only points without a negative coordinate are counted.")


CLAIMS = [
    Claim(
        name="fixed-points",
        where="Section 2",
        statement="The fixed points E0, E1 and E2 have these coordinates (S, I).",
        printed=[printed_point(point) for point in (E0, E1, E2)],
        tolerance=IDENTITY,
        measure=lambda run: [canonical_texts(*point) for point in algebra.fixed_points()],
        expected=reproduced(),
        formulas=side_by_side(
            printed.FIXED_POINTS, lambda: [x for point in algebra.fixed_points() for x in point]
        ),
        labels=["E0", "E1", "E2"],
        series=FORMULAS,
        row={"Where": "Section 2", "Formula": "the fixed points E0, E1 and E2"},
    ),
    Claim(
        name="origin-saddle",
        where="Section 2",
        statement=(
            "E0 is a saddle for every a > 0. Compared: how many directions attract, with a "
            "multiplier of size below 1, and how many repel."
        ),
        printed=InWords("a saddle", test=[1, 1]),
        tolerance=exact(),
        measure=origin_multipliers,
        expected=reproduced(),
        labels=["attracting", "repelling"],
    ),
    identity_claim(
        "jacobian-e1",
        where="Section 2.1",
        statement="The Jacobian at E1 has these entries, row by row.",
        subject="the Jacobian at E1",
        texts=printed.JACOBIAN_AT_E1,
        derive=lambda: list(algebra.jacobian(E1)),
        labels=list(printed.JACOBIAN_AT_E1),
    ),
    Claim(
        name="fixed-point-count",
        where="Theorem 2.1",
        statement="There are this many fixed points for b below, at and above c² / a².",
        printed=[2, 2, 3],
        tolerance=exact(),
        measure=fixed_point_counts,
        expected=reproduced(),
        labels=["for b below", "at", "above"],
    ),
]
