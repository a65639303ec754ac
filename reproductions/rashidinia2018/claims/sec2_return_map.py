"""The return map of the maxima of S: Section 2.2 and Fig. 2(a-d)."""

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    above,
    below,
    contradicted,
    corrected,
    exact,
    shared,
)
from reproductions.rashidinia2018.claims.measures import (
    CHAOS,
    POSITIVE,
    ZERO_EXPONENT,
    bounded,
    exponent_along_h,
    number_text,
    or_none,
    with_both_alphas,
    with_both_corrections,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE, exponent_from_start
from reproductions.rashidinia2018.experiments.landmarks import band_merging, evidence
from reproductions.rashidinia2018.experiments.parameters import as_printed, corrected_params
from reproductions.rashidinia2018.experiments.return_map import (
    TRANSIENT,
    return_map,
    words_of_every_maximum,
)
from reproductions.rashidinia2018.model import PEAK_INFERENCE, RATE_INFERENCE
from reproductions.rashidinia2018.printed import (
    CORRECTED_WORD,
    EXAMPLE_ENTROPY,
    M_RANGE,
    last_digit,
)

M_WIDTH = round(M_RANGE[1] - M_RANGE[0], 5)
THIN = below(0.01)
LINE_WIDTH = exact("the bound is the width of a printed line, about a hundredth of its panel")
THIN_CURVE = Series(
    title="How thin the return map is",
    where="Abstract, Sections 2.2 and 5, Fig. 2(c)",
    statement="The paper reports that each local maximum of S, plotted against the one before, "
    "falls on a thin curve with one hump, so that one maximum predicts the next. Each error is a "
    "share of the range of the maxima.",
)


def _series(run: Run, name: str) -> np.ndarray:
    """The "peaks" or all the "maxima" of Fig. 2's example."""
    data = return_map(run)
    bounded(data["S"])
    return _finite(data[f"example_{name}"].values)


def _finite(values: np.ndarray) -> np.ndarray:
    return values[np.isfinite(values)].astype(float)


def _traces_a_curve(values: np.ndarray) -> bool:
    """Whether most values differ. A cycle's few points fit some hump, whatever the map."""
    return np.unique(values).size > values.size / 2 > 2


def _relative_error(fitted: np.ndarray, actual: np.ndarray) -> float:
    """The root mean square error, as a share of the range."""
    return np.sqrt(np.mean(np.square(fitted - actual))) / np.ptp(actual)


def scatter_about_one_hump(values: np.ndarray) -> float | None:
    """The misfit of the best curve that rises to the top and then falls."""
    if not _traces_a_curve(values):
        return None
    heights = values[1:][np.argsort(values[:-1], kind="stable")]
    top = np.argmax(heights)
    rising = scipy.optimize.isotonic_regression(heights[: top + 1]).x
    falling = scipy.optimize.isotonic_regression(heights[top:], increasing=False).x
    return _relative_error(np.append(rising, falling[1:]), heights)


def prediction_error(values: np.ndarray, *, pairs: slice = slice(None)) -> float | None:
    """The error in predicting the later half of these successive pairs from the earlier half."""
    if not _traces_a_curve(values):
        return None
    known, fresh = np.array_split(np.column_stack([values[:-1], values[1:]])[pairs], 2)
    predicted = np.interp(fresh[:, 0], *known[np.argsort(known[:, 0], kind="stable")].T)
    return _relative_error(predicted, fresh[:, 1])


def example_chaos(run: Run) -> Measured:
    data = return_map(run)
    return with_both_alphas(
        run,
        lambda run: exponent_from_start(
            corrected_params(run), transient=TRANSIENT, duration=500_000
        ),
        detail="Once corrected, the map of every second maximum has an entropy of "
        f"{number_text(data['example_entropy'])} there. The paper's worked example, for which it "
        f"names no h, has {EXAMPLE_ENTROPY}, and its word {CORRECTED_WORD} lies at h = "
        f"{number_text(data['centre'].sel(word=CORRECTED_WORD), digits=7)}.",
    )


def one_hump(run: Run) -> Measured:
    return with_both_corrections(
        run,
        printed=scatter_about_one_hump(_series(as_printed(run), "maxima")),
        mended=scatter_about_one_hump(_series(run, "peaks")),
        detail="With the corrected alpha alone the scatter is "
        f"{number_text(scatter_about_one_hump(_series(run, 'maxima')), digits=2)}: the "
        "maxima alternate between two bands whose values overlap.",
    )


def family_of_maps(run: Run) -> Measured:
    def scatters(scan: xr.Dataset) -> list[float]:
        chaotic = bounded(scan["exponent"]).values > CHAOTIC_ABOVE
        each = (scatter_about_one_hump(_finite(peaks)) for peaks in scan["peaks"].values[chaotic])
        return [scatter for scatter in each if scatter is not None]

    printed, mended = scatters(words_of_every_maximum(as_printed(run))), scatters(return_map(run))
    return with_both_corrections(
        run,
        printed=np.median(printed) if printed else None,
        mended=np.median(mended) if mended else None,
        detail=f"Once corrected, it is within the bound at {sum(x <= THIN.high for x in mended)} "
        f"of the {len(mended)} chaotic values of h.",
    )


def peak_prediction(run: Run) -> Measured:
    every = _series(run, "maxima")
    by_band = (prediction_error(every, pairs=slice(first, None, 2)) for first in (0, 1))
    return with_both_corrections(
        run,
        printed=prediction_error(_series(as_printed(run), "maxima")),
        mended=prediction_error(_series(run, "peaks")),
        detail="With the corrected alpha alone, a maximum's height predicts the very next with an "
        f"error of {number_text(prediction_error(every), digits=2)}, because the maxima alternate "
        "between two bands that overlap. Once its band is known too, the errors for the two bands "
        f"are {' and '.join(number_text(error, digits=2) for error in by_band)}.",
    )


@shared
def _band_merging(run: Run) -> float | None:
    exponent_along_h(run)  # an orbit that diverges would count as one that leaves the bands
    return or_none(band_merging(corrected_params(run, h=M_RANGE), evidence.settings[run.quality]))


def width_of_m(run: Run) -> Measured:
    def width(run: Run) -> float | None:
        merging = _band_merging(run)
        return None if merging is None else merging - M_RANGE[0]

    return with_both_alphas(
        run,
        width,
        detail="Once corrected, the bands merge at h = "
        f"{number_text(_band_merging(run), digits=6)}. Beyond that, orbits slip between the bands "
        "now and then, which a short run can miss.",
    )


CLAIMS = [
    Claim(
        name="chaos-at-3.31075",
        where="Section 2.2, Fig. 2(a, b)",
        statement="The series at h = 3.31075 is chaotic. Compared: its largest Lyapunov exponent.",
        printed=InWords("a chaotic series", test=POSITIVE),
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=example_chaos,
        expected=corrected(as_printed=-1.514, value=0.092, within=0.003),
        under=RATE_INFERENCE,
        served_to_infer=True,
        series=CHAOS,
        row={"case": "Fig. 2(a, b): no seasons, h = 3.31075"},
    ),
    Claim(
        name="successive-maxima",
        where="Section 2.2, Fig. 2(c)",
        statement="At h = 3.31075 each local maximum of S, plotted against the one before, falls "
        "on a curve with one hump. Compared: the scatter about the best such curve, as a share of "
        "the range.",
        printed=InWords("the points fall on a logistic curve", test=THIN),
        tolerance=LINE_WIDTH,
        measure=one_hump,
        expected=corrected(as_printed=None, value=0.0015, relative=0.15),
        headline=True,
        under=PEAK_INFERENCE,
        served_to_infer=True,
        series=THIN_CURVE,
        row={"error": "the scatter about the best such curve, at h = 3.31075"},
    ),
    Claim(
        name="peak-prediction",
        where="Sections 2.2 and 5",
        statement="The return map has almost no thickness, so one maximum predicts the next. "
        "Compared: the error of that prediction on new maxima, as a share of their range.",
        printed=InWords("a very accurate prediction", test=THIN),
        tolerance=LINE_WIDTH,
        measure=peak_prediction,
        expected=corrected(as_printed=None, value=0.0027, relative=0.15),
        under=PEAK_INFERENCE,
        served_to_infer=True,
        series=THIN_CURVE,
        row={"error": "that of predicting new maxima, at the same h"},
    ),
    Claim(
        name="family-of-maps",
        where="Abstract, Sections 2.2 and 5",
        statement="The other steps in the range M give thin maps with one hump too. Compared: the "
        "median, over the chaotic steps, of the scatter about the best such curve, as a share of "
        "the range.",
        printed=InWords("a family of one-dimensional maps", test=THIN),
        tolerance=LINE_WIDTH,
        measure=family_of_maps,
        expected=corrected(as_printed=None, value=0.0011, relative=0.15),
        under=PEAK_INFERENCE,
        series=THIN_CURVE,
        row={"error": "the median scatter over the chaotic steps h in the range M"},
    ),
    Claim(
        name="unimodal-range",
        where="Section 2.2, Fig. 2(d, e)",
        statement="The map from one maximum to the next has one hump all through the range M of "
        "steps, from h = 3.255 to 3.31097. Compared: how far beyond 3.255 the attractor stays in "
        "seven separate pieces, or bands, as the hump requires.",
        printed=above(M_WIDTH),
        unit="years",
        tolerance=last_digit(M_WIDTH),
        measure=width_of_m,
        expected=contradicted(None, 0.05588, within=1e-5, miss="near"),
        under=RATE_INFERENCE,
        served_to_infer=True,
    ),
]
