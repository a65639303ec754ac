"""The two readings of mu = 0.01: per infectious period, as the equations have it, or per year.

The paper rescales time by gamma = 50 a year, and then takes mu = 0.01 from other work without a
unit. As printed, people live two years. A century is likelier to be meant, but that is our guess.
"""

from typing import cast

from reproductions.audit import Run
from reproductions.steklain2021.experiments.cells import season
from reproductions.steklain2021.model import SI

AS_PRINTED, PER_YEAR = "μ as printed", "μ per year"
PRINTED_RATE = cast(float, SI.defaults["mu"])


def yearly_death_rate(run: Run) -> float:
    """0.01 a season, in the equations' unit of time: 0.0002."""
    return PRINTED_RATE / season(run.child().params(SI))


def death_rates(run: Run) -> dict[str, float]:
    """Each reading's name and its mu. A value from `--set` is the only reading."""
    if "mu" in run.overrides:
        return {f"μ = {run.overrides['mu']:g}": run.overrides["mu"]}
    return {AS_PRINTED: PRINTED_RATE, PER_YEAR: yearly_death_rate(run)}
