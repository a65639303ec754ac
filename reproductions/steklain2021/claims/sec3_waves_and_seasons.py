"""Sec. III and Fig. 3: how the first wave and the later ones depend on R0 and the seasons."""

import xarray as xr

from reproductions.audit import Claim, InWords, Measured, Run, reproduced, shared, undetermined
from reproductions.steklain2021.claims.common import MORE_THAN_HALF, TREND, under_each
from reproductions.steklain2021.claims.wave_runs import WAVE_STEPS, stretched_length
from reproductions.steklain2021.experiments.cells import plane_axes
from reproductions.steklain2021.experiments.death_rate import death_rates
from reproductions.steklain2021.experiments.waves import LENGTH, endemic_level, peaks
from reproductions.steklain2021.model import SI_IN_LOGS
from reproductions.steklain2021.printed import R0_RANGE


@shared
def _by_season(run: Run) -> dict[str, xr.Dataset]:
    return {name: _seasonal_peaks(run, mu) for name, mu in death_rates(run).items()}


def _seasonal_peaks(run: Run, mu: float) -> xr.Dataset:
    params = run.params(SI_IN_LOGS, mu=mu, **plane_axes(columns=157, rows=5))
    found = 10 ** peaks(params, WAVE_STEPS, length=stretched_length(LENGTH, mu))
    # Without seasons i comes to rest and has no maximum, but a wave must still top that level.
    at_rest = (found["delta"] == 0) & (found["settled"] == 0)
    return found.assign(settled=found["settled"].where(~at_rest, endemic_level(params)))


def _seasonal_rise(peak: xr.DataArray) -> xr.DataArray:
    return peak.isel(delta=-1) - peak.isel(delta=0)


def first_against_r0(run: Run) -> Measured:
    def span(found: xr.Dataset) -> str:
        first = found["first"]
        return f"the peak rises from {first.min().item():.2g} to {first.max().item():.2f}"

    return under_each(
        _by_season(run), value=lambda found: (found["first"].diff("R0") > 0).mean(), remark=span
    )


def first_against_delta(run: Run) -> Measured:
    def size(rise: xr.DataArray) -> str:
        return (
            f"the rise is at most {rise.max().item():.3f} of the population, at R₀ = "
            f"{rise.idxmax().item():g}, and {rise[-1].item():.4f} at R₀ = {R0_RANGE[1]:g}"
        )

    rises = {name: _seasonal_rise(found["first"]) for name, found in _by_season(run).items()}
    return under_each(rises, value=lambda rise: (rise > 0).mean(), remark=size)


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

    return under_each(_by_season(run), value=falling, remark=crest)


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

    return under_each(
        _by_season(run), value=lambda x: (x["first"] > x["later"]).mean(), remark=margin
    )


CLAIMS = [
    Claim(
        name="first-wave-r0",
        where="Sec. III; Fig. 3(a)",
        statement="The first wave's peak rises with R₀. Compared: the share of the plane of "
        "Fig. 3 where it does.",
        printed=InWords("it rises with R₀", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_against_r0,
        expected=reproduced(1.0, 1.0, within=0.005),
    ),
    Claim(
        name="first-wave-seasonality",
        where="Secs. III and IV; Fig. 3(a)",
        statement="The first wave's peak rises with δ. Compared: the share of the range of R₀ in "
        "which it is higher at δ = 0.2 than at δ = 0.",
        printed=InWords("it rises with δ", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_against_delta,
        expected=reproduced(1.0, 1.0, within=0.01),
    ),
    Claim(
        name="later-waves-r0",
        where="Secs. III and IV; Fig. 3(b)",
        statement="Later waves are higher at smaller R₀. Compared: the share of all pairs of R₀, "
        "at equal δ, in which the smaller has the higher later wave.",
        printed=InWords("higher at smaller R₀", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=later_against_r0,
        expected=reproduced(0.970, 0.891, within=0.01),
    ),
    Claim(
        name="later-waves-seasonality",
        where="Sec. III; Fig. 3(b)",
        statement="Later waves rise with the seasonality δ. Compared: the share of the range of R₀ "
        "in which they are higher at δ = 0.2 than at δ = 0. The paper does not say which later "
        "wave it shows.",
        printed=InWords("they rise with δ", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=later_against_delta,
        expected=undetermined(0.13, 1.0, 0.66, 1.0, within=0.02),
    ),
    Claim(
        name="first-wave-highest",
        where="Sec. II",
        statement="The first wave is more severe than those that follow. Compared: the share of "
        "the plane of Fig. 3 where its peak is the highest.",
        printed=InWords("the first is the highest", test=MORE_THAN_HALF),
        tolerance=TREND,
        measure=first_is_highest,
        expected=reproduced(1.0, 1.0, within=0.005),
    ),
]
