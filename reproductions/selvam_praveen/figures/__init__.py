"""Figs. 1-6, the role of the alpha that Examples 1-3 omit, and the endemic point."""

from reproductions.selvam_praveen.figures import (
    fig01_02_03_examples,
    fig01_alpha,
    fig02_endemic_point,
    fig04_contact_rates,
    fig05_bifurcations,
    fig06_regimes,
)

# By name, which puts each companion after its figure.
FIGURES = sorted(
    [
        *fig01_02_03_examples.FIGURES,
        *fig01_alpha.FIGURES,
        *fig02_endemic_point.FIGURES,
        *fig04_contact_rates.FIGURES,
        *fig05_bifurcations.FIGURES,
        *fig06_regimes.FIGURES,
    ],
    key=lambda figure: figure.name,
)
