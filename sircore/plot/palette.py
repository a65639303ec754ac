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

# As `path_effects`, it keeps a line or a label legible over any colour.
HALO = [matplotlib.patheffects.withStroke(linewidth=2.2, foreground="white")]


def tint(colour: str, *, strength: float) -> tuple[float, float, float]:
    """The colour mixed with white. Unlike a transparent one, it hides what lies behind it.

    Parameters
    ----------
    colour : str
        Any colour that Matplotlib knows.
    strength : float
        From 0 for white to 1 for the colour itself.

    Returns
    -------
    tuple of float
        Red, green and blue, each from 0 to 1.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> style.tint(colour="#FF0000", strength=0.25)
    (1.0, 0.75, 0.75)
    """
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return red, green, blue


def shades(count: int) -> list[Any]:
    """Dark to light, for curves that differ in the value of a parameter.

    Parameters
    ----------
    count : int
        How many curves there are.

    Returns
    -------
    list of numpy.ndarray
        Red, green, blue and opacity for each, evenly spaced along viridis short of its palest end.

    Examples
    --------
    >>> from matplotlib.colors import to_hex
    >>> from reproductions.audit import style
    >>> [to_hex(colour) for colour in style.shades(count=2)]
    ['#440154', '#9bd93c']
    """
    return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count)))


def distinct(count: int) -> list[Any]:
    """Colours for things that only need telling apart: the palette's, or `shades` for more."""
    hues = [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, YELLOW]
    if count <= len(hues):
        return hues[:count]
    # Dark and light take turns, as neighbours in the list are often neighbours in the picture.
    colours, half = shades(count), (count + 1) // 2
    return [to_rgb(colours[k // 2 + k % 2 * half]) for k in range(count)]
