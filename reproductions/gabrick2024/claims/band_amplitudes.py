"""Sec. IV A-C: the values of i that the paper quotes from its stroboscopic sections."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Between,
    Claim,
    Measured,
    Run,
    Tolerance,
    digits,
    exact,
    shared,
    undetermined,
)
from reproductions.audit.pins import Expected
from reproductions.audit.values import plain, shown
from reproductions.gabrick2024.claims.band_readings import (
    EARLY,
    FINE_FLOW,
    FLOW,
    LATE,
    MONTHS,
    RESONANT,
    STARTS,
    Reading,
    best_reading,
    claim_name,
    place,
)
from reproductions.gabrick2024.experiments.band_sections import SNAPSHOT, campaign
from reproductions.gabrick2024.experiments.bands import BANDS, PLANE_OF, XI_MAX, Band
from reproductions.gabrick2024.model import FLOOR
from sircore import orbit

_SHORT = SNAPSHOT[1] - SNAPSHOT[0] + 1
_AXES = ("cell", "start")


@dataclass(frozen=True)
class Window:
    """The points recorded up to a reading's year: over `years`, or else over a whole period."""

    reading: Reading
    years: int | None = None
    every_campaign: bool = False

    def label(self, band: Band) -> str:
        label, last = self.reading.label(band), self.reading.year
        if self.years == 1:
            return f"{label} alone"
        if self.years:
            return label.replace(f"year {last}", f"years {last - self.years + 1}-{last}")
        return f"every T_v, {label}" if self.every_campaign else label


def _windows(band: Band, also: Sequence[Window]) -> dict[str, Window]:
    short = [Window(reading, _SHORT) for reading in (best_reading(band), LATE)]
    whole = [Window(reading) for reading in (EARLY, MONTHS, RESONANT)]
    every = [*short, *also, *whole, Window(EARLY, every_campaign=True)]
    return {window.label(band): window for window in every}


@shared
def _points(run: Run, band: Band, xi: tuple[float, ...], window: Window) -> np.ndarray:
    """i as (xi, start, point), highest point first."""
    omega_v = window.reading.omega_v(band)
    every = 2 * np.pi / omega_v if window.every_campaign else 1.0
    # The orbits of the shortest common cycles take two of them to repeat.
    years = window.years or band.years * (2 if band.years < 5 else 1)
    count, last = round(years / every), round(window.reading.year / every)
    # Only the short windows come near enough to the printed digits to need the finer step.
    dt = FINE_FLOW.dt if window.years else FLOW.dt
    # The starts merge in a calm spell; this keeps them apart for the irregular one that follows.
    apart = xr.DataArray(np.add.outer(xi, np.linspace(0, 1e-10, len(STARTS))), dims=_AXES)
    section = orbit(
        FLOW.with_step(every / round(every / dt)),
        STARTS,
        transient=(last - count + 1) * every,
        duration=(count - 1) * every,
        every=every,
        params=campaign(run, PLANE_OF[band.name], omega_v=[omega_v], xi=apart),
    )["i"].squeeze("omega_v")
    return -np.sort(-section.transpose(*_AXES, "time").values)


def _ranked(*ranks: int) -> Callable[[np.ndarray], np.ndarray]:
    """The points of these ranks at each xi, from the middle start; NaN if there are too few."""

    def pick(points: np.ndarray) -> np.ndarray:
        padded = np.pad(points, [(0, 0), (0, 0), (0, max(ranks))], constant_values=np.nan)
        return np.median(padded[..., list(ranks)], axis=1).ravel()

    return pick


def _highest(points: np.ndarray) -> np.ndarray:
    """The top branch that a diagram would show: the starts may end on several attractors."""
    return np.quantile(points[..., 0], 0.85, axis=1, method="lower")


def _lowest_seen(points: np.ndarray) -> np.ndarray:
    """The lowest point above the paper's floor, or 0 if none is above it."""
    lowest = np.where(points > FLOOR, points, np.inf).min(axis=-1)
    return np.median(np.where(np.isinf(lowest), 0, lowest), axis=1)


def _tolerance(printed: Sequence[str]) -> Tolerance:
    """The section cuts off its T_v, so it may cut off these; a lone digit is taken as rounded."""
    each = [digits(text, truncated=len(Decimal(text).as_tuple().digits) > 1) for text in printed]
    widest = max(each, key=lambda tolerance: tolerance.value)
    aside = " (of the value with fewest decimals)" * (len(set(each)) > 1)
    return Tolerance(widest.value, widest.reason + aside)


def _amplitude(
    name: str,
    topic: str,
    what: str,
    printed: Sequence[str],
    xi: Sequence[float],
    expected: Expected,
    pick: Callable[[np.ndarray], Any] = _highest,
    also: Sequence[Window] = (),
) -> Claim:
    """`also` adds a window in which the drifting section passes the printed value."""
    band = BANDS[name]

    def measure(run: Run) -> Measured:
        found = {
            label: np.squeeze(pick(_points(run, band, tuple(xi), window)))
            for label, window in _windows(band, also).items()
        }
        low, high = (shown(plain(end.reduce(list(found.values())))) for end in (np.fmin, np.fmax))
        detail = f"The readings range from {low} to {high}."
        if also:
            detail += " The second is chosen to show that the drifting section can give the value."
        return Measured(readings=found, detail=detail)

    values = [float(text) for text in printed]
    return Claim(
        claim_name(band, topic),
        place(band),
        f"Band {name} (ω_v = {band.omega_v}): {what}.",
        values if len(values) > 1 else values[0],
        _tolerance(printed),
        measure,
        expected,
    )


def _years_to(year: int, years: int = _SHORT) -> list[Window]:
    return [Window(Reading("quoted", year), years)]


def _decay(run: Run) -> Measured:
    band, xi = BANDS["II′"], np.linspace(0.065, 0.07, 26).round(4)
    found = {}
    for window in (Window(LATE, 1), Window(EARLY), Window(RESONANT)):
        highest = _highest(_points(run, band, tuple(xi), window))
        low = (highest > FLOOR) & (highest <= 0.0003)
        found[window.label(band)] = xi[low.argmax()] if low.any() else np.nan
    return Measured(
        readings=found,
        detail="The point of a single year falls so low; the highest of a period does not.",
    )


# Pinned values are wider where a reading is chaotic, or may end on another attractor.
CLAIMS = [
    _amplitude(
        "I", "amplitude", "i in the section at ξ = 0.1", ["0.0056"], [XI_MAX],
        undetermined(0.005496, 0.005605, 0.004127, 0.00424, 0.00424, 0, within=1e-5),
        also=_years_to(1535),
    ),
    _amplitude(
        "III", "amplitudes", "the two highest values of i in the section at ξ = 0.1",
        ["0.006842", "0.0016"], [XI_MAX],
        undetermined(
            [0.0068, 0.0016], [0.0044, 0.0004], [0.0036, 0.0014], [0.0036, 0.0014],
            [0.0054, 0.0005], [0.0001, 0], within=0.004,
        ),
        _ranked(0, 1),
    ),
    _amplitude(
        "III", "trough", "the third highest value of i in the section at ξ = 0.1",
        ["0.000009"], [XI_MAX],
        undetermined(9e-6, 4.6e-5, 1.4e-5, 1.4e-5, 5e-5, None, within=1e-4), _ranked(2),
    ),
    _amplitude(
        "IV", "amplitude", "the highest value of i in the section at ξ = 0.1",
        ["0.006025"], [XI_MAX],
        undetermined(0.006029, 0.006025, 0.005937, 0.006172, 0.006172, 0.006548),
        _ranked(0), _years_to(1504),
    ),
    _amplitude(
        "IV", "trough", "the lowest value of i above 1e-6 in the section at ξ = 0.1",
        ["0.000002"], [XI_MAX],
        undetermined(1.68e-6, 1.74e-6, 1.7e-6, 1.7e-6, 1.39e-6, within=2e-8), _lowest_seen,
    ),
    _amplitude(
        "I′", "amplitude", "the least value to which the highest point of the section falls as ξ "
        "grows", ["0.016"], np.linspace(0.08, 0.09, 6).tolist(),
        undetermined(0.0171, 0.0168, 0.0497, 0.05, 0.0451, 0.0109),
        lambda points: _highest(points).min(), _years_to(1518),
    ),
    _amplitude(
        "II′", "amplitudes", "the highest value of i in the section at ξ = 0.061 and 0.065",
        ["0.008", "0.037"], [0.061, 0.065],
        undetermined(
            [0.0107, 0.0368], [0.0079, 0.0368], [0.063, 0.0636], [0.0615, 0.0637],
            [0.0583, 0.0527], [0.0002, 0.0001], within=0.035,
        ),
        also=_years_to(1500, 1),
    ),
    Claim(
        "band-9-ii-decay",
        place(BANDS["II′"]),
        "Band II′ (ω_v = 0.609): the ξ at which i in the section has fallen to 0.0003.",
        Between(0.065, 0.07),
        exact("a printed range"),
        _decay,
        undetermined(0.0666, None, None, within=0.001),
    ),
    _amplitude(
        "IV′", "amplitudes", "the highest value of i in the section at ξ = 0.0894 and 0.1",
        ["0.023", "0.027"], [0.0894, XI_MAX],
        undetermined(
            [0.0239, 0.0276], [0.072, 0.0483], [0.0605, 0.0375], [0.0723, 0.0481], [0, 0.0001],
            within=0.003,
        ),
    ),
    _amplitude(
        "VII′", "amplitude", "the highest value of i in the section at ξ = 0.1",
        ["0.04"], [XI_MAX], undetermined(0.0427, 0.052, 0.0446, 0.0446, 0.007, within=0.008),
    ),
    _amplitude(
        "I″", "peak-amplitude", "i in the section at ξ = 0.025", ["0.062"], [0.025],
        undetermined(0.0625, 0.0234, 0.0244, 0.0173, 0),
    ),
    _amplitude(
        "I″", "amplitude", "i in the section at ξ = 0.1", ["0.001"], [XI_MAX],
        undetermined(0, 0.0459, 0.0645, 0.00147, 0),
    ),
    _amplitude(
        "II″", "amplitude", "i in the section at ξ = 0.1", ["0.095"], [XI_MAX],
        undetermined(0.0945, 0.1036, 0.1037, 0.044, 0),
    ),
]  # fmt: skip
