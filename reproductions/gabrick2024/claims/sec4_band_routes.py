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


def _in_words(found: Transition) -> str:
    folds, flips = ", ".join(found.places("fold")), ", ".join(found.places("flip"))
    born = f"is born at a fold at ξ = {folds}"
    dies = f", which dies in a boundary crisis at {found.end:.4f}" if found.end < np.inf else ""
    turn = f" (a doubled branch folds at {folds})" if folds else ""
    cascade = f"doubles its period as ξ falls through {flips}{turn}"
    facts = {
        band_routes.CRISIS: f"{f'{born}, and ' if folds else ''}is stable beside the chaos{dies}",
        band_routes.FOLD: f"{born}, and no chaos lasts beside it",
        band_routes.DOUBLING: cascade,
        band_routes.SHORT_CASCADE: f"{cascade}, and the chaos that follows widens in an interior "
        f"crisis at {found.narrowing:.4f}",
    }
    if found.route not in facts:
        return f"The route of band {found.band.name} is left open."
    return (
        f"At ω_v = {found.band.described.omega_v}, most runs of band {found.band.name} are "
        f"periodic from ξ = {found.foot:.4f}. With the campaign's phase held, their cycle "
        f"{facts[found.route]}."
    )


def _measure_route(run: Run, band: printed.Band) -> Measured:
    found = _transitions(run)[band.name]
    strict = found.route in MEANINGS[band.route]
    if band.route != "crisis":
        return Measured(strict, detail=_in_words(found))
    readings = {_STRICT: strict, _LOOSE: _is_sudden(run, band)}
    return Measured(readings=readings, detail=_in_words(found))


def _route_claim(name: str, *, band: str, expected: Expected) -> Claim:
    subject = printed.BANDS[band]
    route = "in a crisis" if subject.route == "crisis" else "by period doubling in reverse"
    return section_claim(
        name, band=band, printed=True, tolerance=exact(), measure=_measure_route, expected=expected,
        statement=f"{subject.label}: as the campaign's amplitude ξ grows, chaos ends {route}.",
    )  # fmt: skip


def _reached_by(run: Run, routes: set[str]) -> list[Transition]:
    return [found for found in _transitions(run).values() if found.route in routes]


def _by_either(run: Run) -> Measured:
    listed = [
        f"{route}: {', '.join(found.band.name for found in _reached_by(run, {route}))}"
        for route in dict.fromkeys(found.route for found in _transitions(run).values())
    ]
    either = _reached_by(run, MEANINGS["crisis"] | MEANINGS["period doubling"])
    return Measured(len(either) / len(printed.BANDS), detail=f"By route, {'; '.join(listed)}.")


def _by_crisis(run: Run) -> Measured:
    crises = [found.band.name for found in _reached_by(run, MEANINGS["crisis"])]
    sudden = sum(_is_sudden(run, band) for band in printed.BANDS.values())
    return Measured(
        readings={_STRICT: len(crises) / len(printed.BANDS), _LOOSE: sudden / len(printed.BANDS)},
        detail=f"With a boundary or an interior crisis: {', '.join(crises) or 'none'}.",
    )


def _by_doubling(run: Run) -> Measured:
    found = _reached_by(run, {band_routes.DOUBLING})
    return Measured(len(found), detail=" ".join(map(_in_words, found)))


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
