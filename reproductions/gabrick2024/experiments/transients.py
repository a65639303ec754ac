"""The search for the transient of Fig. 12, which the paper does not give for that figure."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import Run, experiment, shared
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments.basins import (
    SEASONALITIES,
    STARTS,
    Times,
    by_seasonality,
    params_at,
    spread_starts,
)
from reproductions.gabrick2024.experiments.control import (
    INFERRED_TRANSIENT,
    LONG_TRANSIENT,
    Plane,
)
from reproductions.gabrick2024.model import CAMPAIGN, FLOOR
from sircore import orbit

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


@dataclass(frozen=True, kw_only=True)
class Search:
    """Three planes, and the transients that are tried.

    Attributes:
        coarse: run in every panel after every transient.
        pilot: finds the `leaders` cells of panel (c) with the greatest σ. The greatest of many
            small samples is too great, so these are run again from `leader_starts` starts.
        long: panel (c) after the long transient.
    """

    transients: tuple[int, ...]
    coarse: Plane
    pilot: Plane
    leaders: int
    leader_starts: int
    long: Plane

    @property
    def steps(self) -> float:
        each = len(SEASONALITIES) * self.coarse.orbits + self.leaders * self.leader_starts
        tried = sum(self.coarse.after(years).orbit_steps for years in self.transients)
        rival = len(SEASONALITIES) * self.coarse.orbits * self.long.orbit_steps
        planes = sum(plane.orbits * plane.orbit_steps for plane in (self.pilot, self.long))
        return each * tried + rival + planes


@shared
def _leading_cells(run: Run, pilot: Plane, count: int) -> dict[str, xr.DataArray]:
    cells = control.sigma_plane(run, UNSETTLED, pilot)["sigma"].stack(cell=["omega_v", "xi"])
    leaders = np.argsort(-cells.values, kind="stable")[:count]
    return {x: xr.DataArray(cells[x].values[leaders], dims="cell") for x in ("omega_v", "xi")}


def greatest_sigma(run: Run, search: Search, transient: int) -> float:
    """In panel (c), away from resonances."""
    cells = _leading_cells(run, search.pilot, search.leaders)
    starts, times = STARTS[spread_starts(search.leader_starts)], search.pilot.after(transient).times
    found = control.curves(run, UNSETTLED, starts, times, omega_v=cells["omega_v"], xi=cells["xi"])
    period = control.regular_period(run, UNSETTLED, search.pilot.constant)
    return float(control.share(found, period).max())


def after_transient(run: Run, beta1: float, search: Search, transient: int) -> xr.Dataset:
    """One panel's "sigma", and its greatest value away from resonances and at them."""
    plane = search.coarse.after(transient)
    sigma = control.sigma_plane(run, beta1, plane)["sigma"]
    greatest = greatest_sigma(run, search, transient) if beta1 == UNSETTLED else sigma.max()
    resonant = control.resonant_sigma(run, beta1, dataclasses.replace(plane, rows=11))
    return xr.Dataset(
        {"sigma": sigma, "greatest_sigma": greatest, "resonant_sigma": resonant.max()}
    )


def rival_sigma(run: Run, beta1: float, plane: Plane, cells: xr.Dataset) -> xr.DataArray:
    """σ in these cells by the rival test, after the long transient, for each of SPREADS."""
    params = params_at(run, CAMPAIGN, beta1, omega_v=cells["omega_v"].values, xi=cells["xi"].values)
    times = Times(plane.step, LONG_TRANSIENT, _SPREAD_WINDOW)
    starts = STARTS[spread_starts(plane.starts)]
    i = orbit(times.flow(CAMPAIGN, params), starts, **times.section(params))["i"]
    visible = i.where(i > FLOOR)
    allowed = xr.DataArray(list(SPREADS), {"spread": list(SPREADS)})
    return (visible.max("time") - visible.min("time") < allowed).mean("start")


def _panel(run: Run, beta1: float, search: Search) -> xr.Dataset:
    tried = [after_transient(run, beta1, search, years) for years in search.transients]
    panel = xr.concat(tried, "transient").assign_coords(transient=list(search.transients))
    return panel.assign(rival_sigma=rival_sigma(run, beta1, search.coarse, panel))


def _plane(quality: str, **changes: Any) -> Plane:
    return dataclasses.replace(control.sigma_planes.settings[quality], even=False, **changes)


@experiment(
    draft=Search(
        transients=(20, INFERRED_TRANSIENT, LONG_TRANSIENT),
        coarse=_plane("draft", columns=10, rows=3, starts=16),
        pilot=_plane("draft", columns=20, transient=50),
        leaders=2,
        leader_starts=128,
        long=_plane("draft", columns=20, starts=16, transient=LONG_TRANSIENT),
    ),
    standard=Search(
        transients=(20, 30, 40, 50, 100, 200, LONG_TRANSIENT),
        coarse=_plane("standard", columns=20, rows=6, starts=32),
        pilot=_plane("standard", columns=40, rows=24, starts=64, transient=50),
        leaders=4,
        leader_starts=2048,
        long=_plane("standard", columns=40, rows=12, starts=32, transient=LONG_TRANSIENT),
    ),
    paper=Search(
        transients=(20, 30, 40, 50, 70, 100, 200, LONG_TRANSIENT, 1000),
        coarse=_plane("paper", columns=40, rows=24, starts=256),
        pilot=_plane("paper", columns=96, rows=100, starts=256, transient=50),
        leaders=16,
        leader_starts=len(STARTS),
        long=_plane("paper", columns=96, rows=100, starts=256, transient=LONG_TRANSIENT),
    ),
    steps=lambda search: search.steps,
)
def transient_search(run: Run, search: Search) -> xr.Dataset:
    panels = by_seasonality([_panel(run, beta1, search) for beta1 in SEASONALITIES])
    long = control.sigma_plane(run, UNSETTLED, search.long)["sigma"]
    return panels.assign(long_sigma=long.rename(omega_v="long_omega_v", xi="long_xi"))
