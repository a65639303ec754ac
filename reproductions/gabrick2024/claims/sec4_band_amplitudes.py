"""Sec. IV A-C: the values of i in the yearly sections, on their branches and in chaos."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from reproductions.audit import (
    Between,
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    above,
    below,
    corrected,
    exact,
    reproduced,
    shared,
    undetermined,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims import band_measures
from reproductions.gabrick2024.claims.band_measures import MARKS, section_claim, with_correction
from reproductions.gabrick2024.claims.sec4_band_sizes import RATIOS
from reproductions.gabrick2024.experiments import bands
from reproductions.gabrick2024.experiments.sampling_years import SHARE_OF_RUNS, i_tolerance
from reproductions.gabrick2024.model import FLOOR, PAPER_STEP, START
from sircore import orbit

# Points that differ by less than this share lie on one branch.
_SAME_BRANCH = 0.1
# This point lies on so steep a branch that its xi is compared, and not its i.
_RISING = printed.BANDS["II″"].points[0]
_POINTS = Series(
    title="Points of the yearly sections",
    where="Sec. IV",
    statement="Each quoted i is compared with the nearest branch at its ξ.",
)
_LEVELS = Series(
    title="Other values of i",
    where="Sec. IV",
    statement="These too are from the yearly sections. A peak is the highest i in "
    f"{2 * bands.REACH} years.",
)


@shared
def _record(run: Run, band: printed.Band, xi: float) -> np.ndarray:
    """i in the record as (run, year), at the paper's step: a step can decide the attractor."""
    return bands.nearby_runs(run, band, xi, runs=64, dt=PAPER_STEP, **bands.IN_RECORD)[0]


def branches(points: np.ndarray) -> list[float]:
    """The levels above the floor that enough runs of a record (run, year) show, highest first."""
    found: list[float] = []
    for top in np.sort(points[points > FLOOR])[::-1]:
        on_branch = (points <= top) & (points > (1 - _SAME_BRANCH) * top)
        is_new = not found or top < (1 - _SAME_BRANCH) * found[-1]
        if is_new and on_branch.any(axis=1).mean() >= SHARE_OF_RUNS:
            found.append(float(np.median(points[on_branch])))
    return found


def _nearest_branch(run: Run, band: printed.Band, point: printed.BandPoint) -> float | None:
    """The section's branch nearest to a quoted value, as the text does not say which it means."""
    record, quoted = _record(run, band, point.xi), float(point.i)
    return min(branches(record), key=lambda i: max(i / quoted, quoted / i), default=None)


def _least_top_branch(run: Run, band: printed.Band, *, xi: Sequence[float]) -> float | None:
    tops = [levels[0] for each in xi if (levels := branches(_record(run, band, each)))]
    return min(tops) if len(tops) == len(xi) else None


def _decay(run: Run, band: printed.Band) -> Measured:
    def has_fallen(xi: float) -> bool:
        last_year = _record(run, band, xi)[:, -1]
        return bool(((last_year > FLOOR) & (last_year <= 0.0003)).mean() >= SHARE_OF_RUNS)

    return Measured(
        next(filter(has_fallen, np.linspace(0.062, 0.074, 25).round(4).tolist()), None),
        detail="The outbreak does not shrink, but moves away from the sampled turn of the year.",
    )


def _low_branch(run: Run, band: printed.Band) -> Measured:
    """The middle of the points above the floor that a linear axis merges into one low line."""
    readings = {}
    for xi in (band.changes["second halving"], band.end):
        points = _record(run, band, xi)
        is_low = (points > FLOOR) & (points < band_measures.VISIBLE * points.max())
        readings[f"at ξ = {xi}"] = float(np.median(points[is_low])) if is_low.any() else None
    return Measured(
        readings=readings,
        detail="The text has one value for all ξ above 0.06, and two branches from 0.091 to 0.1. "
        "The low one rises there, by less than a linear axis shows.",
    )


@with_correction
def _chaos_is_higher(run: Run, band: printed.Band) -> xr.DataArray:
    last = bands.RECORD[1]
    height = bands.line(run, band)["i"].sel(time=slice(last - 19, last)).max("time")
    chaotic, periodic = slice(band.end, None), slice(band.onset, band.changes["third doubling"])
    return height.sel(xi=chaotic).median() / height.sel(xi=periodic).median()


def _chaotic_heights(run: Run, band: printed.Band, *, xi: slice) -> xr.DataArray:
    """The greatest i in the years around the record, as four years show little of chaos."""
    return bands.line(run, band)["i"].sel(xi=xi).max("time")


def _rise(run: Run, band: printed.Band) -> float | None:
    height = bands.line(run, band)["i"].sel(time=slice(*bands.RECORD)).max("time")
    return bands.longest_interval(height.values > float(_RISING.i))[0]


def _near_disease_free(run: Run, band: printed.Band) -> Measured:
    """Compare i with and without the campaign, in this band and in band IV."""
    both, last = [band, printed.BANDS["IV"]], bands.RECORD[1]
    omega_v = bands.frequencies_of([each.described for each in both])
    params = bands.campaign(run, band.plane, omega_v=omega_v, xi=[0, printed.BAND_XI_MAX])
    found = orbit(bands.FLOW, START, transient=last - 100, duration=100, every=0.01, params=params)
    i = unflagged(found)["i"]
    constant, seasonal = i.mean("time").transpose("xi", "band").values
    troughs = i.sel(xi=printed.BAND_XI_MAX, time=slice(last - 10, None)).min("time")
    ratios = seasonal / constant
    return Measured(
        readings={"lowest i": troughs, "mean i": seasonal},
        detail=f"Only the troughs are near it: mean prevalence is {ratios[0]:.2f} and "
        f"{ratios[1]:.2f} times that under constant vaccination. Band III is at the "
        f"corrected ω_v = {band.corrected}.",
    )


def _point_claim(
    name: str, *, band: str, points: Sequence[int] = (0,), expected: Expected
) -> Claim:
    """The claim on a band's quoted values of i; `points` picks among them."""
    subject = printed.BANDS[band]
    quoted = [subject.points[k] for k in points]
    xi = sorted({point.xi for point in quoted})

    def levels(run: Run, band: printed.Band) -> list[float | None] | float | None:
        found = [_nearest_branch(run, band, point) for point in quoted]
        return found if quoted[1:] else found[0]

    def measure(run: Run, band: printed.Band) -> Measured:
        found = [branches(_record(run, band.described, place)) for place in xi]
        listed = "; ".join(", ".join(f"{i:.3g}" for i in each) for each in found)
        at = f"at ω_v = {band.corrected}: " if band.corrected else ""
        columns = {"All branches above 1e-6": at + listed}
        measured: Measured = with_correction(levels)(run, band)
        return replace(measured, columns=columns)

    return section_claim(
        name, band=band, measure=measure, expected=expected,
        statement=f"{subject.label}, in the yearly section: i at ξ = {' and '.join(map(str, xi))}. "
        "Compared: the branch nearest to each quoted value.",
        printed=[float(point.i) for point in quoted] if quoted[1:] else float(quoted[0].i),
        tolerance=i_tolerance(*(point.i for point in quoted)), served_to_infer=True,
        series=_POINTS, row={"Band": band, "ξ": "; ".join(map(str, xi))},
    )  # fmt: skip


CLAIMS = [
    _point_claim("band-8-i-amplitude", band="I", expected=reproduced(0.00551, relative=0.01)),
    _point_claim(
        "band-8-iii-amplitudes", band="III", points=[0, 1],
        expected=corrected(as_printed=[0.0048, 0.004], value=[0.0068, 0.00162], relative=0.03),
    ),
    _point_claim("band-8-iii-trough", band="III", points=[2],
                 expected=corrected(as_printed=2.75e-6, value=9e-6, relative=0.05)),
    _point_claim("band-8-iv-amplitude", band="IV", expected=reproduced(0.006027, relative=0.01)),
    _point_claim("band-8-iv-trough", band="IV", points=[1],
                 expected=reproduced(1.68e-6, relative=0.02)),
    section_claim(
        "band-9-i-amplitude", band="I′", printed=0.016, tolerance=i_tolerance("0.016"),
        statement="Band I′ (ω_v = 0.349), in the yearly section: the least i to which the highest "
        "branch falls inside the band.",
        measure=functools.partial(_least_top_branch, xi=np.linspace(0.072, 0.1, 15).tolist()),
        expected=reproduced(0.0171, relative=0.02),
        series=_LEVELS, row={"Band": "I′", "Quantity": "least i of the highest branch"},
    ),
    _point_claim("band-9-ii-amplitudes", band="II′", points=[0, 1],
                 expected=reproduced([0.0079, 0.036], relative=0.05)),
    section_claim(
        "band-9-ii-decay", band="II′", printed=Between(0.065, 0.07), unit="per year",
        statement="Band II′ (ω_v = 0.609): the campaign's amplitude ξ at which its branch in the "
        "yearly section has fallen to i = 0.0003.",
        tolerance=exact("a printed range"), measure=_decay,
        expected=reproduced(0.067, within=0.001),
        series=MARKS, row={"Band": "II′", "Event": "branch falls to i = 0.0003"},
    ),
    _point_claim("band-9-iv-amplitudes", band="IV′", points=[0, 1],
                 expected=reproduced([0.0239, 0.0276], relative=0.02)),
    section_claim(
        "band-9-vii-amplitude", band="VII′", printed=0.04, tolerance=i_tolerance("0.04"),
        statement="Band VII′ (ω_v = 1.571), in the yearly section: i on the highest branch at "
        "ξ = 0.1.",
        measure=functools.partial(_least_top_branch, xi=[printed.BAND_XI_MAX]),
        expected=reproduced(0.0428, relative=0.02),
        series=_LEVELS, row={"Band": "VII′", "Quantity": "highest branch at ξ = 0.1"},
    ),
    section_claim(
        "band-9-vii-low-branch", band="VII′", printed=0.0004, tolerance=i_tolerance("0.0004"),
        statement="Band VII′ (ω_v = 1.571), in the yearly section: i on the low branch.",
        measure=_low_branch, expected=undetermined(0.00045, 0.00077, relative=0.15),
        series=_LEVELS, row={"Band": "VII′", "Quantity": "low branch"},
    ),
    _point_claim("band-10-i-peak-amplitude", band="I″", expected=reproduced(0.0624, relative=0.02)),
    _point_claim("band-10-i-amplitude", band="I″", points=[1],
                 expected=reproduced(0.00158, relative=0.03)),
    _point_claim("band-10-ii-amplitude", band="II″", points=[1],
                 expected=reproduced(0.0945, relative=0.01)),
    section_claim(
        "band-8-ii-chaos-is-higher", band="II",
        statement="Band II: i reaches higher in the yearly section in chaos (ξ above 0.064) than "
        "where it is periodic (ξ from 0.027 to 0.06). Compared: the ratio of its highest values in "
        "20 years, each as the median over those ξ.",
        printed=InWords("higher in chaos", test=above(1, strict=True)),
        tolerance=exact("an inequality"), measure=_chaos_is_higher, served_to_infer=True,
        expected=corrected(as_printed=0.69, value=1.25, relative=0.15), series=RATIOS,
        row={"Ratio": "band II's highest yearly i in 20 years, in chaos (ξ above 0.064) to that "
             "where it is periodic (0.027-0.06), as medians over ξ"},
    ),
    section_claim(
        "bands-near-disease-free", band="III",
        statement="Bands III and IV leave the system near the disease-free state. Compared: i at "
        "ξ = 0.1 in each, with ten times the paper's disease-free level of 1e-6.",
        printed=InWords("near the disease-free state", test=below(10 * FLOOR)),
        tolerance=exact("an inequality"), measure=_near_disease_free,
        expected=undetermined([6.2e-7, 6.5e-8], [0.00123, 0.00127], relative=0.1),
    ),
    section_claim(
        "band-10-i-chaotic-amplitude", band="I″", printed=0.01, tolerance=i_tolerance("0.01"),
        statement=f"Band I″ (ω_v = 0.9): the highest value of i in {2 * bands.REACH} years of the "
        "yearly section in chaos, as the median for ξ from 0.008 to 0.012.",
        measure=lambda run, band: _chaotic_heights(run, band, xi=slice(0.008, 0.012)).median(),
        expected=reproduced(0.0102, relative=0.3),
        series=_LEVELS, row={"Band": "I″", "Quantity": "median peak in chaos, ξ = 0.008-0.012"},
    ),
    section_claim(
        "band-10-ii-chaotic-amplitude", band="II″", printed=0.07, tolerance=i_tolerance("0.07"),
        statement=f"Band II″ (ω_v = 1.796): the highest value of i in {2 * bands.REACH} years of "
        "the yearly section just before the quoted onset, for ξ from 0.06 to 0.07.",
        measure=lambda run, band: _chaotic_heights(run, band, xi=slice(0.06, 0.07)).max(),
        expected=reproduced(0.077, relative=0.05),
        series=_LEVELS, row={"Band": "II″", "Quantity": "peak before the onset, ξ = 0.06-0.07"},
    ),
    section_claim(
        "band-10-ii-rise", band="II″", printed=_RISING.xi, unit="per year",
        statement="Band II″ (ω_v = 1.796): the campaign's amplitude ξ at which the periodic "
        f"branch of the yearly section rises through i = {_RISING.i}.",
        tolerance=band_measures.xi_tolerance(_RISING.xi), measure=_rise, expected=reproduced(),
        served_to_infer=True,
        series=MARKS, row={"Band": "II″", "Event": f"branch rises through i = {_RISING.i}"},
    ),
]  # fmt: skip
