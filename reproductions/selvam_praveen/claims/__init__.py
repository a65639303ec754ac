"""The paper's formulas, its numerical examples, and the dynamics that it describes."""

from reproductions.selvam_praveen.claims import (
    sec2_equilibria,
    sec3_jacobians,
    sec3_proposition,
    sec4_examples,
    sec5_dynamics,
    sec5_endemic_threshold,
)

CLAIMS = [
    *sec2_equilibria.CLAIMS,
    *sec3_jacobians.CLAIMS,
    *sec5_endemic_threshold.CLAIMS,
    *sec3_proposition.CLAIMS,
    *sec4_examples.CLAIMS,
    *sec5_dynamics.CLAIMS,
]
