"""Starts and parameters, checked and broadcast into a labelled grid of cells."""

import functools
import math
from collections.abc import Container, Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sircore.core.checks import finite_numbers
from sircore.core.errors import InputError
from sircore.core.fingerprints import digest
from sircore.integrate import Cells
from sircore.sweep.labels import shared_coordinates
from sircore.symbolic.array_layout import whole_name, whole_names
from sircore.symbolic.labelled_arrays import aligned
from sircore.systems import System
from sircore.systems.base import parameter_position

Params = Mapping[str, Any]
Columns = dict[str, xr.Variable]

_CHUNK = 4096  # cells: enough to spread Python's overhead, and few enough to take little memory
_CHUNK_NUMBERS = 2**21  # 16 MB, which makes the chunks of a large model shorter
_SHOWN = 8  # values in a message, since an array may have thousands


class Grid:
    """Every combination of the swept values, held without ever being multiplied out.

    A number is the same in all cells, and a 1-D sequence adds an axis. DataArrays bring their own
    dimensions, and those that share one vary together, so their coordinates must agree. A table of
    starts adds the axis "start". An array variable or parameter is split into its entries here,
    and everything below goes by their flat names.
    """

    def __init__(self, system: System, start: Any, params: Params | None) -> None:
        if not isinstance(params, Mapping | None):
            raise InputError(f"params must be a dict of parameter values, not {params!r}")
        parameters, labelled = _parameters(system, params or {})
        starts, labelled_starts = _starts(system, start)
        for name, column in zip(system.variables, starts, strict=True):
            if name in system.log and (lowest := column.data.min()) < 0:
                raise InputError(f"{name} is in the system's log, so it cannot start at {lowest:g}")

        self.sizes: dict[Hashable, int] = {}
        for column in [*parameters.values(), *starts]:
            for dim, size in column.sizes.items():
                if self.sizes.setdefault(dim, size) != size:
                    raise InputError(f"the axis {dim!r} has lengths {self.sizes[dim]} and {size}")
        labelled += [("start", part) for part in labelled_starts]
        self.coords: dict[Hashable, Any] = shared_coordinates(labelled, parameters)
        self.size = math.prod(self.sizes.values())
        # The axes of the starts alone come last, so this many cells in a row share parameters.
        swept = {dim for column in parameters.values() for dim in column.dims}
        self.starts_together = math.prod(n for dim, n in self.sizes.items() if dim not in swept)
        self.fixed = {name: float(v.data) for name, v in parameters.items() if v.ndim == 0}
        self.start = [float(v.data) if v.ndim == 0 else None for v in starts]
        self._system, self._dimension = system, len(starts)
        columns = [*starts, *(parameters[name] for name in system.defaults)]
        self._swept = {k: column for k, column in enumerate(columns) if column.ndim}
        self._row = np.array([np.nan if x.ndim else x.data for x in columns])
        self.width = len(columns)  # the numbers that make up a cell

    def cells(self, begin: int, end: int) -> Cells:
        return self.cells_at(np.arange(begin, end))

    def cells_at(self, places: np.ndarray) -> Cells:
        shape = tuple(self.sizes.values())
        positions = np.unravel_index(places, shape) if shape else ()
        index = dict(zip(self.sizes, positions, strict=True))
        table = np.tile(self._row, (len(places), 1))
        for k, column in self._swept.items():
            table[:, k] = column.data[tuple(index[dim] for dim in column.dims)]
        return Cells(table[:, : self._dimension], table[:, self._dimension :])

    @functools.cached_property
    def corners(self) -> np.ndarray:
        """The cells that lie, along every axis, where some swept value is least or greatest."""
        extremes: dict[Hashable, set[int]] = {dim: set() for dim in self.sizes}
        for column in self._swept.values():
            ends = np.unravel_index([column.data.argmin(), column.data.argmax()], column.shape)
            for dim, positions in zip(column.dims, ends, strict=True):
                extremes[dim].update(positions.tolist())
        places = np.zeros(1, np.int64)
        for dim, size in self.sizes.items():
            places = np.add.outer(places * size, sorted(extremes[dim])).ravel()
        return places

    def chunks(self) -> Iterator[Cells]:
        """All cells, some thousands at a time, for a check that precedes the sweep."""
        size = min(_CHUNK, _CHUNK_NUMBERS // self.width)
        return (self.cells(k, min(k + size, self.size)) for k in range(0, self.size, size))

    def first_forced(self, varying: Sequence[str] = ()) -> np.ndarray | None:
        """The parameters of the first cell that is not autonomous, if there is one."""
        for table in (cells.parameters for cells in self.chunks()):
            for row in table[~self._system.structure.is_autonomous(table, varying)][:1]:
                return row
        return None

    def swept_values(self, parameters: np.ndarray) -> str:
        """The values of the swept parameters in one cell, for a message."""
        values = zip(self._system.defaults, parameters, strict=True)
        shown = [f"{name} = {x:g}" for name, x in values if name not in self.fixed]
        return ", ".join(shown[:_SHOWN] + ["..."] * (len(shown) > _SHOWN))

    def fingerprint(self) -> str:
        shapes = repr([self.sizes, {k: column.dims for k, column in self._swept.items()}])
        swept = (column.data.tobytes() for column in self._swept.values())
        return digest(shapes, self._row.tobytes(), *swept)


def _parameters(system: System, params: Params) -> tuple[Columns, list[tuple[str, Any]]]:
    """Each parameter's column, the given ones first; and the values that may carry labels."""
    arrays = system.layout.dims.keys() & whole_names(system.defaults)
    columns: Columns = {}
    labelled = []
    for name, value in params.items():
        what = f"the parameter {name}"
        if name not in arrays:
            parameter_position(system, name)
        if value is None:
            raise _no_default(name)
        if name not in arrays and not isinstance(value, xr.DataArray):
            values = finite_numbers(what, value)
            if values.ndim > 1:
                raise InputError(f"{what} must be a number, a 1-D sequence or a DataArray")
            if not values.ndim:  # it has no labels, and a DataArray would take far longer
                columns[name] = xr.Variable((), values, fastpath=True)
                continue
            value = xr.DataArray(values, dims=(name,))
        entries, labels = _split(system, name, value, what, overridden=params)
        columns |= entries
        labelled.append((name, labels))
    for name, default in system.defaults.items():
        if name not in columns:
            if default is None:
                raise _no_default(whole_name(name))
            columns[name] = xr.Variable((), np.array(default), fastpath=True)
    return columns, labelled


def _no_default(name: str) -> InputError:
    return InputError(f"the parameter {name} has no default, so params must give its value")


def _starts(system: System, start: Any) -> tuple[list[xr.Variable], list[Any]]:
    """Each variable's column, and the values that may carry labels."""
    if (named := _by_name(system, start)) is None:
        table = np.atleast_1d(finite_numbers("start", start))
        if table.ndim > 2:
            raise InputError("start must be one state, or a table with one state in each row")
        _require_all_variables(system, table.shape[-1])
        is_labelled = table.ndim == 2 and getattr(start, "dims", [None])[0] == "start"
        rows = [xr.Variable(("start",)[: table.ndim - 1], column) for column in table.T]
        return rows, [start[:, 0]] if is_labelled else []
    system.positions(named)
    columns: Columns = {}
    labelled = []
    for name, value in named.items():
        entries, labels = _split(system, name, value, f"the start of {name}", named, is_start=True)
        columns |= entries
        labelled.append(labels)
    if missing := [name for name in system.variables if name not in columns]:
        raise InputError(f"start gives no value for {', '.join(whole_names(missing))}")
    return [columns[name] for name in system.variables], labelled


def _by_name(system: System, start: Any) -> Mapping[str, Any] | None:
    """The start by name, unless it is one flat state or a table of them."""
    names, size = whole_names(system.variables), len(system.variables)
    if isinstance(start, xr.Dataset):
        if "time" in start.dims:
            raise InputError("start is a whole run; take one moment of it, as by .isel(time=-1)")
        moment = start.drop_vars("sample_time", errors="ignore")
        return {name: moment[name] for name in names if name in moment}
    if isinstance(start, Mapping):
        return start
    if isinstance(start, pd.Series | pd.DataFrame) and set(start.keys()) == set(names):
        return dict(start.items())
    parts = start if isinstance(start, tuple | list) else ()
    has_labels = any(isinstance(part, xr.DataArray) for part in parts)
    if len(names) == 1 and not has_labels and (dims := system.layout.dims.get(names[0])):
        fits = finite_numbers("start", start).shape in ((), system.layout.shape(names[0]))
        if fits or set(dims).intersection(getattr(start, "dims", ())):
            return {names[0]: start}
    # A table could have as many rows as there are names, but each row then holds a whole state.
    by_argument = len(parts) == len(names) and any(map(system.layout.shape, names))
    if by_argument and any(finite_numbers("start", x).shape != (size,) for x in parts):
        return dict(zip(names, parts, strict=True))
    if not has_labels:
        return None
    _require_all_variables(system, len(parts))
    return dict(zip(system.variables, parts, strict=True))


def _require_all_variables(system: System, count: int) -> None:
    if count != len(system.variables):
        raise InputError(
            f"start has {count} values, but the model has {len(system.variables)} variables "
            f"({', '.join(whole_names(system.variables))})"
        )


def _split(
    system: System,
    name: str,
    value: Any,
    what: str,
    overridden: Container[str],
    is_start: bool = False,
) -> tuple[Columns, Any]:
    """A column for each entry not given on its own, and the value with only its sweep's labels."""
    table = aligned(system.layout, name, value, what=what, is_start=is_start)
    dims, values = table.dims[:-1], table.values
    columns = {
        entry: xr.Variable(dims, values[..., k], fastpath=True)
        for k, entry in enumerate(system.layout.entries(name))
        if entry == name or entry not in overridden
    }
    if isinstance(value, xr.DataArray):
        value = value.drop_vars([x for x in value.coords if not set(value[x].dims) <= set(dims)])
    return columns, value
