"""The measurements behind the claims on waves, each under both readings of the death rate."""

import numpy as np
import xarray as xr

from reproductions.audit import Measured, Run, shared
from reproductions.steklain2021.claims.readings import under_each
from reproductions.steklain2021.experiments.attractors import disease_free_exponent
from reproductions.steklain2021.experiments.cells import QUICK, Steps, axis, plane_axes
from reproductions.steklain2021.experiments.death_rate import PRINTED_RATE, death_rates
from reproductions.steklain2021.experiments.waves import (
    LEAST_WAVE,
    LENGTH,
    containment_threshold,
    endemic_level,
    peaks,
)
from reproductions.steklain2021.model import R0_RANGE, SI, SI_IN_LOGS

# As a share of the population: a hundredth of the colour scale of Fig. 4(a).
VISIBLE_CHANGE = 0.01
_STEPS = Steps(fine=0.01, coarse=0.25)
_BISECTIONS = 12
# Just below the threshold the infection takes very long to come back.
_PATIENT_LENGTH = 20_000
_GREATEST_STRETCH = 100


def _stretched(length: float, mu: float) -> float:
    """Later waves wait for births, so with a lower death rate a run must be longer."""
    return length * PRINTED_RATE / np.clip(mu, PRINTED_RATE / _GREATEST_STRETCH, PRINTED_RATE)


@shared
def _by_season(run: Run) -> dict[str, xr.Dataset]:
    return {name: _seasonal_peaks(run, mu) for name, mu in death_rates(run).items()}


def _seasonal_peaks(run: Run, mu: float) -> xr.Dataset:
    params = run.params(SI_IN_LOGS, mu=mu, **plane_axes(157, 5))
    found = 10 ** peaks(params, _STEPS, _stretched(LENGTH, mu))
    # Without seasons i comes to rest and has no maximum, but a wave must still top that level.
    at_rest = (found["delta"] == 0) & (found["settled"] == 0)
    return found.assign(settled=found["settled"].where(~at_rest, endemic_level(params)))


@shared
def _first_by_rate(run: Run) -> dict[str, xr.DataArray]:
    axes = {"R0": axis("R0", np.linspace(*R0_RANGE, 391)), "p": axis("p", [0, 0.5, 1])}
    return {
        name: 10 ** peaks(run.params(SI_IN_LOGS, mu=mu, **axes), _STEPS, length=200)["first"]
        for name, mu in death_rates(run).items()
    }


@shared
def _thresholds(run: Run) -> dict[str, xr.Dataset]:
    return {name: _bisected(run, mu) for name, mu in death_rates(run).items()}


def _bisected(run: Run, mu: float) -> xr.Dataset:
    """The least p with no later wave, beside the formula's."""
    R0 = axis("R0", np.linspace(2, R0_RANGE[1], 20))
    params, length = run.params(SI_IN_LOGS, R0=R0, mu=mu), _stretched(_PATIENT_LENGTH, mu)
    low, high = xr.zeros_like(R0), xr.ones_like(R0)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        returns = peaks(params | {"p": middle}, QUICK, length)["later"] > LEAST_WAVE
        low, high = middle.where(returns, low), high.where(returns, middle)
    return xr.Dataset({"found": (low + high) / 2, "formula": containment_threshold(R0, mu)})


def _seasonal_rise(peak: xr.DataArray) -> xr.DataArray:
    return peak.isel(delta=-1) - peak.isel(delta=0)


def _vaccination_drop(first: xr.DataArray) -> xr.DataArray:
    return first.max("p") - first.min("p")


def first_against_r0(run: Run) -> Measured:
    def span(found: xr.Dataset) -> str:
        first = found["first"]
        return f"the peak rises from {first.min().item():.2g} to {first.max().item():.2f}"

    return under_each(_by_season(run), lambda found: (found["first"].diff("R0") > 0).mean(), span)


def first_against_delta(run: Run) -> Measured:
    def size(rise: xr.DataArray) -> str:
        return (
            f"the rise is at most {rise.max().item():.3f} of the population, at R₀ = "
            f"{rise.idxmax().item():g}, and {rise[-1].item():.4f} at R₀ = {R0_RANGE[1]:g}"
        )

    rises = {name: _seasonal_rise(found["first"]) for name, found in _by_season(run).items()}
    return under_each(rises, lambda rise: (rise > 0).mean(), size)


def later_against_r0(run: Run) -> Measured:
    def falling(found: xr.Dataset) -> xr.DataArray:
        # All pairs show the trend. Neighbours differ mainly by the season in which the wave comes.
        one, other = found["later"], found["later"].rename(R0="other")
        return (one > other).where(one["R0"] < other["other"]).mean()

    def crest(found: xr.Dataset) -> str:
        top = found["later"].max("delta")
        return (
            f"the highest later wave, {top.max().item():.3f}, comes at R₀ = "
            f"{top.idxmax().item():g}; at R₀ = {R0_RANGE[1]:g} it is {top[-1].item():.3f}"
        )

    return under_each(_by_season(run), falling, crest)


def later_against_delta(run: Run) -> Measured:
    shares, remarks = {}, ["The second wave depends on the season in which it happens to come."]
    for name, found in _by_season(run).items():
        highest, settled = _seasonal_rise(found["later"]), _seasonal_rise(found["settled"])
        shares[f"{name}, the highest later wave"] = (highest > 0).mean()
        shares[f"{name}, the waves that remain in the long run"] = (settled > 0).mean()
        remarks.append(
            f"With {name}, seasonality lowers the highest later wave by up to "
            f"{-highest.min().item():.3f} of the population and raises it by up to "
            f"{highest.max().item():.3f}."
        )
    return Measured(readings=shares, detail=" ".join(remarks))


def first_is_highest(run: Run) -> Measured:
    def margin(found: xr.Dataset) -> str:
        ratio = (found["later"] / found["first"]).sel(R0=slice(2, None))
        return f"from R₀ = 2 on no later wave exceeds {ratio.max().item():.0%} of the first"

    return under_each(_by_season(run), lambda x: (x["first"] > x["later"]).mean(), margin)


def first_against_rate(run: Run) -> Measured:
    def worst(first: xr.DataArray) -> str:
        drop = _vaccination_drop(first)
        peak = first.sel(R0=drop.idxmax())
        return (
            f"at R₀ = {peak['R0'].item():.1f} the peak falls from {peak[0].item():.3f} at p = 0 to "
            f"{peak[-1].item():.3f} at p = 1, and the change is visible over "
            f"{(drop > VISIBLE_CHANGE).mean().item():.0%} of the range of R₀"
        )

    return under_each(_first_by_rate(run), lambda first: _vaccination_drop(first).max(), worst)


def first_little_changed(run: Run) -> Measured:
    def sizes(change: xr.DataArray) -> str:
        large = change["R0"][change >= 0.1]
        reach = f"only up to R₀ = {large.max().item():.1f}" if len(large) else "nowhere"
        return f"the median change is {change.median().item():.2%}; it reaches a tenth {reach}"

    changes = {name: _vaccination_drop(x) / x.max("p") for name, x in _first_by_rate(run).items()}
    return under_each(changes, lambda change: (change < 0.1).mean(), sizes)


def contained(run: Run) -> Measured:
    def gap(found: xr.Dataset) -> str:
        widest = abs(found["found"] - found["formula"]).max().item()
        return f"the measured thresholds lie within {widest:.4f} of p = 1 − (1 + μ)/R₀"

    # Rounded up by a whole step, so that an R0 which no p contains gives more than 1.
    return under_each(_thresholds(run), lambda x: x["found"].max() + 0.5**_BISECTIONS, gap)


def threshold_rises(run: Run) -> Measured:
    def span(thresholds: xr.Dataset) -> str:
        low, high = thresholds["found"][0], thresholds["found"][-1]
        return (
            f"it rises from {low.item():.3f} at R₀ = {low['R0'].item():g} to {high.item():.3f} at "
            f"R₀ = {high['R0'].item():g}"
        )

    return under_each(_thresholds(run), lambda x: x["found"].diff("R0").min(), span)


def dies_out(run: Run) -> Measured:
    axes = {"R0": axis("R0", np.linspace(0, 1, 5)), "delta": axis("delta", np.linspace(0, 1, 5))}

    def growth(mu: float) -> xr.DataArray:
        found = disease_free_exponent(run.params(SI, mu=mu, **axes), _STEPS.coarse)
        return found.assign_coords(formula=found["R0"] - 1 - mu)

    def gap(found: xr.DataArray) -> str:
        widest = abs(found - found["formula"]).max().item()
        return f"this rate equals R₀ − 1 − μ to within {widest:.0e}, whatever δ is"

    rates = {name: growth(mu) for name, mu in death_rates(run).items()}
    return under_each(rates, lambda found: found.max(), gap)
