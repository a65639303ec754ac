"""The model, the steps of the proofs, the theorems and the simulations."""

from reproductions.li2010.claims import (
    sec1_derivation,
    sec2_fixed_points,
    sec2_hopf_proof,
    sec2_proofs_at_e1,
    sec2_theorems,
    sec3_cascades,
    sec3_chaos,
    sec3_landmarks,
    sec4_continuous_model,
    sec4_harm_of_chaos,
)

CLAIMS = [
    *sec1_derivation.CLAIMS,
    *sec4_continuous_model.CLAIMS,
    *sec2_fixed_points.CLAIMS,
    *sec2_theorems.CLAIMS,
    *sec2_proofs_at_e1.CLAIMS,
    *sec2_hopf_proof.CLAIMS,
    *sec3_landmarks.CLAIMS,
    *sec3_cascades.CLAIMS,
    *sec3_chaos.CLAIMS,
    *sec4_harm_of_chaos.CLAIMS,
]
