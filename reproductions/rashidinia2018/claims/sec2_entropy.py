"""The entropy and the kneading words of the return maps across M: Section 2.2 and Fig. 2(e)."""

import xarray as xr

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, corrected, exact
from reproductions.rashidinia2018.claims.measures import (
    POSITIVE,
    bounded,
    number_text,
    or_none,
    with_both_corrections,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.experiments.parameters import as_printed
from reproductions.rashidinia2018.experiments.return_map import (
    return_map,
    word_of,
    words_of_every_maximum,
)
from reproductions.rashidinia2018.model import PEAK_INFERENCE
from reproductions.rashidinia2018.printed import M_RANGE, TABLE


def _scans(run: Run) -> tuple[xr.Dataset, xr.Dataset]:
    """The scans of the return map across M: as printed, and with both corrections."""
    scans = words_of_every_maximum(as_printed(run)), return_map(run)
    for scan in scans:
        bounded(scan["exponent"])
    return scans


def rank_correlation(scan: xr.Dataset) -> float | None:
    entropy = scan["entropy"].to_series()
    return or_none(entropy[entropy > 0].reset_index().rank().corr().iloc[0, 1])


def _onsets(scan: xr.Dataset) -> tuple[float, float]:
    positive, chaotic = scan["entropy"] > 0, scan["exponent"] > CHAOTIC_ABOVE
    return float(scan["h"].where(positive).min()), float(scan["h"].where(chaotic).min())


def gap_between_onsets(scan: xr.Dataset) -> float | None:
    of_entropy, of_chaos = _onsets(scan)
    return or_none(abs(of_entropy - of_chaos))


def entropy_trend(run: Run) -> Measured:
    printed, mended = _scans(run)
    entropy = mended["entropy"]
    falls = -entropy.diff("h")
    return with_both_corrections(
        run,
        printed=rank_correlation(printed),
        mended=rank_correlation(mended),
        detail=f"Once corrected it rises to {number_text(entropy.max())}, where one hump allows at "
        f"most ln 2. It dips by more than 0.001 at {int((falls > 1e-3).sum())} of {entropy.size} "
        f"values of h, by {number_text(falls.max(), digits=2)} at most, in narrow periodic windows "
        "that come out of the usual order.",
    )


def entropy_onset(run: Run) -> Measured:
    printed, mended = _scans(run)
    of_entropy, of_chaos = _onsets(mended)
    return with_both_corrections(
        run,
        printed=gap_between_onsets(printed),
        mended=gap_between_onsets(mended),
        detail="Once corrected, the entropy is positive from h = "
        f"{number_text(of_entropy, digits=5)} and the exponent from "
        f"{number_text(of_chaos, digits=5)}. In periodic windows the entropy stays positive "
        "while the attractor is regular.",
    )


def words_found(run: Run) -> Measured:
    printed, mended = _scans(run)
    # Some windows are narrower than the grid, so each is sought by its superstable cycle.
    centres = mended["centre"].sel(word=list(TABLE))
    inside = (M_RANGE[0] <= centres) & (centres <= M_RANGE[1])
    places = ", ".join(
        f"{word} at {number_text(centres.sel(word=word), digits=6)}" for word in TABLE
    )
    return with_both_corrections(
        run,
        printed=len(set(printed["word"].values) & {"C", *TABLE}),
        mended=int(inside.sum()) + ("C" in map(word_of, mended["peaks"].values)),
        detail="Once corrected, the words' periodic windows are centred on these values of h: "
        f"{places}. The word C counts as found where one peak repeats.",
    )


CLAIMS = [
    Claim(
        name="entropy-increases",
        where="Section 2.2, Fig. 2(e)",
        statement="Where it is positive, the entropy grows with h. Compared: the rank correlation "
        "of the two.",
        printed=InWords("it increases with h", test=POSITIVE),
        tolerance=Tolerance(0.15, "twice the scatter of this correlation for 200 unrelated values"),
        measure=entropy_trend,
        expected=corrected(as_printed=None, value=0.9994, within=0.002),
        under=PEAK_INFERENCE,
    ),
    Claim(
        name="entropy-marks-chaos",
        where="Section 2.2, Fig. 2(d, e)",
        statement="Positive entropy marks the chaotic part of the range M of steps. Compared: the "
        "gap in h between the onsets of positive entropy and of a positive Lyapunov exponent.",
        printed=InWords("positive entropy identifies chaos", test=0),
        unit="years",
        tolerance=Tolerance(2e-4, "each onset is known to one cell of the grid, 0.0001"),
        measure=entropy_onset,
        expected=corrected(as_printed=None, value=0),
        under=PEAK_INFERENCE,
    ),
    Claim(
        name="words-found",
        where="Section 2.2",
        statement="The eight listed kneading words, each the code of a cycle of peaks, occur in "
        "the range M of steps. Compared: how many of them do.",
        printed=InWords("eight words are identified", test=8),
        tolerance=exact(),
        measure=words_found,
        expected=corrected(as_printed=0, value=8),
        under=PEAK_INFERENCE,
        served_to_infer=True,
    ),
]
