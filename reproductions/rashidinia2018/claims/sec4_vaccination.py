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
    number_text,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE, exponent_from_start
from reproductions.rashidinia2018.experiments.threshold import (
    EPSILONS,
    LONGEST_STEP,
    STANDARD_PLANES,
    exponent_planes,
    threshold_of,
    up_to,
)
from reproductions.rashidinia2018.experiments.vaccination import SHOWN_V0, mean_positive, threshold
from reproductions.rashidinia2018.experiments.window import H_GRID
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, SIR
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON, H_RANGE, THRESHOLD

V0_BELOW, V0_AT_THRESHOLD, V0_ABOVE = SHOWN_V0
# The height at which the curves of Fig. 6(a), which fall from some 0.06, bend and flatten.
BEND_LEVEL = 0.005


def _example_plane(run: Run, alpha: float) -> xr.DataArray:
    return exponent_planes(run, alpha, EXAMPLE_EPSILON, STANDARD_PLANES)


def _nearest(values: xr.DataArray, *, v0: float) -> xr.DataArray:
    return values.sel(v0=v0, method="nearest")


def _greatest_from_threshold(curve: xr.DataArray) -> float:
    return float(curve.sel(v0=slice(float(_nearest(curve, v0=THRESHOLD)["v0"]), None)).max())


def vaccination_threshold(run: Run) -> Measured:
    plane = _example_plane(run, CORRECTED_ALPHA)
    levels, tops = (CHAOTIC_ABOVE / 2, BEND_LEVEL), (3.35, H_RANGE[1], LONGEST_STEP)
    by_level = " and ".join(number_text(threshold_of(plane, level=level)) for level in levels)
    by_top = ", ".join(number_text(threshold_of(plane, top=top)) for top in tops)
    return with_both_alphas(
        lambda alpha: threshold_of(_example_plane(run, alpha)),
        detail=f"With the corrected alpha, levels of {levels[0]} and {levels[1]} give {by_level}. "
        f"The value belongs to the paper's range of h: it is {by_top} if that range ends at "
        f"{', '.join(map(str, tops))}.",
    )


def chaos_below_threshold(run: Run) -> Measured:
    def greatest(alpha: float) -> float:
        params = run.params(SIR, alpha=alpha, epsilon=EXAMPLE_EPSILON, v0=V0_BELOW, h=H_GRID)
        return float(exponent_from_start(params, transient=4_000, duration=100_000).max())

    return with_both_alphas(greatest)


def chaos_fades(run: Run) -> Measured:
    def counts(alpha: float) -> xr.DataArray:
        return (up_to(_example_plane(run, alpha)) > CHAOTIC_ABOVE).sum("h")

    def remaining(alpha: float) -> float:
        before = int(_nearest(counts(alpha), v0=V0_BELOW))
        return _greatest_from_threshold(counts(alpha)) / (before or math.nan)

    shown = ", ".join(str(int(_nearest(counts(CORRECTED_ALPHA), v0=v0))) for v0 in (0, *SHOWN_V0))
    return with_both_alphas(
        remaining,
        detail=f"With the corrected alpha, {shown} of {len(H_GRID)} steps are chaotic at v0 = 0, "
        f"{V0_BELOW}, {V0_AT_THRESHOLD}, {V0_ABOVE}.",
    )


def chaos_suppressed(run: Run) -> Measured:
    def remaining(alpha: float) -> float:
        area = up_to(_example_plane(run, alpha)).clip(0).sum("h")
        return _greatest_from_threshold(area) / (float(_nearest(area, v0=0)) or math.nan)

    plane = _example_plane(run, CORRECTED_ALPHA)
    greatest = up_to(plane).max("h")
    beyond = _nearest(plane, v0=V0_ABOVE).sel(h=slice(H_RANGE[1], None))
    return with_both_alphas(
        remaining,
        detail="With the corrected alpha the greatest exponent falls from "
        f"{number_text(_nearest(greatest, v0=0), digits=2)} to "
        f"{number_text(_nearest(greatest, v0=V0_AT_THRESHOLD), digits=2)} at v0 = "
        f"{V0_AT_THRESHOLD}, and the last traces of chaos go at v0 = "
        f"{number_text(threshold(greatest))}. Strong chaos remains at longer steps: at v0 = "
        f"{V0_ABOVE} it begins at h = "
        f"{number_text(beyond['h'].where(beyond > CHAOTIC_ABOVE).min(), digits=4)}.",
    )


def independence(run: Run) -> Measured:
    means = mean_positive(up_to(exponent_planes(run, CORRECTED_ALPHA, EPSILONS, STANDARD_PLANES)))
    return Measured(
        readings={
            "a tenth of the mean without vaccination": [
                threshold(curve, level=float(_nearest(curve, v0=0)) / 10) for curve in means
            ],
            f"a level of {BEND_LEVEL}": [threshold(curve, level=BEND_LEVEL) for curve in means],
            f"a level of {CHAOTIC_ABOVE}": [
                threshold(curve, level=CHAOTIC_ABOVE) for curve in means
            ],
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
        expected=corrected(as_printed=None, value=0.0215, within=0.001),
    ),
    Claim(
        name="chaos-below-threshold",
        where="Section 4, Fig. 7(a)",
        statement="Some steps are still chaotic at v0 = 0.015: the greatest exponent over h.",
        printed=POSITIVE,
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=chaos_below_threshold,
        expected=corrected(as_printed=-0.964, value=0.056, within=0.005),
    ),
    Claim(
        name="chaos-fades",
        where="Section 4, Fig. 7",
        statement="Chaotic steps tend to disappear from the threshold on: their greatest number "
        "at any v0 from 0.02 to 0.05, divided by that at 0.015.",
        printed=InWords("they tend to disappear", test=below(1, strict=True)),
        tolerance=Tolerance(0.1, "a few of the chaotic steps, about thirty, lie near the level"),
        measure=chaos_fades,
        expected=corrected(as_printed=None, value=0.5, relative=0.2),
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
        expected=corrected(as_printed=None, value=0.0136, relative=0.15),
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
