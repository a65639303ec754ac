"""Fig. 13 and Table I: the outbreaks on coexisting periodic and chaotic attractors."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment, shared
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import basins
from reproductions.gabrick2024.experiments.basins import BISTABLE, PAPER_TIMES, STARTS, Fate, Times
from reproductions.gabrick2024.model import FLOOR, FLOOR_CAUSE, PAPER_STEP, SEIRS, season
from sircore import Flow, largest_exponent, maxima, orbit, portable

ASSUMPTIONS = [
    "In Table I, both e and i must pass their thresholds, which are shares of their maxima on the "
    "whole attractor. Its 1/λ is a mean over starts, each followed for 1000 years.",
]
CAUSES = {
    FLOOR_CAUSE: (
        "The paper's counts of yearly points, of peaks and of time at low infection are what is "
        "left if all infection below one person in a million is omitted. The text mentions no "
        "such omission. Cycles have deeper troughs than chaos, so they lose more: cycles of three "
        "and four years look yearly, and a small lead of chaos looks large."
    )
}
FITTED_MAXIMA = "Table I's maxima"
INFERRED = {
    FLOOR_CAUSE: (
        "Table I's times at low infection are too short, and each implies a floor (fig13_levels). "
        "The cycles' four times put it within 2% of 1e-6, which is also where the paper's peaks "
        "end and its bound for no disease. Halving or doubling it moves each by over a year. The "
        "four chaotic times test it, and agree within their error bars. Our verdicts count all of "
        "the time."
    ),
    FITTED_MAXIMA: (
        "Table I's thresholds are shares of maxima that it does not print, and the time above them "
        "(t_A) moves with these by more than its error. For each attractor we fit one maximum for "
        "both e and i, within 10% of the greatest i, to t_A at 50%. On the cycles, t_A at 75% "
        "breaks ties; in chaos it is not used, and tests the result (table1)."
    ),
}

ATTRACTORS = {"periodic": Fate.SHORTEST_CYCLE, "chaotic": Fate.CHAOS}
SHARES = (0.5, 0.75)
# The maxima that are tried for both thresholds, relative to the greatest i.
LEVELS = np.linspace(0.9, 1.1, 201)
# Levels of i that are the same for both attractors.
PREVALENCES = portable.geomspace(1e-16, 0.1, 601)
BIN_WIDTH = 1e-5
_BINS = 10_000
# Orbits that return to this share of their states are on a cycle, but for rounding.
_CLOSED = 1e-10


@dataclass(frozen=True, kw_only=True)
class OutbreakRuns:
    """The runs behind Fig. 13 and Table I. At most `starts` starts of each basin are followed."""

    starts: int
    times: Times  # of the peaks and the residence times
    exponent: Times
    basins: Times  # of Fig. 11

    @property
    def steps(self) -> float:
        # Peaks and residence times take three passes over the window, a step at a time.
        each = self.times.steps + 8 * self.times.window / self.times.step + self.exponent.steps
        return len(BISTABLE) * (1.3 * self.starts * each + len(STARTS) * self.basins.steps)


def _counts_below(values: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """How many of the values lie below each level."""
    return np.sort(values, axis=None).searchsorted(levels)


def _steps_counted(e: np.ndarray, i: np.ndarray, top: np.ndarray) -> dict[str, Any]:
    """The steps of orbits (start, step) that count towards each time of `_residence`."""
    corners = np.multiply.outer(SHARES, top)
    levels = np.multiply.outer(SHARES, LEVELS) * top[1]
    (starts, steps), visible = i.shape, (i > FLOOR).sum(axis=1)
    counted = {"years_below": _counts_below(i, PREVALENCES), "mean_i": i.mean()}
    # Only the few steps near a peak can be past any threshold.
    high = np.nonzero(np.maximum(e, i) >= min(corners.min(), levels.min()))
    e, i = e[high], i[high]
    past_e, past_i = e >= corners[:, :1], i >= corners[:, 1:]
    above, beyond = (
        np.array([np.bincount(high[0], each, starts) for each in past])
        for past in (past_e & past_i, past_e | past_i)
    )
    return counted | {
        "above": above,
        "below": steps - beyond,
        "below_visible": visible - beyond,
        "visible": visible,
        "scan_above": e.size - _counts_below(np.minimum(e, i), levels),
        "scan_beyond": e.size - _counts_below(np.maximum(e, i), levels),
    }


def _residence(
    flow: Flow, states: np.ndarray, params: dict[str, Any], seasons: int, top: np.ndarray
) -> xr.Dataset:
    """Years above and below the thresholds, for orbits whose greatest (e, i) is `top`.

    "above", "below" and "below_visible", which leaves out i under the floor, are for each
    start. "scan_above" and "scan_below_visible" are means over the starts for each of LEVELS,
    and "years_below" for each of PREVALENCES, which apply to i alone. "mean_i" is over all of it.
    """
    counted, later = [], states
    for _ in range(seasons):
        piece = orbit(flow, later, duration=season(params), every=flow.dt, params=params)
        later = np.column_stack([piece[name].values[:, -1] for name in flow.variables])
        counted.append(_steps_counted(piece["e"].values[:, 1:], piece["i"].values[:, 1:], top))
        if np.allclose(later, states, rtol=_CLOSED, atol=0):
            break  # the seasons so far repeat from here on
    total = {x: sum(counted[k % len(counted)][x] for k in range(seasons)) for x in counted[0]}
    each, scan, starts = ("share", "start"), ("share", "level"), len(states)
    steps = {name: (each, total[name]) for name in ("above", "below", "below_visible")} | {
        "scan_above": (scan, total["scan_above"] / starts),
        "scan_below_visible": (scan, np.mean(total["visible"]) - total["scan_beyond"] / starts),
        "years_below": (("prevalence",), total["years_below"] / starts),
    }
    axes = {"share": [*SHARES], "level": LEVELS, "prevalence": PREVALENCES}
    years = season(params) / (piece.sizes["time"] - 1) * xr.Dataset(steps, axes)
    return years.assign(mean_i=total["mean_i"] / seasons)


def _peaks(found: np.ndarray) -> xr.Dataset:
    """A histogram of the maxima of i that lie above the floor, and what it leaves out."""
    edges, visible = BIN_WIDTH * np.arange(_BINS + 1), found[found > FLOOR]
    variables = {
        "count": ("peak", np.histogram(visible, edges)[0]),
        "least_peak": np.fmin.reduce(found, initial=np.nan),
        "least_visible_peak": np.fmin.reduce(visible, initial=np.nan),
        "hidden_count": found.size - visible.size,
    }
    return xr.Dataset(variables, {"peak": edges[:-1]})


def follow(run: Run, beta1: float, starts: np.ndarray, settings: OutbreakRuns) -> xr.Dataset:
    """Peaks, residence times and 1/λ of one attractor: means, and deviations between starts."""
    flow, section = settings.times.setup(run, SEIRS, beta1)
    params, seasons = section["params"], settings.times.window
    # The transient is a whole number of seasons, so later runs can start their clocks at 0.
    ends = orbit(flow, starts, transient=section["transient"], duration=0, params=params)
    states = np.column_stack([ends[name].values[:, 0] for name in flow.variables])
    window: dict[str, Any] = {"duration": section["duration"], "count": 3 * seasons}
    peaks = [maxima(flow, states, variable=x, **window, params=params) for x in "ei"]
    e, i = (found["maxima"] for found in peaks)
    top = np.array([e.max(), i.max()])
    each = _residence(flow, states, params, seasons, top)
    flow, section = settings.exponent.setup(run, SEIRS, beta1)
    each["horizon"] = 1 / largest_exponent(flow, states, **section)
    spread = each[["above", "below", "horizon"]].std("start")
    return xr.merge(
        [
            each.mean("start", skipna=False),
            spread.rename({name: f"{name}_spread" for name in spread}),
            _peaks(i.values[np.isfinite(i.values)]),
            {"top_e": top[0], "top_i": top[1], "starts": len(starts), "years": window["duration"]},
            {"status": max(found["status"].max() for found in peaks)},
        ],
        compat="no_conflicts",
    )


def _both_attractors(run: Run, beta1: float, settings: OutbreakRuns) -> xr.Dataset:
    fates, parts = basins.fates(run, beta1, settings.basins), []
    for kind in ATTRACTORS.values():
        basin = STARTS[fates["fate"].values == kind]
        # Orbits on a cycle differ only in phase, so a third as many are enough.
        count = min(len(basin), settings.starts // (1 if kind == Fate.CHAOS else 3))
        chosen = basin[np.linspace(0, len(basin) - 1, count).astype(int)]
        # An attractor that does not exist still needs its axes, which any start provides.
        found = follow(run, beta1, chosen if count else STARTS[1:2], settings)
        # A basin that seems empty may be that of starts whose runs failed.
        status = found["status"] if count else fates["status"].max()
        period = fates["period"].values[kind]
        parts.append(found.where(count > 0).assign(starts=count, status=status, period=period))
    return xr.concat(parts, "attractor", data_vars="all").assign_coords(attractor=list(ATTRACTORS))


@experiment(
    draft=OutbreakRuns(
        starts=16,
        times=Times(step=0.002, transient=100, window=200),
        exponent=Times(step=0.005, transient=20, window=200),
        basins=basins.DRAFT_TIMES,
    ),
    standard=OutbreakRuns(
        starts=288,
        times=PAPER_TIMES,
        exponent=Times(step=0.004, transient=20, window=1000),
        basins=basins.STANDARD_TIMES,
    ),
    paper=OutbreakRuns(
        starts=len(STARTS),
        times=PAPER_TIMES,
        exponent=Times(step=PAPER_STEP, transient=20, window=1000),
        basins=PAPER_TIMES,
    ),
    steps=lambda settings: settings.steps,
)
def outbreaks(run: Run, settings: OutbreakRuns) -> xr.Dataset:
    panels = [_both_attractors(run, beta1, settings) for beta1 in BISTABLE]
    return basins.by_seasonality(panels, BISTABLE)


# Read once for all the claims.
shared_outbreaks = shared(lambda run: outbreaks(run))


def lead_of_chaos(years: xr.DataArray) -> xr.DataArray:
    return years.sel(attractor="chaotic", drop=True) - years.sel(attractor="periodic", drop=True)


def lead_at_thresholds(panel: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """The thresholds on i of both attractors, and how much longer chaos spends below each."""
    levels = np.multiply.outer(panel["top_i"].values, SHARES).ravel()
    return levels, np.interp(levels, panel["prevalence"], lead_of_chaos(panel["years_below"]))


def at_fitted_maximum(found: xr.Dataset) -> xr.Dataset:
    """One attractor at the level whose t_A at 50% is nearest to the printed one.

    Time is counted in steps, so on a cycle several levels tie. The t_A at 75% then chooses among
    them, and of those that still tie the middle one is taken.
    """
    best = np.arange(found.sizes["level"])
    for share in SHARES:
        times = printed.RESIDENCE_TIMES[found["beta1"].item(), found["attractor"].item(), share]
        miss = np.abs(found["scan_above"].sel(share=share).values[best] - times["t_A"].value)
        best = best[~(miss > np.min(miss) + 1e-9)]
    return found.isel(level=best[len(best) // 2])


def below_with_floor(found: xr.Dataset) -> xr.DataArray:
    """What is left of t_B with each of PREVALENCES as the floor; valid below the thresholds."""
    return found["below"] - found["years_below"]


def implied_floor(found: xr.Dataset) -> float:
    """The floor that gives the printed t_B of one attractor and threshold."""
    cell = tuple(found[name].item() for name in ("beta1", "attractor", "share"))
    years = printed.RESIDENCE_TIMES[cell]["t_B"].value
    return float(np.interp(-years, -below_with_floor(found), found["prevalence"]))
