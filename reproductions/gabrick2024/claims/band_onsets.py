"""Sec. IV A-C: the values of xi at which the bands begin, bifurcate and end."""

from collections.abc import Callable, Sequence

import numpy as np

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    Tolerance,
    digits,
    reproduced,
    undetermined,
)
from reproductions.audit.pins import Expected
from reproductions.audit.values import shown
from reproductions.gabrick2024.claims.band_readings import (
    CARRIED,
    EARLY,
    FINE_FLOW,
    FLOW,
    LATE,
    MONTHS,
    OTHERS,
    RESONANT,
    STARTS,
    XI,
    Reading,
    claim_name,
    periods_along,
    place,
    readings_of,
    stretch,
    yearly,
)
from reproductions.gabrick2024.experiments.band_sections import campaign, cycles
from reproductions.gabrick2024.experiments.bands import BANDS, MEDIUM
from reproductions.gabrick2024.model import FLOOR
from sircore import portable

# From the periods along XI, in common cycles, to one value of xi.
Landmark = Callable[[np.ndarray], float]

SPREAD = 0.002
# Now and then a long transient moves the end of a stretch by several times SPREAD.
_PINNED = 0.01


def _begins(count: int) -> Landmark:
    return lambda periods: stretch(periods == count)[0]


def _onset(periods: np.ndarray) -> float:
    return stretch(periods > 0)[0]


def _late_doubling(periods: np.ndarray) -> float:
    """The xi above 0.07 that best parts the cells of one cycle from those of two."""
    xi, periods = XI[XI >= 0.07], periods[XI >= 0.07]
    misplaced = np.cumsum(periods == 2) - np.cumsum(periods == 1)
    split = int(misplaced.argmin())
    return float(xi[split + 1]) if (periods[split:] == 2).sum() >= 8 else np.nan


def _tolerance(printed: float) -> Tolerance:
    rounding = digits(str(printed))
    reason = f"{rounding.reason}, plus the {SPREAD} by which an onset moves between nearby starts"
    return Tolerance(rounding.value + SPREAD, reason)


def _landmark(
    name: str,
    topic: str,
    event: str,
    printed: float,
    find: Landmark,
    expected: Expected,
    others: Sequence[Reading] = OTHERS,
    remark: str = "",
) -> Claim:
    band = BANDS[name]

    def measure(run: Run) -> Measured:
        found = {
            label: find(periods_along(run, band, reading))
            for label, reading in readings_of(band, others).items()
        }
        values = np.array([value for value in found.values() if np.isfinite(value)])
        detail = f"It occurs under {len(values)} of the {len(found)} readings"
        if len(values):
            detail += f", at ξ from {values.min():g} to {values.max():g}"
        return Measured(readings=found, detail=f"{detail}. {remark}".rstrip())

    return Claim(
        claim_name(band, topic),
        place(band),
        f"Band {name} (ω_v = {band.omega_v}): the ξ at which {event}.",
        printed,
        _tolerance(printed),
        measure,
        expected,
    )


def _pinned(*values: float | None) -> Expected:
    return undetermined(*values, within=_PINNED)


def _start(
    name: str, expected: Expected, find: Landmark = _onset, others: Sequence[Reading] = OTHERS
) -> Claim:
    event = "the section turns from chaotic to periodic"
    return _landmark(name, "onset", event, BANDS[name].onset, find, expected, others)


def _bubble(run: Run) -> Measured:
    """Attractors coexist in band III′, told apart by the years of the cycle that have outbreaks."""
    band, xi = BANDS["III′"], XI[(XI >= 0.024) & (XI <= 0.042)]
    starts = [
        (s, i, i) for s in np.linspace(0.2, 0.8, 8) for i in portable.geomspace(1e-8, 1e-2, 4)
    ]
    params = campaign(run, MEDIUM, omega_v=band.omega_v, xi=xi)
    section = yearly(params, LATE, FLOW, starts).transpose("xi", "start", "time")
    periods = cycles(section.values, band)
    outbreaks = section.sel(time=slice(1, band.years)).values > FLOOR
    kinds = outbreaks @ 2 ** np.arange(band.years)
    doubled = [((kinds == kind) & (periods == 2)).any(axis=1) for kind in np.unique(kinds[0])]
    found = sorted(float(xi[where.argmax()]) for where in doubled if where.any())
    return Measured(
        readings={f"attractor {k + 1}": value for k, value in enumerate(found or [np.nan])},
        detail=f"In year {LATE.year}, {len(found)} coexisting attractors double at different ξ. "
        "Which of them a run reaches changes from one ξ to the next.",
    )


def _jump(run: Run) -> Measured:
    """The year-1500 section of band IV′ shows one of its outbreaks, at one of two heights."""
    band, xi = BANDS["IV′"], np.arange(880, 898.1, 0.5) / 10_000
    params = campaign(run, MEDIUM, omega_v=band.omega_v, xi=xi)
    section = yearly(params, LATE, FINE_FLOW, STARTS[::2]).transpose("xi", "start", "time")
    height = section.sel(time=slice(-3, 0)).max("time").values
    upper = height > np.sqrt(np.median(height[0]) * np.median(height[-1]))
    doubled = ~upper & (cycles(section.values, band) == 2)
    gone = np.logical_and.accumulate(upper.mean(axis=1)[::-1] > 0.8)[::-1]
    events = (upper.any(axis=1), doubled.any(axis=1), gone)
    found = [float(xi[event.argmax()]) if event.any() else np.nan for event in events]
    return Measured(
        found,
        detail=f"The levels belong to two coexisting attractors. The second appears at "
        f"ξ = {shown(found[0])}; the first doubles its period at {shown(found[1])} and is gone "
        f"at {shown(found[2])}.",
    )


# Where a claim lists its own readings, those left out give no repeatable value.
CLAIMS = [
    _start("I", _pinned(0.076, 0.072, 0.076, 0.076, 0.076)),
    _start("II", _pinned(0.028, 0.031, 0.031, 0.0315, 0.029, 0.028)),
    _landmark(
        "II", "first-doubling", "the period doubles", 0.042, _begins(2),
        _pinned(0.0445, 0.0615, 0.0585, 0.0435, 0.034, 0.0345),
    ),
    _landmark(
        "II", "second-doubling", "the period doubles a second time", 0.055, _begins(4),
        _pinned(0.055, None, None, 0.055, 0.057), (LATE, EARLY, MONTHS, CARRIED),
    ),
    _landmark(
        "II", "third-doubling", "the twice doubled orbit ends", 0.06,
        lambda periods: stretch(periods == 4)[1],
        _pinned(0.059, None, None, 0.057, 0.0585), (LATE, EARLY, MONTHS, CARRIED),
    ),
    _start("III", _pinned(0.058, 0.09, 0.058, 0.058, None, None)),
    _landmark(
        "III", "halving", "five branches become three, as the period halves", 0.067, _begins(2),
        _pinned(0.0675, None, 0.0725, 0.072, None, None),
    ),
    _start("IV", _pinned(0.039, 0.0425, 0.039, 0.039, 0.039)),
    _landmark(
        "I′", "onset", "the section turns from chaotic to periodic in one cycle", 0.07, _begins(1),
        _pinned(0.0715, 0.071, 0.071, 0.0585, 0.0585),
    ),
    _start("II′", _pinned(None, None, 0.067, 0.0575, 0.0575)),
    _landmark(
        "II′", "end", "the periodic section ends", 0.07, lambda periods: stretch(periods > 0)[1],
        _pinned(None, None, 0.068, 0.0745, 0.07),
    ),
    _start("III′", reproduced()),
    Claim(
        "band-9-iii-bubble-opens",
        place(BANDS["III′"]),
        "Band III′ (ω_v = 0.698): the ξ at which the period doubles.",
        0.031,
        _tolerance(0.031),
        _bubble,
        undetermined(0.026, 0.0325, 0.038),
    ),
    _landmark(
        "III′", "bubble-closes", "the doubled periods end", 0.053,
        lambda periods: stretch(periods > 1)[1],
        _pinned(0.053, 0.056, 0.053, 0.057), (EARLY, MONTHS, CARRIED),
    ),
    _start("IV′", _pinned(0.0855, 0.0865, 0.09, 0.086, 0.086)),
    Claim(
        "band-9-iv-jump",
        place(BANDS["IV′"]),
        "Band IV′ (ω_v = 1.122): the ξ at which the section gains a second level, gains a third, "
        "and returns to one, in years 1497-1500.",
        [0.0885, 0.0887, 0.0894],
        Tolerance(1e-4, "half a unit of the last printed digit, plus the step of our grid in ξ"),
        _jump,
        reproduced(),
    ),
    # Irregular spells catch this band at about every other xi.
    _start("V′", reproduced(), lambda periods: stretch(periods > 0, gap_cost=0.5)[0]),
    _start("VI′", _pinned(0.057, 0.076, None, 0.0525, 0.048)),
    _landmark(
        "VI′", "doubling", "the period doubles", 0.084, _late_doubling,
        _pinned(0.082, 0.084, None, None),
        (Reading("quoted", 1509), EARLY, CARRIED),
        "The second, one cycle later, is chosen to show that the drifting section can give it.",
    ),
    _start("VII′", _pinned(0.0825, 0.091, None, None, 0.097)),
    _landmark(
        "VII′", "first-halving", "five branches become three, as the period halves", 0.083,
        _begins(4), _pinned(0.0845, 0.0945, None, None, 0.099),
    ),
    _landmark(
        "VII′", "second-halving", "three branches become two, as the period halves again", 0.091,
        _begins(2), _pinned(0.092, None, None, None, None),
    ),
    _start("I″", _pinned(0.022, 0.0335, 0.037, 0.017, 0.016)),
    _start("II″", _pinned(0.072, 0.054, 0.055, 0.052), others=(EARLY, RESONANT, CARRIED)),
]  # fmt: skip
