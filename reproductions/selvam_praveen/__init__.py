"""Selvam and Praveen: equilibria and bifurcations of a discrete SIR model."""

from pathlib import Path

from reproductions.audit import Paper
from reproductions.selvam_praveen.claims import CLAIMS
from reproductions.selvam_praveen.conclusions import CONCLUSIONS
from reproductions.selvam_praveen.experiments import ASSUMPTIONS
from reproductions.selvam_praveen.figures import FIGURES
from reproductions.selvam_praveen.model import CORRECTIONS, REDUCED, SIR
from reproductions.selvam_praveen.noise import NOISE
from reproductions.selvam_praveen.overview import EQUATIONS, FINDING, SAYS, SYMBOLS, TERMS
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
        "R₀, its threshold and the complex dynamics hold. The formulas for the endemic point and "
        "its Jacobian have errors, three examples omit a parameter that decides them, and one "
        "value in the fourth seems to have lost a zero."
    ),
    systems=[SIR, REDUCED],
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    figures=FIGURES,
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    says=SAYS,
    finding=FINDING,
    picture="fig01_alpha",
    equations=EQUATIONS,
    symbols=SYMBOLS,
    terms=TERMS,
)
