"""The figures and tables."""

from reproductions.gabrick2024.figures import (
    fig01_02_model,
    fig03_05_06_planes,
    fig04_shrimp,
    fig06_threshold,
    fig07_hysteresis,
    fig08_09_10_bands,
    fig08_branches,
    fig08_sections,
    fig08_years,
    fig11_basins,
    fig12_control,
    fig12_period_criterion,
    fig13_outbreaks,
    table1_residence,
    table_bistable_ranges,
)

FIGURES = sorted(
    [
        *fig01_02_model.FIGURES,
        *fig03_05_06_planes.FIGURES,
        *fig04_shrimp.FIGURES,
        *fig06_threshold.FIGURES,
        *fig07_hysteresis.FIGURES,
        *fig08_09_10_bands.FIGURES,
        *fig08_branches.FIGURES,
        *fig08_sections.FIGURES,
        *fig08_years.FIGURES,
        *fig11_basins.FIGURES,
        *fig12_control.FIGURES,
        *fig12_period_criterion.FIGURES,
        *fig13_outbreaks.FIGURES,
    ],
    key=lambda figure: figure.name,
)
TABLES = [
    *table1_residence.TABLES,
    *fig06_threshold.TABLES,
    *fig03_05_06_planes.TABLES,
    *table_bistable_ranges.TABLES,
    *fig08_09_10_bands.TABLES,
    *fig08_branches.TABLES,
    *fig11_basins.TABLES,
]
