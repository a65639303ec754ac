"""The claims, in the order of the paper."""

from reproductions.gabrick2024.claims import (
    sec2_model,
    sec3_chaos,
    sec3_shrimps,
    sec3_threshold,
    sec3_totals,
    sec4_band_amplitudes,
    sec4_band_onsets,
    sec4_band_periods,
    sec4_band_planes,
    sec4_band_routes,
    sec4_band_sizes,
    sec4_campaign_periods,
    sec4_strong_seasons,
    sec5_basins,
    sec5_bistability,
    sec5_control,
    sec5_outbreaks,
    sec5_residence,
    sec6_coexistence,
)
from reproductions.gabrick2024.experiments import outbreaks

CLAIMS = [
    *sec2_model.CLAIMS,
    *sec3_totals.CLAIMS,
    *sec3_threshold.CLAIMS,
    *sec3_chaos.CLAIMS,
    *sec3_shrimps.CLAIMS,
    *sec4_strong_seasons.CLAIMS,
    *sec5_bistability.CLAIMS,
    *sec6_coexistence.CLAIMS,
    *sec4_band_planes.CLAIMS,
    *sec4_band_sizes.CLAIMS,
    *sec4_campaign_periods.CLAIMS,
    *sec4_band_onsets.CLAIMS,
    *sec4_band_routes.CLAIMS,
    *sec4_band_periods.CLAIMS,
    *sec4_band_amplitudes.CLAIMS,
    *sec5_basins.CLAIMS,
    *sec5_control.CLAIMS,
    *sec5_outbreaks.CLAIMS,
    *sec5_residence.CLAIMS,
]
CAUSES = outbreaks.CAUSES | sec3_threshold.CAUSES | sec3_chaos.CAUSES
