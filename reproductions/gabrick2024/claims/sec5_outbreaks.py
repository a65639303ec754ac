"""Sec. V A and Fig. 13: the heights of outbreaks on coexisting attractors."""

from collections.abc import Callable
from typing import Any

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    below,
    contradicted,
    digits,
    exact,
    reproduced,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import outbreaks
from reproductions.gabrick2024.experiments.outbreaks import BIN_WIDTH
from reproductions.gabrick2024.model import FLOOR_CAUSE

_WHERE = {0.18: "Sec. V A, Fig. 13(a)", 0.36: "Sec. V A, Fig. 13(b)"}
_BOTH = "0.18, 0.36"
_MAXIMA = Series(
    title="Outbreaks",
    where="Secs. V A and VI, Fig. 13",
    statement="The maxima of i over 200 years. The commonest is the centre of the fullest bin of "
    "width 1e-5.",
)


def of_outbreaks(statistic: Callable[[xr.Dataset], Any], **where: Any) -> Callable[[Run], Any]:
    """A claim's `measure`: a statistic of these attractors, if they exist."""

    def measure(run: Run) -> Any:
        found = unflagged(outbreaks.shared_outbreaks(run).sel(where))
        if not found["starts"].all():
            return Measured(None, detail="No start reaches such an attractor.")
        return statistic(found)

    return measure


def _row(beta1: float | str, attractor: str, maxima: str) -> dict[str, str]:
    return {"β₁": f"{beta1}", "attractor": attractor, "maxima": maxima}


def _highest(found: xr.Dataset) -> Measured:
    columns = {"starts": f"{found['starts']:.0f}", "highest e": f"{found['top_e']:.4f}"}
    return Measured(found["top_i"], columns=columns)


def _commonest(chaos: xr.Dataset) -> Measured:
    counts = chaos["count"]
    detail = f"Its bin holds {counts.max() / counts.sum():.0%} of those above 1e-6."
    return Measured(counts.idxmax() + BIN_WIDTH / 2, detail=detail)


def _all_maxima(found: xr.Dataset) -> xr.DataArray:
    return found["count"].sum("peak") + found["hidden_count"]


def _lowest(chaos: xr.Dataset) -> Measured:
    hidden = chaos["hidden_count"] / _all_maxima(chaos)
    detail = f"{hidden[0]:.0%} and {hidden[1]:.0%} of them lie below 1e-6."
    return Measured(chaos["least_peak"], detail=detail)


def _maxima_in_a_cycle(cycles: xr.Dataset) -> Measured:
    repeats = cycles["starts"] * cycles["years"] / cycles["period"]
    visible, least = cycles["count"].sum("peak") / repeats, cycles["least_peak"]
    detail = (
        f"Of these, {visible[0]:.0f} and {visible[1]:.0f} lie above 1e-6. The lowest are "
        f"{least[0]:.1g} and {least[1]:.1g}."
    )
    return Measured((_all_maxima(cycles) / repeats).round(), detail=detail)


def _years_between_outbreaks(cycle: xr.Dataset) -> Measured:
    large = cycle["count"].where(cycle["peak"] > cycle["top_i"] / 2).sum()
    years = cycle["starts"] * cycle["years"] / large
    ratio = float(f"{cycle['top_i'] / cycle['least_visible_peak']:.2g}")
    detail = (
        f"The other maximum above 1e-6 is about {ratio:,.0f} times lower, so the paper's period 2 "
        "counts maxima, not years."
    )
    return Measured(years, detail=detail)


def _height_ratios(found: xr.Dataset) -> xr.DataArray:
    return found["top_i"].sel(attractor="chaotic") / found["top_i"].sel(attractor="periodic")


def highest_peak_claim(name: str, *, beta1: float, attractor: str) -> Claim:
    peak = printed.HIGHEST_PEAKS[beta1][attractor]
    return Claim(
        name=name, where=_WHERE[beta1], series=_MAXIMA, row=_row(beta1, attractor, "highest"),
        statement=f"The highest maximum of i on the {attractor} attractor at β₁ = {beta1}.",
        printed=float(peak), tolerance=digits(peak, truncated=True),
        measure=of_outbreaks(_highest, beta1=beta1, attractor=attractor), expected=reproduced(),
    )  # fmt: skip


def commonest_peak_claim(name: str, *, beta1: float) -> Claim:
    return Claim(
        name=name, where=_WHERE[beta1], series=_MAXIMA, row=_row(beta1, "chaotic", "commonest"),
        statement=f"The commonest chaotic maxima at β₁ = {beta1} are below 1e-5. Compared: the "
        "centre of the fullest bin in their histogram, with bins of width 1e-5.",
        printed=below(1e-5), tolerance=exact("a printed bound"),
        measure=of_outbreaks(_commonest, beta1=beta1, attractor="chaotic"),
        expected=reproduced(5e-6, relative=0.01),
    )  # fmt: skip


CLAIMS = [
    highest_peak_claim("peak-periodic-0.18", beta1=0.18, attractor="periodic"),
    highest_peak_claim("peak-chaotic-0.18", beta1=0.18, attractor="chaotic"),
    highest_peak_claim("peak-periodic-0.36", beta1=0.36, attractor="periodic"),
    highest_peak_claim("peak-chaotic-0.36", beta1=0.36, attractor="chaotic"),
    Claim(
        name="peak-small-0.36", where=_WHERE[0.36],
        series=_MAXIMA, row=_row(0.36, "periodic", "second"),
        statement="The second maximum of i on the periodic attractor at β₁ = 0.36.",
        printed=2e-6, tolerance=digits("2e-6", truncated=True),
        measure=of_outbreaks(lambda x: x["least_visible_peak"], beta1=0.36, attractor="periodic"),
        expected=reproduced(1.855e-6, relative=0.01),
    ),
    Claim(
        name="peak-lowest-chaotic", where="Sec. V A, Fig. 13",
        cause=FLOOR_CAUSE, under=FLOOR_CAUSE, served_to_infer=True,
        series=_MAXIMA, row=_row(_BOTH, "chaotic", "lowest"),
        statement="The maxima of i on the chaotic attractors at β₁ = 0.18 and 0.36 end at 1e-6. "
        "Compared: the lowest of each.",
        printed=[1e-6, 1e-6], tolerance=digits("1e-6", truncated=True),
        measure=of_outbreaks(_lowest, attractor="chaotic"),
        expected=contradicted([1e-7, 3.4e-13], relative=0.2, miss="substantive"),
    ),
    commonest_peak_claim("peak-commonest-0.18", beta1=0.18),
    commonest_peak_claim("peak-commonest-0.36", beta1=0.36),
    Claim(
        name="peaks-in-a-cycle", where="Sec. V A, Fig. 13", cause=FLOOR_CAUSE,
        series=_MAXIMA, row=_row(_BOTH, "periodic", "number per cycle"),
        statement="The number of maxima of i in one cycle of the periodic attractors at β₁ = 0.18 "
        "and 0.36.",
        printed=InWords("one height, and period 2", test=[1, 2]),
        tolerance=exact(),
        measure=of_outbreaks(_maxima_in_a_cycle, attractor="periodic"),
        expected=contradicted([2, 4], miss="substantive"),
    ),
    Claim(
        name="outbreaks-biennial", where=_WHERE[0.36], unit="years", cause=FLOOR_CAUSE,
        series=_MAXIMA, row=_row(0.36, "periodic", "time between outbreaks"),
        statement="The periodic epidemic at β₁ = 0.36 recurs every two years. Compared: the years "
        "between its outbreaks.",
        printed=InWords("a biannual epidemic", test=2), tolerance=digits("2", truncated=True),
        measure=of_outbreaks(_years_between_outbreaks, beta1=0.36, attractor="periodic"),
        expected=contradicted(4, within=0.05, miss="substantive"),
    ),
    Claim(
        name="peaks-lower-in-chaos", where="Secs. V A and VI, Fig. 13",
        series=_MAXIMA, row=_row(_BOTH, "chaotic/periodic", "highest"),
        statement="At β₁ = 0.18 and 0.36 the highest chaotic outbreak is lower than the periodic "
        "one. Compared: their ratio.",
        printed=InWords("lower maxima in chaos", test=below(1, strict=True)),
        tolerance=exact("our bound for the paper's words"),
        measure=of_outbreaks(_height_ratios), expected=reproduced([0.65, 0.846], relative=0.01),
    ),
]  # fmt: skip
