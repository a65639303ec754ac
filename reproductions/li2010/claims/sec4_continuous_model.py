"""Section 4: the continuous model is poorer in kinds of motion than the map."""

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    formula_in_prose,
    reproduced,
)
from reproductions.li2010 import algebra
from reproductions.li2010.algebra import I, S


def flow_has_no_cycle(run: Run) -> Measured:
    """Dulac's criterion: a planar flow has no cycle where a weighted divergence keeps its sign."""
    weighted = algebra.rescaled_flow() / (S**2 * I)
    divergence = sympy.factor(weighted.jacobian([S, I]).trace())
    positive = {x: sympy.Dummy(positive=True) for x in (S, I)}
    return Measured(
        bool(divergence.xreplace(positive).is_negative),
        detail=(
            f"Divided by S² I, the flow has the divergence {formula_in_prose(divergence)}. "
            "No flow in a plane is chaotic."
        ),
    )


CLAIMS = [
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
]
