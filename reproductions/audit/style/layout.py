"""The page: Matplotlib's settings, the panels, their letters and the footnote."""

import string
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from reproductions.audit.style.palette import INK

# The settings themselves and not their file, so that they are part of a cached image's key.
_SETTINGS = matplotlib.rc_params_from_file(
    Path(__file__).with_name("figures.mplstyle"), use_default_template=False
)
STYLE: list[Any] = ["default", dict(_SETTINGS)]
PAGE_WIDTH = 7.0  # inches
# The `gid` of text that a manuscript can do without.
FOOTNOTE = "footnote"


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
