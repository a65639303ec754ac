"""Section 1: from the continuous model to the map."""

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    canonical_texts,
    corrected,
    exact_equations,
    reproduced,
    side_by_side,
)
from reproductions.li2010 import algebra, printed
from reproductions.li2010.algebra import I, S, d
from reproductions.li2010.model import EPIDEMIC

AT_STEP_N = {S: sympy.Symbol("S_n"), I: sympy.Symbol("I_n")}


def death_rate(run: Run) -> Measured:
    as_printed, mended = canonical_texts(
        algebra.rescaled_death_rate(d), algebra.rescaled_death_rate(1 / d)
    )
    return Measured(as_printed, corrected=("τ = d t", mended))


CLAIMS = [
    Claim(
        name="time-scale",
        where="Section 1, Eq. 1.2",
        statement=(
            "The time τ = t / d turns Eq. 1.1 into Eq. 1.2. Compared: the death rate of I in the "
            "new time."
        ),
        printed=InWords("a death rate of 1, as in Eq. 1.2", test="1"),
        tolerance=IDENTITY,
        measure=death_rate,
        expected=corrected(as_printed="d^2", value="1"),
        formulas=side_by_side(
            {"tau": "t/d"}, lambda: [algebra.new_time()], rewritten={"tau": "t*d"}
        ),
    ),
    Claim(
        name="euler-step",
        where="Eq. 1.3",
        statement=(
            "The map is one step of Euler's scheme for Eq. 1.2, with c = a / K. Compared: their "
            "difference, for a step of length 1."
        ),
        printed=InWords("the same map", test=["0", "0"]),
        tolerance=IDENTITY,
        measure=lambda run: canonical_texts(*(algebra.euler_step() - exact_equations(EPIDEMIC))),
        expected=reproduced(),
        formulas=side_by_side(
            printed.EQ_1_3, lambda: list(algebra.euler_step().xreplace(AT_STEP_N))
        ),
        labels=["S", "I"],
    ),
]
