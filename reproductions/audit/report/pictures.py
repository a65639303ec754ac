"""Draw a figure and save it as PNG, PDF or SVG, with a banner if it is a draft or a what-if."""

import io
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib.axes
import matplotlib.figure
import matplotlib.style
import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.collections import Collection, QuadMesh
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from reproductions.audit.model import Figure, datasets
from reproductions.audit.style import FOOTNOTE, STYLE
from reproductions.audit.style.canvas import SharedFormulaCanvas
from reproductions.audit.style.layout import with_literal_dollars
from sircore import InputError

_BANNER = "banner"
_BANNER_LINE_INCHES = 0.22
_BANNER_LETTERS_PER_INCH = 12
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
_POINTS_IN_A_MARKER = 5  # roughly, by the room that it takes in a vector file


@dataclass(frozen=True, kw_only=True)
class PictureOptions:
    dpi: int | None = None
    footnotes: bool = True


PLAIN = PictureOptions()


def draw(figure: Figure, dataset: xr.Dataset) -> matplotlib.figure.Figure:
    """Draw a figure, with a banner if it is a draft or a what-if. The style must be in force."""
    drawn = figure.draw(dataset)
    if not isinstance(drawn, matplotlib.figure.Figure):
        raise InputError(f"`draw` must return the Matplotlib figure, not {type(drawn).__name__}")
    _escape_dollars(drawn)
    if warning := _warning(dataset):
        # Above the figure's own area, since a title would overprint a legend that is up there.
        text = textwrap.fill(warning, width=int(_BANNER_LETTERS_PER_INCH * drawn.get_figwidth()))
        middle = 1 + _banner_height(text) / 2 / drawn.get_figheight()
        banner = drawn.text(0.5, middle, text, ha="center", va="center", weight="bold")
        banner.set(gid=_BANNER, in_layout=False)
    return drawn


def picture(figure: Figure, dataset: xr.Dataset, *, form: str, look: PictureOptions) -> bytes:
    """A figure as PNG, PDF or SVG. The same data always gives the same bytes."""
    with matplotlib.style.context([*STYLE, _SETTINGS]):
        drawn = draw(figure, dataset)
        SharedFormulaCanvas(drawn)
        if not look.footnotes:
            for footnote in drawn.findobj(lambda artist: artist.get_gid() == FOOTNOTE):
                footnote.set(visible=False, in_layout=False)
        if form != "png":
            _rasterise_dense_layers(drawn)
        if form == "pdf":
            for text in drawn.findobj(Text):
                _keep_as_text(text)
        dpi = look.dpi or (None if form == "png" else VECTOR_DPI)
        content, box = io.BytesIO(), _box_with_banner(drawn)
        drawn.savefig(content, format=form, dpi=dpi, metadata=_UNDATED[form], bbox_inches=box)
    return content.getvalue()


def _escape_dollars(drawn: matplotlib.figure.Figure) -> None:
    for axis in drawn.findobj(Axis):
        # A tick's text is set anew whenever it is drawn.
        formatter: Any = axis.get_major_formatter()
        formatter.format_ticks = _escaping(formatter.format_ticks)
    for text in drawn.findobj(Text):
        if text.get_parse_math():
            text.set_text(with_literal_dollars(text.get_text()))


def _escaping(labels_of: Callable[[Any], list[str]]) -> Callable[[Any], list[str]]:
    return lambda values: [with_literal_dollars(str(label)) for label in labels_of(values)]


def _box_with_banner(drawn: matplotlib.figure.Figure) -> Bbox | None:
    """The area to save, in inches, if a banner lies above the figure's own."""
    banner = next((x.get_text() for x in drawn.texts if x.get_gid() == _BANNER), "")
    if not banner:
        return None
    # A legend would otherwise move to the edge of the taller picture, onto the banner.
    drawn.draw_without_rendering()
    drawn.set_layout_engine("none")
    for legend in drawn.legends:
        anchor = legend.get_bbox_to_anchor().transformed(drawn.transFigure.inverted())
        legend.set_bbox_to_anchor(anchor, transform=drawn.transFigure)
    width, height = drawn.get_size_inches()
    return Bbox.from_bounds(0, 0, width, height + _banner_height(banner))


def _banner_height(text: str) -> float:
    return _BANNER_LINE_INCHES * len(text.splitlines())


def _warning(dataset: xr.Dataset) -> str:
    if overrides := datasets.overrides_of(dataset):
        changes = ", ".join(f"{name} = {value:g}" for name, value in overrides.items())
        return f"What if {changes} (not the paper's figure)"
    if dataset.attrs.get("quality") == "draft":
        return "Draft quality: coarser than the audit's figure, and without its verdicts"
    return ""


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
    """A layer's weight as vectors, in points. A mesh is always dense; an image is pixels."""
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
    """Draw a text's halo apart from it, since Matplotlib would turn both into outlines."""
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
