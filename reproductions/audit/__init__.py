"""What a paper's folder is built from."""

from reproductions.audit.claims import (
    Between,
    Claim,
    Measured,
    Tolerance,
    above,
    below,
    contradicted,
    corrected,
    digits,
    exact,
    reproduced,
    undetermined,
)
from reproductions.audit.experiment import Run, experiment, shared
from reproductions.audit.paper import Figure, Paper, Table
from reproductions.audit.quantities import Noise, Quantity

__all__ = [
    "Between",
    "Claim",
    "Figure",
    "Measured",
    "Noise",
    "Paper",
    "Quantity",
    "Run",
    "Table",
    "Tolerance",
    "above",
    "below",
    "contradicted",
    "corrected",
    "digits",
    "exact",
    "experiment",
    "reproduced",
    "shared",
    "undetermined",
]
