"""Sec. IV A-C: the periods in the bands.

The paper does not say how it counts a period. In bands III, IV and VII′ it lists the branches, with
the line of points near zero as one of them, which rules out any other way to count. In the other
bands it describes no such line, and may count the branches that it sees or the common cycles.
"""

import itertools
import statistics
from typing import Any

import numpy as np

from reproductions.audit import (
    Claim,
    Expected,
    Measured,
    Run,
    Series,
    exact,
    reproduced,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.band_measures import VISIBLE, section_claim
from reproductions.gabrick2024.experiments import bands

_LISTED_RULE = "branches seen in the recorded years, and the line near zero"
_OTHER_RULES = ("branches seen", "common cycles")
_LISTED = ("III", "IV", "VII′")
_PERIODS = Series(
    title="Periods in the bands",
    where="Sec. IV",
    statement="The period in each range of ξ. The paper does not say whether it counts the "
    "branches seen in the recorded years, or the cycles common to season and campaign. In bands "
    "III, IV and VII′ it lists the branches, and we count as it does.",
)


def _usual_counts(run: Run, band: printed.Band, low: float, high: float) -> tuple[int, int]:
    """The visible branches and the common cycles (or 0) that most values of xi in a range have."""
    periods = bands.periods_along(run, band.described)
    in_range = (low <= bands.XI) & (high >= bands.XI)
    repeating = periods[in_range & (periods > 0)]
    # A few runs can seem to repeat in a band that does not.
    usual = int(np.bincount(repeating).argmax()) if len(repeating) > in_range.sum() / 4 else 0
    section = bands.line(run, band.described)["i"][in_range & (periods == usual)]
    # From one xi to the next, a doubled orbit is met in any of its cycles, so all are drawn.
    in_cycle = np.arange(min(bands.RECORD[1] - bands.RECORD[0] + 1, band.years))
    years = bands.RECORD[0] + np.add.outer(band.years * np.arange(max(usual, 1)), in_cycle).ravel()
    visible = section.sel(time=years) > VISIBLE * section.max("time")
    return statistics.mode(visible.sum("time").values.tolist()), usual


def _period_claim(
    name: str,
    *,
    band: str,
    periods: list[int],
    first_edge: str = "onset",
    expected: Expected | None = None,
) -> Claim:
    """The claim on the printed periods between a band's successive edges, from `first_edge` on."""
    subject = printed.BANDS[band]
    edges = [xi for xi in subject.edges.values() if xi >= subject.edges[first_edge]]
    ranges = list(itertools.pairwise(edges))[: len(periods)]

    def measure(run: Run, band: printed.Band) -> Measured:
        branches, cycles = zip(*(_usual_counts(run, band, *ends) for ends in ranges), strict=True)
        years = ", ".join(str(count * band.years) for count in cycles)
        columns = {"Years to repeat, drift aside": years if all(cycles) else "drifts too fast"}
        # With no outbreak in the record, the line near zero is the one branch that is seen.
        counts = [max(n, 1) for n in branches], [n or None for n in cycles]
        readings: dict[str, Any] = dict(zip(_OTHER_RULES, counts, strict=True))
        if band.name in _LISTED:
            readings = {_LISTED_RULE: [n + 1 for n in branches]}
        detail = f"At the corrected ω_v = {band.corrected}." if band.corrected else ""
        return Measured(readings=readings, columns=columns, detail=detail)

    where = ", then from ".join(f"{low} to {high}" for low, high in ranges)
    return section_claim(
        name, band=band, printed=periods, tolerance=exact(), measure=measure,
        expected=expected or reproduced(),
        statement=f"{subject.label}: the period, as counted from its section, for the "
        f"campaign's amplitude ξ from {where}.",
        series=_PERIODS, row={"Band": band, "ξ": ", ".join(f"{x}-{y}" for x, y in ranges)},
        served_to_infer=band in _LISTED or subject.corrected is not None,
    )  # fmt: skip


CLAIMS = [
    _period_claim("band-8-i-period", band="I", periods=[1]),
    _period_claim("band-8-ii-period", band="II", periods=[1, 2, 4],
                  expected=undetermined([2, 4, 8], [1, 2, 4])),
    _period_claim("band-8-iii-period", band="III", periods=[5, 3]),
    _period_claim("band-8-iv-period", band="IV", periods=[2]),
    _period_claim("band-9-i-period", band="I′", periods=[1]),
    _period_claim("band-9-ii-period", band="II′", periods=[1], expected=undetermined([1], [None])),
    _period_claim("band-9-iii-period", band="III′", periods=[1, 2, 1]),
    _period_claim("band-9-iv-period", band="IV′", periods=[1], first_edge="jump"),
    _period_claim("band-9-v-period", band="V′", periods=[1]),
    _period_claim("band-9-vi-period", band="VI′", periods=[1, 2]),
    _period_claim("band-9-vii-period", band="VII′", periods=[5, 3, 2]),
    _period_claim("band-10-i-period", band="I″", periods=[1]),
]  # fmt: skip
