"""Tables, datasets and records as CSV files that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit.model import datasets
from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from reproductions.audit.values.agreement import shown

_CLAIM_COLUMNS = [
    *("id", "where", "statement", "printed", "computed", "tolerance", "tolerance_reason"),
    *("verdict", "expected", "correction", "readings", "detail", "format_version", "miss", "test"),
    *("under", "served_to_infer", "unit", "cause"),
]
_VALUES = ("printed", "computed", "tolerance", "served_to_infer")


def from_table(table: pd.DataFrame, *, always_marked: bool = False) -> bytes:
    safe = table.map(_as_text).rename(columns=_as_text)
    text = safe.to_csv(index=False, float_format="%.7g", lineterminator="\n")
    return _utf8(text, always_marked=always_marked)


def from_claims(records: Sequence[ClaimRecord]) -> bytes:
    rows = [
        vars(entry)
        | {name: shown(getattr(entry, name)) for name in _VALUES}
        | {"detail": entry.full_detail}
        | {"readings": entry.computed_text, "test": "" if entry.test is None else shown(entry.test)}
        for entry in records
    ]
    return from_table(pd.DataFrame(rows, columns=_CLAIM_COLUMNS), always_marked=True)


def from_conclusions(records: Sequence[ConclusionRecord]) -> bytes:
    columns = ["id", "where", "statement", "standing", "depends_on", "reason", "claims", "expected"]
    columns += ["format_version", "finding"]
    rows = [vars(entry) | {"claims": " ".join(entry.claims)} for entry in records]
    return from_table(pd.DataFrame(rows, columns=columns), always_marked=True)


def _utf8(text: str, *, always_marked: bool = False) -> bytes:
    """Encode text, with the byte-order mark that Excel needs for anything but ASCII."""
    return text.encode("utf-8-sig" if always_marked or not text.isascii() else "utf-8")


def _as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str) or not cell.lstrip(" ").startswith(
        ("=", "+", "-", "@", "\t", "\r")
    ):
        return cell
    try:
        float(cell)
    except ValueError:
        return f"'{cell}"
    return cell


def from_dataset(dataset: xr.Dataset) -> bytes:
    """A CSV file with a column for each variable and coordinate, and a row for each point.

    Variables over different dimensions get rows of their own, and the first column then says which
    dimensions a row is over. So each stored value is written once.
    """
    changes = datasets.overrides_of(dataset) if "overrides" in dataset.attrs else {}
    dataset = dataset.assign_coords({f"what if {name}": x for name, x in changes.items()})
    blocks = {dims: _block(dataset, dims, names) for dims, names in _groups(dataset).items()}
    names = list(dict.fromkeys(name for block in blocks.values() for name in block))
    several = len(blocks) > 1
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["rows over"] * several + [_heading(dataset, name) for name in names])
    for dims, block in blocks.items():
        count = int(np.prod([dataset.sizes[dim] for dim in dims]))
        label = _as_text(" by ".join(map(str, dims)) or "single values")
        blank = [""] * count
        columns = [[label] * count] * several + [block.get(name, blank) for name in names]
        writer.writerows(zip(*columns, strict=True))
    return _utf8(text.getvalue())


def _groups(dataset: xr.Dataset) -> dict[tuple[Hashable, ...], list[Hashable]]:
    """The variables by their dimensions; and a group for any coordinate that none of them has."""
    groups: dict[tuple[Hashable, ...], list[Hashable]] = {}
    for name, variable in dataset.data_vars.items():
        dims = next((x for x in groups if set(x) == set(variable.dims)), variable.dims)
        groups.setdefault(dims, []).append(name)
    for coordinate in dataset.coords.values():
        filled = [dims for dims in groups if all(dataset.sizes[dim] for dim in dims)]
        if not any(set(coordinate.dims) <= set(dims) for dims in filled):
            groups.setdefault(coordinate.dims, [])
    return groups


def _block(
    dataset: xr.Dataset, dims: Sequence[Hashable], names: Sequence[Hashable]
) -> dict[Hashable, list[str]]:
    """The columns of one group. A dimension without a coordinate is counted from 0."""
    coordinates = [name for name, x in dataset.coords.items() if set(x.dims) <= set(dims)]
    sizes = {dim: dataset.sizes[dim] for dim in dims}
    columns = {}
    for name in dict.fromkeys([*dims, *coordinates, *names]):
        variable = dataset[name].variable
        cells = xr.Variable(variable.dims, _cells(variable.values))
        columns[name] = cells.set_dims(sizes).values.ravel().tolist()
    return columns


def _cells(values: np.ndarray) -> np.ndarray:
    """An array as text, with the fewest digits that give each number back in its precision."""
    flat = values.ravel()
    if flat.dtype.kind in "OSU":
        words = (x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in flat)
        cells = np.array([_as_text(word) for word in words], dtype=object)
    else:
        cells = flat.astype(str).astype(object)
        cells[cells == "nan"] = ""
    return cells.reshape(values.shape)


def _heading(dataset: xr.Dataset, name: Hashable) -> object:
    units = str(dataset[name].attrs.get("units", ""))
    return _as_text(str(name) if units in ("", "1") else f"{name} ({units})")


def rows_by_id(table: bytes) -> dict[str | None, dict[str, str]]:
    text = io.StringIO(table.decode("utf-8-sig", errors="replace"), newline=None)
    return {row.get("id"): row for row in csv.DictReader(text)}
