"""Equilibria, Jacobians, R0 and Proposition 2, against the algebra of Eq. 2."""

from collections.abc import Iterable
from typing import Any

import sympy

from reproductions.audit import Claim, InWords, Measured, Run, contradicted, corrected, reproduced
from reproductions.audit.formulas import IDENTITY, formula, formulas
from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.algebra import I, K, S, alpha, beta, gamma, jacobian, mu, r
from reproductions.selvam_praveen.model import REDUCED

# The formulas as they are printed.
A = alpha * K - beta
D = r + alpha * (r - 1)
E1 = (K / A, (1 + r) / A - r * K / A**2)
_BY_S = ((1 + alpha * S) * beta * I - beta * S * I * alpha) / (1 + alpha * S) ** 2
_BY_I = beta * S / (1 + alpha * S)
EQ_3 = (r - 2 * r * S - _BY_S, -_BY_I, _BY_S, _BY_I + 1 - K)
EQ_5 = (2 - r, -beta * (r - 1) / D, 0, beta * (r - 1) / D + 1 - K)
_BY_S_1 = beta * K * (1 + r - r * K / A) * (1 + alpha) / (A + alpha * K) ** 2
_BY_I_1 = beta * K / (A + alpha * K)
EQ_6 = (r - 2 * r * K / A - _BY_S_1, -_BY_I_1, _BY_S_1, _BY_I_1 * (1 - K))
SINK_FROM, SINK_UNTIL = -(2 - K * D) / (r - 1), K * D / (r - 1)
SOURCE_BELOW, SOURCE_ABOVE = beta * (r - 1) / D - gamma, 2 + beta * (r - 1) / D - gamma

AS_PRINTED = InWords("the formulas as they are printed", test=0)


def differing(derived: Iterable[Any], printed: Iterable[Any]) -> int:
    pairs = zip(derived, printed, strict=True)
    return sum(sympy.numer(sympy.together(x - y)).expand() != 0 for x, y in pairs)


def multipliers_at_e0() -> list[Any]:
    """The Jacobian there is triangular."""
    return list(jacobian(algebra.equilibria()[0]).diagonal().applyfunc(sympy.factor))


def endemic_point(run: Run) -> Measured:
    point, params = algebra.equilibria()[1], run.params(REDUCED)
    ours, theirs = (
        ", ".join(f"{algebra.evaluated(x, params):.4f}" for x in which) for which in (point, E1)
    )
    return Measured(
        differing(point, E1),
        corrected=("two signs in E1", differing(point, (-K / A, (1 - r) / A - r * K / A**2))),
        detail=(
            f"The point is ({', '.join(formulas(*point))}). For Example 3 with α = "
            f"{params['alpha']:g} that is ({ours}), where the printed formula gives ({theirs})."
        ),
    )


def general_jacobian(run: Run) -> int:
    trace, determinant = EQ_3[0] + EQ_3[3], EQ_3[0] * EQ_3[3] + _BY_S * _BY_I
    matrix = jacobian()
    ours = *matrix, matrix.trace(), matrix[0] * matrix[3] - matrix[1] * matrix[2]
    return differing(ours, (*EQ_3, trace, determinant))


def endemic_jacobian(run: Run) -> Measured:
    true = jacobian(algebra.equilibria()[1])
    return Measured(
        readings={
            "at the true E1": differing(true, EQ_6),
            "at the printed E1": differing(jacobian(E1), EQ_6),
        },
        detail=(
            f"At the true E1 the second column is ({', '.join(formulas(*true[:, 1]))}) and the "
            f"lower left entry is {formula(true[1, 0])}. The printed trace and determinant "
            "inherit the differences; a plus sign missing from the last entry may be the "
            "transcription's slip."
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


def sink_bounds(run: Run) -> list[Any]:
    first, second = multipliers_at_e0()
    ends = [sympy.solve(first - edge, r)[0] for edge in (1, -1)]
    return formulas(*ends, sympy.solve(second - 1, beta)[0])


def sink_lower_bound(run: Run) -> Measured:
    second = multipliers_at_e0()[1]
    [true_end] = sympy.solve(second + 1, beta)
    margin = (second + 1).xreplace({beta: SINK_FROM})
    above_one = {r: 1 + sympy.Symbol("excess", positive=True)}
    return Measured(
        bool(sympy.factor(margin.xreplace(above_one)).is_positive),
        detail=(
            f"The bound is not sharp: the multiplier reaches −1 only at β = {formula(true_end)}, "
            "which is the printed bound with one bracket moved."
        ),
    )


def source_condition(run: Run) -> Measured:
    second = multipliers_at_e0()[1].xreplace({K: mu + gamma})
    # The multiplier falls with mu, so its values at the bounds say what each inequality asks.
    value = sympy.Symbol("multiplier", real=True)
    at_below, at_above = (
        sympy.factor(second.xreplace({mu: x})) for x in (SOURCE_BELOW, SOURCE_ABOVE)
    )
    if not (at_below.is_number and at_above.is_number and sympy.factor(second.diff(mu)) < 0):
        return Measured(None, detail="The printed bounds are not those of the multiplier.")
    allowed = [(value > at_below).as_set(), (value < at_above).as_set()]

    def text(values: Any) -> str:
        outside = values == (abs(value) > 1).as_set()
        return "all of modulus above 1" if outside else "none" if values.is_empty else str(values)

    return Measured(
        text(sympy.Intersection(*allowed)),
        corrected=("either inequality", text(sympy.Union(*allowed))),
        detail=f"The chain asks for a multiplier above {at_below} and below {at_above} at once.",
    )


def non_hyperbolic(run: Run) -> Measured:
    first, second = multipliers_at_e0()
    return Measured(
        formulas(first.xreplace({r: 1}), second.xreplace({beta: SINK_UNTIL})),
        detail=(
            "The second condition is printed as a bare expression, and is read as a value of β. "
            f"The list leaves out r = {sympy.solve(first + 1, r)[0]}, where a multiplier is −1."
        ),
    )


CLAIMS = [
    Claim(
        "disease-free-point",
        "Section 2",
        "The disease-free equilibrium E0 has these coordinates (S, I).",
        formulas((r - 1) / r, 0),
        IDENTITY,
        lambda run: formulas(*algebra.equilibria()[0]),
        reproduced(),
    ),
    Claim(
        "endemic-point",
        "Section 2",
        "The endemic equilibrium E1 is (K / A, (1 + r) / A − r K / A²), with K = μ + γ and "
        "A = αK − β. Compared: how many coordinates differ from those of Eq. 2's equilibrium.",
        AS_PRINTED,
        IDENTITY,
        endemic_point,
        corrected(2, 0),
        headline=True,
    ),
    Claim(
        "jacobian",
        "Eq. 3",
        "The Jacobian of Eq. 2, its trace and its determinant. Compared: how many of the six "
        "formulas differ from the derived ones.",
        AS_PRINTED,
        IDENTITY,
        general_jacobian,
        reproduced(),
    ),
    Claim(
        "jacobian-e0",
        "Eq. 5",
        "The Jacobian at E0. Compared: how many of its four entries differ from the derived ones.",
        AS_PRINTED,
        IDENTITY,
        lambda run: differing(jacobian(algebra.equilibria()[0]), EQ_5),
        reproduced(),
    ),
    Claim(
        "jacobian-e1",
        "Eq. 6",
        "The Jacobian at E1. Compared: how many of its four entries differ from the derived ones.",
        AS_PRINTED,
        IDENTITY,
        endemic_jacobian,
        contradicted(4, 3, miss="substantive"),
        headline=True,
    ),
    Claim(
        "reproduction-number",
        "Section 3",
        "The basic reproduction number R0 is this, with K = μ + γ.",
        formula(beta * (r - 1) / (D * K)),
        IDENTITY,
        lambda run: formula(algebra.reproduction_number()),
        reproduced(),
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
    Claim(
        "sink-bounds",
        "Proposition 2",
        "E0 is a sink for r between the first two values and β below the third. Compared: where "
        "its multipliers reach the unit circle.",
        formulas(1, 3, SINK_UNTIL),
        IDENTITY,
        sink_bounds,
        reproduced(),
    ),
    Claim(
        "sink-lower-bound",
        "Proposition 2",
        "A β above −(2 − K(r + α(r − 1))) / (r − 1) is large enough for a sink. Compared: whether "
        "the second multiplier, which grows with β, is above −1 there for every r > 1.",
        True,
        IDENTITY,
        sink_lower_bound,
        reproduced(),
    ),
    Claim(
        "source-condition",
        "Proposition 2",
        "For r > 3, E0 is a source when μ meets a chain of two inequalities. Compared: the values "
        "of the second multiplier that the chain allows.",
        InWords("a source", test="all of modulus above 1"),
        IDENTITY,
        source_condition,
        corrected("none", "all of modulus above 1"),
    ),
    Claim(
        "non-hyperbolic",
        "Proposition 2",
        "E0 is not hyperbolic at r = 1, nor at β = K(r + α(r − 1)) / (r − 1). Compared: the "
        "critical multiplier in each case.",
        InWords("not hyperbolic", test=["1", "1"]),
        IDENTITY,
        non_hyperbolic,
        reproduced(),
    ),
]
