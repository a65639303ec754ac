"""Li, Sun and Jin (2010): bifurcations of a discrete epidemic model with nonlinear incidence."""

from pathlib import Path

from reproductions.audit import Paper
from reproductions.li2010.claims import CLAIMS
from reproductions.li2010.conclusions import CONCLUSIONS
from reproductions.li2010.experiments import ASSUMPTIONS
from reproductions.li2010.figures import FIGURES, TABLES
from reproductions.li2010.model import CORRECTIONS, EPIDEMIC
from reproductions.li2010.noise import NOISE
from reproductions.li2010.overview import EQUATIONS, FINDING, SAYS, SYMBOLS, TERMS
from reproductions.li2010.quantities import QUANTITIES

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Li et al. 2010",
    citation=(
        "L. Li, G.-Q. Sun and Z. Jin, Bifurcation and chaos in an epidemic model with nonlinear "
        "incidence rates, Applied Mathematics and Computation 216, 1226-1234 (2010)"
    ),
    doi="",
    summary=(
        "The bifurcations and the chaos of the abstract are confirmed, and the theorems hold once "
        "omitted conditions are added. The periods and the stability reported in the numerical "
        "section do not follow from the map, and no simple misprint that was tried restores them."
    ),
    systems=[EPIDEMIC],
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
    picture="fig01",
    equations=EQUATIONS,
    symbols=SYMBOLS,
    terms=TERMS,
)
