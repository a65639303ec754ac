"""What a paper's folder is built from."""

from reproductions.audit.claims import Claim, Formula, Measured, Slip
from reproductions.audit.conclusions import Conclusion
from reproductions.audit.experiment import Run, experiment, shared
from reproductions.audit.paper import Figure, Paper, Table
from reproductions.audit.pins import contradicted, corrected, reproduced, undetermined
from reproductions.audit.quantities import Noise, Quantity
from reproductions.audit.values import Between, InWords, Tolerance, above, below, digits, exact

__all__ = [
    "Between",
    "Claim",
    "Conclusion",
    "Figure",
    "Formula",
    "InWords",
    "Measured",
    "Noise",
    "Paper",
    "Quantity",
    "Run",
    "Slip",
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
