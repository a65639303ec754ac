"""Where the dynamics changes along h, under the printed parameters and under rival corrections."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.rashidinia2018.algebra import neimark_sacker_step
from reproductions.rashidinia2018.experiments.periodic_window import (
    COARSE_STEPS,
    H_GRID,
    bifurcation_h,
    follow_window,
)
from reproductions.rashidinia2018.experiments.return_map import (
    AT_REST,
    BANDS,
    entropy_of,
    peak_states,
    return_map,
    word_of,
)
from reproductions.rashidinia2018.experiments.scans import unforced_diagram
from reproductions.rashidinia2018.model import (
    CORRECTED_ALPHA,
    PRINTED_ALPHA,
    RATES,
    SIR,
    START,
    Params,
)
from reproductions.rashidinia2018.printed import HOMEOCHAOS
from sircore import orbit

# The values among which a misprinted rate is sought.
TRIAL_RATES = np.arange(1, 2000) / 1000
_LANES = 32

# Whether something holds at each h, judged from runs of so many steps.
StepTest = Callable[[np.ndarray, int], np.ndarray]


@dataclass(frozen=True, kw_only=True)
class EdgeSearch:
    """Each of `rounds` narrows an edge 31-fold, with runs of `steps`, a multiple of 56."""

    rounds: int
    steps: int


def band_merging(params: Params, search: EdgeSearch) -> float:
    """The h at which orbits begin to slip from one of the seven bands to another."""

    def banded(h: np.ndarray, steps: int) -> np.ndarray:
        # Every eighth state visits the bands in turn, as every state does.
        every, swept = BANDS + 1, params | {"h": h}
        run = orbit(SIR, START, transient=steps, duration=steps, every=every, params=swept)
        bands = run["S"].values[:, 1:].reshape(len(h), -1, BANDS)
        return bands.min(axis=1).max(axis=1) > bands.mean(axis=(1, 2)) + AT_REST

    return _end_of_first_stretch(banded, search)


@experiment(
    draft=EdgeSearch(rounds=1, steps=22_400),
    standard=EdgeSearch(rounds=2, steps=224_000),
    paper=EdgeSearch(rounds=3, steps=2_240_000),
    steps=lambda search: (
        9 * (3 * len(H_GRID) * COARSE_STEPS + 10 * _LANES * search.rounds * search.steps)
    ),
)
def evidence(run: Run, search: EdgeSearch) -> xr.Dataset:
    rivals = _rivals(run.params(SIR))
    rows = [
        _landmarks(run.params(SIR, **changes), search, run.quality) for changes in rivals.values()
    ]
    columns = {name: ("reading", [row[name] for row in rows]) for name in rows[0]}
    return xr.Dataset(columns, {"reading": list(rivals)})


def _rivals(printed: Params) -> dict[str, dict[str, float]]:
    def fitted(name: str) -> dict[str, float]:
        miss = np.abs(neimark_sacker_step(printed | {name: TRIAL_RATES}) - HOMEOCHAOS[0])
        return {name: TRIAL_RATES[np.argmin(np.nan_to_num(miss, nan=np.inf))]}

    return {
        "as printed": {},
        "the correction": {"alpha": CORRECTED_ALPHA},
        "alpha 0.01 lower": {"alpha": CORRECTED_ALPHA - 0.01},
        "alpha 0.01 higher": {"alpha": CORRECTED_ALPHA + 0.01},
        "beta0 raised in place of alpha": {
            "beta0": printed["beta0"] * CORRECTED_ALPHA / PRINTED_ALPHA
        },
        "mu and gamma swapped": {"mu": printed["gamma"], "gamma": printed["mu"]},
        **{
            f"{name} fitted to the printed onset": fitted(name) for name in ("alpha", "mu", "gamma")
        },
    }


def _landmarks(params: Params, search: EdgeSearch, quality: str) -> dict[str, float]:
    """The h of each change of dynamics, at the settings of Figs. 1 and 2 so as to match them."""
    scan, returns = unforced_diagram.settings[quality], return_map.settings[quality].returns
    exponent = scan.exponent(params | {"h": scan.grid()})
    window = follow_window(params)
    return {name: float(params[name]) for name in RATES} | {
        "neimark_sacker": float(neimark_sacker_step(params)),
        "period_7": bifurcation_h(window, kind="fold"),
        "period_14": bifurcation_h(window, kind="flip"),
        "band_merging": band_merging(params, search),
        "entropy": entropy_of(word_of(peak_states(params, returns=returns)[:, 0])),
        "largest_exponent": float(exponent.max()),
        "diverged": float(exponent.isnull().mean()),
    }


def _end_of_first_stretch(holds: StepTest, search: EdgeSearch) -> float:
    """Where the first stretch of h in which a test holds ends; NaN if not within the range."""
    flags = holds(H_GRID, COARSE_STEPS)
    ends = np.flatnonzero(flags[:-1] & ~flags[1:])
    if not ends.size:
        return math.nan
    # Orbits settle slowly near an edge, so the short runs may have placed it a cell out.
    low, high = H_GRID[max(ends[0] - 1, 0)], H_GRID[min(ends[0] + 2, len(H_GRID) - 1)]
    for _ in range(search.rounds):
        h = np.linspace(low, high, _LANES)
        first = max(1, int(np.argmax(~holds(h, search.steps))))
        low, high = h[first - 1], h[first]
    return float(low + high) / 2
