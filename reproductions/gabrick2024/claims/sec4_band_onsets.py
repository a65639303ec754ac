"""Sec. IV A-C: the values of xi at which the bands begin, bifurcate and end."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    corrected,
    reproduced,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims import band_measures
from reproductions.gabrick2024.claims.band_measures import MARKS, section_claim, with_correction
from reproductions.gabrick2024.experiments import bands
from reproductions.gabrick2024.experiments.bands import AROUND_RECORD, REACH, longest_interval
from reproductions.gabrick2024.model import FLOOR

_JUMP_STEP = 0.00005
# A test of the period n at each xi, which is in common cycles of season and campaign.
_Condition = Callable[[np.ndarray], np.ndarray]


def _first_xi(holds: _Condition) -> band_measures.BandMeasure:
    return with_correction(
        lambda run, band: longest_interval(holds(bands.periods_along(run, band)))[0]
    )


def _last_xi(holds: _Condition) -> band_measures.BandMeasure:
    return with_correction(
        lambda run, band: longest_interval(holds(bands.periods_along(run, band)))[1]
    )


def _doubled_after_single(period: np.ndarray) -> np.ndarray:
    single, _ = longest_interval(period == 1)
    return (period == 2) & ((np.inf if single is None else single) < bands.XI)


def _regular_range(run: Run, band: printed.Band) -> bands.Interval:
    """The range of xi with a negative exponent: band II′ drifts too fast to repeat."""
    return longest_interval(bands.exponents_along(run, band) < 0)


def _blurred_onset(run: Run, band: printed.Band) -> Measured:
    periods = bands.periods_along(run, band)
    early, late = bands.onset(periods, share=1 / 3), bands.onset(periods)
    return Measured(
        readings={"a third of the runs periodic": early, "four fifths periodic": late},
        detail="Irregular spells all along the band blur its onset.",
    )


def _bubble(run: Run, band: printed.Band) -> Measured:
    """The doublings in band III′, whose attractors are told apart by their years of outbreak."""
    xi = np.linspace(0.024, 0.042, 37).round(4)
    section = bands.nearby_runs(run, band, xi, runs=32, dt=bands.FLOW.dt, **AROUND_RECORD)
    periods = bands.cycles(section, band)
    outbreaks = section[..., REACH : REACH + band.years] > FLOOR
    kinds = outbreaks @ 2 ** np.arange(band.years)
    doubled = [((kinds == kind) & (periods == 2)).any(axis=1) for kind in np.unique(kinds[0])]
    found = sorted(float(xi[where.argmax()]) for where in doubled if where.any())
    return Measured(
        readings={f"attractor {k + 1}": value for k, value in enumerate(found or [None])},
        detail="These attractors coexist, and which one a run reaches varies with ξ.",
    )


def _jump(run: Run, band: printed.Band) -> Measured:
    """Where the one outbreak in the record of band IV′ jumps between its two heights."""
    step = _JUMP_STEP
    xi = (0.088 + step * np.arange(37)).round(5)
    section = bands.nearby_runs(run, band, xi, runs=16, dt=0.002, spread=step / 2, **AROUND_RECORD)
    height = section[..., REACH - bands.IN_RECORD["duration"] : REACH + 1].max(axis=-1)
    upper = height > np.sqrt(np.median(height[0]) * np.median(height[-1]))
    doubled = ~upper & (bands.cycles(section, band) == 2)
    gone = np.logical_and.accumulate(upper.mean(axis=1)[::-1] > 0.8)[::-1]
    events = (upper.any(axis=1), doubled.any(axis=1), gone)
    found = [float(xi[event.argmax()]) if event.any() else None for event in events]
    return Measured(
        found,
        detail="Two attractors coexist: the second appears, and then the first doubles its period "
        "and vanishes.",
    )


def _edge_claim(
    name: str, *, band: str, edge: str, event: str, briefly: str = "", **fields: Any
) -> Claim:
    """The claim on a printed xi, which `edge` names: a band's "onset", a change, or its "end".

    Its row names the event `briefly`, or else by that edge. Where the band has a corrected
    frequency, its edges served to fit that digit.
    """
    xi = printed.BANDS[band].edges[edge]
    return section_claim(
        name, band=band, printed=xi, tolerance=band_measures.xi_tolerance(xi), unit="per year",
        statement=f"{printed.BANDS[band].label}: the campaign's amplitude ξ at which {event}.",
        served_to_infer=printed.BANDS[band].corrected is not None,
        series=MARKS, row={"Band": band, "Event": briefly or edge}, **fields,
    )  # fmt: skip


_onset_claim = functools.partial(
    _edge_claim,
    edge="onset",
    event="chaos gives way to a periodic orbit",
    measure=with_correction(lambda run, band: bands.onset(bands.periods_along(run, band))),
)

CLAIMS = [
    _onset_claim("band-8-i-onset", band="I", expected=reproduced()),
    _onset_claim("band-8-ii-onset", band="II",
                 expected=corrected(as_printed=0.031, value=0.0275, within=0.002)),
    _edge_claim("band-8-ii-first-doubling", band="II", edge="first doubling",
                event="the period doubles", measure=_first_xi(lambda n: n == 2),
                expected=corrected(as_printed=0.0614, value=0.0442, within=0.001)),
    _edge_claim("band-8-ii-second-doubling", band="II", edge="second doubling",
                event="the period doubles a second time", measure=_first_xi(lambda n: n == 4),
                expected=corrected(as_printed=None, value=0.055, within=0.001)),
    _edge_claim("band-8-ii-third-doubling", band="II", edge="third doubling",
                event="the twice doubled orbit ends", measure=_last_xi(lambda n: n == 4),
                briefly="twice doubled orbit ends",
                expected=corrected(as_printed=None, value=0.0598, within=0.001)),
    _onset_claim("band-8-iii-onset", band="III",
                 expected=corrected(as_printed=0.0915, value=0.0578, within=0.003)),
    _edge_claim("band-8-iii-halving", band="III", edge="halving",
                measure=_first_xi(lambda n: n == 2),
                event="five branches become three, as the period halves",
                briefly="halving, to three branches from five",
                expected=corrected(as_printed=None, value=0.0676, within=0.001)),
    _onset_claim("band-8-iv-onset", band="IV", expected=reproduced()),
    _onset_claim("band-9-i-onset", band="I′", expected=reproduced(0.0662, within=0.004)),
    _onset_claim(
        "band-9-ii-onset", band="II′", expected=reproduced(),
        measure=lambda run, band: _regular_range(run, band)[0],
        event="the Lyapunov exponent turns negative (this orbit drifts too fast to repeat)",
        briefly="onset: Lyapunov exponent turns negative",
    ),
    _edge_claim("band-9-ii-end", band="II′", edge="end",
                event="the Lyapunov exponent turns positive again",
                briefly="end: exponent turns positive",
                measure=lambda run, band: _regular_range(run, band)[1],
                expected=reproduced(0.0704, within=0.003)),
    _onset_claim("band-9-iii-onset", band="III′", expected=reproduced(0.0114, within=0.003)),
    _edge_claim("band-9-iii-bubble-opens", band="III′", edge="bubble opens",
                event="the period doubles", briefly="doubling", measure=_bubble,
                expected=undetermined(0.026, 0.0325, 0.038, within=0.002)),
    _edge_claim("band-9-iii-bubble-closes", band="III′", edge="bubble closes",
                event="the doubled periods end", briefly="doubled periods end",
                measure=_last_xi(lambda n: n > 1), expected=reproduced()),
    _onset_claim("band-9-iv-onset", band="IV′", expected=reproduced()),
    section_claim(
        "band-9-iv-jump", band="IV′",
        statement="Band IV′ (ω_v = 1.122): the campaign's amplitudes ξ at which the yearly "
        "section gains a second branch, gains a third, and returns to one.",
        printed=[0.0885, 0.0887, printed.BANDS["IV′"].changes["jump"]], unit="per year",
        tolerance=band_measures.digits_plus("0.0001", more=_JUMP_STEP, why="the step of our grid"),
        measure=_jump, expected=reproduced(),
        series=MARKS, row={"Band": "IV′", "Event": "two branches, then three, then one"},
    ),
    _onset_claim("band-9-v-onset", band="V′", expected=reproduced()),
    _onset_claim("band-9-vi-onset", band="VI′", measure=_blurred_onset,
                 expected=undetermined(0.0545, 0.073, relative=0.2)),
    _edge_claim("band-9-vi-doubling", band="VI′", edge="doubling", event="the period doubles",
                measure=_first_xi(_doubled_after_single), expected=reproduced()),
    _onset_claim("band-9-vii-onset", band="VII′", expected=reproduced()),
    _edge_claim("band-9-vii-first-halving", band="VII′", edge="first halving",
                event="five branches become three, as the period halves",
                briefly="halving, to three branches from five",
                measure=_first_xi(lambda n: n == 4), expected=reproduced()),
    _edge_claim("band-9-vii-second-halving", band="VII′", edge="second halving",
                event="three branches become two, as the period halves again",
                briefly="halving, to two",
                measure=_first_xi(lambda n: n == 2), expected=reproduced()),
    _onset_claim("band-10-i-onset", band="I″", expected=reproduced(0.022, within=0.004)),
    _onset_claim("band-10-ii-onset", band="II″", expected=reproduced(0.0726, within=0.002)),
]  # fmt: skip
