"""Sec. IV A-C: the periods T_v, in months, that the paper gives beside its frequencies."""

from collections.abc import Sequence

from reproductions.audit import Claim, Formula, Measured, Run, Series, corrected, digits, reproduced
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.algebra import campaign_months, campaign_period
from reproductions.gabrick2024.claims.band_measures import digits_plus
from reproductions.gabrick2024.model import FREQUENCY_CORRECTION

_MONTHS = Series(
    title="Periods of the campaign",
    where="Sec. IV",
    statement="The period T_v at each frequency ω_v, or at each band's, in order.",
)


def _months_claim(
    name: str, *, plane: printed.BandPlane, months: dict[float, float] | None = None,
    last_digit: str = "0.01", formulas: Sequence[Formula] = (),
) -> Claim:  # fmt: skip
    """The claim on T_v. `months` has the printed one at each omega_v; by default the bands'."""
    tolerance = digits(last_digit, truncated=True)
    if months:
        at = ", ".join(map(str, months))
    else:
        at = f"bands {plane.bands[0].name}-{plane.bands[-1].name}"
        months = {band.omega_v: band.months for band in plane.bands}
        # A band's frequency is itself rounded, unlike the end of a range.
        moves = min(period * 0.0005 / omega_v for omega_v, period in months.items())
        why = "the least by which the rounding of ω_v can move one of these periods"
        tolerance = digits_plus(last_digit, more=moves, why=why)
    listed = ", ".join(map(str, months))
    return Claim(
        name=name, where=plane.where, printed=list(months.values()), unit="months",
        statement=f"The campaign's period T_v at the frequency ω_v = {listed}.",
        tolerance=tolerance, expected=reproduced(), series=_MONTHS, row={"ω_v": at},
        measure=lambda run: [campaign_months(omega_v) for omega_v in months], formulas=formulas,
    )  # fmt: skip


def _upper_limit(run: Run) -> Measured:
    return Measured(campaign_months(1.70), corrected=(FREQUENCY_CORRECTION, campaign_months(1.75)))


CLAIMS = [
    _months_claim("band-8-months", plane=printed.FIG8,
                  formulas=[Formula(of="T_v", printed="2*pi/omega_v", derive=campaign_period)]),
    _months_claim("band-9-months", plane=printed.FIG9),
    _months_claim("band-10-months", plane=printed.FIG10),
    _months_claim("band-9-longest-months", plane=printed.FIG9, months={0.25: 301.59}),
    Claim(
        name="band-9-shortest-months", where=printed.FIG9.where,
        statement="The campaign's period T_v at the frequency ω_v = 1.70, the upper end of "
        "Fig. 9(a).",
        printed=43.084, tolerance=digits("43.084", truncated=True), unit="months",
        measure=_upper_limit, expected=corrected(as_printed=44.352, value=43.085),
        series=_MONTHS, row={"ω_v": "1.70"},
    ),
    _months_claim("band-9-zoom-months", plane=printed.FIG9, months={1.05: 71.807, 1.6: 47.123},
                  last_digit="0.001"),
    _months_claim("band-10-range-months", plane=printed.FIG10, months={0.8: 94.247, 2: 37.699},
                  last_digit="0.001"),
]  # fmt: skip
