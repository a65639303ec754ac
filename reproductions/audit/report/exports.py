"""A figure for a manuscript, as PDF, SVG or PNG, and its numbers as CSV."""

import csv
import io
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib.axes
import matplotlib.figure
import matplotlib.style
import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.collections import Collection, QuadMesh
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.text import Text

from reproductions.audit import cache
from reproductions.audit.model import datasets
from reproductions.audit.model.experiment import Run
from reproductions.audit.model.paper import Figure, Paper, Table
from reproductions.audit.report import outputs
from reproductions.audit.style import FOOTNOTE, STYLE

# For the dense layers of a PDF or SVG file. A PNG file has the style's.
VECTOR_DPI = 300
_SETTINGS = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "sir-repro"}
_UNDATED: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {"Software": None},
}
# A layer, or a panel's layers together, are dense beyond these numbers of points on a line.
_DENSE_LAYER, _DENSE_PANEL = 5000, 20_000
_POINTS_IN_A_MARKER = 5


@dataclass(frozen=True, kw_only=True)
class Look:
    """How a picture is saved."""

    dpi: int | None = None
    footnotes: bool = True


def content(paper: Paper, item: Figure | Table, run: Run, *, form: str, look: Look) -> bytes:
    """The file of one format, "csv" or a picture's. A table has only the first."""
    data = outputs.data_file(paper, item, run)
    if isinstance(item, Table):
        return outputs.render(item, datasets.decode(data))
    if form == "csv":
        return numbers(datasets.decode(data))
    return cache.remember(
        [item.draw, data, picture, form, look],
        lambda: picture(item, datasets.decode(data), form=form, look=look),
    )


def picture(figure: Figure, dataset: xr.Dataset, *, form: str, look: Look) -> bytes:
    """The same data always gives the same bytes."""
    with matplotlib.style.context([*STYLE, _SETTINGS]):
        drawn = outputs.draw(figure, dataset)
        if not look.footnotes:
            for footnote in drawn.findobj(lambda artist: artist.get_gid() == FOOTNOTE):
                footnote.set(visible=False, in_layout=False)
        if form != "png":
            _rasterise_dense_layers(drawn)
        if form == "pdf":
            for text in drawn.findobj(Text):
                _keep_as_text(text)
        dpi = look.dpi or (None if form == "png" else VECTOR_DPI)
        return outputs.save(drawn, format=form, dpi=dpi, metadata=_UNDATED[form])


def _rasterise_dense_layers(drawn: matplotlib.figure.Figure) -> None:
    for axes in drawn.findobj(matplotlib.axes.Axes):
        layers = [(x, _points(x)) for x in (*axes.lines, *axes.collections, *axes.patches)]
        # Many light layers, such as a line for each orbit, weigh as much as one dense one.
        light = sum(points for _, points in layers if points <= _DENSE_LAYER)
        most = 0 if light > _DENSE_PANEL else _DENSE_LAYER
        for layer, points in layers:
            if points > most:
                layer.set_rasterized(True)


def _points(layer: Artist) -> float:
    """What it would weigh as vectors. A mesh is always dense, and an image is already pixels."""
    if isinstance(layer, QuadMesh):
        return np.inf
    if isinstance(layer, Line2D):
        marked = str(layer.get_marker()).strip().lower() not in ("", "none")
        return np.size(layer.get_xdata()) * (_POINTS_IN_A_MARKER if marked else 1)
    if isinstance(layer, Collection):
        outlines = sum(len(np.asarray(path.vertices)) for path in layer.get_paths())
        return outlines + _POINTS_IN_A_MARKER * len(np.asarray(layer.get_offsets()))
    if isinstance(layer, PathPatch | Polygon):
        return len(np.asarray(layer.get_path().vertices))
    return 0


def _keep_as_text(text: Any) -> None:
    """Matplotlib turns text with a halo into outlines. So draw the halo, and then the text."""
    effects, draw = text.get_path_effects(), text.draw
    if not effects or text.get_bbox_patch() or text.get_alpha() is not None:
        return  # drawn twice, a box would hide the halo and pale text would darken

    def halo_then_text(renderer: Any) -> None:
        colour = text.get_color()
        text.set(color="none", path_effects=effects)
        draw(renderer)
        text.set(color=colour, path_effects=[])
        draw(renderer)

    text.draw = halo_then_text


def numbers(dataset: xr.Dataset) -> bytes:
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
        label = outputs.as_text(" by ".join(map(str, dims)) or "single values")
        blank = [""] * count
        columns = [[label] * count] * several + [block.get(name, blank) for name in names]
        writer.writerows(zip(*columns, strict=True))
    return outputs.utf8(text.getvalue())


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
    """NumPy writes the fewest digits that give a number back in the precision that it has."""
    flat = values.ravel()
    if flat.dtype.kind in "OSU":
        words = (x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in flat)
        cells = np.array([outputs.as_text(word) for word in words], dtype=object)
    else:
        cells = flat.astype(str).astype(object)
        cells[cells == "nan"] = ""
    return cells.reshape(values.shape)


def _heading(dataset: xr.Dataset, name: Hashable) -> object:
    units = str(dataset[name].attrs.get("units", ""))
    return outputs.as_text(str(name) if units in ("", "1") else f"{name} ({units})")
