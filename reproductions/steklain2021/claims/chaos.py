"""What the paper says of chaos itself, against exponents and Floquet multipliers."""

from reproductions.audit import (
    Claim,
    InWords,
    Tolerance,
    above,
    below,
    contradicted,
    exact,
    reproduced,
    undetermined,
)
from reproductions.steklain2021.claims import chaos_measures as measures
from reproductions.steklain2021.experiments.attractors import CHAOTIC_ABOVE

_MOST = exact("a statement about most cases: more than half")

CLAIMS = [
    Claim(
        name="sali-marks-chaos",
        where="Sec. II; caption of Fig. 1",
        statement="Where the chaos indicator SALI is below 1e-8 the system is chaotic. Compared: "
        "the share of that part of Fig. 1, as we reconstruct it, in which the largest Lyapunov "
        "exponent is positive, as chaos requires.",
        printed=InWords("small SALI means chaos", test=above(0.9)),
        tolerance=exact("the paper equates the two; we allow one cell in ten to be wrong"),
        measure=measures.chaotic_among_called,
        expected=contradicted(
            *(0.0044, 0.0031, 0.0037, 0.0017, 0.11),
            *(0.244, 0.234, 0.240, 0.327, 0.441),
            relative=0.12,
            miss="substantive",
        ),
        headline=True,
    ),
    Claim(
        name="vaccination-reduces-chaos",
        where="Abstract; Secs. III and IV; Fig. 2",
        statement="Vaccinating newborns makes fewer epidemics chaotic. Compared: the area of "
        "Fig. 1 with a positive Lyapunov exponent at a vaccinated share p = 0.7, over that at "
        "p = 0.",
        printed=InWords("less chaos", test=below(1, strict=True)),
        tolerance=exact("a direction of change"),
        measure=measures.chaos_ratio,
        expected=undetermined(3.04, 0.0, within=0.02, relative=0.15),
        headline=True,
    ),
    Claim(
        name="chaos-at-high-r0",
        where="Secs. III and IV; Fig. 1",
        statement="The main chaotic region lies at high R₀. Compared: the share of the area with "
        "a positive Lyapunov exponent that lies above R₀ = 12.",
        printed=InWords("chaos lies mainly at high R₀", test=above(0.5, strict=True)),
        tolerance=_MOST,
        measure=measures.chaos_at_high_r0,
        expected=undetermined(0.0, 1.0, within=0.02),
    ),
    Claim(
        name="chaos-at-low-delta",
        where="Secs. III and IV; Fig. 1",
        statement="The main chaotic region lies at low seasonality δ. Compared: the mean δ of the "
        "area with a positive Lyapunov exponent.",
        printed=InWords("chaos lies mainly at low δ", test=below(measures.MIDDLE_DELTA)),
        tolerance=exact("we take low δ to be the lower half of Fig. 1"),
        measure=measures.mean_chaotic_delta,
        expected=contradicted(0.175, 0.154, within=0.004, miss="substantive"),
    ),
    Claim(
        name="measles-chaos",
        where="Sec. IV",
        statement="A disease with R₀ = 18, such as measles, can be chaotic at some degree of "
        "seasonality. Compared: its largest Lyapunov exponent, at the δ that makes it greatest.",
        printed=InWords("it can be chaotic", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC_ABOVE, "several times the error of an exponent over our runs"),
        measure=measures.measles,
        expected=undetermined(-0.0891, -0.0797, 0.0078, 0.0078, within=0.0007),
        unit="per infectious period",
    ),
    Claim(
        name="known-diseases-regular",
        where="Sec. IV",
        statement="Most known diseases, whose R₀ is low, are not chaotic in this model. Compared: "
        "the share of Fig. 1 below R₀ = 12 that is not chaotic.",
        printed=InWords("most are not chaotic", test=above(0.5, strict=True)),
        tolerance=_MOST,
        measure=measures.regular_at_low_r0,
        expected=reproduced(0.994, 1.0, within=0.003),
    ),
    Claim(
        name="chaotic-cases-stabilised",
        where="Secs. III and IV",
        statement="Epidemics that were chaotic become stable under vaccination. Compared: the "
        "share of the area chaotic at p = 0 that is stable at p = 0.7.",
        printed=InWords("most become stable", test=above(0.5, strict=True)),
        tolerance=_MOST,
        measure=measures.stabilised,
        expected=reproduced(1.0, 1.0, within=0.03),
    ),
]
