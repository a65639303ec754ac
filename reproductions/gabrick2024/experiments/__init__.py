"""What is computed for each part of the paper."""

from reproductions.gabrick2024.experiments import (
    band_routes,
    band_years,
    bands,
    basins,
    bistability,
    continuation,
    control,
    outbreaks,
    plane_curves,
    planes,
    shrimp,
    solution,
    threshold,
    transients,
    transitions,
)

ASSUMPTIONS = [
    *solution.ASSUMPTIONS,
    *planes.ASSUMPTIONS,
    *threshold.ASSUMPTIONS,
    *transitions.ASSUMPTIONS,
    *plane_curves.ASSUMPTIONS,
    *shrimp.ASSUMPTIONS,
    *continuation.ASSUMPTIONS,
    *bistability.ASSUMPTIONS,
    *bands.ASSUMPTIONS,
    *band_routes.ASSUMPTIONS,
    *basins.ASSUMPTIONS,
    *control.ASSUMPTIONS,
    *outbreaks.ASSUMPTIONS,
]
INFERRED = band_years.INFERRED | transients.INFERRED
