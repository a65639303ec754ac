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
from reproductions.gabrick2024.experiments import band_resonance, band_routes, band_years, bands

_STRICT = "a boundary crisis, with a fold and a doubling ruled out"
_LOOSE = "the word read as any onset that shows no cascade"
_CELLS_AT_FOOT = 5


@shared
def _transitions(run: Run) -> list[band_routes.Transition]:
    return band_routes.transitions(band_routes.routes(run))


def _shows_cascade(run: Run, band: printed.Band) -> bool:
    """Whether a diagram at the quoted frequency shows the band's first period halve twice."""
    foot, _ = bands.regular_range(run, band.described)
    if np.isnan(foot):
        return False
    periods = bands.periods_along(run, band.described)
    period = int(np.bincount(periods[foot <= bands.XI][:_CELLS_AT_FOOT].clip(1)).argmax())
    return period % 4 == 0 and all(bands.stretch(periods == period // n)[0] > foot for n in (2, 4))


def _in_words(found: band_routes.Transition) -> str:
    folds, flips = ", ".join(found.places("fold")), ", ".join(found.places("flip"))
    born = f"the cycle is born at a fold at ξ = {folds}" if folds else "the cycle is stable first"
    crisis = f"{born} and coexists with chaos, which dies in a boundary crisis at {found.end:.4f}"
    turn = f" (a doubled branch folds at {folds})" if folds else ""
    cascade = f"the period halves at ξ = {flips}{turn}, and chaos ends at {found.end:.4f}"
    facts = {
        band_routes.CRISIS: crisis,
        band_routes.FOLD_THEN_CRISIS: crisis,
        band_routes.FOLD: f"{born}, and chaos ends there, to within {band_resonance.SAME_PLACE}",
        band_routes.DOUBLING: cascade,
        band_routes.SHORT_CASCADE: f"{cascade}, after narrowing in an interior crisis at "
        f"{found.narrowing:.4f}",
    }
    route = facts.get(found.route, "no route is found")
    return f"With the campaign's phase held as in year {found.year}, {route}."


def _measure_route(run: Run, band: printed.Band) -> Measured:
    """Each phase that fits is a reading. Without one, no route is shown to be the band's."""
    tried = [found for found in _transitions(run) if found.band == band]
    fitting = [found for found in tried if found.fits]
    crisis, wanted = band.route == "crisis", band_routes.MEANINGS[band.route]
    sense = _STRICT if crisis else "at the resonance"
    readings = {f"{sense} (year {each.year})": each.route in wanted for each in fitting}
    readings = readings or {"only what a fitting resonance shows": False}
    cascade = _shows_cascade(run, band)
    readings |= {_LOOSE: not cascade} if crisis else {"a cascade in the diagram": cascade}

    sentences = [
        f"At {'the corrected ' if band.corrected else ''}ω_v = {band.described.omega_v} the band "
        f"begins at ξ = {tried[0].onset:.4f}. We seek its route at the nearest resonance, "
        f"{band.campaigns}/{band.years} of the seasons' frequency.",
        *(_in_words(found) for found in tried if found.route != band_routes.NOT_FOLLOWED),
    ]
    if not fitting:
        miss = min(found.miss for found in tried)
        sentences.append(
            f"The nearer phase misses the band's onset by {miss:.5f}, where we allow "
            f"{bands.RESOLUTION}, so the route is left open."
        )
    elif len(fitting) < len(tried):
        sentences.append(f"Only the phase of year {fitting[0].year} fits the band's onset.")
    return Measured(readings=readings, detail=" ".join(sentences))


def _route_claim(name: str, *, band: str, expected: Expected) -> Claim:
    subject = printed.BANDS[band]
    route = "in a crisis" if subject.route == "crisis" else "by period doubling in reverse"
    return section_claim(
        name, band=band, printed=True, tolerance=exact(), measure=_measure_route, expected=expected,
        statement=f"{subject.label}: as the campaign's amplitude ξ grows, chaos ends {route}.",
    )  # fmt: skip


def _fitted(run: Run) -> dict[str, set[str]]:
    """The routes of each band that a resonance fits."""
    found: dict[str, set[str]] = {}
    for each in _transitions(run):
        if each.fits:
            found.setdefault(each.band.name, set()).add(each.route)
    return found


def _by_crisis(run: Run) -> Measured:
    fitted = _fitted(run)
    crises = [name for name, found in fitted.items() if found <= band_routes.MEANINGS["crisis"]]
    no_cascade = [name for name, band in printed.BANDS.items() if not _shows_cascade(run, band)]
    named = "; ".join(f"{name}: {' / '.join(sorted(found))}" for name, found in fitted.items())
    return Measured(
        readings={
            "boundary crises, of all the bands": len(crises) / len(printed.BANDS),
            "boundary crises, of those that a resonance fits": len(crises) / max(len(fitted), 1),
            _LOOSE: len(no_cascade) / len(printed.BANDS),
        },
        detail=f"Routes by band. {named}. Bands that no resonance fits, and whose route is left "
        f"open: {', '.join(name for name in printed.BANDS if name not in fitted) or 'none'}.",
    )


def _by_doubling(run: Run) -> Measured:
    names = [name for name, found in _fitted(run).items() if found == {band_routes.DOUBLING}]
    best = [band_routes.best_of(_transitions(run), printed.BANDS[name]) for name in names]
    facts = [f"Band {found.band.name}. {_in_words(found)}" for found in best]
    return Measured(len(names), detail=" ".join(facts))


CLAIMS = [
    Claim(
        name="bands-set-in-suddenly",
        where="Abstract, Sec. IV",
        statement="Most of the 13 bands are reached through a crisis. Compared: their share.",
        printed=InWords("mostly through a crisis", test=above(0.5, strict=True)),
        tolerance=exact(),
        measure=_by_crisis,
        expected=undetermined(3 / 13, 3 / 6, 12 / 13, within=0.11),
        under=band_years.RECORDED_YEARS,
    ),
    Claim(
        name="bands-set-in-by-doubling",
        where="Abstract, Sec. IV",
        statement="Some bands are reached through period doubling. Counted: those whose chaos "
        "ends, with no crisis nearby, where the doublings of their cycle accumulate.",
        printed=InWords("in some cases through period doubling", test=above(1)),
        tolerance=exact(),
        measure=_by_doubling,
        expected=reproduced(1),
        under=band_years.RECORDED_YEARS,
    ),
    # The text names no route for the other five bands, which include both of Fig. 10.
    _route_claim("band-8-i-route", band="I", expected=undetermined(False, True)),
    _route_claim("band-8-ii-route", band="II", expected=reproduced()),
    _route_claim("band-8-iii-route", band="III", expected=undetermined(False, True)),
    _route_claim("band-8-iv-route", band="IV", expected=reproduced()),
    _route_claim("band-9-i-route", band="I′", expected=undetermined(False, True)),
    _route_claim("band-9-iii-route", band="III′", expected=undetermined(False, False, True)),
    _route_claim("band-9-iv-route", band="IV′", expected=undetermined(False, False, True)),
    _route_claim("band-9-vii-route", band="VII′", expected=reproduced()),
]
