"""The axes of a plot, with their scales, labels and key."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from sircore.core.errors import InputError
from sircore.core.status import Status
from sircore.plot.palette import NO_VALUE, tint
from sircore.plot.scans import cell_edges

_MOST_NAMED_TICKS = 12  # more would run into each other
_FLAGS = set(Status) - {Status.OK}
_DECADE = 10  # over a smaller range, a logarithmic axis shows nothing that a plain one does not


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt  # only here, as it starts a graphical back end

        return plt.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        hint = f"; to name what is drawn, use a keyword such as variable={ax!r}"
        raise InputError(
            f"ax must be one Matplotlib Axes, not {type(ax).__name__}{hint * isinstance(ax, str)}"
        )
    return ax


def literal(text: object) -> str:
    """A user's text, which Matplotlib must not read as maths."""
    return str(text).replace("$", r"\$")


def label(axis: Axis, values: xr.DataArray) -> None:
    """Name an axis, unless an earlier plot of the same quantity has, or the user since."""
    if shown_on(axis) != values.name or not axis.get_label_text():
        name, units = values.attrs.get("long_name", values.name), values.attrs.get("units", "1")
        axis.set_label_text(literal(name if units in ("", "1") else f"{name} ({units})"))
    axis.label.set_gid(str(values.name))


def shown_on(axis: Axis) -> str:
    """The name of the quantity on an axis, even if the user has since reworded its label."""
    return axis.label.get_gid() or axis.get_label_text()


def lay_out(ax: Axes, values: xr.DataArray, axes: Sequence[xr.DataArray]) -> xr.DataArray:
    """Set up the x axis, and any y axis, for these coordinates.

    Returns the values in the order of drawing, with their places as each dimension's coordinate.
    """
    for direction, coordinate in zip("xy", axes, strict=False):
        axis, [dim], places = getattr(ax, f"{direction}axis"), coordinate.dims, coordinate.values
        if is_numeric(coordinate):
            if _is_geometric(np.unique(places)):
                ax.set(**{f"{direction}scale": "log"})
            elif places.dtype.kind in "iu":
                axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
        else:
            names, places = places, np.arange(len(places))
            axis.set_ticks(*named_ticks([str(name) for name in names], most=_MOST_NAMED_TICKS))
        label(axis, coordinate)
        values = values.drop_vars([dim], errors="ignore").assign_coords({dim: places.astype(float)})
        values = values.sortby(dim)
    return values


def is_numeric(coordinate: xr.DataArray) -> bool:
    return coordinate.dtype.kind in "iuf" and bool(np.isfinite(coordinate.values).all())


def _is_geometric(places: np.ndarray) -> bool:
    """Whether these rising values are more evenly spaced by their ratios than by their gaps."""
    if len(places) < 3 or places[0] <= 0 or places[-1] < _DECADE * places[0]:
        return False
    by_gap, by_ratio = (np.diff(x) for x in (places.astype(float), np.log(places)))
    return bool(by_ratio.std() / by_ratio.mean() < by_gap.std() / by_gap.mean() / 2)


def named_ticks(names: Sequence[str], *, most: int) -> tuple[range, list[str]]:
    """The places 0, 1, ... of as many of the names as there is room for, and those names."""
    places = range(0, len(names), math.ceil(len(names) / most) or 1)
    return places, [literal(names[k]) for k in places]


def flag_name(code: float) -> str:
    """Why a cell has no value. Its status is 0 or NaN if the result does not say."""
    return Status(int(code)).name.lower().replace("_", " ") if code in _FLAGS else "flagged"


def key_flagged(ax: Axes, flagged: xr.DataArray, status: xr.DataArray | None, colour: Any) -> None:
    """Count the cells without a value in the key, with the reasons if the result has them."""
    if count := int(flagged.sum()):
        codes = [] if status is None else sorted(_FLAGS.intersection(np.unique(status.values)))
        reasons = ", ".join(map(flag_name, codes)) or flag_name(Status.OK)
        text = f"{reasons}: {count:,} of {flagged.size:,} cells"
        key_entry(ax, text, color=colour, marker="s", markersize=8, linestyle="")


def along_line(ax: Axes, flagged: xr.DataArray, dim: Any, status: xr.DataArray | None) -> None:
    """Fit the x axis to the cells of a line, and shade the places where one has no value."""
    edges, colour = cell_edges(ax.xaxis, flagged[dim].values), tint(NO_VALUE, strength=0.4)
    anywhere = flagged.any([other for other in flagged.dims if other != dim]).values
    for begin, end in np.flatnonzero(np.diff(anywhere, prepend=False, append=False)).reshape(-1, 2):
        ax.axvspan(edges[begin], edges[end], color=colour, linewidth=0.5, zorder=0)
    key_flagged(ax, flagged, status, colour)
    if edges[0] < edges[-1]:
        ax.set_xlim(edges[0], edges[-1])


def key_entry(ax: Axes, text: str, **look: Any) -> None:
    """Add to the key by an empty line, which a later `ax.legend(...)` of the user's finds too."""
    if literal(text) not in (line.get_label() for line in ax.lines):
        ax.plot([], [], label=literal(text), scalex=False, scaley=False, **look)


def finished(ax: Axes, values: xr.DataArray | None = None) -> Axes:
    """Show the key, and in the title the values at which the user has cut a larger result."""
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best", fontsize="small", framealpha=0.9)
    coords = {} if values is None else values.coords
    fixed = {name: c.item() for name, c in coords.items() if c.size == 1 and name != "index"}
    texts = [f"{name} = {x:{'g' * isinstance(x, float)}}" for name, x in fixed.items()]
    if texts and not ax.get_title():
        ax.set_title(literal(", ".join(texts)))
    return ax
