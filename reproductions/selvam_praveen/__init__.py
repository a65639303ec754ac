"""Selvam and Praveen: equilibria and bifurcations of a discrete SIR model."""

from pathlib import Path

from reproductions.audit import Paper
from reproductions.selvam_praveen.claims import CLAIMS
from reproductions.selvam_praveen.experiments import ASSUMPTIONS
from reproductions.selvam_praveen.figures import FIGURES
from reproductions.selvam_praveen.model import CORRECTIONS, REDUCED, SIR
from reproductions.selvam_praveen.noise import NOISE
from reproductions.selvam_praveen.quantities import QUANTITIES

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Selvam and Praveen",
    citation=(
        "A. George Maria Selvam and D. Jerald Praveen, Qualitative Analysis of a Discrete SIR "
        "Epidemic Model (the text names no journal or year)"
    ),
    doi="",
    summary=(
        "The disease-free point and R0 hold. The endemic point and its Jacobian are misprinted, "
        "one case of Example 4 lies above the threshold, and no single α serves both Examples 1 "
        "and 2."
    ),
    systems=[SIR, REDUCED],
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    figures=FIGURES,
    claims=CLAIMS,
    quantities=QUANTITIES,
    noise=NOISE,
)
