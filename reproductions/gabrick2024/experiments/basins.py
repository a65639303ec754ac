"""Fig. 11: which attractor each start reaches under constant vaccination."""

import enum
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import Run, experiment, shared
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.model import FLOOR, LOGGED, PAPER_STEP, SEIRS, season
from sircore import Flow, basins, orbit

ASSUMPTIONS = [
    "The 5050 starts of Figs. 11-13 are e₀ = j/100 and i₀ = k/100 with j + k ≤ 99, at t = 0, which "
    "gives the printed counts. Only the origin stays free of disease.",
    "The paper's “period 1” is the endemic cycle of the shortest period.",
]

SEASONALITIES = printed.FIG7_SAMPLES
BISTABLE = SEASONALITIES[1:]  # where chaos lies beside a cycle
SIDE = 100
_J, _K = np.nonzero(np.add.outer(np.arange(SIDE), np.arange(SIDE)) < SIDE)
STARTS = np.column_stack([SIDE - _J - _K, _J, _K]) / SIDE


class Fate(enum.IntEnum):
    """The kind of attractor that a start reaches."""

    SHORTEST_CYCLE = 0
    OTHER_CYCLE = 1
    CHAOS = 2
    DISEASE_FREE = 3
    FAILED = 4


FATE_OF_SYMBOL = {"sigma": Fate.SHORTEST_CYCLE, "Delta": Fate.OTHER_CYCLE, "Gamma": Fate.CHAOS}


@dataclass(frozen=True, kw_only=True)
class Times:
    """Run settings: the largest step in years; the transient and the window after it in seasons."""

    step: float
    transient: int
    window: int

    @property
    def steps(self) -> float:
        return (self.transient + self.window) / self.step

    def setup(
        self, run: Run, system: Flow, beta1: float, **swept: Any
    ) -> tuple[Flow, dict[str, Any]]:
        """One panel's flow, and the other arguments of an analysis of its stroboscopic section."""
        params = panel_params(run, system, beta1, **swept)
        year = season(params)
        lengths = {"transient": self.transient * year, "duration": self.window * year}
        return system.with_step(self.step).with_period(year), lengths | {"params": params}


DRAFT_TIMES = Times(step=0.005, transient=80, window=20)
# A longer step moves a start or two across the edge of a basin; a shorter one moves none.
STANDARD_TIMES = Times(step=PAPER_STEP, transient=150, window=50)
PAPER_TIMES = Times(step=PAPER_STEP, transient=1000, window=200)


def panel_params(run: Run, system: Flow, beta1: float, **swept: Any) -> dict[str, Any]:
    """One panel's parameters. It keeps its own beta1 under `--set`, as an axis would."""
    return run.params(system, beta1=[beta1], **swept) | {"beta1": beta1}


def spread_starts(count: int) -> np.ndarray:
    """Rows of STARTS, spread by a Sobol sequence so that each is equally likely to be chosen."""
    if count >= len(STARTS):
        return np.arange(len(STARTS))
    points = scipy.stats.qmc.Sobol(2, scramble=False).random(count)
    # Shifted off the disease-free corner, where the sequence begins.
    across, up = (points + 0.5 / count + [0, 0.5]).T % 1
    column = _J[(across * len(STARTS)).astype(int)]
    return np.searchsorted(_J, column) + (up * (SIDE - column)).astype(int)


@shared
def fates(
    run: Run, beta1: float, times: Times, *, count: int = len(STARTS), nudge: float = 0
) -> xr.Dataset:
    """Each start's "fate" and "status", and for each fate its "share" and its first attractor.

    Of that attractor, "period" is the true one, "counted" the number of its points on the section
    with i above the floor, "lowest" and "highest" the extremes of i there, and "point" one state.
    """
    flow, section = times.setup(run, SEIRS, beta1)
    params, starts = section["params"], STARTS[spread_starts(count)] * (1 - nudge)
    found = basins(flow, starts, **section, tolerance=1e-3, log=LOGGED)
    fate = np.full(found.sizes["start"], Fate.FAILED, np.int8)
    table = np.full((len(Fate), 7), np.nan)
    for label in np.flatnonzero(found["period"].notnull()):
        period, point = int(found["period"][label]), found["point"].values[label]
        seasons = period or times.window
        steps = orbit(flow, point, duration=seasons * season(params), every=flow.dt, params=params)
        i = steps["i"].values[1:]
        if not i.max() > FLOOR:
            kind = Fate.DISEASE_FREE
        elif period:
            kind = Fate.OTHER_CYCLE if Fate.SHORTEST_CYCLE in fate else Fate.SHORTEST_CYCLE
        else:
            kind = Fate.CHAOS
        if kind not in fate:
            yearly = i.reshape(seasons, -1)[:, -1]
            counted = (yearly > FLOOR).sum() if period else 0
            table[kind] = period, counted, yearly.min(), yearly.max(), *point
        fate[found["label"].values == label] = kind
    names = ("period", "counted", "lowest", "highest")
    variables: dict[str, Any] = {name: ("kind", table[:, k]) for k, name in enumerate(names)}
    variables["point"] = (("kind", "variable"), table[:, len(names) :])
    variables["share"] = ("kind", np.bincount(fate, minlength=len(Fate)) / len(fate))
    axes = {"kind": [kind.name.lower() for kind in Fate], "variable": list(SEIRS.variables)}
    variables |= {"fate": ("start", fate), "status": ("start", found["status"].values)}
    return xr.Dataset(variables, axes)


def by_seasonality(parts: list[xr.Dataset], values: Any = SEASONALITIES) -> xr.Dataset:
    return xr.concat(parts, "beta1", data_vars="all").assign_coords(beta1=list(values))


@experiment(
    draft=DRAFT_TIMES,
    standard=STANDARD_TIMES,
    paper=PAPER_TIMES,
    steps=lambda times: len(SEASONALITIES) * len(STARTS) * times.steps,
)
def basin_maps(run: Run, times: Times) -> xr.Dataset:
    maps = by_seasonality([fates(run, beta1, times) for beta1 in SEASONALITIES])
    return maps.assign_coords(e0=("start", STARTS[:, 1]), i0=("start", STARTS[:, 2]))
