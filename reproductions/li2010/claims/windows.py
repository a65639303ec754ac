"""Period doubling, period halving and tangent bifurcations, from a fine scan of the periods."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import sympy
import xarray as xr
from scipy.optimize import root

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    contradicted,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.li2010.experiments.scans import axis
from reproductions.li2010.experiments.starts import viable_starts
from reproductions.li2010.model import EPIDEMIC, QUASI_PERIODIC, READING_STEP, START, epidemic
from sircore import hysteresis, orbit, periods

# From just past the birth of the invariant circle to where every orbit diverges.
SPACING = 1e-5
SCANNED = np.arange(45_000, 55_000) * SPACING
STARTS, TRANSIENT, LONGEST_PERIOD = 32, 10_000, 100
# Near a bifurcation an orbit settles too slowly to show its period, which leaves gaps this wide.
GAP = 10 * SPACING

FRESH, CARRIED = "fresh starts at each a", "the state carried along a"
VISIBLE = exact("the step to which the paper reads its diagram, 1/465")


class Window(NamedTuple):
    """A stretch of a in which some start reaches a cycle of this period."""

    period: int
    begin: float
    end: float


@shared
def scan(run: Run, method: str) -> xr.Dataset:
    """The starts and the periods that they reach, along "a" and "start"."""
    params = run.params(EPIDEMIC, a=axis("a", SCANNED))
    if method == FRESH:
        S, I = xr.broadcast(*viable_starts(params, STARTS))
    else:
        carried = hysteresis(
            EPIDEMIC, START, along="a", transient=1_000, duration=0, nudge=0, params=params
        )
        states = carried.sel(direction="forward", drop=True).rename(time="start")
        # Where the orbit has diverged there is no state. The empty one has no cycle either.
        S, I = states["S"].fillna(0), states["I"].fillna(0)
    found = periods(
        EPIDEMIC, (S, I), transient=TRANSIENT, duration=2 * LONGEST_PERIOD, params=params
    )
    return xr.Dataset({"S": S, "I": I, "period": found["period"]}).transpose("a", "start")


def windows(run: Run, method: str) -> list[Window]:
    table, found = scan(run, method)["period"].values, []
    for period in np.unique(table[table > 1]):
        places = SCANNED[(table == period).any(axis=1)]
        for stretch in np.split(places, np.flatnonzero(np.diff(places) > GAP) + 1):
            found.append(Window(int(period), stretch[0], stretch[-1]))
    return found


def doubles(first: Window, then: Window) -> bool:
    """Whether the period doubles where `first` ends."""
    return then.period == 2 * first.period and abs(then.begin - first.end) <= GAP


def halves(then: Window, first: Window) -> bool:
    """Whether the period halves where `then` begins."""
    return first.period == 2 * then.period and abs(then.begin - first.end) <= GAP


def widest_cascade(
    found: list[Window], joined: Callable[[Window, Window], bool]
) -> tuple[float, str]:
    """The stretch of a that its doubled periods fill, and the cascade in words."""
    widest, text = 0.0, "there is none"
    for window in found:
        chain = [window]
        while longer := [other for other in found if joined(chain[-1], other)]:
            chain.append(longer[0])
        if doubled := chain[1:]:
            begin, end = min(x.begin for x in doubled), max(x.end for x in doubled)
            if (width := end - begin + SPACING) > widest:
                order = ", ".join(str(x.period) for x in sorted(chain, key=lambda x: x.begin))
                widest, text = width, f"the widest has the periods {order}, near a = {begin:.4f}"
    return widest, text


def cascades(joined: Callable[[Window, Window], bool], run: Run) -> Measured:
    found = {method: widest_cascade(windows(run, method), joined) for method in (FRESH, CARRIED)}
    return Measured(
        readings={method: width for method, (width, _) in found.items()},
        detail=" ".join(f"With {method}, {text}." for method, (_, text) in found.items()),
    )


def tangent_point(run: Run, window: Window) -> float | None:
    """The a at which the window's cycle has a multiplier of 1, if that is where it opens."""
    params = run.params(EPIDEMIC) | {"a": window.begin}
    cells = scan(run, FRESH).sel(a=window.begin)
    start = cells.isel(start=(cells["period"] == window.period).argmax("start"))
    state = orbit(
        EPIDEMIC, (start["S"].item(), start["I"].item()), transient=TRANSIENT, duration=0,
        params=params,
    )  # fmt: skip
    slopes = sympy.lambdify((*EPIDEMIC.state, *EPIDEMIC.parameters), EPIDEMIC.jacobian)

    def residual(unknowns: Any) -> list[float]:
        S, I, a = unknowns
        values, product = params | {"a": a}, np.eye(2)
        for step in range(window.period):
            product = slopes(S, I, **values) @ product
            S, I = epidemic(step, S, I, **values)
        return [S - unknowns[0], I / unknowns[1] - 1, np.linalg.det(product - np.eye(2))]

    with np.errstate(all="ignore"):
        solution = root(residual, [state["S"].item(), state["I"].item(), window.begin])
    a = float(solution.x[2])
    return a if solution.success and 0 <= window.begin - a < GAP else None


def tangent_bifurcation(run: Run) -> Measured:
    low, high = QUASI_PERIODIC
    # A cycle that is born by doubling has a multiplier of 1 too, but never an odd period.
    odd = [x for x in windows(run, FRESH) if x.period % 2 and low < x.begin < high]
    for window in sorted(odd, key=lambda x: x.begin - x.end):
        if (a := tangent_point(run, window)) is not None:
            return Measured(
                True,
                detail=(
                    f"A stable cycle of period {window.period} is born in one at a = {a:.5f}, and "
                    f"keeps that period up to a = {window.end:.5f}."
                ),
            )
    return Measured(False)


CLAIMS = [
    Claim(
        name="period-doubling",
        where="Section 3, Fig. 1(b)",
        statement=(
            "Cascades of period doubling can be seen in the diagram along a. Compared: the stretch "
            "of a that the doubled periods of the widest cascade fill. The paper does not say how "
            "its orbits start."
        ),
        printed=InWords("wide enough to be seen", test=above(READING_STEP)),
        tolerance=VISIBLE,
        measure=functools.partial(cascades, doubles),
        expected=undetermined(0.0016, 0.0045, relative=0.1),
    ),
    Claim(
        name="period-halving",
        where="Section 3, Fig. 1(b)",
        statement=(
            "Cascades of period halving can be seen in the diagram along a. Compared: the stretch "
            "of a that the periods of the widest cascade fill before its last halving."
        ),
        printed=InWords("wide enough to be seen", test=above(READING_STEP)),
        tolerance=VISIBLE,
        measure=functools.partial(cascades, halves),
        expected=contradicted(4e-5, 0, relative=0.4, miss="substantive"),
    ),
    Claim(
        name="tangent-bifurcation",
        where="Section 3, Fig. 1(b)",
        statement=(
            f"A tangent bifurcation occurs between a = {QUASI_PERIODIC[0]} and "
            f"{QUASI_PERIODIC[1]}. Compared: whether a stable cycle is born there with a "
            "multiplier of 1."
        ),
        printed=True,
        tolerance=exact(),
        measure=tangent_bifurcation,
        expected=reproduced(),
    ),
]
