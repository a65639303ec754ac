"""What is computed for each part of the paper."""

from reproductions.gabrick2024.experiments import (
    band_routes,
    bands,
    basins,
    bistability,
    fold_flip_curves,
    hysteresis_sweeps,
    outbreaks,
    plane_routes,
    planes,
    sampling_years,
    shrimp,
    sigma_statistics,
    threshold,
    time_series,
)

ASSUMPTIONS = [
    *time_series.ASSUMPTIONS,
    *planes.ASSUMPTIONS,
    *threshold.ASSUMPTIONS,
    *plane_routes.ASSUMPTIONS,
    *fold_flip_curves.ASSUMPTIONS,
    *hysteresis_sweeps.ASSUMPTIONS,
    *bistability.ASSUMPTIONS,
    *bands.ASSUMPTIONS,
    *band_routes.ASSUMPTIONS,
    *basins.ASSUMPTIONS,
    *sigma_statistics.ASSUMPTIONS,
    *outbreaks.ASSUMPTIONS,
]
INFERRED = (
    shrimp.INFERRED | sampling_years.INFERRED | sigma_statistics.INFERRED | outbreaks.INFERRED
)
