"""Vaccination as a control of chaos: Section 4 and Figs. 6 and 7."""

import math

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    below,
    corrected,
    digits,
    undetermined,
)
from reproductions.rashidinia2018.claims.common import (
    BOUND,
    POSITIVE,
    ZERO_EXPONENT,
    told,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC, largest_exponent
from reproductions.rashidinia2018.experiments.threshold import (
    EPSILONS,
    LONGEST_STEP,
    STANDARD,
    exponent_planes,
    threshold_of,
    up_to,
)
from reproductions.rashidinia2018.experiments.vaccination import SHOWN_V0, mean_positive, threshold
from reproductions.rashidinia2018.experiments.window import H_GRID
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, SIR
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON, H_RANGE, THRESHOLD

BELOW, AT, ABOVE = SHOWN_V0
# The height at which the curves of Fig. 6(a), which fall from some 0.06, bend and flatten.
AT_THE_BEND = 0.005


def _example(run: Run, alpha: float) -> xr.DataArray:
    return exponent_planes(run, alpha, EXAMPLE_EPSILON, STANDARD)


def _at(values: xr.DataArray, v0: float) -> xr.DataArray:
    return values.sel(v0=v0, method="nearest")


def _most_from_threshold(curve: xr.DataArray) -> float:
    return float(curve.sel(v0=slice(float(_at(curve, THRESHOLD)["v0"]), None)).max())


def vaccination_threshold(run: Run) -> Measured:
    plane = _example(run, CORRECTED_ALPHA)
    levels, tops = (CHAOTIC / 2, AT_THE_BEND), (3.35, H_RANGE[1], LONGEST_STEP)
    by_level = " and ".join(told(threshold_of(plane, level=level)) for level in levels)
    by_top = ", ".join(told(threshold_of(plane, top=top)) for top in tops)
    return with_both_alphas(
        lambda alpha: threshold_of(_example(run, alpha)),
        f"With the corrected alpha, levels of {levels[0]} and {levels[1]} give {by_level}. The "
        f"value belongs to the paper's range of h: it is {by_top} if that range ends at "
        f"{', '.join(map(str, tops))}.",
    )


def chaos_below_threshold(run: Run) -> Measured:
    def greatest(alpha: float) -> float:
        params = run.params(SIR, alpha=alpha, epsilon=EXAMPLE_EPSILON, v0=BELOW, h=H_GRID)
        return float(largest_exponent(params, 4_000, 100_000).max())

    return with_both_alphas(greatest)


def chaos_fades(run: Run) -> Measured:
    def counts(alpha: float) -> xr.DataArray:
        return (up_to(_example(run, alpha)) > CHAOTIC).sum("h")

    def remaining(alpha: float) -> float:
        return _most_from_threshold(counts(alpha)) / (int(_at(counts(alpha), BELOW)) or math.nan)

    shown = ", ".join(str(int(_at(counts(CORRECTED_ALPHA), v0))) for v0 in (0, *SHOWN_V0))
    return with_both_alphas(
        remaining,
        f"With the corrected alpha, {shown} of {len(H_GRID)} steps are chaotic at v0 = 0, {BELOW}, "
        f"{AT}, {ABOVE}.",
    )


def chaos_suppressed(run: Run) -> Measured:
    def remaining(alpha: float) -> float:
        area = up_to(_example(run, alpha)).clip(0).sum("h")
        return _most_from_threshold(area) / (float(_at(area, 0)) or math.nan)

    plane = _example(run, CORRECTED_ALPHA)
    greatest = up_to(plane).max("h")
    beyond = _at(plane, ABOVE).sel(h=slice(H_RANGE[1], None))
    return with_both_alphas(
        remaining,
        f"With the corrected alpha the greatest exponent falls from {told(_at(greatest, 0), 2)} to "
        f"{told(_at(greatest, AT), 2)} at v0 = {AT}, and the last traces of chaos go at "
        f"v0 = {told(threshold(greatest))}. Strong chaos remains at longer steps: at v0 = {ABOVE} "
        f"it begins at h = {told(beyond['h'].where(beyond > CHAOTIC).min(), 4)}.",
    )


def independence(run: Run) -> Measured:
    means = mean_positive(up_to(exponent_planes(run, CORRECTED_ALPHA, EPSILONS, STANDARD)))
    return Measured(
        readings={
            "a tenth of the mean without vaccination": [
                threshold(curve, float(_at(curve, 0)) / 10) for curve in means
            ],
            f"a level of {AT_THE_BEND}": [threshold(curve, AT_THE_BEND) for curve in means],
            f"a level of {CHAOTIC}": [threshold(curve, CHAOTIC) for curve in means],
        },
        detail="The paper reads the threshold from a plot and gives no level. The first two "
        "readings find the bend at which the curve flattens, as the eye does; the third also "
        "counts the tail of weak chaos that stronger seasons leave.",
    )


CLAIMS = [
    Claim(
        name="vaccination-threshold",
        where="Section 4, Figs. 6 and 7",
        statement="Vaccinating a share v0 = 0.02 of newborns is the threshold for ending chaos: "
        "the least v0, in steps of 0.0005, from which the mean positive exponent over h stays "
        "below 0.001, at epsilon = 0.002.",
        printed=THRESHOLD,
        tolerance=digits("0.02"),
        measure=vaccination_threshold,
        expected=corrected(None, 0.0215, within=0.001),
    ),
    Claim(
        name="chaos-below-threshold",
        where="Section 4, Fig. 7(a)",
        statement="Some steps are still chaotic at v0 = 0.015: the greatest exponent over h.",
        printed=POSITIVE,
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=chaos_below_threshold,
        expected=corrected(-0.964, 0.056, within=0.005),
    ),
    Claim(
        name="chaos-fades",
        where="Section 4, Fig. 7",
        statement="Chaotic steps tend to disappear from the threshold on: their greatest number "
        "at any v0 from 0.02 to 0.05, divided by that at 0.015.",
        printed=InWords("they tend to disappear", test=below(1, strict=True)),
        tolerance=Tolerance(0.1, "a few of the chaotic steps, about thirty, lie near the level"),
        measure=chaos_fades,
        expected=corrected(None, 0.5, relative=0.2),
    ),
    Claim(
        name="chaos-suppressed",
        where="Sections 4 and 5, Fig. 7",
        statement="From v0 = 0.02 chaos is suppressed: the greatest area under the positive part "
        "of the exponent's curve at any v0 from 0.02 to 0.05, divided by that without "
        "vaccination, at epsilon = 0.002.",
        printed=InWords("suppressed, in that it tends to disappear", test=below(0.1)),
        tolerance=BOUND,
        measure=chaos_suppressed,
        expected=corrected(None, 0.0136, relative=0.15),
    ),
    Claim(
        name="threshold-independence",
        where="Sections 4 and 5",
        statement="The threshold is 0.02 whatever the strength of the seasons: its values with the "
        f"corrected alpha at epsilon = {', '.join(map(str, EPSILONS))}.",
        printed=InWords("0.02 for other seasons too", test=[THRESHOLD] * len(EPSILONS)),
        tolerance=digits("0.02"),
        measure=independence,
        expected=undetermined(
            [0.0175, 0.018, 0.0185, 0.0185],
            [0.0175, 0.018, 0.021, 0.0205],
            [0.0205, 0.0215, 0.025, 0.034],
            within=0.003,
        ),
    ),
]
