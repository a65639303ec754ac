"""Sec. V on Fig. 7: the bistable ranges, and the kinds and periods of their attractors."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    contradicted,
    digits,
    exact,
    ranges,
    reproduced,
    shared,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import bistability, hysteresis_sweeps
from reproductions.gabrick2024.experiments.hysteresis_sweeps import FLOW, diagram
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.model import FLOOR, FLOOR_CAUSE, LOGGED, SEIRS, state_of
from sircore import axis, floquet, lyapunov, orbit

_RANGES = Series(
    title="Bistable ranges of β1",
    where="Sec. V, Fig. 7",
    statement="Here the passes that raise and lower β1 reach different attractors.",
)
_PERIODS = Series(
    title="Periods of the cycles beside chaos",
    where="Sec. V, Figs. 7 and 11(b, c)",
    statement="The period in the yearly section, of the cycle solved for as a closed orbit. It is "
    "stable if every Floquet multiplier has a modulus below 1.",
)


@shared
def branches(run: Run) -> xr.Dataset:
    return unflagged(bistability.bistability(run))


def range_count(run: Run) -> Measured:
    found = ranges(diagram(run)["beta1"], diagram(run)["bistable"])
    listed = ", ".join(f"{low:.3f} to {high:.3f}" for low, high in found)
    missed = sum(
        not any(first < middle < last for first, last in found)
        for middle in branches(run)["range_beta1"].values.mean(axis=1)
    )
    more = f" Both miss {missed} more, listed in table_bistable_ranges." if missed else ""
    return Measured(len(found), detail=f"The passes differ at {listed}.{more}")


def range_ends(run: Run, *, around: float, end: str | None = None) -> Measured:
    """Both ends of the bistable range that holds this beta1, or its "lower" or "upper" one."""
    low, high = branches(run)["range_beta1"].values.T
    # An upper end that was not located is NaN, and so reaches the verdict as such.
    holding = np.flatnonzero((low < around) & ~(high <= around))
    if not holding.size:
        return Measured(None, detail=f"No bistable range was located around β1 = {around}.")
    found = branches(run).isel(range=holding[0])
    ends = found.sel(end=end) if end else found
    return Measured(
        ends["range_beta1"], columns={"bifurcation": ", ".join(np.ravel(ends["cause"]))}
    )


def third_range_end(run: Run) -> Measured:
    """The third range's upper end, and how far the ghost of its chaos lets a sweep overshoot."""
    end = range_ends(run, around=0.355, end="upper")
    if end.value is None:
        return end
    beta1 = axis("beta1", np.linspace(0.361, 0.368, 29))
    ghost = beta1.where(hysteresis_sweeps.still_irregular(run, beta1=beta1, years=250) > 0.5).max()
    return replace(
        end,
        detail=f"Up to {ghost:.4f} most orbits still look chaotic after 250 years, so a diagram "
        "like Fig. 7 slightly overshoots.",
    )


def yearly_doubling(run: Run) -> float | None:
    found = branches(run)
    yearly = found["cycles"].values[found["on_branch"].values] == 1
    flips = found["critical"].values[yearly & (found["bifurcation_kind"].values == "flip")]
    return min(flips, default=None)


def attractor_kinds(run: Run) -> Measured:
    start, params = hysteresis_sweeps.attractors(run, list(printed.FIG7_SAMPLES))
    exponents = unflagged(lyapunov(FLOW, start, duration=2000, params=params))["exponents"]
    table = exponents.isel(index=0).transpose("beta1", "direction").values
    return Measured(
        np.where(table > CHAOTIC, "chaotic", "periodic").ravel(),
        detail=f"Their Lyapunov exponents are {', '.join(f'{x:.2f}' for x in table.ravel())} per "
        "year.",
    )


def true_period(run: Run, *, beta1: float) -> Measured:
    start, params = hysteresis_sweeps.attractors(run, beta1, "backward")
    period = int(diagram(run)["period"].sel(direction="backward", beta1=params["beta1"]))
    if period == 0:
        return Measured(None, detail="The backward pass is not periodic here.")
    cycle = unflagged(floquet(SEIRS, start, period=period, log=LOGGED, params=params))
    i = orbit(SEIRS, state_of(cycle), duration=period - 1, every=1, params=params)["i"].values
    multipliers = (cycle["multipliers_real"] + 1j * cycle["multipliers_imag"]).values
    return Measured(
        period,
        columns={
            "i in successive years": ", ".join(f"{x:.3g}" for x in np.roll(i, -i.argmax())),
            "Yearly values of i above 1e-6": f"{(i > FLOOR).sum()}",
            "largest multiplier's modulus": f"{np.abs(multipliers).max():.2f}",
        },
    )


def range_claim(name: str, *, ends: str | tuple[str, str], quantity: str, **options: Any) -> Claim:
    """The claim on one or both `ends` of a bistable range, given with their printed digits."""
    value = float(ends) if isinstance(ends, str) else list(map(float, ends))
    tolerance = digits(ends if isinstance(ends, str) else ends[0], truncated=True)
    return Claim(
        name=name, where=_RANGES.where, printed=value, tolerance=tolerance,
        series=_RANGES, row={"quantity": quantity}, **options,
    )  # fmt: skip


def period_claim(name: str, *, beta1: float, panel: str, **options: Any) -> Claim:
    return Claim(
        name=name, where=f"Sec. V, Figs. 7 and {panel}",
        statement=f"The period, in the yearly section, of the periodic attractor at β1 = {beta1}.",
        printed=1, tolerance=exact(), measure=lambda run: true_period(run, beta1=beta1),
        cause=FLOOR_CAUSE, series=_PERIODS, row={"β1": f"{beta1}"}, **options,
    )  # fmt: skip


CLAIMS = [
    Claim(
        name="bistable-range-count", where="Sec. V, Fig. 7",
        statement="The number of bistable ranges: those in which raising β1 step by step (the "
        "forward pass) and lowering it (the backward pass) lead to different attractors.",
        printed=3, tolerance=exact(), measure=range_count, expected=reproduced(),
        series=_RANGES, row={"quantity": "number of ranges"},
    ),
    range_claim(
        "bistable-range-1", statement="The ends in β1 of the first bistable range.",
        ends=printed.FIG7_RANGES[0], measure=lambda run: range_ends(run, around=0.07),
        expected=reproduced([0.06205, 0.08523], within=5e-6), quantity="first range's ends",
    ),
    Claim(
        name="bistable-range-1-doubling", where="Sec. V, Fig. 7",
        statement="The β1 at which the one-year cycle of the first bistable range doubles its "
        "period.",
        printed=0.083, tolerance=digits("0.083", truncated=True),
        measure=yearly_doubling, expected=reproduced(0.08311, within=5e-6),
        series=_RANGES, row={"quantity": "doubling of its one-year cycle"},
    ),
    range_claim(
        "bistable-range-2", statement="The ends in β1 of the second bistable range.",
        ends=printed.FIG7_RANGES[1], measure=lambda run: range_ends(run, around=0.18),
        expected=reproduced([0.1707, 0.2027], within=5e-5), quantity="second range's ends",
    ),
    range_claim(
        "bistable-range-3-start", statement="The least β1 of the third bistable range.",
        ends=printed.FIG7_RANGES[2][0], expected=reproduced(0.3502, within=5e-5),
        measure=lambda run: range_ends(run, around=0.355, end="lower"),
        quantity="third range's start",
    ),
    range_claim(
        "bistable-range-3-end", statement="The greatest β1 of the third bistable range.",
        ends=printed.FIG7_RANGES[2][1], measure=third_range_end,
        expected=contradicted(0.3633, within=5e-5, miss="near"), quantity="third range's end",
    ),
    Claim(
        name="bistable-attractors", where="Secs. III and V, Fig. 7",
        statement="Cycles and chaos coexist. Compared: the forward, then the backward pass, at β1 "
        "= 0.07, 0.18 and 0.36.",
        printed=InWords(
            "two cycles at 0.07; otherwise chaos and a cycle",
            test=["periodic", "periodic", "chaotic", "periodic", "chaotic", "periodic"],
        ),
        tolerance=exact(), measure=attractor_kinds, expected=reproduced(),
    ),
    period_claim(
        "true-period-0.18", beta1=0.18, panel="11(b)", headline=True,
        expected=contradicted(3, miss="substantive"),
    ),
    period_claim(
        "true-period-0.36", beta1=0.36, panel="11(c)", expected=contradicted(4, miss="substantive")
    ),
]  # fmt: skip
