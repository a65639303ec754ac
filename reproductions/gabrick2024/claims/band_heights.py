"""Sec. IV A-C: how high the sections reach in chaos, and how low in the bands."""

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    below,
    corrected,
    digits,
    exact,
    reproduced,
    undetermined,
)
from reproductions.gabrick2024.claims.band_amplitudes import i_tolerance
from reproductions.gabrick2024.claims.band_lines import place, with_correction
from reproductions.gabrick2024.claims.band_onsets import xi_tolerance
from reproductions.gabrick2024.experiments.band_lines import FLOW, line, recorded, stretch
from reproductions.gabrick2024.experiments.band_sections import REACH, along_bands, campaign
from reproductions.gabrick2024.experiments.band_years import RECORDED_YEARS
from reproductions.gabrick2024.experiments.bands import BANDS, LOW, RECORD, XI_MAX
from reproductions.gabrick2024.model import FLOOR, START
from sircore import orbit


def _chaos_is_higher(run: Run) -> Measured:
    band = BANDS["II"]

    def ratio(omega_v: float) -> xr.DataArray:
        height = line(run, band, omega_v).sel(time=slice(RECORD[1] - 19, RECORD[1])).max("time")
        chaotic, periodic = slice(band.end, None), slice(band.onset, band.changes[-1])
        return height.sel(xi=chaotic).median() / height.sel(xi=periodic).median()

    return with_correction(band, ratio)


def _chaotic_heights(run: Run, name: str, low: float, high: float) -> xr.DataArray:
    """Four years show little of a chaotic attractor, so the years around them are taken too."""
    return line(run, BANDS[name], BANDS[name].omega_v).sel(xi=slice(low, high)).max("time")


def _rise(run: Run) -> float:
    band = BANDS["II″"]
    return stretch(recorded(run, band, band.omega_v).max("time").values > 4e-5)[0]


def _near_disease_free(run: Run) -> Measured:
    bands, years = [BANDS["III"], BANDS["IV"]], 100
    omega_v = along_bands(bands, [band.described_at for band in bands])
    params = campaign(run, LOW, omega_v=omega_v, xi=[0, XI_MAX])
    i = orbit(FLOW, START, transient=RECORD[1] - years, duration=years, every=0.01, params=params)
    constant, seasonal = i["i"].mean("time").transpose("xi", "band").values
    troughs = i["i"].sel(xi=XI_MAX, time=slice(RECORD[1] - 10, None)).min("time")
    ratios = seasonal / constant
    return Measured(
        readings={"lowest i": troughs, "mean i": seasonal},
        detail=f"Only the troughs are near it: mean prevalence is {ratios[0]:.2f} and "
        f"{ratios[1]:.2f} times that under constant vaccination. Band III is followed at the "
        f"corrected ω_v = {bands[0].corrected}.",
    )


CLAIMS = [
    Claim(
        name="band-8-ii-chaos-is-higher",
        where=place(BANDS["II"]),
        statement="Band II: i reaches higher in the yearly section in chaos (ξ above 0.064) than "
        "where it is periodic (ξ from 0.027 to 0.06). Compared: the ratio of its highest values in "
        "20 years, each as the median over those ξ.",
        printed=InWords("higher in chaos", test=above(1, strict=True)),
        tolerance=exact("an inequality"),
        measure=_chaos_is_higher,
        expected=corrected(0.69, 1.25, relative=0.15),
        under=RECORDED_YEARS,
    ),
    Claim(
        name="bands-near-disease-free",
        where=place(BANDS["III"]),
        statement="Bands III and IV leave the system near the disease-free state. Compared: i at "
        "ξ = 0.1 in each, with ten times the paper's disease-free level of 1e-6.",
        printed=InWords("near the disease-free state", test=below(10 * FLOOR)),
        tolerance=exact("an inequality"),
        measure=_near_disease_free,
        expected=undetermined([6.2e-7, 6.5e-8], [0.00123, 0.00127], relative=0.1),
        under=RECORDED_YEARS,
    ),
    Claim(
        name="band-10-i-chaotic-amplitude",
        where=place(BANDS["I″"]),
        statement=f"Band I″ (ω_v = 0.9): the highest value of i in {2 * REACH} years of the "
        "yearly section in chaos, as the median for ξ from 0.008 to 0.012.",
        printed=0.01,
        tolerance=digits("0.01"),
        measure=lambda run: _chaotic_heights(run, "I″", 0.008, 0.012).median(),
        expected=reproduced(0.0102, relative=0.3),
        under=RECORDED_YEARS,
    ),
    Claim(
        name="band-10-ii-chaotic-amplitude",
        where=place(BANDS["II″"]),
        statement=f"Band II″ (ω_v = 1.796): the highest value of i in {2 * REACH} years of the "
        "yearly section just before the quoted onset, for ξ from 0.06 to 0.07.",
        printed=0.07,
        tolerance=i_tolerance("0.07"),
        measure=lambda run: _chaotic_heights(run, "II″", 0.06, 0.07).max(),
        expected=reproduced(0.077, relative=0.05),
        under=RECORDED_YEARS,
    ),
    Claim(
        name="band-10-ii-rise",
        where=place(BANDS["II″"]),
        statement="Band II″ (ω_v = 1.796): the campaign's amplitude ξ at which the periodic "
        "branch of the yearly section rises through i = 0.00004.",
        printed=0.071,
        tolerance=xi_tolerance(0.071),
        measure=_rise,
        expected=reproduced(),
        under=RECORDED_YEARS,
        served_to_infer=True,
        unit="per year",
    ),
]
