"""What the paper says of the first wave and of the later ones."""

from reproductions.audit import (
    Claim,
    InWords,
    Tolerance,
    above,
    below,
    exact,
    reproduced,
    undetermined,
)
from reproductions.steklain2021.claims import wave_measures as measures

_MOSTLY = above(0.5, strict=True)
_TREND = exact("a trend read from a coloured plane must hold over more than half of it")

CLAIMS = [
    Claim(
        name="first-wave-r0",
        where="Sec. III; Fig. 3(a)",
        statement="The first wave's peak rises with R₀. Compared: the share of the plane of "
        "Fig. 3 where it does.",
        printed=InWords("it rises with R₀", test=_MOSTLY),
        tolerance=_TREND,
        measure=measures.first_against_r0,
        expected=reproduced(1.0, 1.0, within=0.005),
    ),
    Claim(
        name="first-wave-seasonality",
        where="Secs. III and IV; Fig. 3(a)",
        statement="The first wave's peak rises with δ. Compared: the share of the range of R₀ in "
        "which it is higher at δ = 0.2 than at δ = 0.",
        printed=InWords("it rises with δ", test=_MOSTLY),
        tolerance=_TREND,
        measure=measures.first_against_delta,
        expected=reproduced(1.0, 1.0, within=0.01),
    ),
    Claim(
        name="later-waves-r0",
        where="Secs. III and IV; Fig. 3(b)",
        statement="Later waves are higher at smaller R₀. Compared: the share of all pairs of R₀, "
        "at equal δ, in which the smaller has the higher later wave.",
        printed=InWords("higher at smaller R₀", test=_MOSTLY),
        tolerance=_TREND,
        measure=measures.later_against_r0,
        expected=reproduced(0.970, 0.891, within=0.01),
    ),
    Claim(
        name="later-waves-seasonality",
        where="Sec. III; Fig. 3(b)",
        statement="Later waves rise with the seasonality δ. Compared: the share of the range of R₀ "
        "in which they are higher at δ = 0.2 than at δ = 0. The paper does not say which later "
        "wave it shows.",
        printed=InWords("they rise with δ", test=_MOSTLY),
        tolerance=_TREND,
        measure=measures.later_against_delta,
        expected=undetermined(0.13, 1.0, 0.66, 1.0, within=0.02),
    ),
    Claim(
        name="first-wave-highest",
        where="Sec. II",
        statement="The first wave is more severe than those that follow. Compared: the share of "
        "the plane of Fig. 3 where its peak is the highest.",
        printed=InWords("the first is the highest", test=_MOSTLY),
        tolerance=_TREND,
        measure=measures.first_is_highest,
        expected=reproduced(1.0, 1.0, within=0.005),
    ),
    Claim(
        name="first-wave-little-changed",
        where="Abstract; Secs. III and IV; Fig. 4(a)",
        statement="Vaccinating newborns has little effect on the first wave. Compared: the share "
        "of the range of R₀ in which p changes its peak by less than a tenth.",
        printed=InWords("little effect", test=_MOSTLY),
        tolerance=_TREND,
        measure=measures.first_little_changed,
        expected=reproduced(0.951, 1.0, within=0.005),
    ),
    Claim(
        name="first-wave-independent",
        where="Sec. III; caption of Fig. 4",
        statement="The first wave's peak is independent of p, by which the text means that no "
        "dependence is visible. Compared: the most that it changes from p = 0 to p = 1, as a "
        "share of the population.",
        printed=InWords("no visible dependence", test=below(measures.VISIBLE_CHANGE)),
        tolerance=Tolerance(1e-4, "halving the steps moves no peak by this much"),
        measure=measures.first_against_rate,
        expected=undetermined(0.0412, 0.00094, relative=0.02),
    ),
    Claim(
        name="later-waves-contained",
        where="Abstract; Secs. III and IV; Fig. 4(b)",
        statement="For each R₀, vaccination beyond a threshold stops all later waves. Compared: "
        "the greatest such p for R₀ from 2 to 40.",
        printed=InWords("a threshold exists for each R₀", test=below(1, strict=True)),
        tolerance=exact("p cannot exceed 1"),
        measure=measures.contained,
        expected=reproduced(0.975, 0.975, within=0.001),
    ),
    Claim(
        name="threshold-rises",
        where="Sec. IV; Fig. 4(b)",
        statement="A larger R₀ needs more newborns vaccinated. Compared: the least rise of the "
        "threshold over a step of 2 in R₀.",
        printed=InWords("it rises with R₀", test=above(0, strict=True)),
        tolerance=Tolerance(2.5e-4, "the width to which each threshold is bisected"),
        measure=measures.threshold_rises,
        expected=reproduced(0.00146, 0.00122, within=3e-4),
    ),
    Claim(
        name="dies-out-below-one",
        where="Sec. II",
        statement="An infection with R₀ ≤ 1 disappears. Compared: its greatest growth rate at the "
        "disease-free state, for any δ from 0 to 1.",
        printed=InWords("it disappears", test=below(0, strict=True)),
        tolerance=Tolerance(5e-5, "the step's error, measured against the exact rate"),
        measure=measures.dies_out,
        expected=reproduced(-0.01, -0.0002, relative=0.03),
        unit="per infectious period",
    ),
]
