"""The return map of the maxima of S: Section 2.2 and Fig. 2(a-d)."""

import math

import numpy as np
from scipy.optimize import isotonic_regression

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    below,
    contradicted,
    corrected,
    digits,
    exact,
)
from reproductions.rashidinia2018.claims.common import (
    POSITIVE,
    ZERO_EXPONENT,
    number_text,
    with_both_alphas,
    with_both_corrections,
)
from reproductions.rashidinia2018.experiments.exponents import exponent_from_start
from reproductions.rashidinia2018.experiments.landmarks import band_merging
from reproductions.rashidinia2018.experiments.return_map import (
    AT_REST,
    STANDARD_RETURNS,
    TRANSIENT,
    entropy_of,
    peak_states,
    successive_maxima,
    window_centres,
    word_of,
)
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, PRINTED_ALPHA, SIR
from reproductions.rashidinia2018.printed import CORRECTED_WORD, EXAMPLE_ENTROPY, M_RANGE

RETURNS = 10_000
THIN = below(0.01)
LINE_WIDTH = exact("the bound is the width of a printed line, about a hundredth of its panel")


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


def _prediction_error(values: np.ndarray) -> float:
    """Of the second half of a series, each value from the one before, by the first half's map."""
    values = values[np.isfinite(values)]
    if values.size < 4 or np.ptp(values) < AT_REST:
        return math.nan
    known, fresh = np.array_split(values, 2)
    order = np.argsort(known[:-1], kind="stable")
    predicted = np.interp(fresh[:-1], known[:-1][order], known[1:][order])
    return np.sqrt(np.mean((predicted - fresh[1:]) ** 2)) / np.ptp(values)


def _peaks(run: Run) -> np.ndarray:
    return peak_states(run.params(SIR, alpha=CORRECTED_ALPHA), returns=RETURNS)[:, 0]


def _maxima(run: Run, alpha: float) -> np.ndarray:
    return successive_maxima(run.params(SIR, alpha=alpha), returns=RETURNS)


def example_chaos(run: Run) -> Measured:
    entropy = entropy_of(word_of(_peaks(run)))
    centre = window_centres(run, CORRECTED_ALPHA, STANDARD_RETURNS).sel(word=CORRECTED_WORD)
    return with_both_alphas(
        lambda alpha: exponent_from_start(
            run.params(SIR, alpha=alpha), transient=TRANSIENT, duration=500_000
        ),
        detail="With the corrected alpha the map of every second maximum has an entropy of "
        f"{number_text(entropy, digits=4)} there. The paper's worked example, for which it names "
        f"no h, has {EXAMPLE_ENTROPY}, and its word {CORRECTED_WORD} lies at h = "
        f"{number_text(centre, digits=7)}.",
    )


def one_hump(run: Run) -> Measured:
    return with_both_corrections(
        run,
        as_printed=_scatter_about_one_hump(_maxima(run, PRINTED_ALPHA)),
        mended=_scatter_about_one_hump(_peaks(run)),
        detail="With the corrected alpha alone the scatter is "
        f"{number_text(_scatter_about_one_hump(_maxima(run, CORRECTED_ALPHA)), digits=2)}: the "
        "maxima alternate between two bands whose values overlap.",
    )


def peak_prediction(run: Run) -> Measured:
    return with_both_corrections(
        run,
        as_printed=_prediction_error(_maxima(run, PRINTED_ALPHA)),
        mended=_prediction_error(_peaks(run)),
        detail="With the corrected alpha alone the error is "
        f"{number_text(_prediction_error(_maxima(run, CORRECTED_ALPHA)), digits=2)}.",
    )


def end_of_m(run: Run) -> Measured:
    def merging(alpha: float) -> float:
        return band_merging(run.params(SIR, alpha=alpha, h=M_RANGE))

    inside = (merging(CORRECTED_ALPHA) - M_RANGE[0]) / (M_RANGE[1] - M_RANGE[0])
    return with_both_alphas(
        merging,
        detail="With the corrected alpha the bands last over "
        f"{number_text(100 * min(inside, 1))}% of M. Beyond that, orbits slip between the bands "
        "now and then, which a short run can miss.",
    )


CLAIMS = [
    Claim(
        name="chaos-at-3.31075",
        where="Section 2.2, Fig. 2(a, b)",
        statement="The series at h = 3.31075 is chaotic: its largest Lyapunov exponent.",
        printed=InWords("a chaotic series", test=POSITIVE),
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=example_chaos,
        expected=corrected(as_printed=-1.514, value=0.092, within=0.003),
    ),
    Claim(
        name="successive-maxima",
        where="Section 2.2, Fig. 2(c)",
        statement="At h = 3.31075 each local maximum of S, plotted against the one before, falls "
        "on a curve with one hump: the scatter about the best such curve, as a share of the range.",
        printed=InWords("the points fall on a logistic curve", test=THIN),
        tolerance=LINE_WIDTH,
        measure=one_hump,
        expected=corrected(as_printed=None, value=0.0017, relative=0.15),
        headline=True,
    ),
    Claim(
        name="peak-prediction",
        where="Sections 2.2 and 5",
        statement="The return map has almost no thickness, so one maximum predicts the next: the "
        "error of that prediction on new maxima, as a share of their range.",
        printed=InWords("a very accurate prediction", test=THIN),
        tolerance=LINE_WIDTH,
        measure=peak_prediction,
        expected=corrected(as_printed=None, value=0.0026, relative=0.15),
    ),
    Claim(
        name="unimodal-range",
        where="Section 2.2, Fig. 2(d, e)",
        statement="The map from one maximum to the next has one hump all through the range M of "
        "steps, up to h = 3.31097: the h at which the attractor's seven bands merge and end it.",
        printed=above(M_RANGE[1]),
        unit="years",
        tolerance=digits("3.31097"),
        measure=end_of_m,
        expected=contradicted(None, 3.31088, within=1e-5, miss="near"),
    ),
]
