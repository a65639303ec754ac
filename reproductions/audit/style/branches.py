"""Branches of cycles, and their bifurcations."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reproductions.audit.style.palette import GREEN, INK, ORANGE, REGULAR, SKY, YELLOW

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
