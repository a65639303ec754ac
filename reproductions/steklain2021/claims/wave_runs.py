"""The steps and the length of the runs behind the claims on waves."""

import numpy as np

from reproductions.steklain2021.experiments.cells import Steps
from reproductions.steklain2021.experiments.death_rate import PRINTED_RATE

WAVE_STEPS = Steps(fine=0.01, coarse=0.25)
_GREATEST_STRETCH = 100


def stretched_length(length: float, mu: float) -> float:
    """Later waves wait for births, so with a lower death rate a run must be longer."""
    return length * PRINTED_RATE / np.clip(mu, PRINTED_RATE / _GREATEST_STRETCH, PRINTED_RATE)
