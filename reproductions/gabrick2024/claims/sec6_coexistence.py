"""Secs. V A and VI on the attractors that coexist in Fig. 7: how long, how high and how much."""

import math

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    exact,
    ranges,
    reproduced,
    shared,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.sec3_totals import TOTALS
from reproductions.gabrick2024.experiments import hysteresis_sweeps
from reproductions.gabrick2024.experiments.hysteresis_sweeps import FLOW, diagram
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.model import log_prevalence
from sircore import largest_exponent, maxima, orbit

_SAMPLES = list(printed.FIG7_SAMPLES)
# That range holds two cycles, one of which settles too slowly near its flip to show a period.
_FIRST_RANGE_ENDS_BELOW = 0.1


def lasting_chaos(run: Run) -> Measured:
    start, params = hysteresis_sweeps.attractors(run, _SAMPLES[1:], "forward")
    early, late = (
        largest_exponent(FLOW, start, transient=years, duration=1000, params=params)
        for years in (1000, 20_000)
    )
    return Measured(early, detail=f"After 20,000 years it is {late[0]:.2f} and {late[1]:.2f}.")


def transient_chaos(run: Run) -> Measured:
    early, late = (
        hysteresis_sweeps.still_irregular(run, beta1=0.365, years=years) for years in (100, 2000)
    )
    return Measured(
        bool(early > late == 0) if np.isfinite(early + late) else math.nan,
        detail=f"At β1 = 0.365, just past the third bistable range's crisis, {early:.0%} of orbits "
        f"from its chaos are irregular after 100 years, and {late:.0%} after 2000.",
    )


def _chaos_beside_a_cycle(run: Run) -> xr.DataArray:
    """The beta1 at which the forward sweep has no period, and the backward one is on a cycle."""
    section = diagram(run)
    return section["bistable"] & (section["period"].sel(direction="forward", drop=True) == 0)


def coexisting_totals(run: Run) -> Measured:
    if not _chaos_beside_a_cycle(run).sel(beta1=_SAMPLES[1:], method="nearest").all():
        return Measured(None, detail="Chaos and a cycle do not coexist at both.")
    start, params = hysteresis_sweeps.attractors(run, _SAMPLES[1:])
    series = unflagged(orbit(FLOW, start, duration=2400, every=0.05, params=params))
    mean = series["i"].mean("time")
    excess = mean.sel(direction="forward") / mean.sel(direction="backward") - 1
    return Measured(abs(excess), detail=f"Chaos differs by {excess[0]:+.1%} and {excess[1]:+.1%}.")


@shared
def peaks(run: Run) -> xr.DataArray:
    """The local maxima of i on both sweeps, at each beta1 of Fig. 7."""
    start, params = hysteresis_sweeps.attractors(run, diagram(run)["beta1"].values)
    found = maxima(FLOW, start, variable="i", duration=200, count=200, params=params)
    return unflagged(found)["maxima"].transpose("direction", "beta1", "peak")


def _cycle_is_higher(run: Run, top: xr.DataArray) -> float | None:
    """The share of the beta1 with chaos beside a cycle at which the cycle's `top` is higher."""
    higher = top.sel(direction="backward", drop=True) > top.sel(direction="forward", drop=True)
    both = higher[_chaos_beside_a_cycle(run) & (top["beta1"] > _FIRST_RANGE_ENDS_BELOW)]
    return float(both.mean()) if both.size else None


def chaos_can_be_higher(run: Run) -> Measured:
    in_section = _cycle_is_higher(run, diagram(run)["i"].max("time"))
    by_maxima = _cycle_is_higher(run, peaks(run).max("peak"))
    if in_section is None or by_maxima is None:
        return Measured(None, detail="Chaos and a cycle do not coexist.")
    return Measured(
        in_section < 1,
        detail=f"It does at {1 - in_section:.0%} of the β1 with both, as yearly samples can miss "
        f"the cycle's peak; by the true maxima, at {1 - by_maxima:.0%}.",
    )


def ranges_by_maxima(run: Run) -> Measured:
    section, heights = diagram(run), peaks(run)
    beta1, filled = section["beta1"].values, heights.fillna(heights.isel(peak=0))
    by_maxima = hysteresis_sweeps.bistable(beta1, filled.values, section["period"].values)
    either, both = by_maxima | section["bistable"].values, by_maxima & section["bistable"].values
    if not either.any():
        return Measured(None, detail="Neither shows a bistable range.")
    if (both == either).all():
        return Measured(1.0)
    listed = ", ".join(f"{low:.3f} to {high:.3f}" for low, high in ranges(beta1, by_maxima))
    return Measured(both.sum() / either.sum(), detail=f"The maxima differ at β1 = {listed}.")


def periods_by_maxima(run: Run) -> Measured:
    heights = peaks(run).sel(direction="backward").sel(beta1=_SAMPLES, method="nearest")
    logs = np.sort(log_prevalence(heights.values))
    counts = 1 + (np.diff(logs) > 0.01).sum(axis=1)
    yearly = diagram(run)["period"].sel(direction="backward", beta1=heights["beta1"]).values
    in_years, in_maxima = (", ".join(map(str, each.tolist())) for each in (yearly, counts))
    return Measured(
        bool((counts != yearly).any()),
        detail=f"At β1 = 0.07, 0.18 and 0.36 the backward pass has periods of {in_years} years, "
        f"but {in_maxima} maxima, however small.",
    )


CLAIMS = [
    Claim(
        name="bistable-chaos-lasts", where="Sec. VI",
        statement="The chaos of the bistable ranges lasts. Compared: its Lyapunov exponent after "
        "1000 years, at β1 = 0.18 and 0.36.",
        printed=InWords("still chaotic", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC, "our bound for chaos"),
        measure=lasting_chaos, expected=reproduced([0.29, 0.33], relative=0.2), unit="per year",
    ),
    Claim(
        name="transient-chaos", where="Sec. VI",
        statement="Chaos can be transient. Tested: whether some orbits stay irregular for over 100 "
        "years, and then all reach a cycle.",
        printed=True, tolerance=exact(), measure=transient_chaos, expected=reproduced(),
    ),
    Claim(
        name="total-infected-coexisting", where="Abstract; Secs. III and V A",
        statement="Coexisting chaotic and periodic attractors give practically the same total of "
        "infections. Compared: their relative difference at β1 = 0.18 and 0.36.",
        printed=printed.TOTALS_ALIKE, tolerance=printed.TOTALS_TOLERANCE,
        measure=coexisting_totals, expected=reproduced([0.0132, 0.0204], relative=0.25),
        series=TOTALS, row={"between": "attractors at β1 = 0.18 and 0.36"},
    ),
    Claim(
        name="bistable-chaos-can-be-higher", where="Sec. V A, Fig. 7",
        statement="In Fig. 7, chaos sometimes reaches higher than the coexisting cycle.",
        printed=True, tolerance=exact(), measure=chaos_can_be_higher, expected=reproduced(),
    ),
    Claim(
        name="bistable-periodic-peaks-higher", where="Sec. VI",
        statement="The cycle mostly has higher maxima of i than the coexisting chaos. Compared: "
        "the share of such β1.",
        printed=InWords("mostly", test=above(0.5, strict=True)), tolerance=exact("a majority"),
        measure=lambda run: _cycle_is_higher(run, peaks(run).max("peak")),
        expected=reproduced(1.0, within=0.1),
    ),
    Claim(
        name="bistable-ranges-by-maxima", where="Sec. VI",
        statement="The maxima of i and the yearly section show the same bistable ranges. Compared: "
        "their overlap, as a share of their union.",
        printed=InWords("the same", test=1.0),
        tolerance=Tolerance(0.09, "one step of β1 at each of six ends"),
        measure=ranges_by_maxima, expected=reproduced(),
    ),
    Claim(
        name="periods-by-maxima", where="Sec. VI",
        statement="Counting the maxima of i gives some cycles another period.",
        printed=True, tolerance=exact(), measure=periods_by_maxima, expected=reproduced(),
    ),
]  # fmt: skip
