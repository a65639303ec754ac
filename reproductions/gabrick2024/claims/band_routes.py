"""Sec. IV: whether a band sets in suddenly, or by period doublings in reverse.

The paper tells a crisis from its diagrams, so any sudden end of chaos counts as one here. A fold
and a boundary crisis just after it are not told apart.
"""

from dataclasses import dataclass

import numpy as np

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.audit.pins import Expected
from reproductions.gabrick2024.claims.band_lines import (
    XI,
    line,
    periods_along,
    place,
    regular_range,
    stretch,
)
from reproductions.gabrick2024.experiments.band_sections import REACH
from reproductions.gabrick2024.experiments.band_years import RECORDED_YEARS
from reproductions.gabrick2024.experiments.bands import BANDS, Band
from sircore import portable

# The range of xi below a band in which its chaos is looked at, and that of constant vaccination.
_APPROACH, _CONSTANT = 0.005, 0.002
_CELLS_AT_FOOT = 5


@dataclass(frozen=True)
class Route:
    """How a band is reached as xi grows.

    Attributes:
        scatter: of the chaos just below the band, as a share of that under constant vaccination.
            A cascade narrows the chaos long before it ends; a crisis does not.
        halvings: how often the band's first period is then halved. One alone is no cascade.
    """

    scatter: float
    halvings: int

    @property
    def sudden(self) -> bool:
        return self.scatter > 0.5

    @property
    def cascade(self) -> bool:
        return self.halvings >= 2


@shared
def route(run: Run, band: Band, omega_v: float) -> Route:
    foot, top = regular_range(run, band, omega_v)
    if np.isnan(foot):
        return Route(scatter=np.nan, halvings=0)
    periods = periods_along(run, band, omega_v)
    in_band = periods[(foot <= XI) & (top >= XI)].clip(1)

    # How far ln i is from repeating after the band's usual period, in 40 years round the record.
    levels = portable.log(np.maximum(line(run, band, omega_v).values, np.finfo(float).tiny))
    years, lag = REACH + np.arange(-20, 20), band.years * np.bincount(in_band).argmax()
    scatter = np.abs(levels[:, years + lag] - levels[:, years]).mean(axis=1)
    # The upper quartile, since some runs there reach a coexisting cycle.
    below = np.quantile(scatter[(foot - _APPROACH <= XI) & (foot >= XI)], 0.75)

    period, halvings = int(np.bincount(in_band[:_CELLS_AT_FOOT]).argmax()), 0
    while period % 2 == 0 and stretch(periods == period // 2)[0] > foot:
        period, halvings = period // 2, halvings + 1
    return Route(float(below / np.median(scatter[XI <= _CONSTANT])), halvings)


def _route_claim(
    name: str, *, band: str, printed: str, expected: Expected, corrected: bool = False
) -> Claim:
    """`corrected` is for a band whose quoted onset exists only at its corrected frequency."""
    subject = BANDS[band]

    def measure(run: Run) -> Measured:
        found = route(run, subject, subject.described_at if corrected else subject.omega_v)
        detail = (
            f"Just below the band, chaos has {found.scatter:.0%} of its scatter under constant "
            f"vaccination. Halvings of the period that follow the onset: {found.halvings}."
        )
        if corrected:
            detail += f" The band is followed at the corrected ω_v = {subject.corrected}."
        return Measured(
            readings={
                "by whether chaos narrows first": "crisis" if found.sudden else "doubling",
                "by whether a cascade can be seen": "doubling" if found.cascade else "crisis",
            },
            detail=detail,
        )

    return Claim(
        name=name,
        where=place(subject),
        statement=f"Band {band} (ω_v = {subject.omega_v}): whether chaos ends in a crisis or by "
        "period doubling in reverse.",
        printed=printed,
        tolerance=exact(),
        measure=measure,
        expected=expected,
        under=RECORDED_YEARS,
    )


def _bands_by_route(run: Run) -> tuple[list[str], list[str], list[str]]:
    """Those that both signs give a crisis, those that both give a cascade, and the rest."""
    routes = {name: route(run, band, band.omega_v) for name, band in BANDS.items()}
    crises = [name for name, found in routes.items() if found.sudden and not found.cascade]
    cascades = [name for name, found in routes.items() if found.cascade and not found.sudden]
    return crises, cascades, [name for name in BANDS if name not in crises + cascades]


def _by_crisis(run: Run) -> Measured:
    crises, _, _ = _bands_by_route(run)
    return Measured(len(crises), detail=f"They are {', '.join(crises) or 'none'}.")


def _by_doubling(run: Run) -> Measured:
    _, cascades, unclear = _bands_by_route(run)
    return Measured(
        len(cascades),
        detail=f"A cascade is plain in {', '.join(cascades) or 'none'}; the text has one in VII′. "
        f"Bands with only one of the two signs: {', '.join(unclear) or 'none'}.",
    )


CLAIMS = [
    Claim(
        name="bands-set-in-suddenly",
        where="Abstract, Sec. IV",
        statement="Most of the 13 bands are reached through a crisis. Counted: those below which "
        "chaos keeps over half of its scatter, and in which no cascade of halvings follows.",
        printed=InWords("mostly through a crisis", test=above(len(BANDS) / 2, strict=True)),
        tolerance=exact(),
        measure=_by_crisis,
        expected=reproduced(9, within=1),
        under=RECORDED_YEARS,
    ),
    Claim(
        name="bands-set-in-by-doubling",
        where="Abstract, Sec. IV",
        statement="Some bands are reached through period doubling. Counted: those below which "
        "chaos has lost over half of its scatter, and whose first period then halves twice.",
        printed=InWords("in some cases through period doubling", test=above(1)),
        tolerance=exact(),
        measure=_by_doubling,
        expected=reproduced(1),
        under=RECORDED_YEARS,
    ),
    # The text names no route for the other five bands.
    _route_claim("band-8-i-route", band="I", printed="crisis", expected=reproduced()),
    _route_claim("band-8-ii-route", band="II", printed="crisis", expected=reproduced()),
    _route_claim(
        "band-8-iii-route",
        band="III",
        corrected=True,
        printed="crisis",
        expected=undetermined("doubling", "crisis"),
    ),
    _route_claim("band-8-iv-route", band="IV", printed="crisis", expected=reproduced()),
    _route_claim(
        "band-9-i-route", band="I′", printed="crisis", expected=undetermined("doubling", "crisis")
    ),
    _route_claim("band-9-iii-route", band="III′", printed="crisis", expected=reproduced()),
    _route_claim("band-9-iv-route", band="IV′", printed="crisis", expected=reproduced()),
    _route_claim("band-9-vii-route", band="VII′", printed="doubling", expected=reproduced()),
]
