"""The setting that `setting_search` infers from the paper's description of Figs. 1 and 2.

The paper rescales time by gamma = 50 a year, and then takes mu = 0.01 from other work without a
unit. Put into the equations as it stands, it gives a life of two years; per year, a century.
"""

from typing import Any, cast

from reproductions.audit import Run
from reproductions.steklain2021.experiments.grids import season
from reproductions.steklain2021.model import SI
from sircore import Flow

SETTING = "μ per year, and SALI from whole orbits"
PRINTED_RATE = cast(float, SI.defaults["mu"])
# Of a run, in infectious periods.
LENGTH = 10_000
# Of the starts of two neighbouring orbits: one in s, the other in i.
OFFSET = 1e-5


def yearly_death_rate(run: Run) -> float:
    """0.01 a season, in the equations' unit of time: 0.0002."""
    return PRINTED_RATE / season(run.child().params(SI))


def inferred_params(run: Run, system: Flow, **given: Any) -> dict[str, Any]:
    return run.params(system, mu=yearly_death_rate(run), **given)
