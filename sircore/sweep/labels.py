"""The coordinates of a grid. Arrays are paired by position, so their labels must agree."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from sircore.core.errors import InputError
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.symbolic.labelled_arrays import shown_labels


def shared_coordinates(
    given: Iterable[tuple[str, Any]], parameters: Mapping[str, xr.Variable]
) -> dict[Hashable, xr.Variable]:
    """The swept parameters, and the coordinates of those given values that are DataArrays.

    `given` holds each value with its owner: the name of a parameter, or "start".
    """
    arrays = [(owner, value) for owner, value in given if isinstance(value, xr.DataArray)]
    # A parameter computed from its own axis, such as 2 * axis, keeps that axis's labels.
    inherited = {owner: array[owner].variable for owner, array in arrays if owner in array.coords}
    coords: dict[Hashable, xr.Variable] = {
        name: column for name, column in parameters.items() if column.ndim
    }
    owners: dict[Hashable, str] = {}
    for owner, array in arrays:
        for name, labels in array.coords.variables.items():
            if not labels.ndim:
                continue
            if isinstance(name, str) and name in parameters:
                _require_true_labels(owner, name, labels, parameters[name], inherited.get(name))
            elif name in coords and not _agree(labels, coords[name]):
                raise _mismatch(name, owners[name], coords[name], owner, labels)
            coords.setdefault(name, labels)
            owners.setdefault(name, owner)
    return coords


def _require_true_labels(
    owner: str, name: str, labels: xr.Variable, values: xr.Variable, inherited: xr.Variable | None
) -> None:
    """Refuse a coordinate with a parameter's name that belies the values that the cells get."""
    paired = set(labels.dims) & set(values.dims)
    if name in labels.dims and values.ndim and not paired:
        raise InputError(
            f"{owner} has the axis {name!r}, but the parameter {name} varies along "
            f"{values.dims[0]!r}; rename one of the axes"
        )
    if _agree(labels, values):
        return
    if not values.ndim:
        raise InputError(
            f"{owner} is labelled {name} = {shown_labels(labels.values)}, but the parameter "
            f"{name} is {float(values.data):g} in every cell; give params those values, or rename "
            "the label"
        )
    if paired and not (inherited is not None and inherited.ndim and _agree(labels, inherited)):
        raise _mismatch(name, name, values, owner, labels)


def _agree(first: xr.Variable, second: xr.Variable) -> bool:
    sizes = {**first.sizes, **second.sizes}
    first, second = (labels.to_base_variable().set_dims(sizes) for labels in (first, second))
    if {first.dtype.kind, second.dtype.kind} not in ({"f"}, {"f", "i"}):
        return bool(first.equals(second))
    # A label that should be 0 is off by the rounding of its neighbours.
    largest = np.abs(first.values[np.isfinite(first.values)]).max(initial=0)
    slack = np.where((first.values == 0) | (second.values == 0), ACCUMULATED_ROUNDING * largest, 0)
    return bool(
        np.isclose(first.values, second.values, ACCUMULATED_ROUNDING, slack, equal_nan=True).all()
    )


def _mismatch(
    name: Hashable, one: str, first: xr.Variable, other: str, second: xr.Variable
) -> InputError:
    pair = f"two entries of {one}" if one == other else f"{one} and {other}"
    return InputError(
        f"{pair} have different coordinates {name!r}, {shown_labels(first.values)} and "
        f"{shown_labels(second.values)}; give them the same ones in the same order, or axes of "
        "different names for every combination"
    )
