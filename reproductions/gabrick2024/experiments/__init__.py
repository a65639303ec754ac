"""What is computed for each part of the paper."""

from reproductions.gabrick2024.experiments import (
    band_routes,
    band_years,
    bands,
    basins,
    bistability,
    control,
    outbreaks,
    passes,
    plane_curves,
    planes,
    run_lengths,
    shrimp,
    solution,
    threshold,
)

ASSUMPTIONS = [
    *solution.ASSUMPTIONS,
    *planes.ASSUMPTIONS,
    *threshold.ASSUMPTIONS,
    *plane_curves.ASSUMPTIONS,
    *shrimp.ASSUMPTIONS,
    *passes.ASSUMPTIONS,
    *bistability.ASSUMPTIONS,
    *bands.ASSUMPTIONS,
    *band_routes.ASSUMPTIONS,
    *basins.ASSUMPTIONS,
    *control.ASSUMPTIONS,
    *outbreaks.ASSUMPTIONS,
]
INFERRED = band_years.INFERRED | run_lengths.INFERRED
