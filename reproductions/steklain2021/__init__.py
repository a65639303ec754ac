"""Steklain et al. (2021): SALI planes of a seasonal SIR model with newborn vaccination."""

from pathlib import Path

from reproductions.audit import Paper
from reproductions.steklain2021.claims import CLAIMS
from reproductions.steklain2021.conclusions import CONCLUSIONS
from reproductions.steklain2021.experiments import ASSUMPTIONS
from reproductions.steklain2021.figures import FIGURES
from reproductions.steklain2021.model import CORRECTIONS, SI, SI_IN_LOGS, SIRV
from reproductions.steklain2021.noise import NOISE
from reproductions.steklain2021.overview import EQUATIONS, FINDING, SAYS, SYMBOLS, TERMS
from reproductions.steklain2021.quantities import QUANTITIES

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Steklain et al. 2021",
    citation=(
        "A. F. Steklain, A. Al-Ghamdi and E. E. Zotos, Using chaos indicators to determine vaccine "
        "influence on epidemic stabilization, Physical Review E 103, 032212 (2021)"
    ),
    doi="10.1103/PhysRevE.103.032212",
    summary=(
        "What SALI marks as chaotic is mostly stable, as is the main region that the paper "
        "describes. Whether newborn vaccination reduces true chaos depends on the unit of the "
        "death rate: as printed it enlarges it, and with the rate read per year it removes it. "
        "Vaccination does contain later waves, as described."
    ),
    systems=[SIRV, SI, SI_IN_LOGS],
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    figures=FIGURES,
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    says=SAYS,
    finding=FINDING,
    picture="fig01_lyapunov",
    equations=EQUATIONS,
    symbols=SYMBOLS,
    terms=TERMS,
)
