"""The page: Matplotlib's settings, the panels, their letters and the footnote."""

import re
import string
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from sircore.plot.palette import INK

# The settings themselves and not their file, so that they are part of a cached image's key.
_SETTINGS = matplotlib.rc_params_from_file(
    Path(__file__).with_name("figures.mplstyle"), use_default_template=False
)
STYLE: list[Any] = ["default", dict(_SETTINGS)]
PAGE_WIDTH = 7.0  # inches
# The `gid` of text that a manuscript can do without.
FOOTNOTE = "footnote"

_INSIDE = r"(?:\\.|[^$\\\n])"
# Pandoc's rule: maths has no space just inside its dollar signs, and no digit after it. Any text
# between two of them counts too if it has a command or a script, or ends in a relation.
_MATHS = (
    rf"\$(?!\s){_INSIDE}+(?<!\s)\$(?!\d)"
    rf"|\$(?=[^$\n]*(?:\\[A-Za-z]|\^|_\{{|[=<>] *\$)){_INSIDE}+\$"
)
_DOLLARS = re.compile(rf"\\\$|(?P<maths>{_MATHS})|\$")


def with_literal_dollars(text: str) -> str:
    """Escape each dollar sign that does not enclose maths, as in "costs $5 and $6"."""
    return _DOLLARS.sub(lambda found: found["maths"] or r"\$", text)


def panels(
    rows: int = 1, columns: int = 1, *, height: float, width: float = PAGE_WIDTH, **options: Any
) -> tuple[Figure, list[Any]]:
    """A figure and its axes, row by row.

    The figure is not one of pyplot's, so it needs no display and no closing.

    Parameters
    ----------
    rows : int, default 1
        How many panels there are from top to bottom.
    columns : int, default 1
        How many there are from left to right.
    height : float
        Of the figure, in inches.
    width : float, default PAGE_WIDTH
        Of the figure, in inches.
    **options : Any
        For Matplotlib's `Figure.subplots`, such as `sharex`.

    Returns
    -------
    figure : matplotlib.figure.Figure
        What a `draw` function returns.
    axes : list of matplotlib.axes.Axes
        A flat list, even of one.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> figure, axes = style.panels(rows=2, columns=3, height=4, sharex=True)
    >>> len(axes), figure.get_size_inches().tolist()
    (6, [7.0, 4.0])
    """
    figure = Figure(figsize=(width, height))
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def letter(axes: list[Any], *titles: str) -> None:
    r"""Head the panels (a), (b), ..., each followed by its title if it has one.

    Parameters
    ----------
    axes : list of matplotlib.axes.Axes
        The panels in order; at most 26.
    *titles : str
        For the first of them, in the same order.

    Returns
    -------
    None
        The titles are set on the axes.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> figure, axes = style.panels(columns=2, height=3)
    >>> style.letter(axes, "as printed", "corrected")
    >>> print(axes[1].get_title())
    $\bf(b)$ corrected
    """
    for k, ax in enumerate(axes):
        title = with_literal_dollars(str(titles[k])) if titles[k:] else ""
        ax.set_title(rf"$\bf({string.ascii_lowercase[k]})$ {title}")


def note(figure: Figure, text: str) -> None:
    """State a correction or an assumption under the panels, unless footnotes are left out.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        It has one note, so a second replaces the first.
    text : str
        Plain text wraps by itself. Text with maths, as in $r = 3$, keeps the lines that it is
        given. Other dollar signs are drawn as they are.

    Returns
    -------
    None
        The note is put on the figure, marked so that `--no-footnotes` finds it.

    Examples
    --------
    >>> from reproductions.audit import style
    >>> figure, [ax] = style.panels(height=3)
    >>> style.note(figure, text="The paper gives no start; x = 0.3 is used.")
    >>> figure.get_supxlabel()
    'The paper gives no start; x = 0.3 is used.'
    """
    has_maths = any(found["maths"] for found in _DOLLARS.finditer(text))
    lines = text if has_maths else textwrap.fill(text, int(18 * figure.get_figwidth()))
    lines = with_literal_dollars(lines)
    figure.supxlabel(lines, fontsize=7, color=INK, x=0.01, ha="left", gid=FOOTNOTE)
