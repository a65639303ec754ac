"""The figures and tables."""

from reproductions.gabrick2024.figures import (
    band_planes,
    band_routes,
    band_sections,
    band_years,
    basins,
    bistability,
    bistable_ranges,
    continuation,
    control,
    outbreaks,
    plane_settings,
    planes,
    shrimp,
    solution,
    threshold,
    transients,
)

FIGURES = sorted(
    [
        *solution.FIGURES,
        *planes.FIGURES,
        *shrimp.FIGURES,
        *threshold.FIGURES,
        *continuation.FIGURES,
        *bistability.FIGURES,
        *band_planes.FIGURES,
        *band_routes.FIGURES,
        *band_sections.FIGURES,
        *band_years.FIGURES,
        *basins.FIGURES,
        *control.FIGURES,
        *transients.FIGURES,
        *outbreaks.FIGURES,
    ],
    key=lambda figure: figure.name,
)
TABLES = [
    *outbreaks.TABLES,
    *threshold.TABLES,
    *plane_settings.TABLES,
    *bistable_ranges.TABLES,
    *band_planes.TABLES,
    *band_routes.TABLES,
    *basins.TABLES,
    *transients.TABLES,
]
