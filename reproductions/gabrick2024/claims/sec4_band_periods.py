"""Sec. IV A-C: the periods in the bands.

The paper does not say how it counts a period, and no one rule gives all of its counts: in bands
III, IV and VII′ it counts the line of points at zero as a branch, and elsewhere it does not.
"""

import itertools
import statistics

import numpy as np

from reproductions.audit import Claim, Expected, Measured, Run, exact, undetermined
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.band_measures import VISIBLE, section_claim
from reproductions.gabrick2024.experiments import bands

_RULES = (
    "branches seen in the recorded years",
    "those and the line at zero",
    "cycles common to season and campaign",
)


def _usual_counts(run: Run, band: printed.Band, low: float, high: float) -> list[float]:
    """By each of _RULES, the count that most values of xi in a range have."""
    periods = bands.periods_along(run, band.described)
    in_range = (low <= bands.XI) & (high >= bands.XI)
    repeating = periods[in_range & (periods > 0)]
    # A few runs can seem to repeat in a band that does not.
    usual = int(np.bincount(repeating).argmax()) if len(repeating) > in_range.sum() / 4 else 0
    section = bands.line(run, band.described)[in_range & (periods == usual)]
    # From one xi to the next, a doubled orbit is met in any of its cycles, so all are drawn.
    in_cycle = np.arange(min(bands.RECORD[1] - bands.RECORD[0] + 1, band.years))
    years = bands.RECORD[0] + np.add.outer(band.years * np.arange(max(usual, 1)), in_cycle).ravel()
    visible = section.sel(time=years) > VISIBLE * section.max("time")
    branches = statistics.mode(visible.sum("time").values.tolist())
    return [branches, branches + 1, usual or np.nan]


def _period_claim(
    name: str, *, band: str, periods: list[int], first_edge: str = "onset", expected: Expected
) -> Claim:
    """The printed periods are those between successive edges of the band, from `first_edge` on."""
    subject = printed.BANDS[band]
    edges = [xi for xi in subject.edges.values() if xi >= subject.edges[first_edge]]
    ranges = list(itertools.pairwise(edges))[: len(periods)]

    def measure(run: Run, band: printed.Band) -> Measured:
        counts = np.array([_usual_counts(run, band, *ends) for ends in ranges]).T
        years = ", ".join(f"{count * band.years:g}" for count in counts[-1])
        repeats = f"Apart from its drift the orbit repeats after {years} years."
        if np.isnan(counts[-1]).any():
            repeats = "The orbit drifts too fast to repeat."
        if band.corrected:
            repeats += f" It is followed at the corrected ω_v = {band.corrected}."
        return Measured(
            readings=dict(zip(_RULES, counts, strict=True)),
            detail=f"{repeats} The paper does not say how it counts a period.",
        )

    where = ", then from ".join(f"{low} to {high}" for low, high in ranges)
    return section_claim(
        name, band=band, printed=periods, tolerance=exact(), measure=measure, expected=expected,
        statement=f"{subject.label}: the period in the yearly section, for the campaign's "
        f"amplitude ξ from {where}.",
    )  # fmt: skip


CLAIMS = [
    _period_claim("band-8-i-period", band="I", periods=[1], expected=undetermined([1], [2], [1])),
    _period_claim("band-8-ii-period", band="II", periods=[1, 2, 4],
                  expected=undetermined([2, 4, 8], [3, 5, 9], [1, 2, 4])),
    _period_claim("band-8-iii-period", band="III", periods=[5, 3],
                  expected=undetermined([4, 2], [5, 3], [4, 2])),
    _period_claim("band-8-iv-period", band="IV", periods=[2], expected=undetermined([1], [2], [1])),
    _period_claim("band-9-i-period", band="I′", periods=[1], expected=undetermined([1], [2], [1])),
    _period_claim("band-9-ii-period", band="II′", periods=[1],
                  expected=undetermined([1], [2], [None])),
    _period_claim("band-9-iii-period", band="III′", periods=[1, 2, 1],
                  expected=undetermined([1, 2, 1], [2, 3, 2], [1, 2, 1])),
    _period_claim("band-9-iv-period", band="IV′", periods=[1], first_edge="jump",
                  expected=undetermined([1], [2], [1])),
    _period_claim("band-9-v-period", band="V′", periods=[1], expected=undetermined([0], [1], [1])),
    _period_claim("band-9-vi-period", band="VI′", periods=[1, 2],
                  expected=undetermined([1, 2], [2, 3], [1, 2])),
    _period_claim("band-9-vii-period", band="VII′", periods=[5, 3, 2],
                  expected=undetermined([4, 2, 1], [5, 3, 2], [8, 4, 2])),
    _period_claim("band-10-i-period", band="I″", periods=[1], expected=undetermined([1], [2], [1])),
]  # fmt: skip
