"""Proposition 2: when the disease-free equilibrium is a sink, a source or not hyperbolic."""

from typing import Any

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    canonical_texts,
    corrected,
    formula_in_prose,
    reproduced,
)
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.algebra import K, beta, gamma, jacobian, mu, r
from reproductions.selvam_praveen.claims.comparing import side_by_side
from reproductions.selvam_praveen.printed import read, read_all


def multipliers_at_e0() -> list[Any]:
    """The Jacobian there is triangular."""
    return list(jacobian(algebra.equilibria()[0]).diagonal().applyfunc(sympy.factor))


def sink_bounds() -> list[Any]:
    first, second = multipliers_at_e0()
    ends = [sympy.solve(first - edge, r)[0] for edge in (1, -1)]
    return [*ends, sympy.solve(second - 1, beta)[0]]


def sink_lower_bound(run: Run) -> Measured:
    second = multipliers_at_e0()[1]
    [true_end] = sympy.solve(second + 1, beta)
    margin = (second + 1).xreplace({beta: read(printed.SINK_FROM)})
    above_one = {r: 1 + sympy.Symbol("excess", positive=True)}
    return Measured(
        bool(sympy.factor(margin.xreplace(above_one)).is_positive),
        detail=(
            f"The bound is not sharp: the multiplier reaches −1 only at β = "
            f"{formula_in_prose(sympy.factor(true_end))}, which is the printed bound with "
            "one bracket moved."
        ),
    )


def source_condition(run: Run) -> Measured:
    second = multipliers_at_e0()[1].xreplace({K: mu + gamma})
    # The multiplier falls with mu, so its values at the bounds say what each inequality asks.
    value = sympy.Symbol("multiplier", real=True)
    at_below, at_above = (
        sympy.factor(second.xreplace({mu: read(bound)}))
        for bound in (printed.SOURCE_BELOW, printed.SOURCE_ABOVE)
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
        detail=(
            f"The chain asks for a multiplier above {formula_in_prose(at_below)} and below "
            f"{formula_in_prose(at_above)} at once."
        ),
    )


def non_hyperbolic(run: Run) -> Measured:
    first, second = multipliers_at_e0()
    return Measured(
        canonical_texts(first.xreplace({r: 1}), second.xreplace({beta: read(printed.SINK_UNTIL)})),
        detail=(
            "The second condition is printed as a bare expression, and is read as a value of β. "
            f"The list leaves out r = {sympy.solve(first + 1, r)[0]}, where a multiplier is −1."
        ),
    )


CLAIMS = [
    Claim(
        "sink-bounds",
        "Proposition 2",
        "E0 is a sink, which attracts the orbits near it, for r between these two bounds and β "
        "below this one. Compared: where its multipliers reach the unit circle.",
        canonical_texts(*read_all(printed.SINK_BOUNDS)),
        IDENTITY,
        lambda run: canonical_texts(*sink_bounds()),
        reproduced(),
        formulas=side_by_side(printed.SINK_BOUNDS, sink_bounds),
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
        "For r > 3, E0 is a source, which repels in every direction, when x > μ > 2 + x, where x "
        "stands for β(r − 1) / (r + α(r − 1)) − γ. Compared: the values of the second multiplier "
        "that this chain of inequalities allows.",
        InWords("a source", test="all of modulus above 1"),
        IDENTITY,
        source_condition,
        corrected("none", "all of modulus above 1"),
    ),
    Claim(
        "non-hyperbolic",
        "Proposition 2",
        "E0 is not hyperbolic at r = 1, nor at β = K(r + α(r − 1)) / (r − 1). Compared: the "
        "multiplier that must have a modulus of 1, in each case.",
        InWords("not hyperbolic", test=["1", "1"]),
        IDENTITY,
        non_hyperbolic,
        reproduced(),
        formulas=side_by_side({"beta": printed.SINK_UNTIL}, lambda: sink_bounds()[2:]),
    ),
]
