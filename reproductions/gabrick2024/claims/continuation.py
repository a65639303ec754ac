"""Sec. V on Fig. 7: the bistable ranges and their attractors."""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    contradicted,
    corrected,
    digits,
    exact,
    ranges,
    reproduced,
    shared,
)
from reproductions.gabrick2024.experiments.bistability import bistability
from reproductions.gabrick2024.experiments.continuation import continuation
from reproductions.gabrick2024.experiments.planes import CHAOTIC, axis
from reproductions.gabrick2024.experiments.transitions import LOGGED
from reproductions.gabrick2024.model import FLOOR, FLOOR_CORRECTION, SEIRS
from sircore import Status, floquet, lyapunov, orbit, periods

FLOW = SEIRS.with_step(0.005)
SAMPLED = (0.07, 0.18, 0.36)


@shared
def diagram(run: Run) -> xr.Dataset:
    return continuation(run)


@shared
def located(run: Run) -> xr.Dataset:
    return bistability(run)


def branches(run: Run, beta1: float | list[float] | np.ndarray) -> tuple[tuple, dict]:
    """The state of each pass at these values of beta1, and the parameters there."""
    states = diagram(run)["last_state"].sel(beta1=beta1, method="nearest")
    start = tuple(states.sel(variable=name, drop=True) for name in SEIRS.variables)
    return start, run.params(SEIRS, beta1=states["beta1"])


def of_pass(start: tuple, direction: str) -> tuple:
    return tuple(x.sel(direction=direction, drop=True) for x in start)


def range_count(run: Run) -> Measured:
    found = ranges(diagram(run)["beta1"], diagram(run)["bistable"])
    listed = ", ".join(f"{low:.3f} to {high:.3f}" for low, high in found)
    missed = " and ".join(
        f"{low:#.4g} to {high:#.4g}"
        for low, high in located(run)["range_beta1"].values
        if not any(first < (low + high) / 2 < last for first, last in found)
    )
    more = f" Attractors also coexist at {missed}, but both passes miss that." if missed else ""
    return Measured(len(found), detail=f"They span β1 = {listed}.{more}")


def range_ends(run: Run, *, around: float, end: str | None = None) -> Measured:
    """Both ends of the bistable range that holds this beta1, or its "lower" or "upper" one."""
    ranges = located(run)[["range_beta1", "cause"]]
    low, high = ranges["range_beta1"].values.T
    holding = np.flatnonzero((low < around) & (around < high))
    if not holding.size:
        nothing = math.nan if end else [math.nan, math.nan]
        return Measured(nothing, detail=f"No bistable range was located around β1 = {around}.")
    found = ranges.isel(range=holding[0])
    (low, high), (birth, death) = found["range_beta1"].values, found["cause"].values
    return Measured(
        found["range_beta1"].sel(end=end) if end else found["range_beta1"],
        detail=f"The range begins in a {birth} at {low:#.4g} and ends in a {death} at {high:#.4g}.",
    )


def still_irregular(run: Run, *, beta1: float | xr.DataArray, years: int) -> xr.DataArray:
    """Of orbits from the third range's chaos, the share that is on no cycle after these years."""
    start, params = branches(run, 0.355)
    chaos = orbit(FLOW, of_pass(start, "forward"), duration=47, every=1, params=params)
    probes = tuple(chaos[name].rename(time="probe") for name in SEIRS.variables)
    found = periods(
        FLOW, probes, transient=years, duration=8, every=1, tolerance=0.1, log=LOGGED,
        params=run.params(SEIRS, beta1=beta1),
    )  # fmt: skip
    on_its_way = found["status"] == Status.NOT_CONVERGED
    return ((found["period"] == 0) | on_its_way).mean("probe")


def third_range_end(run: Run) -> Measured:
    """With how far a pass may overshoot, since an orbit leaves the ghost of an attractor late."""
    end = range_ends(run, around=0.355, end="upper")
    beta1 = axis("beta1", np.linspace(0.361, 0.368, 29))
    ghost = beta1.where(still_irregular(run, beta1=beta1, years=250) > 0.5).max()
    return Measured(
        end.value,
        detail=f"{end.detail} Up to β1 = {ghost:.4f} most orbits still look chaotic after 250 "
        "years, so a diagram like Fig. 7 shows the range a little too long.",
    )


def doubling(run: Run) -> float:
    found = located(run)
    yearly = found["cycles"].values[found["on_branch"].values] == 1
    flips = found["critical"].values[yearly & (found["bifurcation_kind"].values == "flip")]
    return min(flips, default=math.nan)


def kinds(run: Run) -> Measured:
    start, params = branches(run, list(SAMPLED))
    exponents = lyapunov(FLOW, start, duration=2000, params=params)["exponents"]
    table = exponents.squeeze("index").transpose("beta1", "direction").values
    return Measured(
        np.where(table > CHAOTIC, "chaotic", "periodic").ravel(),
        detail=f"Their Lyapunov exponents are {', '.join(f'{x:.2f}' for x in table.ravel())} per "
        "year.",
    )


def true_period(beta1: float) -> Callable[[Run], Measured]:
    def measure(run: Run) -> Measured:
        start, params = branches(run, beta1)
        period = int(diagram(run)["period"].sel(direction="backward").sel(beta1=params["beta1"]))
        if period == 0:
            return Measured(math.nan, detail="The backward pass is not periodic here.")
        cycle = floquet(SEIRS, of_pass(start, "backward"), period=period, log=LOGGED, params=params)
        point = tuple(cycle[name] for name in SEIRS.variables)
        i = orbit(SEIRS, point, duration=period - 1, every=1, params=params)["i"].values
        multipliers = (cycle["multipliers_real"] + 1j * cycle["multipliers_imag"]).values
        return Measured(
            period,
            corrected=(FLOOR_CORRECTION, (i > FLOOR).sum()),
            detail="Solved for as a closed orbit, it passes in successive years through i = "
            f"{', '.join(f'{x:.3g}' for x in np.roll(i, -i.argmax()))}. It is stable: its largest "
            f"Floquet multiplier has the modulus {np.abs(multipliers).max():.2f}.",
        )

    return measure


CLAIMS = [
    Claim(
        "bistable-range-count", "Sec. V, Fig. 7",
        "The number of bistable ranges: those in which raising β1 step by step (the forward pass) "
        "and lowering it (the backward pass) lead to different attractors.",
        3, exact(), range_count, reproduced(),
    ),
    Claim(
        "bistable-range-1", "Sec. V, Fig. 7", "The ends in β1 of the first bistable range.",
        [0.06, 0.09], digits("0.06"), lambda run: range_ends(run, around=0.07),
        reproduced([0.06205, 0.08523], within=5e-6),
    ),
    Claim(
        "bistable-range-1-doubling", "Sec. V, Fig. 7",
        "The β1 at which the one-year cycle of the first bistable range doubles its period.",
        0.083, digits("0.083"), doubling, reproduced(0.08311, within=5e-6),
    ),
    Claim(
        "bistable-range-2", "Sec. V, Fig. 7", "The ends in β1 of the second bistable range.",
        [0.17, 0.20], digits("0.17"), lambda run: range_ends(run, around=0.18),
        reproduced([0.1707, 0.2027], within=5e-5),
    ),
    Claim(
        "bistable-range-3-start", "Sec. V, Fig. 7", "The least β1 of the third bistable range.",
        0.35, digits("0.35"), lambda run: range_ends(run, around=0.355, end="lower"),
        reproduced(0.3502, within=5e-5),
    ),
    Claim(
        "bistable-range-3-end", "Sec. V, Fig. 7", "The greatest β1 of the third bistable range.",
        0.365, digits("0.365"), third_range_end, contradicted(0.3633, within=5e-5, miss="near"),
    ),
    Claim(
        "bistable-attractors", "Secs. III and V, Fig. 7",
        "Periodic and chaotic attractors coexist. Compared: the kind of attractor met as β1 rises "
        "and as it falls, at β1 = 0.07, then 0.18, then 0.36.",
        InWords(
            "two cycles in the first range, and chaos beside a cycle in the others",
            test=["periodic", "periodic", "chaotic", "periodic", "chaotic", "periodic"],
        ),
        exact(), kinds, reproduced(),
    ),
    Claim(
        "true-period-0.18", "Sec. V, Figs. 7 and 11(b)",
        "The period, in the yearly section, of the periodic attractor at β1 = 0.18.",
        1, exact(), true_period(0.18), corrected(3, 1), headline=True,
    ),
    Claim(
        "true-period-0.36", "Sec. V, Figs. 7 and 11(c)",
        "The period, in the yearly section, of the periodic attractor at β1 = 0.36.",
        1, exact(), true_period(0.36), corrected(4, 1),
    ),
]  # fmt: skip
