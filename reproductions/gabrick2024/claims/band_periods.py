"""Sec. IV A-C: the periods in the bands.

The paper does not say how it counts a period, and no one rule gives all of its counts: in bands
III, IV and VII′ it counts the line of points at zero as a branch, and elsewhere it does not.
"""

import itertools
import statistics
from collections.abc import Sequence

import numpy as np

from reproductions.audit import Claim, Expected, Measured, Run, exact, undetermined
from reproductions.gabrick2024.claims.band_lines import VISIBLE, place
from reproductions.gabrick2024.experiments.band_lines import XI, line, periods_along
from reproductions.gabrick2024.experiments.band_years import RECORDED_YEARS
from reproductions.gabrick2024.experiments.bands import BANDS, RECORD, Band

RULES = (
    "branches seen in the recorded years",
    "those and the line at zero",
    "cycles common to season and campaign",
)


def _usual_counts(run: Run, band: Band, low: float, high: float) -> list[float]:
    """By each of RULES, the count that most values of xi in a range have."""
    periods = periods_along(run, band, band.described_at)
    in_range = (low <= XI) & (high >= XI)
    repeating = periods[in_range & (periods > 0)]
    # A few runs can seem to repeat in a band that does not.
    usual = int(np.bincount(repeating).argmax()) if len(repeating) > in_range.sum() / 4 else 0
    section = line(run, band, band.described_at)[in_range & (periods == usual)]
    # From one xi to the next, a doubled orbit is met in any of its cycles, so all are drawn.
    in_cycle = np.arange(min(RECORD[1] - RECORD[0] + 1, band.years))
    years = RECORD[0] + np.add.outer(band.years * np.arange(max(usual, 1)), in_cycle).ravel()
    visible = section.sel(time=years) > VISIBLE * section.max("time")
    branches = statistics.mode(visible.sum("time").values.tolist())
    return [branches, branches + 1, usual or np.nan]


def _period_claim(
    name: str, *, band: str, edges: Sequence[float], printed: list[int], expected: Expected
) -> Claim:
    subject, ranges = BANDS[band], list(itertools.pairwise(edges))

    def measure(run: Run) -> Measured:
        counts = np.array([_usual_counts(run, subject, *ends) for ends in ranges]).T
        years = ", ".join(f"{count * subject.years:g}" for count in counts[-1])
        repeats = f"Apart from its drift the orbit repeats after {years} years."
        if np.isnan(counts[-1]).any():
            repeats = "The orbit drifts too fast to repeat."
        if subject.corrected:
            repeats += f" It is followed at the corrected ω_v = {subject.corrected}."
        return Measured(
            readings=dict(zip(RULES, counts, strict=True)),
            detail=f"{repeats} The paper does not say how it counts a period.",
        )

    where = ", then from ".join(f"{low} to {high}" for low, high in ranges)
    return Claim(
        name=name,
        where=place(subject),
        statement=f"Band {band} (ω_v = {subject.omega_v}): the period in the yearly section, for "
        f"the campaign's amplitude ξ from {where}.",
        printed=printed,
        tolerance=exact(),
        measure=measure,
        expected=expected,
        under=RECORDED_YEARS,
    )


CLAIMS = [
    _period_claim(
        "band-8-i-period", band="I", edges=(0.076, 0.1), printed=[1],
        expected=undetermined([1], [2], [1]),
    ),
    _period_claim(
        "band-8-ii-period", band="II", edges=(0.027, 0.042, 0.055, 0.06), printed=[1, 2, 4],
        expected=undetermined([2, 4, 8], [3, 5, 9], [1, 2, 4]),
    ),
    _period_claim(
        "band-8-iii-period", band="III", edges=(0.056, 0.067, 0.1), printed=[5, 3],
        expected=undetermined([4, 2], [5, 3], [4, 2]),
    ),
    _period_claim(
        "band-8-iv-period", band="IV", edges=(0.039, 0.1), printed=[2],
        expected=undetermined([1], [2], [1]),
    ),
    _period_claim(
        "band-9-i-period", band="I′", edges=(0.07, 0.1), printed=[1],
        expected=undetermined([1], [2], [1]),
    ),
    _period_claim(
        "band-9-ii-period", band="II′", edges=(0.058, 0.07), printed=[1],
        expected=undetermined([1], [2], [None]),
    ),
    _period_claim(
        "band-9-iii-period", band="III′", edges=(0.01, 0.031, 0.053, 0.1), printed=[1, 2, 1],
        expected=undetermined([1, 2, 1], [2, 3, 2], [1, 2, 1]),
    ),
    _period_claim(
        "band-9-iv-period", band="IV′", edges=(0.0894, 0.1), printed=[1],
        expected=undetermined([1], [2], [1]),
    ),
    _period_claim(
        "band-9-v-period", band="V′", edges=(0.09, 0.1), printed=[1],
        expected=undetermined([0], [1], [1]),
    ),
    _period_claim(
        "band-9-vi-period", band="VI′", edges=(0.05, 0.084, 0.1), printed=[1, 2],
        expected=undetermined([1, 2], [2, 3], [1, 2]),
    ),
    _period_claim(
        "band-9-vii-period", band="VII′", edges=(0.082, 0.083, 0.091, 0.1), printed=[5, 3, 2],
        expected=undetermined([4, 2, 1], [5, 3, 2], [8, 4, 2]),
    ),
    _period_claim(
        "band-10-i-period", band="I″", edges=(0.02, 0.1), printed=[1],
        expected=undetermined([1], [2], [1]),
    ),
]  # fmt: skip
