"""Marks that show what the paper states."""

from collections.abc import Callable, Sequence

import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit.model.conclusions import standing
from reproductions.audit.results import stored_findings
from reproductions.audit.results.stored_findings import StoredFinding
from reproductions.audit.values.kinds import Value
from reproductions.audit.values.verdicts import NOT_MEASURED, Miss, Standing
from sircore import InputError
from sircore.plot.palette import PINK, tint

PRINTED = PINK  # whatever the paper states
# As `bbox`, it frames a statement of the paper.
PAPER_BOX = {
    "boxstyle": "square,pad=0.3",
    "facecolor": tint(PRINTED, strength=0.2),
    "edgecolor": PRINTED,
    "linewidth": 0.8,
}


def paper_says(
    statement: str,
    *,
    data: xr.Dataset | None = None,
    claims: Sequence[str] = (),
    otherwise: str | Callable[[Value], str] = "not so",
    holds: bool | None = None,
) -> str:
    """The label of a mark that shows a statement of the paper, with the verdict of its claims.

    Parameters
    ----------
    statement : str
        What the paper says, in a few words.
    data : xarray.Dataset, optional
        As the figure's `draw` is given it.
    claims : sequence of str, optional
        The names of those of the figure's `claims` that test the statement; * stands for any text.
    otherwise : str or callable, default "not so"
        What the label says if they fail. A callable is given the first one's measured value.
    holds : bool, optional
        In place of `data` and `claims`, for a statement that no claim tests.

    Returns
    -------
    str
        It says that the statement is the paper's, and how it fares. A draft has no verdicts.

    Examples
    --------
    >>> import json
    >>> import xarray as xr
    >>> from reproductions.audit import style
    >>> period = {"verdict": "contradicted", "miss": "substantive", "computed": 2}
    >>> data = xr.Dataset(attrs={"findings": json.dumps({"period": period})})
    >>> style.paper_says("period 4", data=data, claims=["period"], otherwise="it is {}".format)
    'paper: period 4 (it is 2)'
    >>> style.paper_says(statement="a flip at r = 3", holds=True)
    'paper: a flip at r = 3 (holds)'
    """
    if holds is not None:
        verdict = "holds" if holds else otherwise
    elif data is None or not claims or isinstance(claims, str):
        raise InputError(f"the label {statement!r} needs `data` and a list of `claims`, or `holds`")
    else:
        verdict = _verdict(stored_findings.read(data, claims), otherwise)
    return f"paper: {statement} ({verdict})" if verdict else f"paper: {statement}"


def _verdict(found: Sequence[StoredFinding], otherwise: str | Callable[[Value], str]) -> str:
    if not found:
        return ""
    result = standing((entry.verdict, entry.miss) for entry in found)
    if result is None:
        return NOT_MEASURED
    if result is Standing.FAILS:
        return otherwise(found[0].computed) if callable(otherwise) else otherwise
    if all(entry.miss == Miss.SLIP for entry in found):
        return "a slip"
    if result is not Standing.HOLDS:
        return result
    words = "nearly" if any(entry.miss for entry in found) else result
    # A statement that our settings were fitted to is not confirmed by meeting it.
    return f"{words}, by our fit" if all(x.served_to_infer for x in found) else words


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
