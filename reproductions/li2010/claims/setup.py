"""The derivation of the map, and its fixed points."""

from typing import Any

import sympy
from sympy import Matrix

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    canonical_texts,
    corrected,
    exact,
    exact_equations,
    formula_in_prose,
    reproduced,
)
from reproductions.li2010.claims.algebra import I, S, a, b, c, fixed_points, jacobian
from reproductions.li2010.claims.steps import identity, read, side_by_side
from reproductions.li2010.model import EPIDEMIC

r, K, beta, d, t = sympy.symbols("r K beta d t", positive=True)
EQ_1_1 = Matrix([r * S * (1 - S / K) - beta * S**2 * I, beta * S**2 * I - d * I])
EQ_1_2 = Matrix([a * S * (1 - S / K) - b * S**2 * I, b * S**2 * I - I])
EQ_1_3 = {"S[n + 1]": "(a + 1)*S_n - c*S_n**2 - b*S_n**2*I_n", "I[n + 1]": "b*S_n**2*I_n"}
AT_STEP_N = {S: sympy.Symbol("S_n"), I: sympy.Symbol("I_n")}
POINTS = {
    "S0": "0",
    "I0": "0",
    "S1": "a/c",
    "I1": "0",
    "S2": "1/sqrt(b)",
    "I2": "(a*sqrt(b) - c)/b",
}


def rescaled_death_rate(t_per_tau: Any) -> Any:
    rates = (t_per_tau * EQ_1_1).xreplace({r: a * d, beta: b * d})
    return -rates[1].diff(I).xreplace({S: 0})


def death_rate(run: Run) -> Measured:
    as_printed, mended = canonical_texts(rescaled_death_rate(d), rescaled_death_rate(1 / d))
    return Measured(as_printed, corrected=("τ = d t", mended))


def new_time() -> Any:
    """The time in which the death rate is 1."""
    tau = sympy.Symbol("tau", positive=True)
    return sympy.solve(rescaled_death_rate(t / tau) - 1, tau)[0]


def euler_step() -> Matrix:
    return Matrix([S, I]) + EQ_1_2.xreplace({K: a / c})


def flow_has_no_cycle(run: Run) -> Measured:
    """Dulac's criterion: a planar flow has no cycle where a weighted divergence keeps its sign."""
    weighted = EQ_1_2 / (S**2 * I)
    divergence = sympy.factor(weighted.jacobian([S, I]).trace())
    positive = {x: sympy.Dummy(positive=True) for x in (S, I)}
    return Measured(
        bool(divergence.xreplace(positive).is_negative),
        detail=(
            f"Divided by S² I, the flow has the divergence {formula_in_prose(divergence)}. "
            "No flow in a plane is chaotic."
        ),
    )


def fixed_point_counts(run: Run) -> Measured:
    counts = []
    for ratio in (sympy.Rational(1, 4), 1, 4):
        at = {b: ratio * c**2 / a**2}
        points = {tuple(point.xreplace(at).expand()) for point in fixed_points()}
        counts.append(sum(not point[1].is_negative for point in points))
    return Measured(counts, detail="Only points without a negative coordinate are counted.")


CLAIMS = [
    Claim(
        "time-scale",
        "Section 1, Eq. 1.2",
        "The time τ = t / d turns Eq. 1.1 into Eq. 1.2. Compared: the death rate of I in the new "
        "time.",
        InWords("a death rate of 1, as in Eq. 1.2", test="1"),
        IDENTITY,
        death_rate,
        corrected("d^2", "1"),
        formulas=side_by_side({"tau": "t/d"}, lambda: [new_time()], rewritten={"tau": "t*d"}),
    ),
    Claim(
        "euler-step",
        "Eq. 1.3",
        "The map is one Euler step of Eq. 1.2, with c = a / K. Compared: their difference, for a "
        "step of length 1.",
        InWords("the same map", test=["0", "0"]),
        IDENTITY,
        lambda run: canonical_texts(*(euler_step() - exact_equations(EPIDEMIC))),
        reproduced(),
        formulas=side_by_side(EQ_1_3, lambda: list(euler_step().xreplace(AT_STEP_N))),
    ),
    Claim(
        name="continuous-model-has-no-cycle",
        where="Section 4",
        statement=(
            "The continuous model, Eq. 1.2, has fewer kinds of motion than the map. Compared: "
            "whether Dulac's criterion rules out every cycle of it with positive S and I."
        ),
        printed=InWords("poorer in patterns than the map", test=True),
        tolerance=IDENTITY,
        measure=flow_has_no_cycle,
        expected=reproduced(),
    ),
    Claim(
        "fixed-points",
        "Section 2",
        "The fixed points E0, E1 and E2 have these coordinates (S, I).",
        [canonical_texts(*read([POINTS[f"S{k}"], POINTS[f"I{k}"]])) for k in range(3)],
        IDENTITY,
        lambda run: [canonical_texts(*point) for point in fixed_points()],
        reproduced(),
        formulas=side_by_side(POINTS, lambda: [x for point in fixed_points() for x in point]),
    ),
    Claim(
        "origin-saddle",
        "Section 2",
        "E0 is a saddle for every a > 0. Compared: how many of its multipliers lie inside and "
        "outside the unit circle.",
        InWords("a saddle", test=[1, 1]),
        exact(),
        lambda run: Measured(
            [
                sum(bool((side * (abs(m) - 1)).is_positive) for m in jacobian(0).eigenvals())
                for side in (-1, 1)
            ],
            detail="They are "
            f"{' and '.join(sorted(map(formula_in_prose, jacobian(0).eigenvals())))}.",
        ),
        reproduced(),
    ),
    identity(
        "jacobian-e1",
        where="Section 2.1",
        statement="The Jacobian at E1 has these entries, row by row.",
        texts={
            "J[1, 1]": "1 - a",
            "J[1, 2]": "-b*a**2/c**2",
            "J[2, 1]": "0",
            "J[2, 2]": "b*a**2/c**2",
        },
        derive=lambda: list(jacobian(1)),
    ),
    Claim(
        "fixed-point-count",
        "Theorem 2.1",
        "There are two, two and three fixed points for b below, at and above c² / a².",
        [2, 2, 3],
        exact(),
        fixed_point_counts,
        reproduced(),
    ),
]
