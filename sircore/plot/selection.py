"""What to draw of a result, or why it cannot be drawn."""

import json
import re
from collections.abc import Hashable, Sequence
from typing import Any

import xarray as xr

from sircore.core.errors import InputError, unknown_name
from sircore.symbolic.array_layout import entry_name, whole_name

# {a function of `plot`: the analyses whose results it draws}
_DRAWS = {
    "exponents": ("lyapunov", "largest_exponent", "floquet"),
    "orbit_diagram": ("orbit", "maxima", "poincare", "hysteresis"),
    "basins": ("basins",),
    "branches": ("continuation",),
    "curves": ("bifurcation_curves",),
}


def require_result(function: str, result: Any, *, holding: Sequence[str] = ()) -> None:
    """Refuse all but a Dataset for this function. One that has lost its attributes may be one."""
    if not isinstance(result, xr.Dataset):
        raise wrong_result(function, result)
    if result.attrs.get("analysis", _DRAWS[function][0]) not in _DRAWS[function]:
        raise wrong_result(function, result)
    for name in (name for name in holding if name not in result.variables):
        raise InputError(f"{_needs(function)}, with its variable {name!r}")


def wrong_result(function: str, result: Any) -> InputError:
    if isinstance(result, xr.DataArray):
        named = "without a name" if result.name is None else repr(result.name)
        return InputError(f"{_needs(function)}, not the array {named}; give it the whole result")
    if not isinstance(result, xr.Dataset):
        return InputError(f"{_needs(function)} as its first argument, not {type(result).__name__}")
    analysis = result.attrs.get("analysis")
    if analysis is None or analysis in _DRAWS[function]:
        return InputError(f"{_needs(function)}, with the variables and dimensions that it had")
    other = [f"; use plot.{name}" for name, drawn in _DRAWS.items() if analysis in drawn]
    return InputError(f"{_needs(function)}, not of `{analysis}`{''.join(other)}")


def _needs(function: str) -> str:
    return f"plot.{function} draws a result of {' or '.join(f'`{x}`' for x in _DRAWS[function])}"


def swept_axes(
    function: str, values: xr.DataArray, dims: Sequence[Hashable], *, x: str | None, most: int
) -> list[xr.DataArray]:
    """The coordinate to draw along each of these dimensions that varies, with `x` first."""
    varying = [dim for dim in dims if values.sizes[dim] > 1] or list(dims[:1])
    axes = {dim: _coordinate(values, dim) for dim in varying}
    if x is not None:
        along = (name for name, c in values.coords.items() if c.ndim == 1 and c.dims[0] in dims)
        known = [*dims, *along]
        if x not in known:
            raise unknown_name("axis", x, dict.fromkeys(map(str, known)))
        [dim] = values[x].dims
        axes = {dim: values[x]} | {other: axes[other] for other in axes if other != dim}
    if not axes or not values.size:
        raise InputError(
            f"plot.{function} has nothing to draw along; give a parameter several values in params"
        )
    if surplus := list(axes)[most:]:
        raise InputError(
            f"plot.{function} has room for {most} of the dimensions {', '.join(map(str, axes))}; "
            f"select along the others, as in result.isel({_first_of_each(surplus)})"
        )
    return list(axes.values())


def _coordinate(values: xr.DataArray, dim: Hashable) -> xr.DataArray:
    """A dimension's own labels, else a parameter that varies along it, else its positions."""
    along = [c for c in values.coords.values() if c.dims == (dim,)]
    return along[0] if along and dim not in values.coords else values[dim]


def _first_of_each(dims: Sequence[Hashable]) -> str:
    if all(str(dim).isidentifier() for dim in dims):
        return ", ".join(f"{dim}=0" for dim in dims)
    return repr(dict.fromkeys(dims, 0))


def start_dims(result: xr.Dataset | xr.DataArray) -> set[Hashable]:
    """The dimensions along which only the start varies. Parameters are named in the equations."""
    equations = result.attrs.get("equations", "...")
    # Those of a large model are cut short, so a parameter could pass for a start.
    if "null" not in result.attrs.get("start", "") or "..." in equations:
        return {"start"}
    sides = re.sub(r"(?m)^.*? = ", "", equations)
    named = set(re.findall(r"\w+", f"{sides} {result.attrs.get('forcing_period', '')}"))
    named -= set(getattr(result, "data_vars", ()))  # a start's axis may have its variable's name
    swept = {dim for x, c in result.coords.items() if whole_name(str(x)) in named for dim in c.dims}
    return set(result.dims) - swept


def chosen_variable(
    result: xr.Dataset, variable: str | None, *, among: Sequence[str], shared: Sequence[Hashable]
) -> xr.DataArray:
    """A variable or an entry such as "S[3]", by that name. An array has dims besides `shared`."""
    found = re.fullmatch(r"(.+?)\[([-\d, ]+)\]", str(variable))
    name = among[0] if variable is None else found[1] if found else variable
    if name not in among:
        raise unknown_name("variable", name, among)
    values = result[name]
    sizes = {dim: size for dim, size in values.sizes.items() if dim not in shared}
    if not sizes:
        if found:
            raise InputError(f"{name} is not an array in this result; give variable={name!r}")
        return values
    first = entry_name(name, [0] * len(sizes))
    if variable is None:
        return chosen_variable(result, first, among=among, shared=shared)
    places = [int(place) for place in re.findall(r"-?\d+", found[2])] if found else []
    inside = (-size <= k < size for k, size in zip(places, sizes.values(), strict=True))
    if len(places) != len(sizes) or not all(inside):
        shape = " and ".join(f"{size} entries along {dim!r}" for dim, size in sizes.items())
        raise InputError(
            f"{name} has {shape}; choose one by its position, as in variable={first!r}, or select "
            f"or sum first, as in result.isel({_first_of_each(list(sizes))})"
        )
    chosen = {dim: k % sizes[dim] for dim, k in zip(sizes, places, strict=True)}
    return values.isel(chosen).rename(entry_name(name, chosen.values()))


def name_in_model(result: xr.Dataset | xr.DataArray, values: xr.DataArray) -> str:
    """A variable's flat name, such as "S[3]", even if its entry was selected by a label."""
    name, labels = whole_name(str(values.name)), json.loads(result.attrs.get("system_coords", "{}"))
    dims = json.loads(result.attrs.get("system_dims", "{}")).get(name, ())
    chosen = {dim: c.item() for dim, c in values.coords.items() if not c.ndim}
    if not dims or any(chosen.get(dim) not in labels[dim] for dim in dims):
        return str(values.name)
    return entry_name(name, [labels[dim].index(chosen[dim]) for dim in dims])


def is_logged(result: xr.Dataset | xr.DataArray, values: xr.DataArray) -> bool:
    """Whether the user had this variable treated by its logarithm, and that can be drawn."""
    names = {x for key in ("log", "system_log") for x in json.loads(result.attrs.get(key, "[]"))}
    named = names & {whole_name(str(values.name)), name_in_model(result, values)}
    return bool(named and (values > 0).any() and not (values <= 0).any())
