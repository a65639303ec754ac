"""Sec. IV: that the campaign suppresses chaos in each band, and that this lasts."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    below,
    exact,
    reproduced,
    shared,
)
from reproductions.gabrick2024.claims.band_lines import place
from reproductions.gabrick2024.experiments.band_lines import FLOW
from reproductions.gabrick2024.experiments.band_planes import Settings, exponents
from reproductions.gabrick2024.experiments.band_sections import (
    REACH,
    along_bands,
    campaign,
    cycles,
    inside,
)
from reproductions.gabrick2024.experiments.bands import BANDS, PLANES, Band
from reproductions.gabrick2024.model import START
from sircore import orbit

SIGN = Tolerance(0.02, "about the noise of an exponent averaged over 1000 years")
CHAOTIC = InWords("chaotic", test=above(0, strict=True))
_CELLS = 16
_FIRST_YEAR, _LAST_YEAR = 500, 2000


@shared
def _in_bands(run: Run, transient: int, duration: int) -> xr.DataArray:
    """Exponents at each quoted frequency, over the range of xi that the paper has periodic."""
    settings, parts = Settings(0, 0, FLOW.dt, transient, duration), []
    for plane in PLANES:
        omega_v = along_bands(plane.bands, [band.omega_v for band in plane.bands])
        parts.append(exponents(run, plane, settings, omega_v, inside(plane.bands, _CELLS)))
    return xr.concat([part["exponents"] for part in parts], "band")


def _regular_bands(found: xr.DataArray) -> int:
    return int((found < -SIGN.value).any("cell").sum())


def _exists_claim(name: str, *, band: str, least: float, within: float = 0.025) -> Claim:
    """`least` is the pinned exponent."""
    subject = BANDS[band]

    def measure(run: Run) -> Measured:
        found = _in_bands(run, 500, 5000).sel(band=band)
        return Measured(
            found.min(),
            detail=f"Over 5000 years the exponent is negative at {int((found < 0).sum())} of "
            f"{_CELLS} values of ξ. The nearest resonance has {subject.campaigns} campaign "
            f"cycle{'s' * (subject.campaigns > 1)} in {subject.years} years, at ω_v = "
            f"{subject.resonance:.5f}.",
        )

    return Claim(
        name=name,
        where=place(subject),
        statement=f"Band {band}: the campaign suppresses chaos at ω_v = {subject.omega_v}. "
        f"Compared: the least Lyapunov exponent for ξ from {subject.onset} to {subject.end}.",
        printed=InWords("a periodic band", test=below(0, strict=True)),
        tolerance=SIGN,
        measure=measure,
        expected=reproduced(least, relative=0.2, within=within),
        unit="per year",
    )


def _without_campaign(run: Run) -> list[xr.DataArray]:
    settings = Settings(0, 0, FLOW.dt, duration=2000)
    return [exponents(run, plane, settings, 0.0, 0.0)["exponents"] for plane in PLANES]


def _uninterrupted(run: Run, frequency: Callable[[Band], float]) -> int:
    """The bands with a value of xi at which the section repeats whenever it is looked at."""
    count = 0
    for plane in PLANES:
        omega_v = along_bands(plane.bands, list(map(frequency, plane.bands)))
        section = orbit(
            FLOW,
            START,
            transient=_FIRST_YEAR - REACH,
            duration=_LAST_YEAR - _FIRST_YEAR + 2 * REACH,
            every=1,
            params=campaign(run, plane, omega_v=omega_v, xi=inside(plane.bands, 8)),
        )["i"].transpose("band", "cell", "time")
        looks = np.lib.stride_tricks.sliding_window_view(section.values, 2 * REACH + 1, axis=-1)
        for band, windows in zip(plane.bands, looks[:, :, ::25], strict=True):
            count += bool((cycles(windows, band) > 0).all(axis=1).any())
    return count


def _stay_periodic(run: Run) -> Measured:
    quoted = _uninterrupted(run, lambda band: band.omega_v)
    resonant = _uninterrupted(run, lambda band: band.resonance)
    return Measured(
        _regular_bands(_in_bands(run, 500, 5000)),
        detail="The orbits are regular rather than strictly periodic: the quoted frequencies are "
        "slightly off resonance, so the campaign drifts against the seasons and irregular spells "
        f"come and go. From year {_FIRST_YEAR} to {_LAST_YEAR}, {quoted} bands have an orbit "
        f"without such a spell; at exact resonance {resonant} do.",
    )


def _longer_runs(run: Run) -> Measured:
    short, long = _in_bands(run, 500, 1000), _in_bands(run, 5000, 10_000)
    return Measured(
        _regular_bands(long),
        detail=f"The exponent changes sign in {float(((short < 0) != (long < 0)).mean()):.0%} of "
        f"{short.size} points inside the bands. The values of i in the yearly sections, unlike "
        "the bands, do depend on the length of the run.",
    )


CLAIMS = [
    Claim(
        name="bands-chaos-without-campaign",
        where="Sec. IV A-C",
        statement="Under constant vaccination the attractor is chaotic at β1 = 0.15, 0.5 and "
        "0.95. Compared: the three Lyapunov exponents.",
        printed=CHAOTIC,
        tolerance=SIGN,
        measure=_without_campaign,
        expected=reproduced([0.3, 0.29, 0.29], relative=0.15),
        unit="per year",
    ),
    Claim(
        name="bands-stay-periodic",
        where="Abstract, Sec. IV A-C",
        statement="The campaign makes the attractor periodic in each of the 13 bands, by the "
        "paper's own test. Counted: the bands in which the Lyapunov exponent over 5000 years is "
        "negative, beyond its noise, at the quoted ω_v and one or more of the quoted ξ.",
        printed=InWords("every band is periodic", test=len(BANDS)),
        tolerance=exact(),
        measure=_stay_periodic,
        expected=reproduced(),
        headline=True,
    ),
    _exists_claim("band-8-i-exists", band="I", least=-0.227),
    _exists_claim("band-8-ii-exists", band="II", least=-0.108),
    _exists_claim("band-8-iii-exists", band="III", least=-0.06),
    _exists_claim("band-8-iv-exists", band="IV", least=-0.205),
    _exists_claim("band-9-i-exists", band="I′", least=-0.225),
    _exists_claim("band-9-ii-exists", band="II′", least=-0.086),
    _exists_claim("band-9-iii-exists", band="III′", least=-0.301),
    _exists_claim("band-9-iv-exists", band="IV′", least=-0.232),
    # Irregular spells take up much of this band's time, and rounding decides how much.
    _exists_claim("band-9-v-exists", band="V′", least=-0.088, within=0.04),
    _exists_claim("band-9-vi-exists", band="VI′", least=-0.079),
    _exists_claim("band-9-vii-exists", band="VII′", least=-0.237),
    _exists_claim("band-10-i-exists", band="I″", least=-0.255),
    _exists_claim("band-10-ii-exists", band="II″", least=-0.271),
    Claim(
        name="bands-survive-longer-runs",
        where="Sec. IV C",
        statement="A longer transient or run leaves Figs. 8-10 unchanged. Counted: the bands that "
        "still have a negative exponent at the quoted ω_v when both are ten times as long.",
        printed=InWords("no effect of the transient", test=len(BANDS)),
        tolerance=exact(),
        measure=_longer_runs,
        expected=reproduced(),
    ),
]
