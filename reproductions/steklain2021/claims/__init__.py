"""Every statement of the paper that a computation can check. It prints no numerical result."""

from reproductions.steklain2021.claims import (
    sec2_equations,
    sec2_extinction,
    sec2_sali_rule,
    sec3_sali_planes,
    sec3_true_chaos,
    sec3_waves_and_seasons,
    sec3_waves_and_vaccination,
    sec4_diseases,
)

CLAIMS = [
    *sec2_sali_rule.CLAIMS,
    *sec3_true_chaos.CLAIMS,
    *sec4_diseases.CLAIMS,
    *sec3_sali_planes.CLAIMS,
    *sec3_waves_and_seasons.CLAIMS,
    *sec3_waves_and_vaccination.CLAIMS,
    *sec2_extinction.CLAIMS,
    *sec2_equations.CLAIMS,
]
