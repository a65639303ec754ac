"""The look that all figures share, and the pieces that several papers draw."""

import string
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.patheffects
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reproductions.audit.stretches import ranges

# The settings themselves and not their file, so that they are part of a cached image's key.
_SETTINGS = matplotlib.rc_params_from_file(
    Path(__file__).with_name("figures.mplstyle"), use_default_template=False
)
STYLE: list[Any] = ["default", dict(_SETTINGS)]
PAGE_WIDTH = 7.0  # inches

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

# In diagrams of branches: the orbits behind them, the two kinds of line, and the bifurcations.
BACKDROP = "#C4C4C4"
STABLE: dict[str, Any] = {"color": REGULAR, "linewidth": 1.2}
UNSTABLE: dict[str, Any] = {"color": INK, "linewidth": 0.6, "linestyle": "--"}
MARKERS = {"fold": "o", "flip": "s"}
# The colour of each kind's curve or mark, and its marker.
BIFURCATIONS = {
    "fold": (ORANGE, MARKERS["fold"]),
    "flip": (INK, MARKERS["flip"]),
    "Neimark-Sacker": (GREEN, "D"),
    "transcritical": (SKY, "^"),
    "crisis": (YELLOW, "X"),
}

# As `path_effects`, it keeps a line or a label legible over any colour.
HALO = [matplotlib.patheffects.withStroke(linewidth=2.2, foreground="white")]
# The `gid` of text that a manuscript can do without.
FOOTNOTE = "footnote"


def tint(colour: str, *, strength: float) -> tuple[float, float, float]:
    """The colour mixed with white."""
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return red, green, blue


# As `bbox`, it frames a statement of the paper.
PAPER_BOX = {
    "boxstyle": "square,pad=0.3",
    "facecolor": tint(PRINTED, strength=0.2),
    "edgecolor": PRINTED,
    "linewidth": 0.8,
}


def panels(
    rows: int = 1, columns: int = 1, *, height: float, width: float = PAGE_WIDTH, **options: Any
) -> tuple[Figure, list[Any]]:
    """A figure and its axes, row by row. Options go to `Figure.subplots`."""
    figure = Figure(figsize=(width, height))
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def letter(axes: list[Any], *titles: str) -> None:
    """Head the panels (a), (b), ..., each followed by its title if it has one."""
    for k, ax in enumerate(axes):
        ax.set_title(rf"$\bf({string.ascii_lowercase[k]})$ {titles[k] if titles[k:] else ''}")


def note(figure: Figure, text: str) -> None:
    """State a correction or an assumption under the panels, unless footnotes are left out.

    Plain text wraps by itself.
    """
    lines = text if "$" in text else textwrap.fill(text, int(18 * figure.get_figwidth()))
    figure.supxlabel(lines, fontsize=7, color=INK, x=0.01, ha="left", gid=FOOTNOTE)


def plane(ax: Axes, values: xr.DataArray, x: str, y: str, **options: Any) -> QuadMesh:
    """A coloured plane over two coordinates. Cells without a value are grey."""
    colours = matplotlib.colormaps.get_cmap(options.pop("cmap", None)).with_extremes(bad=NO_VALUE)
    cells = values.transpose(y, x)
    return ax.pcolormesh(
        cells[x], cells[y], cells, cmap=colours, shading="nearest", rasterized=True, **options
    )


def exponent_plane(ax: Axes, values: xr.DataArray, x: str, y: str, limit: float) -> QuadMesh:
    """Red is chaotic, white is 0 and blue is stable."""
    return plane(ax, values.clip(-2 * limit), x, y, cmap="RdBu_r", vmin=-limit, vmax=limit)


def orbit_diagram(ax: Axes, values: xr.DataArray, x: str, **options: Any) -> None:
    """Every value as a dot above its coordinate `x`."""
    across = values[x].broadcast_like(values).transpose(*values.dims)
    dots: dict[str, Any] = {"color": INK, "markersize": 0.5, "markeredgewidth": 0} | options
    ax.plot(across.values.ravel(), values.values.ravel(), "o", rasterized=True, **dots)
    ax.set_xlim(float(across.min()), float(across.max()))


def dots(ax: Axes, values: xr.DataArray, x: str, *, colour: str) -> None:
    """An orbit diagram in squares of two pixels, which are sharper than discs and compress well."""
    orbit_diagram(ax, values, x, color=colour, markersize=0.73)
    ax.lines[-1].set_marker("s")


def branch(ax: Axes, x: Any, y: Any, stable: Any, **look: Any) -> None:
    """Solid where `stable` is 1, up to the bifurcation at each end, and dashed where it is 0.

    `y` may have a column for each point of a cycle.
    """
    x, stable = np.asarray(x), np.asarray(stable)
    solid = np.convolve(stable == 1, np.ones(3), mode="same") > 0
    for shown, line in ((stable == 0, UNSTABLE), (solid, STABLE)):
        ax.plot(np.where(shown, x, np.nan), y, **line | look)


def bifurcation_mark(kind: str) -> dict[str, Any]:
    """The options of `plot` that mark bifurcations of one kind."""
    colour, marker = BIFURCATIONS[kind]
    edge = {"markeredgecolor": "white" if colour == INK else INK, "markeredgewidth": 0.5}
    return {"color": colour, "marker": marker, "markersize": 5, "linestyle": ""} | edge


def branch_legend() -> list[Line2D]:
    marks = [Line2D([], [], label=kind, **bifurcation_mark(kind)) for kind in MARKERS]
    stable = Line2D([], [], label="stable cycle", **STABLE)
    return [stable, Line2D([], [], label="unstable cycle", **UNSTABLE), *marks]


def shades(count: int) -> list[Any]:
    """Dark to light, for curves that differ in the value of a parameter."""
    return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count)))


def shade(ax: Axes, x: Any, holds: Any, label: str, **options: Any) -> None:
    """Shade those stretches, with one legend entry for them all."""
    look: dict[str, Any] = {"facecolor": PALE, "linewidth": 0, "zorder": 0} | options
    for k, (low, high) in enumerate(ranges(x, holds)):
        ax.axvspan(low, high, label=None if k else label, **look)


def paper_says(statement: str, *, holds: bool, otherwise: str = "not so") -> str:
    """The label of a mark that shows a statement of the paper. Compute `holds` from the data."""
    return f"paper: {statement} ({'holds' if holds else otherwise})"


def mark_printed(ax: Axes, *values: float, label: str = "printed", across: bool = False) -> None:
    """Dashed lines at values that the paper quotes: upright, or level if `across`."""
    line = ax.axhline if across else ax.axvline
    for k, value in enumerate(values):
        line(value, color=PRINTED, linestyle="--", linewidth=1.1, label=None if k else label)
