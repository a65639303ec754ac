"""Sec. IV: how a claim about a band's yearly section is made and measured."""

from collections.abc import Callable
from typing import Any

from reproductions.audit import Claim, Measured, Run, Series, Tolerance, digits
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import bands, sampling_years

# On a linear axis, points below this share of the highest one merge into a line at zero.
VISIBLE = 0.03

BandMeasure = Callable[[Run, printed.Band], Any]

MARKS = Series(
    title="Onsets and other changes",
    where="Sec. IV",
    statement="The amplitude ξ of each event in a band's yearly section. At an onset, chaos gives "
    "way to a periodic orbit.",
)


def section_claim(name: str, *, band: str, measure: BandMeasure, **fields: Any) -> Claim:
    """A claim that is judged in the inferred years. The other fields go to `Claim`."""
    subject = printed.BANDS[band]
    return Claim(
        name=name,
        where=subject.plane.where,
        measure=lambda run: measure(run, subject),
        under=sampling_years.RECORDED_YEARS,
        **fields,
    )


def with_correction(value_of: BandMeasure) -> BandMeasure:
    """Measure at the band's printed frequency, and at its corrected one if it has one."""

    def measure(run: Run, band: printed.Band) -> Measured:
        as_printed = value_of(run, band)
        if band.corrected is None:
            return Measured(as_printed)
        mended = f"ω_v = {band.corrected}", value_of(run, band.described)
        return Measured(as_printed, corrected=mended)

    return measure


def digits_plus(text: str, *, more: float, why: str) -> Tolerance:
    """The printed digits, rounded or cut off, and `more` to either side."""
    rule = digits(text, truncated=True)
    return Tolerance(rule.value + more, f"{rule.reason}, plus {why}", inward=rule.value / 2 + more)


def xi_tolerance(xi: float) -> Tolerance:
    why = f"the {bands.RESOLUTION} by which an onset moves between nearby runs"
    return digits_plus(str(xi), more=bands.RESOLUTION, why=why)
