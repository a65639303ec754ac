"""Starts and parameters, checked and broadcast into a labelled grid of cells."""

import functools
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore.core.checks import not_real_numbers
from sircore.core.errors import InputError
from sircore.core.fingerprints import digest
from sircore.integrate import Cells
from sircore.sweep.labels import shared_coordinates
from sircore.systems import System
from sircore.systems.base import parameter_position

Params = Mapping[str, Any]

_CHUNK = 4096  # cells: enough to spread Python's overhead, and few enough to take little memory


class Grid:
    """Every combination of the swept values, held without ever being multiplied out.

    A number is the same in all cells, and a 1-D sequence adds an axis. DataArrays bring their own
    dimensions, and those that share one vary together, so their coordinates must agree. A table of
    starts adds the axis "start".
    """

    def __init__(self, system: System, start: Any, params: Params | None) -> None:
        if not isinstance(params, Mapping | None):
            raise InputError(f"params must be a dict of parameter values, not {params!r}")
        given = dict(params or {})
        for name in given:
            parameter_position(system, name)
        values = given | {name: v for name, v in system.defaults.items() if name not in given}
        parameters = {name: self._parameter(name, value) for name, value in values.items()}
        starts = self._starts(system, start)

        self.sizes: dict[Hashable, int] = {}
        for column in [*parameters.values(), *starts]:
            for dim, size in column.sizes.items():
                if self.sizes.setdefault(dim, size) != size:
                    raise InputError(f"the axis {dim!r} has lengths {self.sizes[dim]} and {size}")
        labelled = [*given.items(), *(("start", entry) for entry in _labelled_parts(start))]
        self.coords: dict[Hashable, Any] = shared_coordinates(labelled, parameters)
        self.size = math.prod(self.sizes.values())
        # The axes of the starts alone come last, so this many cells in a row share parameters.
        swept = {dim for column in parameters.values() for dim in column.dims}
        self.starts_together = math.prod(n for dim, n in self.sizes.items() if dim not in swept)
        self.fixed = {name: float(v.data) for name, v in parameters.items() if v.ndim == 0}
        self.start = [float(v.data) if v.ndim == 0 else None for v in starts]
        self._system, self._dimension = system, len(starts)
        self._columns = [*starts, *(parameters[name] for name in system.defaults)]

    def cells(self, begin: int, end: int) -> Cells:
        return self.cells_at(np.arange(begin, end))

    def cells_at(self, places: np.ndarray) -> Cells:
        shape = tuple(self.sizes.values())
        positions = np.unravel_index(places, shape) if shape else ()
        index = dict(zip(self.sizes, positions, strict=True))
        table = np.empty((len(places), len(self._columns)))
        for k, column in enumerate(self._columns):
            table[:, k] = column.data[tuple(index[dim] for dim in column.dims)]
        return Cells(table[:, : self._dimension], table[:, self._dimension :])

    @functools.cached_property
    def corners(self) -> np.ndarray:
        """The cells that lie, along every axis, where some swept value is least or greatest."""
        extremes: dict[Hashable, set[int]] = {dim: set() for dim in self.sizes}
        for column in (column for column in self._columns if column.dims):
            ends = np.unravel_index([column.data.argmin(), column.data.argmax()], column.shape)
            for dim, positions in zip(column.dims, ends, strict=True):
                extremes[dim].update(positions.tolist())
        places = np.zeros(1, np.int64)
        for dim, size in self.sizes.items():
            places = np.add.outer(places * size, sorted(extremes[dim])).ravel()
        return places

    def chunks(self) -> Iterator[Cells]:
        """All cells, some thousands at a time, for a check that precedes the sweep."""
        return (self.cells(k, min(k + _CHUNK, self.size)) for k in range(0, self.size, _CHUNK))

    def first_forced(self, varying: Sequence[str] = ()) -> np.ndarray | None:
        """The parameters of the first cell that is not autonomous, if there is one."""
        for table in (cells.parameters for cells in self.chunks()):
            for row in table[~self._system.structure.is_autonomous(table, varying)][:1]:
                return row
        return None

    def swept_values(self, parameters: np.ndarray) -> str:
        """The values of the swept parameters in one cell, for a message."""
        values = zip(self._system.defaults, parameters, strict=True)
        return ", ".join(f"{name} = {x:g}" for name, x in values if name not in self.fixed)

    def fingerprint(self) -> str:
        shapes = repr([self.sizes, *(column.dims for column in self._columns)])
        return digest(shapes, *(column.data.tobytes() for column in self._columns))

    def _parameter(self, name: str, value: Any) -> xr.Variable:
        if value is None:
            raise InputError(f"the parameter {name} has no default, so params must give its value")
        return self._column(f"the parameter {name}", value, axis=name)

    def _starts(self, system: System, start: Any) -> list[xr.Variable]:
        names = system.variables
        if isinstance(start, tuple | list) and any(isinstance(x, xr.DataArray) for x in start):
            columns = [self._column("start", entry, axis="start") for entry in start]
        else:
            table = np.atleast_1d(_numbers("start", start))
            if table.ndim > 2:
                raise InputError("start must be one state, or a table with one state in each row")
            columns = [xr.Variable(("start",)[: table.ndim - 1], column) for column in table.T]
        if len(columns) != len(names):
            raise InputError(
                f"start has {len(columns)} values, but the model has {len(names)} variables "
                f"({', '.join(names)})"
            )
        for name, column in zip(names, columns, strict=True):
            if name in system.log and (lowest := column.data.min()) < 0:
                raise InputError(f"{name} is in the system's log, so it cannot start at {lowest:g}")
        return columns

    def _column(self, what: str, value: Any, axis: str) -> xr.Variable:
        values = _numbers(what, value)
        if isinstance(value, xr.DataArray):
            return xr.Variable(value.dims, values)
        if values.ndim > 1:
            raise InputError(f"{what} must be a number, a 1-D sequence or a DataArray")
        return xr.Variable((axis,)[: values.ndim], values)


def _labelled_parts(start: Any) -> list[xr.DataArray]:
    if isinstance(start, xr.DataArray):  # a table, whose rows may be labelled along "start"
        return [start[:, 0]] if start.ndim == 2 and start.dims[0] == "start" else []
    entries = start if isinstance(start, tuple | list) else ()
    return [entry for entry in entries if isinstance(entry, xr.DataArray)]


def _numbers(what: str, value: Any) -> np.ndarray:
    try:
        if np.asarray(value).dtype.kind in "USc":
            raise TypeError
        values = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise not_real_numbers(what, value) from None
    if values.size == 0:
        raise InputError(f"{what} is empty")
    if not np.isfinite(values).all():
        raise InputError(f"{what} must be finite, but holds NaN or infinity")
    return values
