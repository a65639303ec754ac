"""The size of the rates: Section 1."""

from reproductions.audit import Claim, Measured, Run, below, undetermined
from reproductions.rashidinia2018.algebra import neimark_sacker_step
from reproductions.rashidinia2018.claims.measures import BOUND
from reproductions.rashidinia2018.experiments.landmarks import TRIAL_RATES
from reproductions.rashidinia2018.model import SIR
from reproductions.rashidinia2018.printed import H_RANGE


def least_raised_rates(run: Run) -> Measured:
    def least(name: str) -> float | None:
        onsets = neimark_sacker_step(run.params(SIR) | {name: TRIAL_RATES})
        enough = TRIAL_RATES[onsets <= H_RANGE[1]]
        return enough[0] if enough.size else None

    return Measured(
        readings={f"{name} is misprinted": least(name) for name in ("alpha", "beta0")},
        detail="Only the product of the two affects the motion, so either could be misprinted.",
    )


CLAIMS = [
    Claim(
        name="rates-below-one",
        where="Section 1",
        statement="The rates behind the paper's results are all below 1. Compared: the least birth "
        "rate alpha, or else contact rate beta0, that brings the reported Hopf bifurcation into "
        "the paper's range of steps h.",
        printed=below(1, strict=True),
        unit="per year",
        tolerance=BOUND,
        measure=least_raised_rates,
        expected=undetermined(1.065, 0.658, within=0.001),
    ),
]
