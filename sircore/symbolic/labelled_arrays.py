"""Fit a user's array to a variable or a parameter: by names and labels wherever it has them."""

import itertools
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sircore.core.checks import finite_numbers
from sircore.core.errors import InputError
from sircore.symbolic.array_layout import ArrayLayout, unnamed_dims


def with_parameter(layout: ArrayLayout, name: str, default: Any) -> ArrayLayout:
    """The layout with the dimensions and labels that an array default brings."""
    shape = finite_numbers(f"the default of {name}", default).shape
    own = _named_dims(default)
    dims = layout.dims.get(name) or own or unnamed_dims(name, len(shape))
    if len(dims) != len(shape):
        raise InputError(f"the default of {name} has the shape {shape}, but its dims are {dims}")
    layout = layout.declaring({name: dims})
    axes = zip(own if set(own) == set(dims) else dims, shape, _axis_labels(default), strict=True)
    for dim, size, labels in axes:
        if dim in layout.coords:
            continue
        if labels is None:
            layout = replace(layout, numbered=layout.numbered | {dim})
        # The columns of a matrix follow its rows, if they have the same labels.
        twins = [np.arange(size)] if labels is None else _with_same_labels(labels, layout)
        layout = layout.declaring(None, {dim: (*twins, labels)[0]})
    return layout


def aligned(
    layout: ArrayLayout, name: str, value: Any, *, what: str, is_start: bool = False
) -> xr.Variable:
    """The value with the dimensions that it sweeps first, and the entries of `name` along the last.

    A start may leave out dimensions, and is then the same along them. It may also be a table, with
    a start in each row.
    """
    values, shape = finite_numbers(what, value), layout.shape(name)
    labels = _axis_labels(value)
    if isinstance(value, xr.DataArray):
        own = _own_dims(layout, name, value, what, is_start)
        swept = [dim for dim in value.dims if dim not in own]
        sizes = {dim: value.sizes.get(dim, 1) for dim in (*swept, *own)}
        values = xr.Variable(value.dims, values).set_dims(sizes).values
        labels = [labels[value.dims.index(dim)] if dim in value.dims else None for dim in own]
        found = tuple(value.sizes.get(dim, n) for dim, n in zip(own, shape, strict=True))
    else:
        swept = ["start"] if is_start and values.ndim == len(shape) + 1 else []
        found = shape if is_start and not values.ndim else values.shape[len(swept) :]
        labels = labels[len(swept) :]
    if found != shape:
        raise InputError(
            f"{what} must have the shape {shape}, not {found}; a DataArray with further "
            "dimensions sweeps it"
        )
    values = np.broadcast_to(values, (*values.shape[: len(swept)], *shape))
    for k, given in enumerate(labels):
        if given is not None:
            values = values.take(_order(layout, name, k, given, what), axis=len(swept) + k)
    for dim in set(swept).intersection(layout.dimensions(layout.dims)):
        raise InputError(
            f"{what} varies along {dim!r}, a dimension of the model that {name} does not have; "
            "add it to the model's dims, or rename it to sweep it"
        )
    table = values.reshape(*values.shape[: len(swept)], -1)
    return xr.Variable((*swept, f"entries of {name}"), table, fastpath=True)


def _named_dims(value: Any) -> tuple[str, ...]:
    """A DataArray's dimensions, unless xarray has made their names up."""
    dims = tuple(map(str, value.dims)) if isinstance(value, xr.DataArray) else ()
    return () if dims == tuple(f"dim_{k}" for k in range(len(dims))) else dims


def _axis_labels(value: Any) -> list[np.ndarray | None]:
    """The labels along each axis. The row numbers that pandas makes up are none."""
    if isinstance(value, xr.DataArray):
        return [value[dim].values if dim in value.coords else None for dim in value.dims]
    if isinstance(value, pd.Series | pd.DataFrame):
        return [None if x.equals(pd.RangeIndex(len(x))) else x.to_numpy() for x in value.axes]
    return [None] * np.ndim(value)


def _places(labels: np.ndarray, wanted: np.ndarray) -> np.ndarray | None:
    """Where each wanted label stands, if the two have the same labels in some order."""
    index = pd.Index(labels)
    if len(labels) != len(wanted) or not index.is_unique:
        return None
    places = index.get_indexer(pd.Index(wanted))
    return places if (places >= 0).all() else None


def _with_same_labels(labels: np.ndarray, layout: ArrayLayout) -> list[np.ndarray]:
    return [x for x in layout.coords.values() if _places(labels, x) is not None]


def _order(layout: ArrayLayout, name: str, axis: int, labels: np.ndarray, what: str) -> np.ndarray:
    """The positions that put one axis of a value in the model's order."""
    dims = layout.dims[name]
    wanted = [layout.coords[dims[axis]]]
    if dims[axis] in layout.numbered:
        # Such an axis most likely runs along a labelled dimension that has its length.
        labelled = (x for dim, x in layout.coords.items() if dim not in layout.numbered)
        alike = [x for x in labelled if len(x) == len(labels)]
        is_unnamed = dims == unnamed_dims(name, len(dims))
        wanted = [*alike, *wanted, *([labels] if is_unnamed and not alike else [])]
    for candidate in wanted:
        if (places := _places(labels, candidate)) is not None:
            return places
    raise InputError(
        f"{what} has the labels {shown_labels(labels)} where the model has "
        f"{shown_labels(wanted[0])}; give it those, or none"
    )


def _own_dims(
    layout: ArrayLayout, name: str, value: xr.DataArray, what: str, is_start: bool
) -> Sequence[Hashable]:
    """The dimensions of a DataArray that stand for those of the array, in the array's order."""
    dims, shape = layout.dims.get(name, ()), layout.shape(name)
    if dims and (dims == unnamed_dims(name, len(dims)) or len(set(dims)) < len(dims)):
        return _inferred_dims(layout, name, value, what)
    if dims and not _named_dims(value) and value.shape == shape:
        return value.dims
    others = {x: y for x, y in zip(value.dims, _axis_labels(value), strict=True) if x not in dims}
    for dim in (dim for dim in dims if dim not in value.dims):
        # Sweeping a dimension that was meant to be this one would be a silent slip.
        wanted = layout.coords[dim]
        is_misnamed = any(
            value.sizes[x] == len(wanted) if labels is None else _places(labels, wanted) is not None
            for x, labels in others.items()
        )
        if is_misnamed or not is_start:
            raise InputError(
                f"{what} has the dimensions {value.dims}, but needs {dim!r}; rename the one that "
                f"stands for it, or expand it with expand_dims({dim}=...)"
            )
    return dims


def _inferred_dims(
    layout: ArrayLayout, name: str, value: xr.DataArray, what: str
) -> tuple[Hashable, ...]:
    """Of the dimensions that have the parameter's shape, those most like the model's own."""
    shape, known = layout.shape(name), layout.dimensions(layout.dims)

    def likeness(dim: Hashable, labels: np.ndarray | None) -> int:
        """3 for a model's dimension, 2 for one named or labelled like it, 0 for swept numbers."""
        if dim in known:
            return 3
        if any(x in str(dim).split("_") or x == str(dim).rstrip("0123456789") for x in known):
            return 2
        if labels is None or np.array_equal(labels, np.arange(len(labels))):
            return 1
        return 2 if _with_same_labels(labels, layout) else int(labels.dtype.kind not in "iuf")

    ranks = dict(zip(value.dims, map(likeness, value.dims, _axis_labels(value)), strict=True))
    fitting = {
        own: sum(ranks[dim] for dim in own)
        for own in itertools.combinations(value.dims, len(shape))
        if tuple(value.sizes[dim] for dim in own) == shape
    }
    best = [own for own, rank in fitting.items() if rank == max(fitting.values())]
    first = value.dims[0] if value.ndim == 1 else None
    is_axis = first not in known and first in value.coords and (value[first] == value).all()
    if not best or is_axis:
        raise InputError(
            f"{what} must have the shape {shape}, but has the dimensions {dict(value.sizes)}; to "
            f"sweep it, multiply a DataArray of that shape by the axis, or name one entry, as in "
            f"{layout.entries(name)[0]!r}"
        )
    transposed = any(set(x) == set(best[0]) and x != best[0] for x in layout.dims.values())
    if len(best) > 1 or transposed:
        raise InputError(
            f"{what} has the dimensions {value.dims}, and it is unclear which are its own, in "
            f"what order; name them in the model's dims, as in dims={{{name!r}: {best[-1]}}}"
        )
    return best[0]


def shown_labels(labels: np.ndarray) -> str:
    values = labels.ravel()
    return f"[{', '.join(map(str, values[:4]))}{', ...' if len(values) > 4 else ''}]"
