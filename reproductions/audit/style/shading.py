"""Shaded stretches of a scan."""

from typing import Any

from matplotlib.axes import Axes

from reproductions.audit.values.stretches import ranges
from sircore.plot.palette import PALE


def shade(ax: Axes, x: Any, holds: Any, label: str, **options: Any) -> None:
    """Shade the stretches of x where a condition holds, with one legend entry for them all.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    x : array_like
        The values of a scan along one dimension, in order.
    holds : array_like of bool
        Whether the condition holds at each. The stretches are those of `ranges`.
    label : str
        For the legend. Without a stretch there is no entry.
    **options : Any
        For `Axes.axvspan`, such as `facecolor`. By default the bands are PALE, behind the curves.

    Returns
    -------
    None
        The bands are drawn on the axes.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> figure, [ax] = style.panels(height=3)
    >>> style.shade(ax, x=[0, 1, 2, 3], holds=[True, False, True, True], label="bistable")
    >>> len(ax.patches), ax.get_legend_handles_labels()[1]
    (2, ['bistable'])
    """
    look: dict[str, Any] = {"facecolor": PALE, "linewidth": 0, "zorder": 0} | options
    for k, (low, high) in enumerate(ranges(x, holds)):
        ax.axvspan(low, high, label=None if k else label, **look)
