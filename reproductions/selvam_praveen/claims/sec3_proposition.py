"""Section 3, Proposition 2: when E0 is a sink, a source or not hyperbolic."""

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
from reproductions.selvam_praveen.algebra import K, beta, gamma, mu, r
from reproductions.selvam_praveen.claims.formulas import beside_derived


def sink_lower_bound(run: Run) -> Measured:
    second = algebra.multipliers_at_e0()[1]
    [true_end] = sympy.solve(second + 1, beta)
    margin = (second + 1).xreplace({beta: algebra.read(printed.SINK_FROM)})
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
    second = algebra.multipliers_at_e0()[1].xreplace({K: mu + gamma})
    # The multiplier falls with mu, so its values at the bounds say what each inequality asks.
    value = sympy.Symbol("multiplier", real=True)
    at_below, at_above = (
        sympy.factor(second.xreplace({mu: algebra.read(bound)}))
        for bound in (printed.SOURCE_BELOW, printed.SOURCE_ABOVE)
    )
    if not (at_below.is_number and at_above.is_number and sympy.factor(second.diff(mu)) < 0):
        return Measured(None, detail="The printed bounds are not those of the multiplier.")
    allowed = [(value > at_below).as_set(), (value < at_above).as_set()]

    def described(values: Any) -> str:
        if values == (abs(value) > 1).as_set():
            return "all of modulus above 1"
        return "none" if values.is_empty else str(values)

    return Measured(
        described(sympy.Intersection(*allowed)),
        corrected=("either inequality", described(sympy.Union(*allowed))),
        detail=(
            f"They ask for a multiplier above {formula_in_prose(at_below)} and below "
            f"{formula_in_prose(at_above)} at once."
        ),
    )


def non_hyperbolic(run: Run) -> Measured:
    first, second = algebra.multipliers_at_e0()
    return Measured(
        canonical_texts(
            first.xreplace({r: 1}), second.xreplace({beta: algebra.read(printed.SINK_UNTIL)})
        ),
        detail=(
            "The second condition is printed as a bare expression, and is read as a value of β. "
            f"The list leaves out r = {sympy.solve(first + 1, r)[0]}, where a multiplier is −1."
        ),
    )


CLAIMS = [
    Claim(
        name="sink-bounds",
        where="Proposition 2",
        statement=(
            "E0 is a sink for r between these two bounds and β below this one. Compared: where a "
            "multiplier reaches a size of 1."
        ),
        printed=canonical_texts(*algebra.read_all(printed.SINK_BOUNDS)),
        tolerance=IDENTITY,
        measure=lambda run: canonical_texts(*algebra.sink_bounds()),
        expected=reproduced(),
        formulas=beside_derived(printed.SINK_BOUNDS, algebra.sink_bounds),
        labels=["least r", "greatest r", "greatest β"],
    ),
    Claim(
        name="sink-lower-bound",
        where="Proposition 2",
        statement=(
            "A β above −(2 − K(r + α(r − 1))) / (r − 1) is large enough for a sink. Compared: "
            "whether the infection's multiplier, which grows with β, is above −1 there for every r "
            "> 1."
        ),
        printed=True,
        tolerance=IDENTITY,
        measure=sink_lower_bound,
        expected=reproduced(),
    ),
    Claim(
        name="source-condition",
        where="Proposition 2",
        statement=(
            "For r > 3, E0 is a source when x > μ > 2 + x, where x = β(r − 1) / (r + α(r − 1)) − "
            "γ. Compared: which values these inequalities allow for the infection's multiplier."
        ),
        printed=InWords("a source", test="all of modulus above 1"),
        tolerance=IDENTITY,
        measure=source_condition,
        expected=corrected(as_printed="none", value="all of modulus above 1"),
    ),
    Claim(
        name="non-hyperbolic",
        where="Proposition 2",
        statement=(
            "E0 is not hyperbolic at r = 1, nor at β = K(r + α(r − 1)) / (r − 1). Compared: the "
            "multiplier that must have a modulus of 1, in each case."
        ),
        printed=InWords("not hyperbolic", test=["1", "1"]),
        tolerance=IDENTITY,
        measure=non_hyperbolic,
        expected=reproduced(),
        formulas=beside_derived({"beta": printed.SINK_UNTIL}, lambda: algebra.sink_bounds()[2:]),
        labels=["at r = 1", "at that β"],
    ),
]
