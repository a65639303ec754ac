"""The periodic windows along a, and the chains of doubling that they form, from a fine scan."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from reproductions.li2010.experiments.starts import viable_starts
from reproductions.li2010.model import EPIDEMIC, START
from sircore import axis, execution, hysteresis, orbit, periods

# From just past the birth of the invariant circle to where every orbit diverges.
SPACING = 1e-5
SCANNED = np.arange(45_000, 55_000) * SPACING
LONGEST_PERIOD = 100
# Near a bifurcation an orbit settles too slowly to show its period, which leaves gaps this wide.
GAP = 10 * SPACING
# A thousand times the tolerance of `periods`: an orbit that returns no nearer shows no period.
_NEAR_RETURN = 1e-3
_AT_ONCE = 500  # values of a, whose orbits take some tens of megabytes

FRESH, CARRIED = "fresh starts at each a", "the state carried along a"
# The way that a must move for the period to double.
DIRECTIONS = {"doubling": 1, "halving": -1}


class Window(NamedTuple):
    """A stretch of a in which some start reaches a cycle of this period.

    `start` is one that does so at the value `inside`.
    """

    period: int
    begin: float
    end: float
    inside: float
    start: tuple[float, float]


def periodic_windows(
    params: dict[str, Any], method: str, *, starts: int, transient: int, a: np.ndarray = SCANNED
) -> list[Window]:
    """The periodic windows along a, in the order in which they begin."""
    swept = params | {"a": axis("a", a)}
    S, I = (x.transpose("a", "start") for x in _starts(swept, method, starts))
    table, found = _periods(params, a, (S, I), transient), []
    for period in np.unique(table[table > 1]):
        rows = np.flatnonzero((table == period).any(axis=1))
        for stretch in np.split(rows, np.flatnonzero(np.diff(a[rows]) > GAP) + 1):
            middle = stretch[len(stretch) // 2]
            cell = middle, np.argmax(table[middle] == period)
            begin, end, inside = a[[stretch[0], stretch[-1], middle]].tolist()
            start = S.values[cell], I.values[cell]
            found.append(
                Window(period=int(period), begin=begin, end=end, inside=inside, start=start)
            )
    return sorted(found, key=lambda window: window.begin)


def _periods(
    params: dict[str, Any], a: np.ndarray, starts: tuple[xr.DataArray, ...], transient: int
) -> np.ndarray:
    """The period (a, start) of each orbit, and 0 or NaN where it has none.

    Only orbits that nearly return go to `periods`, which is slow to rule out the others.
    """
    table, near = np.zeros(starts[0].shape), np.zeros(starts[0].shape, bool)
    for begin in range(0, len(a), _AT_ONCE):
        rows = slice(begin, begin + _AT_ONCE)
        with execution(cache=False):
            run = orbit(
                EPIDEMIC, tuple(x[rows] for x in starts), transient=transient,
                duration=LONGEST_PERIOD, params=params | {"a": axis("a", a[rows])},
            )  # fmt: skip
        S, I = (run[name].transpose("a", "start", "time").values for name in "SI")
        returns = (np.abs(x[..., :-1] - x[..., -1:]) < _NEAR_RETURN for x in (S, I))
        near[rows] = np.logical_and(*returns).any(axis=-1)
    if near.any():
        cells = params | {"a": xr.DataArray(a[np.nonzero(near)[0]], dims="start")}
        chosen = np.column_stack([x.values[near] for x in starts])
        scan = periods(
            EPIDEMIC, chosen, transient=transient, duration=2 * LONGEST_PERIOD, params=cells
        )
        table[near] = scan["period"]
    return table


def chains_of(found: list[Window], direction: int) -> list[list[Window]]:
    """Runs of windows, each with twice the period of the last. The widest doublings come first."""

    def doubles(first: Window, then: Window) -> bool:
        left, right = (first, then)[::direction]
        adjoin = left.begin < right.begin and abs(right.begin - left.end) <= GAP
        return adjoin and then.period == 2 * first.period

    def doubled_width(chain: list[Window]) -> float:
        return max(x.end for x in chain[1:]) - min(x.begin for x in chain[1:])

    chains = [[window] for window in found]
    for chain in chains:
        while longer := [other for other in found if doubles(chain[-1], other)]:
            chain.append(longer[0])
    return sorted((chain for chain in chains if len(chain) > 1), key=doubled_width, reverse=True)


def _starts(params: dict[str, Any], method: str, count: int) -> tuple[xr.DataArray, ...]:
    if method == FRESH:
        return xr.broadcast(*viable_starts(params, count))
    carried = hysteresis(
        EPIDEMIC, START, along="a", transient=1_000, duration=0, nudge=0, params=params
    )
    states = carried.sel(direction="forward", drop=True).rename(time="start")
    # Where the orbit has diverged there is no state. The empty one has no cycle either.
    return states["S"].fillna(0), states["I"].fillna(0)
