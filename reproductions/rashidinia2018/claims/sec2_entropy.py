"""The entropy and the kneading words of the return maps across M: Section 2.2 and Fig. 2(e)."""

import numpy as np
import xarray as xr

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, corrected, exact
from reproductions.rashidinia2018.claims.common import POSITIVE, number_text, with_both_corrections
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.experiments.return_map import (
    STANDARD_RETURNS,
    window_centres,
    words_across_m,
    words_of_every_maximum,
)
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, PRINTED_ALPHA
from reproductions.rashidinia2018.printed import M_RANGE, TABLE


def _scans(run: Run) -> tuple[xr.Dataset, xr.Dataset]:
    """As printed, and with both corrections."""
    return (
        words_of_every_maximum(run, PRINTED_ALPHA, STANDARD_RETURNS),
        words_across_m(run, CORRECTED_ALPHA, STANDARD_RETURNS),
    )


def entropy_trend(run: Run) -> Measured:
    def correlation(scan: xr.Dataset) -> float:
        entropy = scan["entropy"].to_series()
        ranks = entropy[entropy > 0].reset_index().rank()
        return ranks.corr().iloc[0, 1]

    printed, mended = _scans(run)
    entropy = mended["entropy"]
    falls = -entropy.diff("h")
    return with_both_corrections(
        run,
        as_printed=correlation(printed),
        mended=correlation(mended),
        detail=f"Once corrected it rises to {number_text(entropy.max())}, against ln 2 for a full "
        f"hump. It dips by more than 0.001 at {int((falls > 1e-3).sum())} of {entropy.size} "
        f"steps, by {number_text(falls.max(), digits=2)} at most, in narrow windows that open out "
        "of turn.",
    )


def entropy_onset(run: Run) -> Measured:
    def onsets(scan: xr.Dataset) -> tuple[float, float]:
        positive, chaotic = scan["entropy"] > 0, scan["exponent"] > CHAOTIC_ABOVE
        return float(scan["h"].where(positive).min()), float(scan["h"].where(chaotic).min())

    printed, mended = map(onsets, _scans(run))
    return with_both_corrections(
        run,
        as_printed=np.ptp(printed),
        mended=np.ptp(mended),
        detail="Once corrected, the entropy is positive from h = "
        f"{number_text(mended[0], digits=5)} and the exponent from "
        f"{number_text(mended[1], digits=5)}. In periodic windows the entropy stays positive "
        "while the attractor is regular.",
    )


def words_found(run: Run) -> Measured:
    printed, mended = (set(scan["word"].values) for scan in _scans(run))
    # Some windows are narrower than the grid, so each is sought by its superstable cycle.
    centres = window_centres(run, CORRECTED_ALPHA, STANDARD_RETURNS).sel(word=list(TABLE))
    inside = (M_RANGE[0] <= centres) & (centres <= M_RANGE[1])
    places = ", ".join(
        f"{word} at {number_text(centres.sel(word=word), digits=6)}" for word in TABLE
    )
    return with_both_corrections(
        run,
        as_printed=len(printed & {"C", *TABLE}),
        mended=int(inside.sum()) + ("C" in mended),
        detail=f"Once corrected, the windows' centres are {places}.",
    )


CLAIMS = [
    Claim(
        name="entropy-increases",
        where="Section 2.2, Fig. 2(e)",
        statement="Where it is positive, the entropy grows with h: the rank correlation of the "
        "two.",
        printed=InWords("it increases with h", test=POSITIVE),
        tolerance=Tolerance(0.15, "twice the scatter of this correlation for 200 unrelated values"),
        measure=entropy_trend,
        expected=corrected(as_printed=None, value=0.9994, within=0.002),
    ),
    Claim(
        name="entropy-marks-chaos",
        where="Section 2.2, Fig. 2(d, e)",
        statement="Positive entropy marks the chaotic part of the range M of steps: the gap in h "
        "between the onsets of positive entropy and of a positive Lyapunov exponent.",
        printed=InWords("positive entropy identifies chaos", test=0),
        unit="years",
        tolerance=Tolerance(2e-4, "each onset is known to one cell of the grid, 0.0001"),
        measure=entropy_onset,
        expected=corrected(as_printed=None, value=0),
    ),
    Claim(
        name="words-found",
        where="Section 2.2",
        statement="The eight listed kneading words, which code the cycles through the top of the "
        "return map, occur in the range M of steps: how many of them do.",
        printed=InWords("eight words are identified", test=8),
        tolerance=exact(),
        measure=words_found,
        expected=corrected(as_printed=0, value=8),
    ),
]
