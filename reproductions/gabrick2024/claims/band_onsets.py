"""Sec. IV A-C: the values of xi at which the bands begin, bifurcate and end."""

from collections.abc import Callable

import numpy as np

from reproductions.audit import (
    Claim,
    Expected,
    Measured,
    Run,
    Tolerance,
    corrected,
    digits,
    reproduced,
    shown,
    undetermined,
)
from reproductions.gabrick2024.claims.band_lines import place, with_correction
from reproductions.gabrick2024.experiments.band_lines import (
    AROUND_RECORD,
    FLOW,
    NEARLY_ALL,
    RESOLUTION,
    XI,
    periods_along,
    regular_range,
    stretch,
)
from reproductions.gabrick2024.experiments.band_sections import REACH, cycles, nearby_runs
from reproductions.gabrick2024.experiments.band_years import RECORDED_YEARS
from reproductions.gabrick2024.experiments.bands import BANDS, RECORD, Band
from reproductions.gabrick2024.model import FLOOR

# From a band and its frequency to one value of xi.
Landmark = Callable[[Run, Band, float], float]


def xi_tolerance(printed: float) -> Tolerance:
    rounding = digits(str(printed))
    reason = f"{rounding.reason}, plus the {RESOLUTION} by which an onset moves between nearby runs"
    return Tolerance(rounding.value + RESOLUTION, reason)


def _onset(run: Run, band: Band, omega_v: float) -> float:
    return regular_range(run, band, omega_v, NEARLY_ALL)[0]


def _end(run: Run, band: Band, omega_v: float) -> float:
    return regular_range(run, band, omega_v)[1]


def _period_begins(count: int) -> Landmark:
    return lambda run, band, omega_v: stretch(periods_along(run, band, omega_v) == count)[0]


def _period_ends(count: int) -> Landmark:
    return lambda run, band, omega_v: stretch(periods_along(run, band, omega_v) == count)[1]


def _doubling_after_single(run: Run, band: Band, omega_v: float) -> float:
    periods = periods_along(run, band, omega_v)
    return stretch((periods == 2) & (stretch(periods == 1)[0] < XI))[0]


def _doubled_periods_end(run: Run, band: Band, omega_v: float) -> float:
    return stretch(periods_along(run, band, omega_v) > 1)[1]


def _xi_claim(
    name: str,
    *,
    band: str,
    event: str,
    printed: float,
    measure: Callable[[Run], Measured],
    expected: Expected,
) -> Claim:
    return Claim(
        name=name,
        where=place(BANDS[band]),
        statement=f"Band {band} (ω_v = {BANDS[band].omega_v}): the campaign's amplitude ξ at which "
        f"{event}.",
        printed=printed,
        tolerance=xi_tolerance(printed),
        measure=measure,
        expected=expected,
        under=RECORDED_YEARS,
        unit="per year",
    )


def _landmark_claim(
    name: str, *, band: str, event: str, printed: float, find: Landmark, expected: Expected
) -> Claim:
    def measure(run: Run) -> Measured:
        return with_correction(BANDS[band], lambda omega_v: find(run, BANDS[band], omega_v))

    return _xi_claim(
        name, band=band, event=event, printed=printed, measure=measure, expected=expected
    )


def _onset_claim(
    name: str,
    *,
    band: str,
    expected: Expected,
    event: str = "chaos gives way to a periodic orbit",
) -> Claim:
    printed = BANDS[band].onset
    return _landmark_claim(
        name, band=band, event=event, printed=printed, find=_onset, expected=expected
    )


def _blurred_onset(run: Run) -> Measured:
    band = BANDS["VI′"]
    shares = {"a third of the runs periodic": 1 / 3, "four fifths periodic": NEARLY_ALL}
    return Measured(
        readings={
            label: regular_range(run, band, band.omega_v, share)[0]
            for label, share in shares.items()
        },
        detail="Irregular spells catch some runs all along this band, so it has no sharp onset.",
    )


def _bubble(run: Run) -> Measured:
    """Attractors coexist in band III′, told apart by the years of the cycle that have outbreaks."""
    band, xi = BANDS["III′"], np.linspace(0.024, 0.042, 37).round(4)
    section = nearby_runs(run, band, band.omega_v, xi, runs=32, dt=FLOW.dt, **AROUND_RECORD)
    periods = cycles(section, band)
    outbreaks = section[..., REACH : REACH + band.years] > FLOOR
    kinds = outbreaks @ 2 ** np.arange(band.years)
    doubled = [((kinds == kind) & (periods == 2)).any(axis=1) for kind in np.unique(kinds[0])]
    found = sorted(float(xi[where.argmax()]) for where in doubled if where.any())
    return Measured(
        readings={f"attractor {k + 1}": value for k, value in enumerate(found or [np.nan])},
        detail=f"{len(found)} coexisting attractors double at different ξ. Which of them a run "
        "reaches changes from one ξ to the next.",
    )


def _jump(run: Run) -> Measured:
    """The record of band IV′ shows one of its outbreaks, at one of two heights."""
    band, step = BANDS["IV′"], 0.00005
    xi = (0.088 + step * np.arange(37)).round(5)
    section = nearby_runs(
        run, band, band.omega_v, xi, runs=16, dt=0.002, spread=step / 2, **AROUND_RECORD
    )
    height = section[..., REACH - (RECORD[1] - RECORD[0]) : REACH + 1].max(axis=-1)
    upper = height > np.sqrt(np.median(height[0]) * np.median(height[-1]))
    doubled = ~upper & (cycles(section, band) == 2)
    gone = np.logical_and.accumulate(upper.mean(axis=1)[::-1] > 0.8)[::-1]
    events = (upper.any(axis=1), doubled.any(axis=1), gone)
    found = [float(xi[event.argmax()]) if event.any() else np.nan for event in events]
    return Measured(
        found,
        detail=f"The branches belong to two coexisting attractors. The second appears at "
        f"ξ = {shown(found[0])}; the first doubles its period at {shown(found[1])} and is gone "
        f"at {shown(found[2])}.",
    )


CLAIMS = [
    _onset_claim("band-8-i-onset", band="I", expected=reproduced()),
    _onset_claim("band-8-ii-onset", band="II", expected=corrected(0.031, 0.0275, within=0.002)),
    _landmark_claim(
        "band-8-ii-first-doubling", band="II", event="the period doubles", printed=0.042,
        find=_period_begins(2), expected=corrected(0.0614, 0.0442, within=0.001),
    ),
    _landmark_claim(
        "band-8-ii-second-doubling", band="II", event="the period doubles a second time",
        printed=0.055, find=_period_begins(4), expected=corrected(None, 0.055, within=0.001),
    ),
    _landmark_claim(
        "band-8-ii-third-doubling", band="II", event="the twice doubled orbit ends", printed=0.06,
        find=_period_ends(4), expected=corrected(None, 0.0598, within=0.001),
    ),
    _onset_claim("band-8-iii-onset", band="III", expected=corrected(0.0915, 0.0578, within=0.003)),
    _landmark_claim(
        "band-8-iii-halving", band="III", event="five branches become three, as the period halves",
        printed=0.067, find=_period_begins(2), expected=corrected(None, 0.0676, within=0.001),
    ),
    _onset_claim("band-8-iv-onset", band="IV", expected=reproduced()),
    _onset_claim("band-9-i-onset", band="I′", expected=reproduced(0.0662, within=0.004)),
    _onset_claim(
        "band-9-ii-onset", band="II′", expected=reproduced(),
        event="the Lyapunov exponent turns negative (this orbit drifts too fast to repeat)",
    ),
    _landmark_claim(
        "band-9-ii-end", band="II′", event="the Lyapunov exponent turns positive again",
        printed=0.07, find=_end, expected=reproduced(0.0704, within=0.003),
    ),
    _onset_claim("band-9-iii-onset", band="III′", expected=reproduced(0.0114, within=0.003)),
    _xi_claim(
        "band-9-iii-bubble-opens", band="III′", event="the period doubles", printed=0.031,
        measure=_bubble, expected=undetermined(0.026, 0.0325, 0.038, within=0.002),
    ),
    _landmark_claim(
        "band-9-iii-bubble-closes", band="III′", event="the doubled periods end", printed=0.053,
        find=_doubled_periods_end, expected=reproduced(),
    ),
    _onset_claim("band-9-iv-onset", band="IV′", expected=reproduced()),
    Claim(
        name="band-9-iv-jump",
        where=place(BANDS["IV′"]),
        statement="Band IV′ (ω_v = 1.122): the campaign's amplitudes ξ at which the yearly "
        "section gains a second branch, gains a third, and returns to one.",
        printed=[0.0885, 0.0887, 0.0894],
        tolerance=Tolerance(
            1e-4, "half a unit of the last printed digit, plus the step of our grid in ξ"
        ),
        measure=_jump,
        expected=reproduced(),
        under=RECORDED_YEARS,
        unit="per year",
    ),
    _onset_claim("band-9-v-onset", band="V′", expected=reproduced()),
    _xi_claim(
        "band-9-vi-onset", band="VI′", event="chaos gives way to a periodic orbit", printed=0.05,
        measure=_blurred_onset, expected=undetermined(0.0545, 0.073, relative=0.2),
    ),
    _landmark_claim(
        "band-9-vi-doubling", band="VI′", event="the period doubles", printed=0.084,
        find=_doubling_after_single, expected=reproduced(),
    ),
    _onset_claim("band-9-vii-onset", band="VII′", expected=reproduced()),
    _landmark_claim(
        "band-9-vii-first-halving", band="VII′", printed=0.083, find=_period_begins(4),
        event="five branches become three, as the period halves", expected=reproduced(),
    ),
    _landmark_claim(
        "band-9-vii-second-halving", band="VII′", printed=0.091, find=_period_begins(2),
        event="three branches become two, as the period halves again", expected=reproduced(),
    ),
    _onset_claim("band-10-i-onset", band="I″", expected=reproduced(0.022, within=0.004)),
    _onset_claim("band-10-ii-onset", band="II″", expected=reproduced(0.0726, within=0.002)),
]  # fmt: skip
