"""Sec. IV: whether chaos gives way to a band in a crisis, at a fold or by doublings in reverse.

The paper does not define a crisis. It cites Grebogi, Ott and Yorke, for whom a fold is none, but
its only other route is period doubling, and it has a cycle "created" by a crisis. So both senses
are readings: a fold or a hidden cascade leaves a claim undetermined, and does not contradict it.
"""

import numpy as np

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    above,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.band_measures import section_claim
from reproductions.gabrick2024.experiments import band_routes, bands, sampling_years
from reproductions.gabrick2024.experiments.band_routes import MEANINGS, Transition

_STRICT = "a crisis in the strict sense"
_LOOSE = "the word read as any onset that shows no cascade"
_CELLS_AT_FOOT = 5
_CRISES = Series(
    title="Crises",
    where="Sec. IV",
    statement="As ξ grows, chaos ends in a crisis.",
)
_ROUTES = Series(
    title="Routes from chaos",
    where="Abstract, Secs. IV and VI",
    statement="How the 13 bands begin.",
)


@shared
def _transitions(run: Run) -> dict[str, Transition]:
    return {found.band.name: found for found in band_routes.transitions(band_routes.routes(run))}


def _is_sudden(run: Run, band: printed.Band) -> bool:
    """Whether the band's own diagram has an onset, after which no period halves twice."""
    periods = bands.periods_along(run, band.described)
    foot, _ = bands.longest_interval(periods > 0)
    if foot is None:
        return False
    period = int(np.bincount(periods[foot <= bands.XI][:_CELLS_AT_FOOT].clip(1)).argmax())
    halvings = [bands.longest_interval(periods == period // n)[0] or 0 for n in (2, 4)]
    return period % 4 != 0 or min(halvings) <= foot


def _measure_route(run: Run, band: printed.Band) -> Measured:
    found = _transitions(run)[band.name]
    strict = found.route in MEANINGS[band.route]
    if band.route != "crisis":
        return Measured(strict)
    readings = {_STRICT: strict, _LOOSE: _is_sudden(run, band)}
    return Measured(readings=readings, columns={"Route found": found.route})


def _route_claim(name: str, *, band: str, expected: Expected) -> Claim:
    subject = printed.BANDS[band]
    route, series, row = "in a crisis", _CRISES, {"Band": band}
    if subject.route != "crisis":
        route = "by period doubling in reverse"
        series, row = _ROUTES, {"Quantity": f"whether {band} begins {route}"}
    return section_claim(
        name, band=band, printed=True, tolerance=exact(), measure=_measure_route, expected=expected,
        statement=f"{subject.label}: as the campaign's amplitude ξ grows, chaos ends {route}.",
        series=series, row=row,
    )  # fmt: skip


def _reached_by(run: Run, routes: set[str]) -> list[Transition]:
    return [found for found in _transitions(run).values() if found.route in routes]


def _by_either(run: Run) -> float:
    either = _reached_by(run, MEANINGS["crisis"] | MEANINGS["period doubling"])
    return len(either) / len(printed.BANDS)


def _by_crisis(run: Run) -> Measured:
    crises = [found.band.name for found in _reached_by(run, MEANINGS["crisis"])]
    sudden = sum(_is_sudden(run, band) for band in printed.BANDS.values())
    return Measured(
        readings={_STRICT: len(crises) / len(printed.BANDS), _LOOSE: sudden / len(printed.BANDS)},
        detail=f"Boundary or interior crises: {', '.join(crises) or 'none'}.",
    )


def _by_doubling(run: Run) -> Measured:
    found = _reached_by(run, {band_routes.DOUBLING})
    return Measured(len(found), detail=f"Bands: {', '.join(x.band.name for x in found) or 'none'}.")


CLAIMS = [
    Claim(
        name="bands-set-in-by-crisis-or-doubling",
        where="Sec. VI",
        statement="Most of the 13 bands are reached through a crisis or through period doubling. "
        "Compared: their share, with a fold counted as neither.",
        printed=InWords("in most cases", test=above(0.5, strict=True)),
        tolerance=exact(),
        measure=_by_either,
        expected=reproduced(9 / 13, within=0.08),
        series=_ROUTES,
        row={"Quantity": "share by crisis or doubling, a fold being neither (Sec. VI)"},
        under=sampling_years.RECORDED_YEARS,
    ),
    Claim(
        name="bands-set-in-suddenly",
        where="Abstract, Sec. IV",
        statement="Most of the 13 bands are reached through a crisis. Compared: their share.",
        printed=InWords("mostly through a crisis", test=above(0.5, strict=True)),
        tolerance=exact(),
        measure=_by_crisis,
        expected=undetermined(5 / 13, 11 / 13, within=0.08),
        series=_ROUTES,
        row={"Quantity": "share by crisis"},
        under=sampling_years.RECORDED_YEARS,
    ),
    Claim(
        name="bands-set-in-by-doubling",
        where="Abstract, Sec. IV",
        statement="Some bands are reached through period doubling. Counted: those whose cycle is "
        "lost in a cascade of doublings, with no crisis at the onset.",
        printed=InWords("in some cases through period doubling", test=above(1)),
        tolerance=exact(),
        measure=_by_doubling,
        expected=reproduced(4, within=1),
        series=_ROUTES,
        row={"Quantity": "number by a cascade of doublings, with no crisis at the onset"},
        under=sampling_years.RECORDED_YEARS,
    ),
    # The text names no route for the other five bands, which include both of Fig. 10.
    _route_claim("band-8-i-route", band="I", expected=reproduced()),
    _route_claim("band-8-ii-route", band="II", expected=reproduced()),
    _route_claim("band-8-iii-route", band="III", expected=undetermined(False, True)),
    _route_claim("band-8-iv-route", band="IV", expected=reproduced()),
    _route_claim("band-9-i-route", band="I′", expected=undetermined(False, True)),
    _route_claim("band-9-iii-route", band="III′", expected=undetermined(False, True)),
    _route_claim("band-9-iv-route", band="IV′", expected=reproduced()),
    _route_claim("band-9-vii-route", band="VII′", expected=reproduced()),
]
