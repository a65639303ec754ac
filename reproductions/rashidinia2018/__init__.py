"""Rashidinia et al. (2018): chaos and entropy in the Euler map of a seasonal SIR model."""

from pathlib import Path

from reproductions.audit import Paper
from reproductions.rashidinia2018.claims import CLAIMS
from reproductions.rashidinia2018.conclusions import CONCLUSIONS
from reproductions.rashidinia2018.experiments import ASSUMPTIONS
from reproductions.rashidinia2018.figures import FIGURES, TABLES
from reproductions.rashidinia2018.model import CORRECTIONS, SIR
from reproductions.rashidinia2018.noise import NOISE
from reproductions.rashidinia2018.overview import EQUATIONS, FINDING, SAYS, SYMBOLS, TERMS
from reproductions.rashidinia2018.quantities import QUANTITIES

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Rashidinia et al. 2018",
    citation=(
        "J. Rashidinia, M. Sajjadian, J. Duarte, C. Januário and N. Martins, On the dynamical "
        "complexity of a seasonally forced discrete SIR epidemic model with a constant "
        "vaccination strategy, Complexity 2018, 7191487 (2018)"
    ),
    doi="10.1155/2018/7191487",
    summary=(
        "The printed birth rate gives only a stable fixed point. One correction restores the "
        "route to chaos and the vaccination threshold, which belongs to the paper's range of "
        "steps, and a second restores the return map and its entropies. Without seasons, the "
        "regime called homeochaos is regular."
    ),
    systems=[SIR],
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    figures=FIGURES,
    tables=TABLES,
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    says=SAYS,
    finding=FINDING,
    picture="fig01_as_printed",
    equations=EQUATIONS,
    symbols=SYMBOLS,
    terms=TERMS,
)
