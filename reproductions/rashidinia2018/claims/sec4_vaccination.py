"""Vaccination as a control of chaos: Section 4 and Figs. 6 and 7."""

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    below,
    corrected,
    undetermined,
)
from reproductions.rashidinia2018.claims.measures import (
    BOUND,
    CHAOS,
    POSITIVE,
    ZERO_EXPONENT,
    bounded,
    number_text,
    or_none,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.experiments.threshold import EPSILONS, LEVELS, threshold_of
from reproductions.rashidinia2018.experiments.vaccination import (
    LONGEST_STEP,
    SHOWN_V0,
    exponent_plane,
    mean_exponents,
    mean_positive,
    threshold,
    up_to,
    vaccinated_exponents,
)
from reproductions.rashidinia2018.model import RATE_INFERENCE
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON, H_RANGE, THRESHOLD, last_digit

# The height at which the curves of Fig. 6(a), which fall from some 0.06, bend and flatten.
BEND_LEVEL = 0.005


def _plane(run: Run, epsilon: float) -> xr.DataArray:
    """A plane of exponents behind Fig. 6. Orbits may diverge past the paper's range."""
    plane = exponent_plane(run, epsilon, mean_exponents.settings[run.quality])
    bounded(up_to(plane))
    return plane


def _example_plane(run: Run) -> xr.DataArray:
    return _plane(run, run.overrides.get("epsilon", EXAMPLE_EPSILON))


def _curves(run: Run) -> xr.DataArray:
    """The exponent curves of Fig. 7, the first of which is below the threshold."""
    return bounded(vaccinated_exponents(run)["exponent"])


def vaccination_threshold(run: Run) -> Measured:
    plane, tops = _example_plane(run), (3.35, LONGEST_STEP)
    by_top = (number_text(threshold_of(plane, top=top)) for top in tops)
    return with_both_alphas(
        run,
        lambda run: or_none(threshold_of(_example_plane(run))),
        detail=f"Once corrected, a level of {LEVELS[-1]:g} in place of {CHAOTIC_ABOVE:g} gives "
        f"{number_text(threshold_of(plane, level=LEVELS[-1]))}. The value belongs to the paper's "
        f"range of h: ranges that end at {tops[0]} and {tops[1]} give {' and '.join(by_top)}, "
        "leaving out orbits that diverge.",
    )


def chaos_fades(run: Run) -> Measured:
    def counts(run: Run) -> list[int]:
        return (_curves(run) > CHAOTIC_ABOVE).sum("h").values.tolist()

    def remaining(run: Run) -> float | None:
        before, *after = counts(run)
        return max(after) / before if before else None

    each = (f"{count} at v0 = {v0}" for count, v0 in zip(counts(run), SHOWN_V0, strict=True))
    return with_both_alphas(
        run,
        remaining,
        detail=f"Once corrected, of {_curves(run).sizes['h']} values of h the chaotic ones number "
        f"{', '.join(each)}.",
    )


def chaos_suppressed(run: Run) -> Measured:
    def remaining(run: Run) -> float | None:
        area = up_to(_example_plane(run)).clip(0).sum("h")
        past = area.where(area["v0"].round(10) >= THRESHOLD)
        return float(past.max() / area[0]) if area[0] else None

    plane = _example_plane(run)
    beyond = plane.sel(v0=SHOWN_V0[-1], method="nearest").sel(h=slice(H_RANGE[1], None))
    return with_both_alphas(
        run,
        remaining,
        detail="Once corrected, the last traces of chaos go at v0 = "
        f"{number_text(threshold(up_to(plane).max('h')))}. Chaos remains at longer steps: at v0 = "
        f"{SHOWN_V0[-1]} it begins at h = "
        f"{number_text(beyond['h'].where(beyond > CHAOTIC_ABOVE).min(), digits=4)}.",
    )


def independence(run: Run) -> Measured:
    means = [mean_positive(up_to(_plane(run, epsilon))) for epsilon in EPSILONS]
    levels = {
        "a tenth of the mean without vaccination": [float(mean[0]) / 10 for mean in means],
        **{f"a level of {x}": [x] * len(means) for x in (BEND_LEVEL, CHAOTIC_ABOVE)},
    }
    return Measured(
        readings={
            name: [or_none(threshold(mean, level=x)) for mean, x in zip(means, each, strict=True)]
            for name, each in levels.items()
        },
        detail="The paper reads the threshold from a plot and gives no level. The first two "
        "readings find the bend at which the curve flattens, as the eye does; the third also "
        "counts the tail of weak chaos that stronger seasons leave.",
    )


CLAIMS = [
    Claim(
        name="vaccination-threshold",
        where="Section 4, Figs. 6 and 7",
        statement="Vaccinating a share v0 = 0.02 of newborns is the threshold for ending chaos. "
        "Compared: the least v0, in steps of 0.0005, from which the mean positive exponent over h "
        "stays below 0.001, at epsilon = 0.002.",
        printed=THRESHOLD,
        tolerance=last_digit(THRESHOLD),
        measure=vaccination_threshold,
        expected=corrected(as_printed=None, value=0.0215, within=0.001),
        under=RATE_INFERENCE,
    ),
    Claim(
        name="chaos-below-threshold",
        where="Section 4, Fig. 7(a)",
        statement="Some steps are still chaotic at v0 = 0.015. Compared: the greatest exponent "
        "over h.",
        printed=POSITIVE,
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=lambda run: with_both_alphas(run, lambda run: _curves(run).isel(v0=0).max()),
        expected=corrected(as_printed=-0.964, value=0.056, within=0.005),
        under=RATE_INFERENCE,
        series=CHAOS,
        row={"case": "Fig. 7(a): seasons, and a vaccinated share v0 = 0.015"},
    ),
    Claim(
        name="chaos-fades",
        where="Section 4, Fig. 7",
        statement="Chaotic steps tend to disappear from the threshold on. Compared: their number "
        "at v0 = 0.02 or 0.025, whichever is greater, divided by that at 0.015.",
        printed=InWords("they tend to disappear", test=below(1, strict=True)),
        tolerance=Tolerance(0.1, "a few exponents lie near the level that defines chaos"),
        measure=chaos_fades,
        expected=corrected(as_printed=None, value=0.35, relative=0.2),
        under=RATE_INFERENCE,
    ),
    Claim(
        name="chaos-suppressed",
        where="Sections 4 and 5",
        statement="From v0 = 0.02 chaos is suppressed. Compared: the sum over h of the positive "
        "exponents, at its greatest for v0 from 0.02 to 0.05, divided by that without vaccination, "
        "at epsilon = 0.002.",
        printed=InWords("suppressed, in that it tends to disappear", test=below(0.1)),
        tolerance=BOUND,
        measure=chaos_suppressed,
        expected=corrected(as_printed=None, value=0.0136, relative=0.15),
        under=RATE_INFERENCE,
    ),
    Claim(
        name="threshold-independence",
        where="Sections 4 and 5",
        statement="The vaccination threshold is 0.02 whatever the strength epsilon of the seasons. "
        "Compared: the least v0 from which the mean positive exponent stays below a given level, "
        "with the corrected alpha.",
        printed=InWords("0.02 for other seasons too", test=[THRESHOLD] * len(EPSILONS)),
        tolerance=last_digit(THRESHOLD),
        measure=independence,
        expected=undetermined(
            [0.0175, 0.018, 0.0185, 0.0185],
            [0.0175, 0.018, 0.021, 0.0205],
            [0.0205, 0.0215, 0.025, 0.034],
            within=0.003,
        ),
        under=RATE_INFERENCE,
        labels=[f"epsilon = {epsilon}" for epsilon in EPSILONS],
    ),
]
