"""Marks that show what the paper states."""

from matplotlib.axes import Axes

from reproductions.audit.style.palette import PRINTED, tint

# As `bbox`, it frames a statement of the paper.
PAPER_BOX = {
    "boxstyle": "square,pad=0.3",
    "facecolor": tint(PRINTED, strength=0.2),
    "edgecolor": PRINTED,
    "linewidth": 0.8,
}


def paper_says(statement: str, *, holds: bool, otherwise: str = "not so") -> str:
    """The label of a mark that shows a statement of the paper.

    Parameters
    ----------
    statement : str
        What the paper says, in a few words.
    holds : bool
        Whether that is so. Compute it from the figure's data, so that it follows `--set`.
    otherwise : str, default "not so"
        What the label says if it does not hold.

    Returns
    -------
    str
        It says that the statement is the paper's, and whether it holds.

    References
    ----------
    docs/report.md#reading-a-papers-page

    Examples
    --------
    >>> from reproductions.audit import style
    >>> style.paper_says(statement="a flip at r = 3", holds=True)
    'paper: a flip at r = 3 (holds)'
    >>> style.paper_says(statement="period 4", holds=False, otherwise="it is 2")
    'paper: period 4 (it is 2)'
    """
    return f"paper: {statement} ({'holds' if holds else otherwise})"


def mark_printed(ax: Axes, *values: float, label: str = "printed", across: bool = False) -> None:
    """Dashed lines at values that the paper quotes: upright, or level if `across`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    *values : float
        Where the lines stand.
    label : str, default "printed"
        One legend entry for them all, such as `paper_says` gives.
    across : bool, default False
        Whether the values are heights, so that the lines are level.

    Returns
    -------
    None
        The lines are drawn on the axes, in the colour PRINTED.

    References
    ----------
    docs/report.md#reading-a-papers-page
    docs/report.md#colours

    Examples
    --------
    >>> from reproductions.audit import style
    >>> figure, [ax] = style.panels(height=3)
    >>> style.mark_printed(ax, 3.0, 3.45, label="printed flips")
    >>> len(ax.lines), ax.get_legend_handles_labels()[1]
    (2, ['printed flips'])
    """
    line = ax.axhline if across else ax.axvline
    for k, value in enumerate(values):
        line(value, color=PRINTED, linestyle="--", linewidth=1.1, label=None if k else label)
