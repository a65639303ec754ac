"""Steklain et al. (2021): SALI planes of a seasonal SIR model with newborn vaccination."""

from pathlib import Path

from reproductions.audit import Paper, Quantity
from reproductions.steklain2021.claims import CLAIMS
from reproductions.steklain2021.claims.measures import CAUSES
from reproductions.steklain2021.conclusions import CONCLUSIONS
from reproductions.steklain2021.experiments import ASSUMPTIONS, INFERRED
from reproductions.steklain2021.experiments.stored_variables import NOISE, QUANTITIES
from reproductions.steklain2021.figures import FIGURES, RETIRED
from reproductions.steklain2021.model import CORRECTIONS, SI, SI_IN_LOGS, SIRV

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Steklain et al. 2021",
    citation=(
        "A. F. Steklain, A. Al-Ghamdi and E. E. Zotos, Using chaos indicators to determine vaccine "
        "influence on epidemic stabilization, Physical Review E 103, 032212 (2021)"
    ),
    doi="10.1103/PhysRevE.103.032212",
    summary=(
        "The paper maps chaos with an indicator, the smaller alignment index (SALI), but omits how "
        "it was computed and the unit of the death rate. We infer this setting from the text, "
        "which is no proof of what the authors ran. Under it, the region marked as chaotic is "
        "stable, and so are the smaller marked patches, or islands. True chaos lies where the "
        "seasons are strong. Vaccinating newborns weakens it, but removes it only over thousands "
        "of years. The results on waves of infection hold."
    ),
    transcribed=True,
    systems=[SIRV, SI, SI_IN_LOGS],
    assumptions=ASSUMPTIONS,
    inferred=INFERRED,
    causes=CAUSES,
    corrections=CORRECTIONS,
    figures=FIGURES,
    retired=RETIRED,
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    says=(
        "Seasonal epidemics are chaotic over a wide region. Vaccinating newborns reduces the "
        "chaos and stops later waves."
    ),
    finding="As we reconstruct it, what is marked as chaos is stable; the results on waves hold",
    picture="fig01_lyapunov",
    equations=[
        "ds/dt = -R0*(1 + delta*sin(2*pi*omega*t))*i*s - mu*s + (1 - p)*mu",
        "di/dt = R0*(1 + delta*sin(2*pi*omega*t))*i*s - i - mu*i",
        "dr/dt = i - mu*r",
        "dv/dt = p*mu - mu*v",
    ],
    symbols={
        "t": Quantity("time", units="infectious periods"),
        "s": Quantity("susceptible share of the people"),
        "i": Quantity("infectious share"),
        "r": Quantity("recovered share"),
        "v": Quantity("vaccinated share"),
        "R0": Quantity("basic reproduction number"),
        "delta": Quantity("seasonality: how strongly the contact rate swings"),
        "p": Quantity("share of newborns who are vaccinated"),
        "mu": Quantity("birth and death rate; the paper gives no unit"),
        "omega": Quantity("frequency of the seasons", units="per infectious period"),
    },
    terms={
        "SALI": "the smaller alignment index, near zero when two small disturbances line up",
        "tangent vector": "an infinitely small disturbance that is followed along an orbit",
    },
)
