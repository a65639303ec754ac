"""The colours, and what each one means."""

from typing import Any

import matplotlib
import matplotlib.patheffects
import numpy as np
from matplotlib.colors import to_rgb

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, YELLOW = "#E69F00", "#56B4E9", "#F0E442"
INK, GREY, PALE = "#1A1A1A", "#777777", "#DDDDDD"

# A colour means one thing in every figure. Other curves are INK, GREY or `shades`.
CHAOTIC = VERMILION
REGULAR = BLUE  # a stable point, cycle or torus, with the disease present
DISEASE_FREE = "#F2E8CF"
NO_VALUE = GREY  # the orbit diverges, or nothing could be measured
FALSE_CHAOS = "#7B4FA3"  # regular, but an indicator calls it chaotic
PRINTED = PINK  # whatever the paper states

# As `path_effects`, it keeps a line or a label legible over any colour.
HALO = [matplotlib.patheffects.withStroke(linewidth=2.2, foreground="white")]


def tint(colour: str, *, strength: float) -> tuple[float, float, float]:
    """The colour mixed with white."""
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return red, green, blue


def shades(count: int) -> list[Any]:
    """Dark to light, for curves that differ in the value of a parameter."""
    return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count)))
