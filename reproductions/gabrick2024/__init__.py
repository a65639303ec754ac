"""Gabrick et al. (2024): chaos and bistability in a seasonal SEIRS model with vaccination."""

from pathlib import Path

from reproductions.audit import Paper
from reproductions.gabrick2024.claims import CLAIMS
from reproductions.gabrick2024.conclusions import CONCLUSIONS
from reproductions.gabrick2024.experiments import ASSUMPTIONS, INFERRED
from reproductions.gabrick2024.figures import FIGURES, TABLES
from reproductions.gabrick2024.model import CAMPAIGN, CORRECTIONS, SEIRS
from reproductions.gabrick2024.noise import NOISE
from reproductions.gabrick2024.overview import EQUATIONS, FINDING, SAYS, SYMBOLS, TERMS
from reproductions.gabrick2024.quantities import QUANTITIES

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Gabrick et al. 2024",
    citation=(
        "E. C. Gabrick, E. L. Brugnago, A. L. R. de Moraes, P. R. Protachevicz, S. T. da Silva, "
        "F. S. Borges, I. L. Caldas, A. M. Batista and J. Kurths, Control, bi-stability, and "
        "preference for chaos in time-dependent vaccination campaign, Chaos 34, 093118 (2024)"
    ),
    doi="10.1063/5.0221150",
    summary=(
        "The planes, bands and basins follow from the equations, down to the counts of chaotic "
        "starts. Two conclusions hold only in part: that a campaign destroys the periodic basins, "
        "and that chaos spends more time at low infection. Whether most bands begin in a crisis "
        "depends on the sense of that word. Two attractors called period 1 have periods 3 and 4; "
        "their other points lie below a floor, which also explains Table I."
    ),
    systems=[SEIRS, CAMPAIGN],
    aliases={"mu": "b"},
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    figures=FIGURES,
    tables=TABLES,
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    inferred=INFERRED,
    says=SAYS,
    finding=FINDING,
    picture="fig05",
    equations=EQUATIONS,
    symbols=SYMBOLS,
    terms=TERMS,
)
