"""Whether any b and c give what the paper reports at its values of a."""

from dataclasses import dataclass

import numpy as np
import sympy
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.li2010 import algebra
from reproductions.li2010.experiments import equilibria
from reproductions.li2010.experiments.starts import final_periods
from reproductions.li2010.model import EPIDEMIC, FIG4_C, PERIOD_AT, STABLE_FROM
from sircore import axis


@dataclass(frozen=True, kw_only=True)
class MotionSearch:
    values: int  # of k
    starts: int
    transient: int


@experiment(
    draft=MotionSearch(values=200, starts=8, transient=2_000),
    standard=MotionSearch(values=1_000, starts=32, transient=5_000),
    paper=MotionSearch(values=10_000, starts=128, transient=20_000),
    steps=lambda s: 5 * s.values * s.starts * s.transient,
)
def other_parameters(run: Run, search: MotionSearch) -> xr.Dataset:
    """Seek each reported motion along k = c / sqrt(b), which holds every case: b scales out."""
    printed = run.params(EPIDEMIC)
    reported = {f"Fig. 1: period {n}": (a, printed["c"]) for n, a in PERIOD_AT.items()}
    reported["Fig. 1: becomes stable"] = STABLE_FROM, printed["c"]
    reported["Fig. 4: period 6"] = printed["a"], FIG4_C[0]
    a, c = (
        xr.DataArray(list(values), {"reported": list(reported)})
        for values in zip(*reported.values(), strict=True)
    )
    root = np.sqrt(printed["b"])
    # S never exceeds (1 + a)^2 / 4c, so beyond this k every infection shrinks at each step.
    k = axis("share", (np.arange(search.values) + 0.5) / search.values) * np.square(1 + a) / 4
    params = run.params(EPIDEMIC, a=a, c=k * root)
    period = final_periods(params, count=search.starts, transient=search.transient)["period"]
    is_short = (period > 1) & (period <= max(PERIOD_AT))

    stable_above = a / float(algebra.stability_limit() * sympy.sqrt(algebra.b) / algebra.c)
    onset = equilibria.both_points(params | {"c": stable_above * root}).sel(point="E2", index=0)
    table = {
        "a": a,
        "printed_k": c / root,
        "stable_above": stable_above,
        "turn": 2 * np.pi / abs(onset["angles"]),
        "short_cycles": is_short.sum(["share", "start"]),
    }
    columns = {name: column.reset_coords(drop=True) for name, column in table.items()}
    return xr.Dataset(columns | {"orbits": search.values * search.starts})
