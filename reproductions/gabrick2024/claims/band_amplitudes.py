"""Sec. IV A-C: the values of i that the paper quotes from its stroboscopic sections."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from reproductions.audit import (
    Between,
    Claim,
    Expected,
    Measured,
    Run,
    Tolerance,
    corrected,
    digits,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024.claims.band_lines import VISIBLE, place, with_correction
from reproductions.gabrick2024.experiments.band_lines import IN_RECORD
from reproductions.gabrick2024.experiments.band_sections import nearby_runs
from reproductions.gabrick2024.experiments.band_years import RECORDED_YEARS, SHARE_OF_RUNS
from reproductions.gabrick2024.experiments.bands import BANDS, ONE_STEP, XI_MAX, Band
from reproductions.gabrick2024.model import FLOOR, PAPER_STEP

# Points that differ by less than this share lie on one branch.
_SAME_BRANCH = 0.1


@shared
def _points(run: Run, band: Band, omega_v: float, xi: tuple[float, ...]) -> np.ndarray:
    """The record as (xi, run, year). At the paper's step, as the step can decide the attractor."""
    return nearby_runs(run, band, omega_v, xi, runs=64, dt=PAPER_STEP, **IN_RECORD)


def branches(points: np.ndarray) -> list[float]:
    """The levels above the floor that enough runs of a record (run, year) show, highest first."""
    found: list[float] = []
    for top in np.sort(points[points > FLOOR])[::-1]:
        on_branch = (points <= top) & (points > (1 - _SAME_BRANCH) * top)
        is_new = not found or top < (1 - _SAME_BRANCH) * found[-1]
        if is_new and on_branch.any(axis=1).mean() >= SHARE_OF_RUNS:
            found.append(float(np.median(points[on_branch])))
    return found


def _ranked(*ranks: int) -> Callable[[np.ndarray], list[float]]:
    """The branches of these ranks at each xi, 0 being the highest; NaN where there is none."""

    def pick(points: np.ndarray) -> list[float]:
        return [
            levels[rank] if -len(levels) <= rank < len(levels) else np.nan
            for levels in map(branches, points)
            for rank in ranks
        ]

    return pick


_highest = _ranked(0)


def _line_at_zero(points: np.ndarray) -> float:
    """The middle of the points above the floor that a linear axis merges into one low line."""
    return float(np.median(points[(points > FLOOR) & (points < VISIBLE * points.max())]))


def i_tolerance(*printed: str) -> Tolerance:
    """Of several values, the one that allows most decides."""
    allowed = max(digits(text, truncated=True).value + ONE_STEP * float(text) for text in printed)
    return Tolerance(
        allowed,
        "one unit of the last printed digit, as the section cuts some values off, plus the "
        f"{ONE_STEP:.0%} by which i moves in one step of the paper's integrator",
    )


def _amplitude_claim(
    name: str,
    *,
    band: str,
    what: str,
    printed: Sequence[str],
    expected: Expected,
    xi: Sequence[float] = (XI_MAX,),
    pick: Callable[[np.ndarray], Any] = _highest,
    served_to_infer: bool = True,
    detail: str = "",
) -> Claim:
    subject = BANDS[band]

    def measure(run: Run) -> Measured:
        def value_at(omega_v: float) -> np.ndarray:
            return np.squeeze(pick(_points(run, subject, omega_v, tuple(xi))))

        return with_correction(subject, value_at, detail)

    values = [float(text) for text in printed]
    return Claim(
        name=name,
        where=place(subject),
        statement=f"Band {band} (ω_v = {subject.omega_v}), in the yearly section: {what}.",
        printed=values if len(values) > 1 else values[0],
        tolerance=i_tolerance(*printed),
        measure=measure,
        expected=expected,
        under=RECORDED_YEARS,
        served_to_infer=served_to_infer,
    )


def _decay(run: Run) -> Measured:
    band, xi = BANDS["II′"], np.linspace(0.062, 0.074, 25).round(4)
    last_year = _points(run, band, band.omega_v, tuple(xi))[..., -1]
    fallen = ((last_year > FLOOR) & (last_year <= 0.0003)).mean(axis=1) >= SHARE_OF_RUNS
    return Measured(
        xi[fallen.argmax()] if fallen.any() else np.nan,
        detail="The outbreak does not shrink. It moves away from the turn of the year, when the "
        "section is taken.",
    )


def _low_branch(run: Run) -> Measured:
    band, xi = BANDS["VII′"], (0.091, XI_MAX)
    points = _points(run, band, band.omega_v, xi)
    return Measured(
        readings={f"at ξ = {x}": _line_at_zero(each) for x, each in zip(xi, points, strict=True)},
        detail="The text gives one value for all ξ above 0.06, and has two branches from 0.091 to "
        "0.1. The low one rises there, by less than a linear axis shows.",
    )


CLAIMS = [
    _amplitude_claim(
        "band-8-i-amplitude", band="I", what="i at ξ = 0.1", printed=["0.0056"],
        expected=reproduced(0.00551, relative=0.01),
    ),
    _amplitude_claim(
        "band-8-iii-amplitudes", band="III", printed=["0.006842", "0.0016"], pick=_ranked(0, 1),
        what="i on the two highest branches at ξ = 0.1",
        expected=corrected([0.0048, 0.004], [0.0068, 0.00162], relative=0.03),
    ),
    _amplitude_claim(
        "band-8-iii-trough", band="III", printed=["0.000009"], pick=_ranked(2),
        what="i on the third highest branch at ξ = 0.1",
        expected=corrected(0.00048, 9e-6, relative=0.05),
    ),
    _amplitude_claim(
        "band-8-iv-amplitude", band="IV", printed=["0.006025"],
        what="i on the highest branch at ξ = 0.1",
        expected=reproduced(0.006027, relative=0.01),
    ),
    _amplitude_claim(
        "band-8-iv-trough", band="IV", printed=["0.000002"], pick=_ranked(-1),
        what="i on the lowest branch above 1e-6 at ξ = 0.1",
        expected=reproduced(1.68e-6, relative=0.02),
    ),
    _amplitude_claim(
        "band-9-i-amplitude", band="I′", printed=["0.016"], served_to_infer=False,
        what="the least i to which the highest branch falls inside the band",
        xi=np.linspace(0.072, XI_MAX, 15).tolist(), pick=lambda points: np.min(_highest(points)),
        expected=reproduced(0.0171, relative=0.02),
    ),
    _amplitude_claim(
        "band-9-ii-amplitudes", band="II′", printed=["0.008", "0.037"], xi=[0.061, 0.065],
        what="i in the last recorded year at ξ = 0.061 and 0.065",
        pick=lambda points: _highest(points[..., -1:]),
        detail="A coexisting attractor, which the text does not mention, has its outbreak earlier.",
        expected=reproduced([0.0079, 0.036], relative=0.05),
    ),
    Claim(
        name="band-9-ii-decay",
        where=place(BANDS["II′"]),
        statement="Band II′ (ω_v = 0.609): the campaign's amplitude ξ at which its branch in the "
        "yearly section has fallen to i = 0.0003.",
        printed=Between(0.065, 0.07),
        tolerance=exact("a printed range"),
        measure=_decay,
        expected=reproduced(0.067, within=0.001),
        unit="per year",
        under=RECORDED_YEARS,
    ),
    _amplitude_claim(
        "band-9-iv-amplitudes", band="IV′", printed=["0.023", "0.027"], xi=[0.0894, XI_MAX],
        what="i on the highest branch at ξ = 0.0894 and 0.1",
        expected=reproduced([0.0239, 0.0276], relative=0.02),
    ),
    _amplitude_claim(
        "band-9-vii-amplitude", band="VII′", printed=["0.04"], served_to_infer=False,
        what="i on the highest branch at ξ = 0.1",
        expected=reproduced(0.0428, relative=0.02),
    ),
    Claim(
        name="band-9-vii-low-branch",
        where=place(BANDS["VII′"]),
        statement="Band VII′ (ω_v = 1.571), in the yearly section: i on the low branch.",
        printed=0.0004,
        tolerance=i_tolerance("0.0004"),
        measure=_low_branch,
        expected=undetermined(0.00045, 0.00077, relative=0.15),
        under=RECORDED_YEARS,
    ),
    _amplitude_claim(
        "band-10-i-peak-amplitude", band="I″", printed=["0.062"], xi=[0.025],
        what="i on the highest branch at ξ = 0.025",
        expected=reproduced(0.0624, relative=0.02),
    ),
    _amplitude_claim(
        "band-10-i-amplitude", band="I″", printed=["0.001"],
        what="i on the highest branch at ξ = 0.1",
        detail="Other runs end on coexisting attractors, whose points lie lower.",
        expected=reproduced(0.00158, relative=0.03),
    ),
    _amplitude_claim(
        "band-10-ii-amplitude", band="II″", printed=["0.095"],
        what="i on the highest branch at ξ = 0.1",
        expected=reproduced(0.0945, relative=0.01),
    ),
]  # fmt: skip
