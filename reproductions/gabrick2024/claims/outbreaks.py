"""Sec. V A and Fig. 13: the heights of outbreaks on coexisting attractors."""

import functools

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    below,
    contradicted,
    corrected,
    digits,
    exact,
    reproduced,
    shared,
)
from reproductions.gabrick2024.experiments.basins import STANDARD_TIMES
from reproductions.gabrick2024.experiments.control import regular_period
from reproductions.gabrick2024.experiments.outbreaks import BIN_WIDTH, BISTABLE, outbreaks
from reproductions.gabrick2024.model import FLOOR_CORRECTION

followed = shared(lambda run: outbreaks(run))


def _highest(beta1: float, attractor: str, run: Run) -> Measured:
    found = followed(run).sel(beta1=beta1, attractor=attractor)
    detail = f"Over {found['starts']:.0f} starts and {found['years']:.0f} years of each."
    return Measured(found["top_i"], detail=detail)


def _small_peak(run: Run) -> xr.DataArray:
    return followed(run)["least_visible_peak"].sel(beta1=0.36, attractor="periodic")


def _lowest_chaotic(run: Run) -> Measured:
    found = followed(run).sel(attractor="chaotic")
    shares = " and ".join(f"{share:.0%}" for share in found["hidden_share"].values)
    return Measured(
        found["least_peak"],
        corrected=(FLOOR_CORRECTION, found["least_visible_peak"]),
        detail=f"{shares} of the chaotic maxima lie below 1e-6.",
    )


def _commonest(beta1: float, run: Run) -> Measured:
    counts = followed(run)["count"].sel(beta1=beta1, attractor="chaotic")
    if not counts.max() > 0:
        return Measured(np.nan, detail="There is no chaotic attractor.")
    detail = f"That bin holds {counts.max() / counts.sum():.0%} of the maxima above 1e-6."
    return Measured(counts.idxmax() + BIN_WIDTH / 2, detail=detail)


def _maxima_in_a_cycle(run: Run) -> Measured:
    found = followed(run).sel(attractor="periodic")
    periods = np.array([regular_period(run, beta1, STANDARD_TIMES) for beta1 in BISTABLE])
    cycles = found["starts"] * outbreaks.settings["standard"].times.window / periods
    least = " and ".join(f"{peak:.1g}" for peak in found["least_peak"].values)
    return Measured(
        (found["log_count"].sum("exponent") / cycles).round(),
        corrected=(FLOOR_CORRECTION, (found["count"].sum("peak") / cycles).round()),
        detail=f"The lowest maxima are {least}.",
    )


def _years_between_outbreaks(run: Run) -> Measured:
    found = followed(run).sel(beta1=0.36, attractor="periodic")
    large = found["count"].where(found["peak"] > found["top_i"] / 2).sum()
    years = found["starts"] * found["years"] / large
    ratio = float(f"{found['top_i'] / found['least_visible_peak']:.2g}")
    detail = (
        f"The orbit has one outbreak in {years:.0f} years. Its other maximum above 1e-6 is about "
        f"{ratio:,.0f} times lower. So the paper's period of 2 counts maxima, and not years."
    )
    return Measured(years, detail=detail)


def _height_ratios(run: Run) -> xr.DataArray:
    top = followed(run)["top_i"]
    return top.sel(attractor="chaotic") / top.sel(attractor="periodic")


_WHERE = {0.18: "Sec. V A, Fig. 13(a)", 0.36: "Sec. V A, Fig. 13(b)"}

CLAIMS = [
    *(
        Claim(
            f"peak-{attractor}-{beta1}",
            _WHERE[beta1],
            f"The highest maximum of i on the {attractor} attractor at β₁ = {beta1}.",
            float(printed),
            digits(printed, truncated),
            functools.partial(_highest, beta1, attractor),
            reproduced(),
        )
        for beta1, attractor, printed, truncated in [
            (0.18, "periodic", "0.025", True),
            (0.18, "chaotic", "0.017", False),
            (0.36, "periodic", "0.0484", False),
            (0.36, "chaotic", "0.041", False),
        ]
    ),
    Claim(
        "peak-small-0.36",
        _WHERE[0.36],
        "The second maximum of i on the periodic attractor at β₁ = 0.36.",
        2e-6,
        digits("2e-6"),
        _small_peak,
        reproduced(),
    ),
    Claim(
        "peak-lowest-chaotic",
        "Sec. V A, Fig. 13",
        "The maxima of i on the chaotic attractors at β₁ = 0.18 and 0.36 reach down to 1e-6. "
        "Compared: the lowest of each.",
        [1e-6, 1e-6],
        digits("1e-6"),
        _lowest_chaotic,
        corrected([1e-7, 3.4e-13], [1e-6, 1e-6], relative=0.2),
    ),
    *(
        Claim(
            f"peak-commonest-{beta1}",
            _WHERE[beta1],
            f"The commonest chaotic maxima at β₁ = {beta1} are below 1e-5. Compared: the centre of "
            "the fullest bin in their histogram, with bins of width 1e-5.",
            below(1e-5),
            exact("a printed bound"),
            functools.partial(_commonest, beta1),
            reproduced(5e-6, relative=0.01),
        )
        for beta1 in BISTABLE
    ),
    Claim(
        "peaks-in-a-cycle",
        "Sec. V A, Fig. 13",
        "The number of maxima of i in one cycle of the periodic attractors at β₁ = 0.18 and 0.36.",
        InWords("one height of maximum at β₁ = 0.18, and period 2 at 0.36", test=[1, 2]),
        exact(),
        _maxima_in_a_cycle,
        corrected([2, 4], [1, 2]),
    ),
    Claim(
        "outbreaks-biennial",
        _WHERE[0.36],
        "The periodic epidemic at β₁ = 0.36 recurs every two years. Compared: the years between "
        "its outbreaks.",
        InWords("a biannual epidemic", test=2),
        digits("2"),
        _years_between_outbreaks,
        contradicted(4, within=0.05, miss="substantive"),
        unit="years",
    ),
    Claim(
        "peaks-lower-in-chaos",
        "Secs. V A and VI, Fig. 13",
        "At β₁ = 0.18 and 0.36 the highest chaotic outbreak is lower than the periodic one. "
        "Compared: their ratio.",
        InWords("lower maxima in chaos", test=below(1, strict=True)),
        exact("our bound for the paper's words"),
        _height_ratios,
        reproduced([0.65, 0.846], relative=0.01),
    ),
]
