"""The return map of the maxima of S and its entropy: Section 2.2 and Fig. 2."""

import math

import numpy as np
from scipy.optimize import isotonic_regression

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    Tolerance,
    above,
    contradicted,
    corrected,
    digits,
    exact,
)
from reproductions.rashidinia2018.claims.common import BOUND, SIGN, told, with_both_alphas
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC, largest_exponent
from reproductions.rashidinia2018.experiments.landmarks import band_merging
from reproductions.rashidinia2018.experiments.return_map import (
    AT_REST,
    STANDARD,
    TRANSIENT,
    entropy_of,
    peak_states,
    successive_maxima,
    window_centres,
    word_of,
    words_across_m,
)
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, SIR
from reproductions.rashidinia2018.printed import CORRECTED_WORD, M_RANGE, TABLE

RETURNS = 10_000
A_LINE = Tolerance(0.01, "a printed line is about a hundredth of its panel wide")


def _scatter_about_one_hump(values: np.ndarray) -> float:
    """The root-mean-square misfit of the best curve that rises to the top and then falls."""
    values = values[np.isfinite(values)]
    if values.size < 3 or np.ptp(values) < AT_REST:
        return math.nan
    heights = values[1:][np.argsort(values[:-1], kind="stable")]
    top = np.argmax(heights)
    rising = isotonic_regression(heights[: top + 1]).x
    falling = isotonic_regression(heights[top:], increasing=False).x
    return np.sqrt(np.mean((np.append(rising, falling[1:]) - heights) ** 2)) / np.ptp(values)


def _peaks(run: Run, alpha: float) -> np.ndarray:
    return peak_states(run.params(SIR, alpha=alpha), RETURNS)[:, 0]


def example_chaos(run: Run) -> Measured:
    entropy = entropy_of(word_of(_peaks(run, CORRECTED_ALPHA)))
    centre = window_centres(run, CORRECTED_ALPHA, STANDARD).sel(word=CORRECTED_WORD)
    return with_both_alphas(
        lambda alpha: largest_exponent(run.params(SIR, alpha=alpha), TRANSIENT, 500_000),
        f"With the corrected alpha the return map's entropy there is {told(entropy)}, and the "
        f"worked example's word {CORRECTED_WORD} lies at h = {told(centre, 7)}.",
    )


def every_maximum(run: Run) -> Measured:
    second = _scatter_about_one_hump(_peaks(run, CORRECTED_ALPHA))
    return with_both_alphas(
        lambda alpha: _scatter_about_one_hump(
            successive_maxima(run.params(SIR, alpha=alpha), RETURNS)
        ),
        "With the corrected alpha the maxima alternate between two bands whose values overlap. "
        f"Every second maximum does give one hump, with a scatter of {told(second, 2)}; the "
        "paper's further results are measured on that map.",
    )


def peak_prediction(run: Run) -> Measured:
    def error(alpha: float) -> float:
        known, fresh = np.split(_peaks(run, alpha), 2)
        order = np.argsort(known[:-1], kind="stable")
        predicted = np.interp(fresh[:-1], known[:-1][order], known[1:][order])
        spread = np.ptp(fresh)
        return np.sqrt(np.mean((predicted - fresh[1:]) ** 2)) / spread if spread else math.nan

    return with_both_alphas(error)


def end_of_m(run: Run) -> Measured:
    def merging(alpha: float) -> float:
        return band_merging(run.params(SIR, alpha=alpha, h=M_RANGE))

    inside = (merging(CORRECTED_ALPHA) - M_RANGE[0]) / (M_RANGE[1] - M_RANGE[0])
    return with_both_alphas(
        merging,
        f"With the corrected alpha the map holds over {told(100 * min(inside, 1))}% of M. Beyond "
        "that, orbits slip between the bands now and then, which a short run can miss.",
    )


def entropy_trend(run: Run) -> Measured:
    def correlation(alpha: float) -> float:
        entropy = words_across_m(run, alpha, STANDARD)["entropy"].to_series()
        ranks = entropy[entropy > 0].reset_index().rank()
        return ranks.corr().iloc[0, 1]

    entropy = words_across_m(run, CORRECTED_ALPHA, STANDARD)["entropy"]
    falls = -entropy.diff("h")
    return with_both_alphas(
        correlation,
        f"With the corrected alpha it rises to {told(entropy.max())}, against ln 2 for a full "
        f"hump. It dips by more than 0.001 at {int((falls > 1e-3).sum())} of {entropy.size} steps, "
        f"by {told(falls.max(), 2)} at most, in narrow windows that open out of turn.",
    )


def entropy_onset(run: Run) -> Measured:
    def onsets(alpha: float) -> tuple[float, float]:
        scan = words_across_m(run, alpha, STANDARD)
        positive, chaotic = scan["entropy"] > 0, scan["exponent"] > CHAOTIC
        return float(scan["h"].where(positive).min()), float(scan["h"].where(chaotic).min())

    entropy, exponent = onsets(CORRECTED_ALPHA)
    return with_both_alphas(
        lambda alpha: np.ptp(onsets(alpha)),
        f"With the corrected alpha the entropy is positive from h = {told(entropy, 5)} and the "
        f"exponent from {told(exponent, 5)}. In periodic windows the entropy stays positive while "
        "the attractor is regular.",
    )


def words_found(run: Run) -> Measured:
    def count(alpha: float) -> int:
        centres = window_centres(run, alpha, STANDARD).sel(word=list(TABLE))
        inside = (M_RANGE[0] <= centres) & (centres <= M_RANGE[1])
        return int(inside.sum()) + ("C" in words_across_m(run, alpha, STANDARD)["word"].values)

    centres = window_centres(run, CORRECTED_ALPHA, STANDARD)
    places = ", ".join(f"{word} at {told(centres.sel(word=word), 6)}" for word in TABLE)
    return with_both_alphas(count, f"With the corrected alpha the windows' centres are {places}.")


CLAIMS = [
    Claim(
        "chaos-at-3.31075",
        "Section 2.2, Fig. 2(a, b)",
        "The series at h = 3.31075 is chaotic: its largest exponent.",
        above(0),
        SIGN,
        example_chaos,
        corrected(-1.514, 0.092, within=0.003),
    ),
    Claim(
        "successive-maxima",
        "Section 2.2, Fig. 2(c)",
        "At h = 3.31075 each local maximum of S, plotted against the one before, falls on a curve "
        "with one hump: the scatter about the best such curve, as a share of the range.",
        0,
        A_LINE,
        every_maximum,
        contradicted(None, 0.14, within=0.01),
    ),
    Claim(
        "peak-prediction",
        "Sections 2.2 and 5",
        "The return map has almost no thickness, so one peak predicts the next: the error of "
        "that prediction on new peaks (every second maximum), as a share of their range.",
        0,
        A_LINE,
        peak_prediction,
        corrected(None, 0.0026, within=0.0005),
    ),
    Claim(
        "unimodal-range",
        "Section 2.2, Fig. 2(d, e)",
        "The peaks follow a map of an interval into itself all through M, up to h = 3.31097: the "
        "h at which the seven bands merge and that map ends.",
        above(M_RANGE[1]),
        digits("3.31097"),
        end_of_m,
        contradicted(None, 3.31088, within=1e-5),
    ),
    Claim(
        "entropy-increases",
        "Section 2.2, Fig. 2(e)",
        "Where it is positive, the entropy grows with h: the rank correlation of the two.",
        above(0),
        BOUND,
        entropy_trend,
        corrected(None, 1, within=0.002),
    ),
    Claim(
        "entropy-marks-chaos",
        "Section 2.2, Fig. 2(d, e)",
        "Positive entropy marks the chaotic part of M: the gap in h between the onsets of "
        "positive entropy and of a positive exponent.",
        0,
        Tolerance(2e-4, "each onset is known to one cell of the grid, 0.0001"),
        entropy_onset,
        corrected(None, 0),
    ),
    Claim(
        "words-found",
        "Section 2.2",
        "The return maps in M have the eight listed kneading words: how many of them occur.",
        8,
        exact(),
        words_found,
        corrected(0, 8),
    ),
]
