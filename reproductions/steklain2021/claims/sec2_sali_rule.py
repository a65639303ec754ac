"""Secs. II and IV: that a small SALI means chaos, against exponents and Floquet multipliers."""

from reproductions.audit import Claim, InWords, Measured, Run, contradicted
from reproductions.steklain2021.claims.measures import INVERTED, MORE_THAN_HALF, MOST_CASES
from reproductions.steklain2021.experiments.alignment import is_marked
from reproductions.steklain2021.experiments.features import shapes
from reproductions.steklain2021.experiments.grids import share
from reproductions.steklain2021.experiments.inferred_setting import SETTING
from reproductions.steklain2021.experiments.planes import true_exponents
from reproductions.steklain2021.experiments.transients import is_chaotic


def chaotic_among_marked(run: Run) -> Measured:
    found = true_exponents(run)
    marked, chaotic = is_marked(found["log_sali"]), is_chaotic(found)
    return Measured(
        share(chaotic, of=marked),
        detail=(
            f"Of the marked cells, {share(found['period'] > 0, of=marked) or 0:.1%} have reached a "
            "cycle on which every small disturbance decays (by its Floquet multipliers). Of the "
            f"chaotic cells, SALI marks {share(marked, of=chaotic) or 0:.2%}. Chaotic transients "
            "count as chaos here."
        ),
    )


def chaotic_in_islands(run: Run) -> Measured:
    found = true_exponents(run)
    islands = shapes(found["log_sali"])["in_island"]
    stable = share(found["period"] > 0, of=islands) or 0
    return Measured(
        share(is_chaotic(found), of=islands),
        detail=f"A stable cycle has been reached on {stable:.1%} of their area.",
    )


CLAIMS = [
    Claim(
        name="sali-marks-chaos",
        where="Sec. II; caption of Fig. 1",
        statement="Where the smaller alignment index (SALI) is below 1e-8 the system is chaotic. "
        "Compared: the share of that part of Fig. 1, as we reconstruct it, in which the largest "
        "Lyapunov exponent is positive at the end of the run, as chaos requires.",
        printed=InWords("small SALI means chaos", test=MORE_THAN_HALF),
        tolerance=MOST_CASES,
        measure=chaotic_among_marked,
        expected=contradicted(0.0, within=0.003, miss="substantive"),
        headline=True,
        under=SETTING,
        cause=INVERTED,
    ),
    Claim(
        name="islands-are-chaotic",
        where="Secs. III and IV; Fig. 1",
        statement="The islands of small SALI are chaotic epidemics. Compared: the share of their "
        "area in which the largest Lyapunov exponent is positive at the end of the run.",
        printed=InWords("the islands are chaotic", test=MORE_THAN_HALF),
        tolerance=MOST_CASES,
        measure=chaotic_in_islands,
        expected=contradicted(0.0, within=0.01, miss="substantive"),
        under=SETTING,
        cause=INVERTED,
    ),
]
