"""Sec. III and Fig. 4: how vaccination changes the first wave and the later ones."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    below,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.steklain2021.claims.common import MORE_THAN_HALF, TREND, under_each
from reproductions.steklain2021.claims.wave_runs import WAVE_STEPS, stretched_length
from reproductions.steklain2021.experiments.cells import QUICK
from reproductions.steklain2021.experiments.death_rate import death_rates
from reproductions.steklain2021.experiments.waves import LEAST_WAVE, containment_threshold, peaks
from reproductions.steklain2021.model import SI_IN_LOGS
from reproductions.steklain2021.printed import R0_RANGE
from sircore import axis

# As a share of the population: a hundredth of the colour scale of Fig. 4(a).
VISIBLE_CHANGE = 0.01
_BISECTIONS = 12
# Just below the threshold the infection takes very long to come back.
_PATIENT_LENGTH = 20_000


@shared
def _first_by_rate(run: Run) -> dict[str, xr.DataArray]:
    axes = {"R0": axis("R0", np.linspace(*R0_RANGE, 391)), "p": axis("p", [0.0, 0.5, 1.0])}
    return {
        name: 10 ** peaks(run.params(SI_IN_LOGS, mu=mu, **axes), WAVE_STEPS, length=200)["first"]
        for name, mu in death_rates(run).items()
    }


@shared
def _thresholds(run: Run) -> dict[str, xr.Dataset]:
    return {name: _bisected(run, mu) for name, mu in death_rates(run).items()}


def _bisected(run: Run, mu: float) -> xr.Dataset:
    """The least p with no later wave, beside the formula's."""
    R0 = axis("R0", np.linspace(2, R0_RANGE[1], 20))
    params, length = run.params(SI_IN_LOGS, R0=R0, mu=mu), stretched_length(_PATIENT_LENGTH, mu)
    low, high = xr.zeros_like(R0), xr.ones_like(R0)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        returns = peaks(params | {"p": middle}, QUICK, length=length)["later"] > LEAST_WAVE
        low, high = middle.where(returns, low), high.where(returns, middle)
    return xr.Dataset({"found": (low + high) / 2, "formula": containment_threshold(R0, mu)})


def _vaccination_drop(first: xr.DataArray) -> xr.DataArray:
    return first.max("p") - first.min("p")


def first_little_changed(run: Run) -> Measured:
    def sizes(change: xr.DataArray) -> str:
        large = change["R0"][change >= 0.1]
        reach = f"only up to R₀ = {large.max().item():.1f}" if len(large) else "nowhere"
        return f"the median change is {change.median().item():.2%}; it reaches a tenth {reach}"

    changes = {name: _vaccination_drop(x) / x.max("p") for name, x in _first_by_rate(run).items()}
    return under_each(changes, value=lambda change: (change < 0.1).mean(), remark=sizes)


def first_against_rate(run: Run) -> Measured:
    def worst(first: xr.DataArray) -> str:
        drop = _vaccination_drop(first)
        peak = first.sel(R0=drop.idxmax())
        return (
            f"at R₀ = {peak['R0'].item():.1f} the peak falls from {peak[0].item():.3f} at p = 0 to "
            f"{peak[-1].item():.3f} at p = 1, and the change is visible over "
            f"{(drop > VISIBLE_CHANGE).mean().item():.0%} of the range of R₀"
        )

    return under_each(
        _first_by_rate(run), value=lambda first: _vaccination_drop(first).max(), remark=worst
    )


def contained(run: Run) -> Measured:
    def gap(found: xr.Dataset) -> str:
        widest = abs(found["found"] - found["formula"]).max().item()
        return f"the measured thresholds lie within {widest:.4f} of p = 1 − (1 + μ)/R₀"

    # Rounded up by a whole step, so that an R0 which no p contains gives more than 1.
    return under_each(
        _thresholds(run), value=lambda x: x["found"].max() + 0.5**_BISECTIONS, remark=gap
    )


def threshold_rises(run: Run) -> Measured:
    def span(thresholds: xr.Dataset) -> str:
        low, high = thresholds["found"][0], thresholds["found"][-1]
        return (
            f"it rises from {low.item():.3f} at R₀ = {low['R0'].item():g} to {high.item():.3f} at "
            f"R₀ = {high['R0'].item():g}"
        )

    return under_each(_thresholds(run), value=lambda x: x["found"].diff("R0").min(), remark=span)


CLAIMS = [
    Claim(
        name="first-wave-little-changed",
        where="Abstract; Secs. III and IV; Fig. 4(a)",
        statement="Vaccinating newborns has little effect on the first wave. Compared: the share "
        "of the range of R₀ in which p changes its peak by less than a tenth.",
        printed=InWords("little effect", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_little_changed,
        expected=reproduced(0.951, 1.0, within=0.005),
    ),
    Claim(
        name="first-wave-independent",
        where="Sec. III; caption of Fig. 4",
        statement="The first wave's peak is independent of p, by which the text means that no "
        "dependence is visible. Compared: the most that it changes from p = 0 to p = 1, as a "
        "share of the population.",
        printed=InWords("no visible dependence", test=below(VISIBLE_CHANGE)),
        tolerance=Tolerance(1e-4, "halving the steps moves no peak by this much"),
        measure=first_against_rate,
        expected=undetermined(0.0412, 0.00094, relative=0.02),
    ),
    Claim(
        name="later-waves-contained",
        where="Abstract; Secs. III and IV; Fig. 4(b)",
        statement="For each R₀, vaccination beyond a threshold stops all later waves. Compared: "
        "the greatest such p for R₀ from 2 to 40.",
        printed=InWords("a threshold exists for each R₀", test=below(1, strict=True)),
        tolerance=exact("p cannot exceed 1"),
        measure=contained,
        expected=reproduced(0.975, 0.975, within=0.001),
    ),
    Claim(
        name="threshold-rises",
        where="Sec. IV; Fig. 4(b)",
        statement="A larger R₀ needs more newborns vaccinated. Compared: the least rise of the "
        "threshold over a step of 2 in R₀.",
        printed=InWords("it rises with R₀", test=above(0, strict=True)),
        tolerance=Tolerance(2.5e-4, "the width to which each threshold is bisected"),
        measure=threshold_rises,
        expected=reproduced(0.00146, 0.00122, within=3e-4),
    ),
]
