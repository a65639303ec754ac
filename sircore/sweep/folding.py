"""Put the entries of each array together in a result, and take them apart again."""

import json
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore.symbolic.array_layout import ArrayLayout, unnamed_dims, whole_name, whole_names
from sircore.systems import System

# A fixed array with more entries is a coordinate, since its text in an attribute passes 10 kB.
_LARGEST_IN_ATTRIBUTE = 500


def names_in_results(system: System) -> list[str]:
    """The names that the variables and their dimensions take in a result."""
    names = whole_names(system.variables)
    return [*names, *system.layout.dimensions(names)]


def folded(
    system: System,
    variables: Mapping[str, Any],
    coords: Mapping[Any, Any],
    fixed: Mapping[str, float],
) -> tuple[dict[str, Any], dict[Any, Any], dict[str, Any]]:
    """A result's variables, coordinates and fixed parameters, with arrays for their entries."""
    layout, coords = system.layout, dict(coords)
    arrays = layout.dims.keys() & whole_names(system.variables)
    whole: dict[str, Any] = {}
    for entry, variable in variables.items():
        if (name := whole_name(entry)) not in arrays:
            whole[entry] = variable
        elif name not in whole:
            parts = [xr.Variable(*variables[x]) for x in layout.entries(name)]
            whole[name] = _stacked(layout, name, parts)
            coords |= {dim: layout.coords[dim].copy() for dim in layout.dims[name]}

    # An entry of None is one that varies.
    recorded = {
        name: layout.folded([name], [fixed.get(x) for x in layout.entries(name)], object)[0]
        for name in whole_names(fixed)
    }
    taken = {*xr.Dataset(whole).dims, *whole, *coords} if layout.dims else set()
    for name in (x for x in whole_names(system.defaults) if x in layout.dims):
        dims = _dims(layout, name)
        is_free = name not in (*taken, *layout.coords)
        is_free &= taken.isdisjoint(set(dims).difference(layout.dimensions(arrays & set(whole))))
        if _is_swept_whole(layout, name, coords):
            array = _stacked(layout, name, [coords.pop(x) for x in layout.entries(name)])
        elif is_free and name in recorded and recorded[name].size > _LARGEST_IN_ATTRIBUTE:
            array = xr.Variable(dims, recorded.pop(name).astype(float))
        else:
            continue
        # Otherwise its axis has its name, as when it is computed from that axis.
        if is_free:
            labels = (layout.coords[dim].copy() for dim in layout.dims[name])
            coords |= {name: array, **dict(zip(dims, labels, strict=True))}
    return whole, coords, recorded


def _dims(layout: ArrayLayout, name: str) -> tuple[str, ...]:
    """An array's dimensions in a result, where none may be repeated."""
    dims = layout.dims[name]
    return dims if len(set(dims)) == len(dims) else unnamed_dims(name, len(dims))


def _is_swept_whole(layout: ArrayLayout, name: str, coords: Mapping[Hashable, Any]) -> bool:
    dims = {coords[x].dims if x in coords else None for x in layout.entries(name)}
    return len(dims) == 1 and dims.isdisjoint({None, (layout.entries(name)[0],)})


def _stacked(layout: ArrayLayout, name: str, parts: Sequence[xr.Variable]) -> xr.Variable:
    values = np.stack([part.data for part in parts], axis=-1)
    shape = (*parts[0].shape, *layout.shape(name))
    return xr.Variable((*parts[0].dims, *_dims(layout, name)), values.reshape(shape))


def flat_states(system: System, result: xr.Dataset) -> np.ndarray:
    """A result's variables as one table, with the flat variables along its last axis."""
    layout, parts = system.layout, []
    for name in whole_names(system.variables):
        dims = layout.dims.get(name, ())
        values = result[name].sel({dim: layout.coords[dim] for dim in dims}).transpose(..., *dims)
        parts.append(values.data.reshape(*values.shape[: values.ndim - len(dims)], -1))
    return np.concatenate(parts, axis=-1)


def flat_parameters(system: System, result: xr.Dataset) -> dict[str, float]:
    """The parameters of a result in which none is swept, by their flat names."""
    recorded, found = json.loads(result.attrs["parameters"]), dict[str, float]()
    for name in whole_names(system.defaults):
        values = np.ravel(recorded[name] if name in recorded else result[name]).tolist()
        found |= zip(system.layout.entries(name), values, strict=True)
    return found
