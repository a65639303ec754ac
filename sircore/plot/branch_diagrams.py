"""Branches of cycles, and their bifurcations."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sircore.plot.palette import GREEN, GREY, INK, ORANGE, PINK, REGULAR, SKY, VERMILION, YELLOW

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
    "fold of cycles": (PINK, MARKERS["fold"]),
    "Hopf": (VERMILION, "p"),
    "branch point": (SKY, "^"),
    "degenerate": (GREY, "P"),
    "jump": (GREY, "v"),
}


def branch(ax: Axes, x: Any, y: Any, stable: Any, **look: Any) -> None:
    """Solid where `stable` is 1, up to the bifurcation at each end, and dashed where it is 0.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    x : array_like
        The parameter at each point of the branch, in order along it.
    y : array_like
        The height at each. It may have a column for each point of a cycle.
    stable : array_like
        1 or true where the branch is stable, and 0 or false where it is not. The solid line goes on
        to the next point at each end; apart from that, a point with any other value is left out.
    **look : Any
        For `Axes.plot`, in place of those in STABLE and UNSTABLE. They apply to both lines.

    Returns
    -------
    None
        The dashed line is drawn on the axes, and then the solid one.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> figure, [ax] = style.panels(height=3)
    >>> style.branch(ax, x=[2, 2.5, 3, 4], y=[0.5, 0.6, 0.67, 0.75], stable=[1, 1, 0, 0])
    >>> for line in ax.lines:
    ...     print(line.get_linestyle(), line.get_xdata().tolist())
    -- [nan, nan, 3.0, 4.0]
    - [2.0, 2.5, 3.0, nan]
    """
    x, stable = np.asarray(x), np.asarray(stable)
    solid = np.convolve(stable == 1, np.ones(3))[1:-1] > 0
    for shown, line in ((stable == 0, UNSTABLE), (solid, STABLE)):
        ax.plot(np.where(shown, x, np.nan), y, **line | look)


def bifurcation_mark(kind: str) -> dict[str, Any]:
    """The options of `plot` that mark bifurcations of one kind.

    Parameters
    ----------
    kind : str
        A key of BIFURCATIONS, such as "fold", "flip", "Neimark-Sacker" or "crisis".

    Returns
    -------
    dict
        The kind's colour and marker, with no line between the marks.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> figure, [ax] = style.panels(height=3)
    >>> [marks] = ax.plot([3.0], [2 / 3], **style.bifurcation_mark(kind="flip"))
    >>> marks.get_marker()
    's'
    """
    colour, marker = BIFURCATIONS[kind]
    edge = {"markeredgecolor": "white" if colour == INK else INK, "markeredgewidth": 0.5}
    return {"color": colour, "marker": marker, "markersize": 5, "linestyle": ""} | edge


def branch_legend() -> list[Line2D]:
    """The legend's entries for a diagram of branches.

    Returns
    -------
    list of matplotlib.lines.Line2D
        For a legend's `handles`: the two kinds of line, a fold and a flip.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> [handle.get_label() for handle in style.branch_legend()]
    ['stable cycle', 'unstable cycle', 'fold', 'flip']
    """
    marks = [Line2D([], [], label=kind, **bifurcation_mark(kind)) for kind in MARKERS]
    stable = Line2D([], [], label="stable cycle", **STABLE)
    return [stable, Line2D([], [], label="unstable cycle", **UNSTABLE), *marks]
