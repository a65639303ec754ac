"""Datasets as netCDF files that say how they were made."""

import contextlib
import dataclasses
import io
import json
import re
import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr

from reproductions.audit.cache.sources import LIBRARIES
from reproductions.audit.model.quantities import Quantity
from sircore import AccuracyWarning, InputError, __version__
from sircore.core.fingerprints import loaded_version
from sircore.systems import System

_FLAGGED_CELLS = r"\w+: [\d,]+ of [\d,]+ cells are flagged"
FORMAT_VERSION = 1
# Larger arrays are compressed, and kept in single precision if their values fit it.
_LARGE = 1000


@dataclasses.dataclass
class Provenance:
    """What a computation used: its equations, each parameter's range, and any flagged cell."""

    equations: dict[str, str] = dataclasses.field(default_factory=dict)
    ranges: dict[str, list[float]] = dataclasses.field(default_factory=dict)
    flagged: bool = False

    @classmethod
    def of(cls, dataset: xr.Dataset) -> "Provenance":
        values = json.loads(dataset.attrs["parameters"])
        ranges = {name: v if isinstance(v, list) else [v, v] for name, v in values.items()}
        return cls(json.loads(dataset.attrs["equations"]), ranges, "flagged" in dataset.attrs)

    def add(self, system: System, values: Mapping[str, Any]) -> None:
        known = {name: np.asarray(value) for name, value in values.items() if value is not None}
        ranges = {name: [float(v.min()), float(v.max())] for name, v in known.items()}
        self.merge(Provenance({system.name: str(system)}, ranges))

    def merge(self, other: "Provenance") -> None:
        self.equations |= other.equations
        self.flagged |= other.flagged
        for name, ends in other.ranges.items():
            ends = ends + self.ranges.get(name, [])
            self.ranges[name] = [min(ends), max(ends)]

    @contextlib.contextmanager
    def noting_flagged_cells(self) -> Iterator[None]:
        """Note the warning of flagged cells in place of showing it, since scans expect some."""
        show = warnings.showwarning

        def note(message: Warning | str, *place: Any, **named: Any) -> None:
            if re.match(_FLAGGED_CELLS, str(message)):
                self.flagged = True
            else:
                show(message, *place, **named)

        with warnings.catch_warnings():
            warnings.filterwarnings("always", _FLAGGED_CELLS, AccuracyWarning)
            warnings.showwarning = note
            yield


def recorded_settings(settings: Any) -> Any:
    """An experiment's settings in the form that is stored as JSON."""
    return dataclasses.asdict(settings) if hasattr(settings, "__dataclass_fields__") else settings


def encode(
    dataset: xr.Dataset,
    quality: str,
    settings: Any,
    overrides: Mapping[str, float],
    used: Provenance,
) -> bytes:
    """A dataset and its provenance as netCDF; the same inputs always give the same bytes."""
    dataset = dataset.copy()
    for attributes in (dataset.attrs, *(variable.attrs for variable in dataset.variables.values())):
        lines = attributes.pop("warnings", "").splitlines()
        if kept := [line for line in lines if not re.match(_FLAGGED_CELLS, line)]:
            attributes["warnings"] = "\n".join(kept)
    parameters = {
        name: low if low == high else [low, high] for name, (low, high) in used.ranges.items()
    }
    records: dict[str, Any] = {
        "equations": used.equations,
        "parameters": parameters,
        "settings": recorded_settings(settings),
        "overrides": dict(overrides),
        "versions": {"sir-repro": __version__} | {x: loaded_version(x) for x in LIBRARIES},
    }
    if used.flagged:
        records["flagged"] = True
    dataset.attrs = dataset.attrs | {"format_version": FORMAT_VERSION, "quality": quality}
    dataset.attrs |= {name: json.dumps(value, sort_keys=True) for name, value in records.items()}
    return _netcdf(dataset)


def labelled(
    content: bytes, quantity_of: Callable[[str], Quantity | None], attributes: Mapping[str, str]
) -> bytes:
    """The same file with more attributes, and a `long_name` and any `units` on each variable."""
    dataset = decode(content).assign_attrs(attributes)
    for name, variable in dataset.variables.items():
        if quantity := quantity_of(str(name)):
            variable.attrs |= dataclasses.asdict(quantity)
        variable.attrs.setdefault("long_name", str(name).replace("_", " "))
    return _netcdf(dataset)


def decode(content: bytes) -> xr.Dataset:
    dataset = xr.load_dataset(
        io.BytesIO(content), engine="h5netcdf", decode_times=False, decode_timedelta=False
    )
    _require_format(dataset.attrs)
    return dataset


def load(path: Path) -> xr.Dataset:
    with _reading(path):
        return decode(path.read_bytes())


def load_attributes(path: Path) -> xr.Dataset:
    """A file's attributes without its variables, in a tenth of the time that `load` takes."""
    with _reading(path), h5py.File(io.BytesIO(path.read_bytes())) as file:
        for array in file.values():
            array[()]  # fails if the file is damaged
        _require_format(file.attrs)
        return xr.Dataset(attrs=dict(file.attrs))


def _require_format(attributes: Mapping[str, Any]) -> None:
    found = attributes.get("format_version")
    if found != FORMAT_VERSION:
        raise InputError(f"its format version is {found}, and this release reads {FORMAT_VERSION}")


@contextlib.contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        cause = str(error).partition("\n")[0][:120]
        raise InputError(f"cannot read {path}: {cause}") from None


def fixed_parameter(dataset: xr.Dataset, name: str) -> float:
    """The value of a parameter that the experiment held fixed.

    A figure takes a parameter from here, not from the model, so that it follows `--set`.

    Parameters
    ----------
    dataset : xarray.Dataset
        An experiment's result, as `draw` and `tabulate` are given it.
    name : str
        The parameter, as the model's function spells it.

    Returns
    -------
    float
        The one value that `Run.params` gave it.

    Raises
    ------
    KeyError
        If no value of that name was recorded.
    TypeError
        If it took several values.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import fixed_parameter
    >>> data = xr.Dataset(attrs={"parameters": '{"capacity": 1.0, "r": [2.8, 4.0]}'})
    >>> fixed_parameter(data, name="capacity")
    1.0
    """
    return float(json.loads(dataset.attrs["parameters"])[name])


def overrides_of(dataset: xr.Dataset) -> dict[str, float]:
    """The `--set` values under which an experiment was run.

    Parameters
    ----------
    dataset : xarray.Dataset
        An experiment's result, as `draw` and `tabulate` are given it.

    Returns
    -------
    dict of str to float
        By the parameter's name without a trailing underscore; empty for a plain run.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import overrides_of
    >>> overrides_of(dataset=xr.Dataset(attrs={"overrides": '{"capacity": 2.0}'}))
    {'capacity': 2.0}
    """
    return json.loads(dataset.attrs["overrides"])


def _netcdf(dataset: xr.Dataset) -> bytes:
    def stored(name: Hashable) -> xr.Variable:
        variable = dataset.variables[name]
        attributes = {key: _narrowed(value) for key, value in variable.attrs.items()}
        return xr.Variable(variable.dims, _narrowed(variable.values), attributes)

    # xarray's own order of coordinates can differ between processes.
    coords = {name: stored(name) for name in sorted(dataset.coords, key=str)}
    arrays = {name: stored(name) for name in dataset.data_vars}
    attributes = {key: _narrowed(value) for key, value in dataset.attrs.items()}
    encoding = {name: _encoding(array.values) for name, array in arrays.items()}
    stable = xr.Dataset(arrays, coords, attributes)
    return bytes(stable.to_netcdf(engine="h5netcdf", encoding=encoding))


def _narrowed(value: Any) -> Any:
    """Whole numbers in 32 bits, if they fit: R has no 64-bit integer, and warns of each."""
    array = np.asarray(value)
    if array.dtype == np.int64 and np.array_equal(array, array.astype(np.int32)):
        return array.astype(np.int32)[()]
    return value


def _encoding(values: np.ndarray) -> dict[str, Any]:
    if values.size <= _LARGE or values.dtype.kind not in "fiub":
        return {}
    encoding: dict[str, Any] = {"zlib": True, "complevel": 6, "shuffle": True}
    if values.dtype == np.float64:
        sizes, single = np.abs(values[np.isfinite(values) & (values != 0)]), np.finfo(np.float32)
        if np.all((sizes >= single.tiny) & (sizes <= single.max)):
            encoding["dtype"] = "float32"
    return encoding
