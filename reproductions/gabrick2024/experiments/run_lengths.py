"""Figs. 11 and 12 at other run lengths: the search for the transient, and a check on ours."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Between, Run, above, below, experiment, shared
from reproductions.gabrick2024.experiments import basins, control
from reproductions.gabrick2024.experiments import control_account as account
from reproductions.gabrick2024.experiments.basins import SEASONALITIES, STARTS
from reproductions.gabrick2024.experiments.control import (
    INFERRED_TRANSIENT,
    LONG_TRANSIENT,
    CampaignGrid,
)
from reproductions.gabrick2024.model import CAMPAIGN, FLOOR
from sircore import axis, orbit

SHORT_RUNS = f"Fig. 12 after {INFERRED_TRANSIENT} years"
INFERRED = {
    SHORT_RUNS: (
        "The paper gives no transient for Fig. 12, but says that panel (c) goes no further than "
        "cyan. There a campaign can turn chaos into a long transient, so the greatest σ grows with "
        "the years discarded. Of seven transients from 20 to 500 years, it is cyan after 30 and "
        "40. This is a weak inference: it gives a range, and rests on one statement that some "
        "transient was bound to meet. No setting meets all that is said of the figure. Ours misses "
        "the small purple structures of panel (b), which take about 200 years to fill; runs that "
        "long turn much of panel (c) blue, which is the larger miss. A stricter test of period 1 "
        "after 500 years misses only the cyan, and remains possible. So the conclusions are judged "
        "by Lyapunov exponents or in long runs as well. See fig12_transients and "
        "table_fig12_search."
    )
}

# The panel in which σ keeps growing with the transient.
UNSETTLED = 0.36
# A rival test of period 1: the yearly values of i above the floor differ by less than one of these.
SPREADS = (0.001, 0.005)
_SPREAD_WINDOW = 60
# Moving the starts by this shows how often rounding decides a class, through a chaotic transient.
NUDGE = 1e-13
_GRIDS = control.sigma_planes.settings


@dataclass(frozen=True, kw_only=True)
class TransientSearch:
    """Three planes, and the transients that are tried.

    Attributes:
        coarse: run in every panel after every transient.
        pilot: finds the `leaders` cells of panel (c) with the greatest σ. The greatest of many
            small samples is too great, so these are run again from `leader_starts` starts.
        long: panel (c) after the long transient.
    """

    transients: tuple[int, ...]
    coarse: CampaignGrid
    pilot: CampaignGrid
    leaders: int
    leader_starts: int
    long: CampaignGrid

    @property
    def steps(self) -> float:
        each = len(SEASONALITIES) * self.coarse.orbits + self.leaders * self.leader_starts
        tried = sum(self.coarse.after(years).orbit_steps for years in self.transients)
        rival = len(SEASONALITIES) * self.coarse.orbits * self.long.orbit_steps
        planes = sum(grid.orbits * grid.orbit_steps for grid in (self.pilot, self.long))
        return each * tried + rival + planes


def statements(panels: xr.Dataset) -> dict[str, tuple[xr.DataArray, Between]]:
    """What the paper says of Fig. 12: the value after one transient, and our test of it."""
    a, b, c = (panels.sel(beta1=beta1) for beta1 in SEASONALITIES)
    minority, some = below(0.5, strict=True), above(0, strict=True)
    return {
        "(a) purple share of slow campaigns": (
            account.purple_when_slow(a["sigma"]),
            account.SIZEABLE,
        ),
        "(a) mean sigma of fast campaigns": (account.mean_when_fast(a["sigma"]), minority),
        "(a) orange share": (account.red_or_orange(a["sigma"]), account.MAJORITY),
        "(b) share below one half": (account.below_half(b["sigma"]), account.MAJORITY),
        "(b) greatest sigma at resonances": (b["resonant_sigma"], account.PURPLE),
        "(c) share below one half": (account.below_half(c["sigma"]), account.MAJORITY),
        "(c) red or orange share": (account.red_or_orange(c["sigma"]), some),
        "(c) greatest sigma": (c["greatest_sigma"], account.CYAN),
    }


@shared
def _leading_cells(run: Run, pilot: CampaignGrid, count: int) -> dict[str, Any]:
    cells = control.sigma_plane(run, UNSETTLED, pilot)["sigma"].stack(cell=account.CELLS)
    leaders = np.argsort(-cells.values, kind="stable")[:count]
    return {x: xr.DataArray(cells[x].values[leaders], dims="cell") for x in account.CELLS}


def greatest_sigma(run: Run, search: TransientSearch, transient: int) -> float:
    """In panel (c), away from resonances."""
    cells = _leading_cells(run, search.pilot, search.leaders)
    grid = replace(search.pilot, starts=search.leader_starts, transient=transient)
    found = control.curves(run, UNSETTLED, grid.start_states, grid.times, **cells)
    return float(control.share(found, basins.regular_period(run, UNSETTLED, grid.constant)).max())


@shared
def greatest_resonant_sigma(run: Run, *, beta1: float, grid: CampaignGrid) -> xr.DataArray:
    return control.resonant_sigma(run, beta1, replace(grid, rows=11)).max()


def _after_transient(run: Run, beta1: float, search: TransientSearch, transient: int) -> xr.Dataset:
    grid = search.coarse.after(transient)
    sigma = control.sigma_plane(run, beta1, grid)["sigma"]
    greatest = greatest_sigma(run, search, transient) if beta1 == UNSETTLED else sigma.max()
    resonant = greatest_resonant_sigma(run, beta1=beta1, grid=grid)
    return xr.Dataset({"sigma": sigma, "greatest_sigma": greatest, "resonant_sigma": resonant})


def rival_sigma(run: Run, beta1: float, grid: CampaignGrid, cells: xr.Dataset) -> xr.DataArray:
    """σ in these cells by the rival test, after the long transient, for each of SPREADS."""
    times = basins.Times(step=grid.step, transient=LONG_TRANSIENT, window=_SPREAD_WINDOW)
    flow, section = times.setup(run, CAMPAIGN, beta1, **{x: cells[x].values for x in account.CELLS})
    i = orbit(flow, grid.start_states, **section)["i"]
    visible = i.where(i > FLOOR)
    return (visible.max("time") - visible.min("time") < axis("spread", SPREADS)).mean("start")


def _searched_panel(run: Run, beta1: float, search: TransientSearch) -> xr.Dataset:
    tried = [_after_transient(run, beta1, search, years) for years in search.transients]
    panel = xr.concat(tried, "transient").assign_coords(transient=list(search.transients))
    return panel.assign(rival_sigma=rival_sigma(run, beta1, search.coarse, panel))


def _grid(quality: str, **changes: Any) -> CampaignGrid:
    return replace(_GRIDS[quality], even=False, **changes)


@experiment(
    draft=TransientSearch(
        transients=(20, INFERRED_TRANSIENT, LONG_TRANSIENT),
        coarse=_grid("draft", columns=10, rows=3, starts=16),
        pilot=_grid("draft", columns=20, transient=50),
        leaders=2,
        leader_starts=128,
        long=_grid("draft", columns=20, starts=16, transient=LONG_TRANSIENT),
    ),
    standard=TransientSearch(
        transients=(20, 30, 40, 50, 100, 200, LONG_TRANSIENT),
        coarse=_grid("standard", columns=20, rows=6, starts=32),
        pilot=_grid("standard", columns=40, rows=24, starts=64, transient=50),
        leaders=4,
        leader_starts=2048,
        long=_grid("standard", columns=40, rows=12, starts=32, transient=LONG_TRANSIENT),
    ),
    paper=TransientSearch(
        transients=(20, 30, 40, 50, 70, 100, 200, LONG_TRANSIENT, 1000),
        coarse=_grid("paper", columns=40, rows=24, starts=256),
        pilot=_grid("paper", columns=96, rows=100, starts=256, transient=50),
        leaders=16,
        leader_starts=len(STARTS),
        long=_grid("paper", columns=96, rows=100, starts=256, transient=LONG_TRANSIENT),
    ),
    steps=lambda search: search.steps,
)
def transient_search(run: Run, search: TransientSearch) -> xr.Dataset:
    panels = basins.by_seasonality([_searched_panel(run, beta1, search) for beta1 in SEASONALITIES])
    long = control.sigma_plane(run, UNSETTLED, search.long)["sigma"]
    return panels.assign(long_sigma=long.rename(omega_v="long_omega_v", xi="long_xi"))


@dataclass(frozen=True, kw_only=True)
class StartSample:
    starts: int

    @property
    def steps(self) -> float:
        constant = (basins.STANDARD_TIMES.steps + 2 * basins.PAPER_TIMES.steps) / 2
        varied = _GRIDS["standard"].orbit_steps + 2 * _GRIDS["paper"].orbit_steps
        return len(SEASONALITIES) * self.starts * (constant + varied)


def _classes(run: Run, beta1: float, count: int) -> xr.Dataset:
    """For Fig. 12, each start is given a cell of the standard plane at random."""
    standard, paper, random = _GRIDS["standard"], _GRIDS["paper"], np.random.default_rng(0)
    starts, year = STARTS[basins.spread_starts(count)], control.season_length(run, beta1)
    xi = xr.DataArray(random.choice(standard.amplitudes, len(starts)), dims="start")
    omega_v = xr.DataArray(random.choice(standard.frequencies(year), len(starts)), dims="start")
    runs = {"standard": (standard, 0), "paper": (paper, 0), "paper, starts moved": (paper, NUDGE)}
    constant, varied = [], []
    for grid, nudge in runs.values():
        constant.append(basins.fates(run, beta1, grid.constant, count=count, nudge=nudge))
        moved = starts * (1 - nudge)
        varied.append(control.curves(run, beta1, moved, grid.times, omega_v=omega_v, xi=xi))
    classes = np.array([[found["fate"] for found in constant], varied], float)
    cycle = basins.Fate.SHORTEST_CYCLE
    variables = {
        "classes": (("figure", "settings", "start"), np.nan_to_num(classes, nan=-1).astype("i1")),
        "regular": ("figure", [cycle, float(constant[0]["period"][cycle])]),
    }
    labels = {"figure": ["fig11", "fig12"], "settings": list(runs), "xi": xi, "omega_v": omega_v}
    return xr.Dataset(variables, labels)


@experiment(
    draft=StartSample(starts=32),
    standard=StartSample(starts=512),
    paper=StartSample(starts=len(STARTS)),
    steps=lambda sample: sample.steps,
)
def classified_again(run: Run, sample: StartSample) -> xr.Dataset:
    """The classes of sample starts, at standard settings and at the paper's."""
    return basins.by_seasonality([_classes(run, beta1, sample.starts) for beta1 in SEASONALITIES])
