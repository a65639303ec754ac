"""Sec. V A and Fig. 13: the heights of outbreaks on coexisting attractors."""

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
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import basins, outbreaks
from reproductions.gabrick2024.experiments.outbreaks import BIN_WIDTH, BISTABLE, shared_outbreaks
from reproductions.gabrick2024.model import FLOOR_CORRECTION

_WHERE = {0.18: "Sec. V A, Fig. 13(a)", 0.36: "Sec. V A, Fig. 13(b)"}


def _small_peak(run: Run) -> xr.DataArray:
    return shared_outbreaks(run)["least_visible_peak"].sel(beta1=0.36, attractor="periodic")


def _lowest_chaotic(run: Run) -> Measured:
    found = shared_outbreaks(run).sel(attractor="chaotic")
    shares = " and ".join(f"{share:.0%}" for share in found["hidden_share"].values)
    return Measured(
        found["least_peak"],
        corrected=(FLOOR_CORRECTION, found["least_visible_peak"]),
        detail=f"{shares} of the chaotic maxima lie below 1e-6.",
    )


def _maxima_in_a_cycle(run: Run) -> Measured:
    found = shared_outbreaks(run).sel(attractor="periodic")
    periods = np.array([basins.regular_period(run, x, basins.STANDARD_TIMES) for x in BISTABLE])
    cycles = found["starts"] * outbreaks.outbreaks.settings["standard"].times.window / periods
    least = " and ".join(f"{peak:.1g}" for peak in found["least_peak"].values)
    return Measured(
        (found["log_count"].sum("exponent") / cycles).round(),
        corrected=(FLOOR_CORRECTION, (found["count"].sum("peak") / cycles).round()),
        detail=f"The lowest maxima are {least}.",
    )


def _years_between_outbreaks(run: Run) -> Measured:
    found = shared_outbreaks(run).sel(beta1=0.36, attractor="periodic")
    large = found["count"].where(found["peak"] > found["top_i"] / 2).sum()
    years = found["starts"] * found["years"] / large
    ratio = float(f"{found['top_i'] / found['least_visible_peak']:.2g}")
    detail = (
        f"The orbit has one outbreak in {years:.0f} years. Its other maximum above 1e-6 is about "
        f"{ratio:,.0f} times lower. So the paper's period of 2 counts maxima, and not years."
    )
    return Measured(years, detail=detail)


def _height_ratios(run: Run) -> xr.DataArray:
    top = shared_outbreaks(run)["top_i"]
    return top.sel(attractor="chaotic") / top.sel(attractor="periodic")


def highest_peak_claim(name: str, *, beta1: float, attractor: str) -> Claim:
    def measure(run: Run) -> Measured:
        found = shared_outbreaks(run).sel(beta1=beta1, attractor=attractor)
        detail = f"Over {found['starts']:.0f} starts and {found['years']:.0f} years of each."
        return Measured(found["top_i"], detail=detail)

    peak = printed.HIGHEST_PEAKS[beta1][attractor]
    return Claim(
        name=name, where=_WHERE[beta1],
        statement=f"The highest maximum of i on the {attractor} attractor at β₁ = {beta1}.",
        printed=float(peak.digits), tolerance=digits(peak.digits, truncated=peak.truncated),
        measure=measure, expected=reproduced(),
    )  # fmt: skip


def commonest_peak_claim(name: str, *, beta1: float) -> Claim:
    def measure(run: Run) -> Measured:
        counts = shared_outbreaks(run)["count"].sel(beta1=beta1, attractor="chaotic")
        if not counts.max() > 0:
            return Measured(np.nan, detail="There is no chaotic attractor.")
        detail = f"That bin holds {counts.max() / counts.sum():.0%} of the maxima above 1e-6."
        return Measured(counts.idxmax() + BIN_WIDTH / 2, detail=detail)

    return Claim(
        name=name, where=_WHERE[beta1],
        statement=f"The commonest chaotic maxima at β₁ = {beta1} are below 1e-5. Compared: the "
        "centre of the fullest bin in their histogram, with bins of width 1e-5.",
        printed=below(1e-5), tolerance=exact("a printed bound"),
        measure=measure, expected=reproduced(5e-6, relative=0.01),
    )  # fmt: skip


CLAIMS = [
    highest_peak_claim("peak-periodic-0.18", beta1=0.18, attractor="periodic"),
    highest_peak_claim("peak-chaotic-0.18", beta1=0.18, attractor="chaotic"),
    highest_peak_claim("peak-periodic-0.36", beta1=0.36, attractor="periodic"),
    highest_peak_claim("peak-chaotic-0.36", beta1=0.36, attractor="chaotic"),
    Claim(
        name="peak-small-0.36", where=_WHERE[0.36],
        statement="The second maximum of i on the periodic attractor at β₁ = 0.36.",
        printed=2e-6, tolerance=digits("2e-6"), measure=_small_peak, expected=reproduced(),
    ),
    Claim(
        name="peak-lowest-chaotic", where="Sec. V A, Fig. 13",
        statement="The maxima of i on the chaotic attractors at β₁ = 0.18 and 0.36 reach down to "
        "1e-6. Compared: the lowest of each.",
        printed=[1e-6, 1e-6], tolerance=digits("1e-6"), measure=_lowest_chaotic,
        expected=corrected(as_printed=[1e-7, 3.4e-13], value=[1e-6, 1e-6], relative=0.2),
    ),
    commonest_peak_claim("peak-commonest-0.18", beta1=0.18),
    commonest_peak_claim("peak-commonest-0.36", beta1=0.36),
    Claim(
        name="peaks-in-a-cycle", where="Sec. V A, Fig. 13",
        statement="The number of maxima of i in one cycle of the periodic attractors at β₁ = 0.18 "
        "and 0.36.",
        printed=InWords("one height of maximum at β₁ = 0.18, and period 2 at 0.36", test=[1, 2]),
        tolerance=exact(),
        measure=_maxima_in_a_cycle, expected=corrected(as_printed=[2, 4], value=[1, 2]),
    ),
    Claim(
        name="outbreaks-biennial", where=_WHERE[0.36], unit="years",
        statement="The periodic epidemic at β₁ = 0.36 recurs every two years. Compared: the years "
        "between its outbreaks.",
        printed=InWords("a biannual epidemic", test=2), tolerance=digits("2"),
        measure=_years_between_outbreaks, expected=contradicted(4, within=0.05, miss="substantive"),
    ),
    Claim(
        name="peaks-lower-in-chaos", where="Secs. V A and VI, Fig. 13",
        statement="At β₁ = 0.18 and 0.36 the highest chaotic outbreak is lower than the periodic "
        "one. Compared: their ratio.",
        printed=InWords("lower maxima in chaos", test=below(1, strict=True)),
        tolerance=exact("our bound for the paper's words"),
        measure=_height_ratios, expected=reproduced([0.65, 0.846], relative=0.01),
    ),
]  # fmt: skip
