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
    """The label of a mark that shows a statement of the paper. Compute `holds` from the data."""
    return f"paper: {statement} ({'holds' if holds else otherwise})"


def mark_printed(ax: Axes, *values: float, label: str = "printed", across: bool = False) -> None:
    """Dashed lines at values that the paper quotes: upright, or level if `across`."""
    line = ax.axhline if across else ax.axvline
    for k, value in enumerate(values):
        line(value, color=PRINTED, linestyle="--", linewidth=1.1, label=None if k else label)
