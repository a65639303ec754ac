"""Starts, coloured by the attractor that each reaches."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from sircore.core.errors import InputError
from sircore.core.status import Status
from sircore.plot import annotation
from sircore.plot.palette import NO_VALUE, distinct, tint
from sircore.plot.scans import plane
from sircore.plot.selection import require_result, swept_axes

# A start that escapes has a basin of its own, so it must not look like one that has not settled.
_UNSETTLED = tint(NO_VALUE, strength=0.3)
_KINDS = {0: "equilibrium", np.inf: "aperiodic"}
_MOST_NAMED = 20  # attractors, which fill a key of the usual height


def basins(result: xr.Dataset, ax: Axes | None = None, *, x: str | None = None) -> Axes:
    """Colour each start by the attractor that it reaches.

    The key gives each attractor's label, its period in time and its share of the cells shown.
    Starts that have not settled are pale grey, and those flagged for any other reason dark grey.

    Parameters
    ----------
    result : xarray.Dataset
        From `basins`, over one or two dimensions; select along any others first. If one of the two
        is a parameter, a colour stands for a label with one period, since each value of the
        parameter has labels of its own.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    x : str, optional
        The dimension or coordinate that runs across; by default the first.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. ``ax.collections[-1].to_rgba(k)`` is the key's k-th colour.

    Examples
    --------
    >>> from sircore import Flow, axis, basins, plot
    >>> bistable = Flow(lambda t, x, *, h=0.0: h + x - x**3, dt=0.01)
    >>> starts = (axis("x0", [-2, -1, 1, 2, 3]),)
    >>> ax = plot.basins(basins(bistable, starts, transient=30, duration=8, every=1))
    >>> [text.get_text() for text in ax.collections[-1].colorbar.ax.get_yticklabels()]
    ['0: equilibrium (40%)', '1: equilibrium (60%)']
    """
    require_result("basins", result, holding=["label", "period", "status"])
    labels = result["label"]
    if not labels.ndim:
        raise InputError("plot.basins needs many starts, but only one is selected")
    axes = swept_axes("basins", labels, labels.dims, x=x, most=2)
    classes, names, colours = _classes(result)

    ax, drawn = annotation.axes_or_new(ax), [str(coordinate.dims[0]) for coordinate in axes]
    classes = annotation.lay_out(ax, classes.squeeze(set(labels.dims) - set(drawn)), axes)
    cells = classes
    if len(drawn) == 1:  # a strip
        cells, drawn = classes.expand_dims(attractor=[0]), [*drawn, "attractor"]
        ax.set(yticks=[], ylabel="attractor reached")
    mesh = plane(ax, cells, *drawn, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(names) - 0.5)
    # However many attractors there are, the flagged cells at the end must be named.
    reached = sum(colour not in (NO_VALUE, _UNSETTLED) for colour in colours)
    places, texts = annotation.named_ticks(names[:reached], most=_MOST_NAMED)
    key = ax.figure.colorbar(mesh, ax=ax, label="attractor")
    key.set_ticks([*places, *range(reached, len(names))], labels=[*texts, *names[reached:]])
    key.ax.yaxis.set_label_position("left")
    key.ax.tick_params(length=0, labelsize="small")
    return annotation.finished(ax, classes)


def _classes(result: xr.Dataset) -> tuple[xr.DataArray, list[str], list]:
    """Each cell's place in the key, and the key's texts and colours."""
    labels = result["label"]
    listed = result[[name for name in ("period", "return_time") if name in result]]
    if "attractor" not in listed.dims or labels.max() >= listed.sizes["attractor"]:
        raise InputError("plot.basins needs every attractor; do not select along `attractor`")
    own = listed.drop_vars(listed.coords).isel(attractor=labels.variable.fillna(0).astype(int))
    # Older results have only the period in samples.
    time = own.get("return_time", own["period"] * result.attrs.get("every", 1))
    # As a number by which to sort: equilibria, then cycles, and last what does not repeat.
    time = time.fillna(0).where(own["period"] != 0, np.inf).transpose(*labels.dims)
    settled = labels.notnull().values
    pairs = np.column_stack([labels.values[settled], time.values[settled]])
    found, classes = np.unique(pairs, axis=0, return_inverse=True)
    names = [f"{label:.0f}: {_KINDS.get(time, f'period {time:.4g}')}" for label, time in found]
    colours = distinct(len(names))

    cells, status = np.empty(labels.shape, int), result["status"].broadcast_like(labels)
    cells[settled] = classes
    flags = np.nan_to_num(status.transpose(*labels.dims).values)
    unsettled = flags == Status.NOT_CONVERGED
    for chosen, colour in ((unsettled, _UNSETTLED), (~settled & ~unsettled, NO_VALUE)):
        if chosen.any():
            cells[chosen] = len(names)
            names.append(", ".join(map(annotation.flag_name, np.unique(flags[chosen]))))
            colours.append(colour)
    shares = 100 * np.bincount(cells.ravel()) / cells.size
    names = [f"{name} ({float(f'{x:.2g}'):g}%)" for name, x in zip(names, shares, strict=True)]
    return labels.copy(data=cells), names, colours
