"""Figs. 1-4 at the printed parameters, their companions, and the search for a misprint."""

from reproductions.li2010.figures import (
    fig01_branches,
    fig01_growth,
    fig01_misprint_search,
    fig01_starts,
    fig01_theorems,
    fig02_series,
    fig03_crowding,
    fig04_crowded_series,
)

FIGURES = [
    *fig01_growth.FIGURES,
    *fig01_branches.FIGURES,
    *fig01_starts.FIGURES,
    *fig01_theorems.FIGURES,
    *fig02_series.FIGURES,
    *fig03_crowding.FIGURES,
    *fig04_crowded_series.FIGURES,
]
TABLES = [*fig01_misprint_search.TABLES]
