"""Branches along one parameter, and curves of bifurcations in the plane of two."""

import json
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sircore.core.errors import InputError, unknown_name
from sircore.plot import annotation, selection
from sircore.plot.branch_diagrams import BIFURCATIONS, bifurcation_mark, branch
from sircore.plot.palette import HALO, INK, distinct

_LINES: dict[str, dict[str, Any]] = {
    "stable": {"linewidth": 1.2},
    "unstable": {"linewidth": 0.6, "linestyle": "--"},
}
_KIND_NAMES = {"hopf": "Hopf", "neimark-sacker": "Neimark-Sacker", "branch": "branch point"}
_RUNAWAY = 100  # times their height, at which the stable branches would be a few pixels high
_SINGLE_PRECISION = 1e-6  # in which a large result may have been stored


def branches(result: xr.Dataset, ax: Axes | None = None, *, variable: str | None = None) -> Axes:
    """Draw branches, solid where stable and dashed where not, and mark their bifurcations.

    Each period has a colour. A cycle of a map or of a forced flow has a line for its state at each
    whole period, and a limit cycle has one each for its minimum and its maximum.

    Parameters
    ----------
    result : xarray.Dataset
        From `continuation`. Select along "branch" or "bifurcation" to draw only some.
    ax : matplotlib.axes.Axes, optional
        Where to draw, such as over an orbit diagram; by default in a new figure.
    variable : str, optional
        A variable's name, or an entry of an array variable such as "S[3]"; by default the first.
        For limit cycles it may be "period".

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. Heights are logarithmic for a variable in `log`.

    Examples
    --------
    >>> from sircore import Map, continuation, plot
    >>> logistic = Map(lambda n, x, *, r=2.8: r * x * (1 - x))
    >>> ax = plot.branches(continuation(logistic, 0.6, along="r", between=(2.5, 3.5), doublings=1))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['period 1', 'period 2', 'stable', 'unstable', 'flip']
    """
    result, [along, *names] = _by_point("branches", result, axis="branch", also="stable")
    shared = ("branch", "point", "phase")
    values = selection.chosen_variable(result, variable, among=names, shared=shared)
    if _has_limit_cycles(result) and values.name != "period":
        values = _extremes(result, values)
    heights = values.transpose("branch", "point", ...).values

    ax = annotation.axes_or_new(ax)
    if selection.is_logged(result, values) and not ax.has_data():
        ax.set_yscale("log")
    cycles, places = result["cycles"].values, result[along].values
    drawn = np.flatnonzero(np.isfinite(places).any(axis=1)).tolist()
    periods = {k: _solution_name(result, cycles[k]) for k in drawn}
    colours = _colours(ax, [periods[k] for k in sorted(drawn, key=cycles.__getitem__)])
    for k in drawn:
        branch(ax, places[k], heights[k], result["stable"].values[k], color=colours[periods[k]])
    for name, look in _LINES.items() if drawn else ():
        annotation.key_entry(ax, name, color=INK, **look)
    for kind, k, point in _bifurcations(result, places):
        (name, mark), states = _mark(result, kind, cycles[k]), np.atleast_1d(heights[k, point])
        ax.plot(np.full(len(states), places[k, point]), states, zorder=3, **mark)
        annotation.key_entry(ax, name, **mark)
    if "ending" in result and (result["ending"] == "lost").any() and ax.get_yscale() == "linear":
        _keep_in_view(ax, heights[result["stable"].values == 1])
    annotation.label(ax.xaxis, result[along])
    annotation.label(ax.yaxis, values)
    return annotation.finished(ax, values.drop_vars(shared, errors="ignore"))


def curves(result: xr.Dataset, ax: Axes | None = None, *, x: str | None = None) -> Axes:
    """Draw curves of bifurcations in the plane of their two parameters, in a colour for each kind.

    A curve is solid where it bounds a stable solution, and dashed where the solution is unstable on
    both sides.

    Parameters
    ----------
    result : xarray.Dataset
        From `bifurcation_curves`. Select along "curve" to draw only some.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure. A plane that is already there, as from
        `exponents`, keeps its limits, and the parameters keep their directions.
    x : str, optional
        The parameter that runs across; by default the first in `between`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from sircore import Map, bifurcation_curves, continuation, plot
    >>> henon = Map(lambda n, x, y, *, a=0.2, b=0.3: (1 - a * x**2 + y, b * x))
    >>> found = continuation(henon, (1, 0.3), along="a", between=(0.1, 1))
    >>> ax = plot.curves(bifurcation_curves(henon, found, between={"a": (0.1, 1), "b": (0, 0.5)}))
    >>> ax.get_xlabel(), ax.get_ylabel(), ax.get_legend().get_texts()[0].get_text()
    ('a', 'b', 'flip')
    """
    result, names = _by_point("curves", result, axis="curve", also="kind")
    limits = json.loads(result.attrs.get("between", "{}"))
    across, up = limits or names[:2]
    if x not in (None, across, up):
        raise unknown_name("parameter", x, [across, up])

    ax = annotation.axes_or_new(ax)
    present = annotation.shown_on(ax.xaxis), annotation.shown_on(ax.yaxis)
    if x == up or (x is None and (present[0] == up or present[1] == across)):
        across, up = up, across
    if ax.collections:
        ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    elif limits and not ax.has_data():
        ax.set(xlim=limits[across], ylim=limits[up])
    for curve in (result.isel(curve=k) for k in range(result.sizes["curve"])):
        if curve[across].notnull().any():
            name, mark = _mark(result, curve["kind"].item(), curve["cycles"].item())
            colour = mark["color"]
            bounding = (curve["unstable"] == 0).where(curve[across].notnull())
            branch(ax, curve[across], curve[up].values, bounding, color=colour, path_effects=HALO)
            annotation.key_entry(ax, name, color=colour, **_LINES["stable"])
    if (result["unstable"] > 0).any():
        annotation.key_entry(ax, "of an unstable solution", color=INK, **_LINES["unstable"])
    annotation.label(ax.xaxis, result[across])
    annotation.label(ax.yaxis, result[up])
    return annotation.finished(ax)


def _by_point(function: str, result: Any, *, axis: str, also: str) -> tuple[xr.Dataset, list[str]]:
    """The result along `axis` and "point", and the names of its free parameters and variables."""
    selection.require_result(function, result, holding=[axis, "unstable", "cycles", also])
    if "point" not in result.dims:
        raise InputError(f"plot.{function} needs whole lines; do not select a single `point`")
    if axis not in result.dims:
        listed = [x for x in result.data_vars if "point" in result[x].dims or x == "cycles"]
        listed += ["kind"] if axis == "curve" else []
        lines = result[listed].expand_dims(axis)
        result = result.drop_vars(axis).assign(lines.data_vars)
    for dim in (dim for dim in result["unstable"].dims if dim not in (axis, "point")):
        raise InputError(f"plot.{function} draws one result at a time; select along {dim!r}")
    result = result.transpose(axis, "point", ...)
    names = [
        str(name)
        for name, values in result.data_vars.items()
        if "point" in values.dims and not {"index", "variable"} & set(values.dims)
        if name not in ("stable", "unstable")
    ]
    along = result.attrs.get("along")
    return result, sorted(names, key=lambda name: name != along)


def _has_limit_cycles(result: xr.Dataset) -> bool:
    return "minimum" in result and "variable" in result["minimum"].dims


def _extremes(result: xr.Dataset, values: xr.DataArray) -> xr.DataArray:
    """In place of a limit cycle's stored states, whose phase means nothing."""
    if (name := selection.name_in_model(result, values)) not in result["variable"].values:
        raise InputError(
            "a limit cycle is drawn by its extremes, which are known for the model's variables but "
            f"not for {name}; choose one of them, or an entry of an array, with `variable`"
        )
    least, greatest = (result[x].sel(variable=name, drop=True) for x in ("minimum", "maximum"))
    both = [least.variable, greatest.where(result["cycles"] > 0).variable]
    own = {dim: c for dim, c in values.coords.items() if not c.ndim}
    return xr.DataArray(xr.Variable.concat(both, "phase"), own, name=values.name)


def _solution_name(result: xr.Dataset, cycles: int) -> str:
    if not cycles:
        return "equilibrium"
    if not _has_limit_cycles(result):
        return f"period {cycles}"
    return "limit cycle" if cycles == 1 else f"limit cycle of {cycles} loops"


def _keep_in_view(ax: Axes, stable: np.ndarray) -> None:
    """Do not let a branch that was lost on its way to infinity flatten the stable ones."""
    if np.isfinite(stable).any():
        low, high = np.nanmin(stable), np.nanmax(stable)
        if 0 < _RUNAWAY * (span := high - low) < np.ptp(ax.get_ylim()):
            ax.set_ylim(low - span / 2, high + span / 2)


def _colours(ax: Axes, periods: list[str]) -> dict[str, Any]:
    """A colour for each period, in the key. One that an earlier call has drawn keeps its colour."""
    known = {
        text: line.get_color()
        for line in ax.lines
        if (text := str(line.get_label())).startswith(("period ", "equilibrium", "limit cycle"))
    }
    names = list(dict.fromkeys([*known, *periods]))
    colours = dict(zip(names, distinct(len(names)), strict=True)) | known
    for name in periods:
        annotation.key_entry(ax, name, color=colours[name], linewidth=3)
    return colours


def _bifurcations(result: xr.Dataset, places: np.ndarray) -> list[tuple[str, int, int]]:
    """Each bifurcation's kind, row and point, among the branches and points that are selected."""
    columns = ("kind", "critical", "on_branch", "at_point")
    if not all(name in result for name in columns):
        return []
    found = []
    rows = zip(*(np.atleast_1d(result[name].values) for name in columns), strict=True)
    for kind, critical, number, point in rows:
        for k in np.flatnonzero(result["branch"].values == number).tolist():
            there = np.flatnonzero(np.isclose(places[k], critical, _SINGLE_PRECISION, atol=0))
            found += [
                (str(kind), k, x) for x in sorted(there.tolist(), key=lambda x: abs(x - point))[:1]
            ]
    return found


def _mark(result: xr.Dataset, kind: str, cycles: int) -> tuple[str, dict[str, Any]]:
    """The name and the look of a kind of bifurcation."""
    # Only an unforced flow has folds of two kinds in one picture.
    of_cycles = kind == "fold" and cycles and _has_limit_cycles(result)
    name = "fold of cycles" if of_cycles else _KIND_NAMES.get(kind, kind)
    return name, bifurcation_mark(name if name in BIFURCATIONS else "degenerate")
