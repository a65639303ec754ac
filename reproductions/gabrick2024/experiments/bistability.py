"""Fig. 7's companion: the branches of periods 1 to 4, and the ends of the bistable ranges."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024.experiments.cycle_branches import (
    LONGEST_PERIOD,
    Stretch,
    follow_cycles,
    stable_stretches,
    state_of,
)
from reproductions.gabrick2024.experiments.range_ends import End, Search
from reproductions.gabrick2024.experiments.transitions import LOGGED
from reproductions.gabrick2024.model import PAPER_STEP, SEIRS, START, season
from sircore import hysteresis, periods

ASSUMPTIONS = [
    "The ends of Fig. 7's bistable ranges are taken to be those of the model, not of a pass: a "
    "fold is located by continuation, and a boundary crisis as the greatest β1 at which chaos "
    "holds all of 32 orbits for 2000 years. The number of ranges is that which the passes show.",
]

GREATEST_BETA1 = 0.45
# The passes only supply starts and brackets, so they can be rough.
_PASS_STEP, _PASS_WAIT, _PASS_RECORD = 0.005, 250, 47
_REPEATS = 1e-2


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`values` of beta1 in each pass; `probes` and `years` are those of the search for a crisis."""

    values: int
    dt: float
    probes: int
    years: int


def both_passes(run: Run, values: int) -> xr.Dataset:
    """Each variable's section and its "period", as in Fig. 7 but once in each season."""
    params = run.params(SEIRS, beta1=np.linspace(0, GREATEST_BETA1, values))
    flow = SEIRS.with_step(_PASS_STEP).with_period(season(params))
    record = _PASS_RECORD * season(params)
    passes = hysteresis(
        flow, START, along="beta1", transient=_PASS_WAIT, duration=record, params=params
    )
    found = periods(
        flow, state_of(passes.isel(time=-1, drop=True)), transient=0, duration=record,
        tolerance=_REPEATS, log=LOGGED, params=params | {"beta1": passes["beta1"]},
    )  # fmt: skip
    return passes.assign(period=found["period"]).transpose("direction", "beta1", "time")


def _branch_arrays(branches: list[xr.Dataset]) -> dict[str, Any]:
    """Padded with NaN to the longest branch and the longest period."""
    shape = len(branches), max((branch.sizes["point"] for branch in branches), default=0)
    beta1, stable = np.full(shape, np.nan), np.full(shape, np.nan)
    states = np.full((*shape, LONGEST_PERIOD, len(SEIRS.variables)), np.nan)
    events = []
    for k, branch in enumerate(branches):
        points, cycles = branch["i"].shape
        beta1[k, :points], stable[k, :points] = branch["beta1"], branch["stable"]
        states[k, :points, :cycles] = np.stack(state_of(branch), axis=-1)
        # The flip at which a branch begins belongs to the branch of half its period.
        own = branch.isel(bifurcation=branch["critical_cycles"] == cycles)
        columns = own["kind"].values, own["critical"].values, own["at_point"].values
        events += [(*row, k) for row in zip(*columns, strict=True)]
    names = {"bifurcation_kind": str, "critical": float, "at_point": int, "on_branch": int}
    return {
        "cycles": ("branch", np.array([branch.sizes["phase"] for branch in branches], int)),
        "branch_beta1": (("branch", "point"), beta1),
        "branch_state": (("branch", "point", "phase", "variable"), states),
        "branch_stable": (("branch", "point"), stable),
    } | {
        name: ("bifurcation", np.array([event[k] for event in events], kind))
        for k, (name, kind) in enumerate(names.items())
    }


def _range_arrays(ranges: list[tuple[Stretch, tuple[End, End]]]) -> dict[str, Any]:
    def column(field: str, kind: type) -> tuple[tuple[str, str], np.ndarray]:
        values = [[getattr(end, field) for end in ends] for _, ends in ranges]
        return ("range", "end"), np.array(values, kind).reshape(-1, 2)

    return {
        "range_branch": ("range", np.array([cycle.branch for cycle, _ in ranges], int)),
        "range_beta1": column("beta1", float),
        "cause": column("cause", str),
        "other_period": column("other_period", float),
        "other_exponent": column("other_exponent", float),
    }


def _steps(settings: Settings) -> float:
    """The passes run on one lane of 16; each of two crises takes some 20 trials."""
    passes = 32 * settings.values * (_PASS_WAIT + _PASS_RECORD) / _PASS_STEP
    return passes + (40 * settings.probes + 500) * settings.years / settings.dt


@experiment(
    draft=Settings(values=226, dt=0.004, probes=32, years=1000),
    standard=Settings(values=451, dt=0.002, probes=32, years=2000),
    paper=Settings(values=901, dt=PAPER_STEP, probes=48, years=10_000),
    steps=_steps,
)
def bistability(run: Run, settings: Settings) -> xr.Dataset:
    passes = both_passes(run, settings.values)
    params = run.params(SEIRS, beta1=passes["beta1"].values)
    flow = SEIRS.with_step(settings.dt).with_period(season(params))
    branches = follow_cycles(flow, passes, params)

    forward = passes.sel(direction="forward", drop=True)
    search = Search(flow, params, forward, probes=settings.probes, years=settings.years)
    stretches = sorted(stable_stretches(branches), key=lambda stretch: stretch.beta1[0])
    ranges = [(cycle, ends) for cycle in stretches if (ends := search.ends(cycle, stretches))]
    return xr.Dataset(
        {"i": passes["i"], "status": passes["status"]}
        | _branch_arrays(branches)
        | _range_arrays(ranges),
        coords={"variable": list(SEIRS.variables), "end": ["lower", "upper"]},
    )
