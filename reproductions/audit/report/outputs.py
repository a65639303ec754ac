"""Make the files of a figure or table."""

import functools
import io
import textwrap
from pathlib import Path
from typing import Any

import matplotlib.figure
import matplotlib.style
import pandas as pd
import xarray as xr
from matplotlib.transforms import Bbox

from reproductions.audit import cache, style
from reproductions.audit.model import datasets
from reproductions.audit.model.experiment import Run
from reproductions.audit.model.paper import Figure, Paper, Table
from reproductions.audit.model.quantities import look_up
from reproductions.audit.results import stored_findings
from sircore.core.storage import write_atomically

PAGE = Path("figures", "index.html")
MARKDOWN = Path("docs", "audit.md")
CLAIMS_TABLE = Path("data", "claims.csv")
CONCLUSIONS_TABLE = Path("data", "conclusions.csv")
REPORT = (PAGE, MARKDOWN, CLAIMS_TABLE, CONCLUSIONS_TABLE)

_BANNER = "banner"
_BANNER_LINE_INCHES = 0.22
_BANNER_LETTERS_PER_INCH = 12


def write(paper: Paper, item: Figure | Table, run: Run, out: Path) -> Path:
    """Nothing is written until both the data and the figure or table are ready."""
    for path, content in contents(paper, item, run).items():
        write_atomically(out / path, content)
    return out / paper.output_path(item)


def contents(paper: Paper, item: Figure | Table, run: Run) -> dict[Path, bytes]:
    """The data file and the figure or table, by their paths below the output folder."""
    data = data_file(paper, item, run)
    return {paper.data_path(item): data, paper.output_path(item): made_from(item, data)}


def made_from(item: Figure | Table, data: bytes) -> bytes:
    """The figure or table that a data file gives. A figure is drawn once, and then recalled."""

    def make() -> bytes:
        return render(item, datasets.decode(data))

    return cache.remember([item.draw, data, _png], make) if isinstance(item, Figure) else make()


def data_file(paper: Paper, item: Figure | Table, run: Run) -> bytes:
    """An experiment's file with its variables' names and units, and its figures' findings."""
    data, sharing = item.experiment.encoded(run), paper.sharing_data(item)
    quantity = functools.partial(look_up, paper.quantities, sharing[0].name)
    claims = {x.name: x for one in sharing if isinstance(one, Figure) for x in paper.shown_by(one)}
    found = stored_findings.attributes(paper, claims.values(), run)
    return cache.remember([quantity, data, found], lambda: datasets.labelled(data, quantity, found))


def render(item: Figure | Table, dataset: xr.Dataset) -> bytes:
    """The PNG file of a figure, or the CSV file of a table."""
    return _png(item, dataset) if isinstance(item, Figure) else csv(item.tabulate(dataset))


def draw(figure: Figure, dataset: xr.Dataset) -> matplotlib.figure.Figure:
    """Call it with the shared style in force."""
    drawn = figure.draw(dataset)
    if warning := _warning(dataset):
        # Above the figure's own area, since a title would overprint a legend that is up there.
        text = textwrap.fill(warning, width=int(_BANNER_LETTERS_PER_INCH * drawn.get_figwidth()))
        middle = 1 + _banner_height(text) / 2 / drawn.get_figheight()
        banner = drawn.text(0.5, middle, text, ha="center", va="center", weight="bold")
        banner.set(gid=_BANNER, in_layout=False)
    return drawn


def save(drawn: matplotlib.figure.Figure, **options: Any) -> bytes:
    """The file of what `draw` gave, with its banner if it has one. Options go to `savefig`."""
    if banner := next((x.get_text() for x in drawn.texts if x.get_gid() == _BANNER), ""):
        _fix_layout(drawn)
        width, height = drawn.get_size_inches()
        options["bbox_inches"] = Bbox.from_bounds(0, 0, width, height + _banner_height(banner))
    content = io.BytesIO()
    drawn.savefig(content, **options)
    return content.getvalue()


def _banner_height(text: str) -> float:
    return _BANNER_LINE_INCHES * len(text.splitlines())


def _fix_layout(drawn: matplotlib.figure.Figure) -> None:
    """A legend would otherwise move to the edge of the taller picture, onto the banner."""
    drawn.draw_without_rendering()
    drawn.set_layout_engine("none")
    for legend in drawn.legends:
        anchor = legend.get_bbox_to_anchor().transformed(drawn.transFigure.inverted())
        legend.set_bbox_to_anchor(anchor, transform=drawn.transFigure)


def _warning(dataset: xr.Dataset) -> str:
    if overrides := datasets.overrides_of(dataset):
        changes = ", ".join(f"{name} = {value:g}" for name, value in overrides.items())
        return f"What if {changes} (not the paper's figure)"
    if dataset.attrs.get("quality") == "draft":
        return "Draft quality: coarser than the audit's figure, and without its verdicts"
    return ""


def csv(table: pd.DataFrame, always_marked: bool = False) -> bytes:
    safe = table.map(as_text).rename(columns=as_text)
    text = safe.to_csv(index=False, float_format="%.7g", lineterminator="\n")
    return utf8(text, always_marked=always_marked)


def utf8(text: str, *, always_marked: bool = False) -> bytes:
    """Excel needs a byte-order mark to read anything but ASCII as UTF-8."""
    return text.encode("utf-8-sig" if always_marked or not text.isascii() else "utf-8")


def as_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    if not isinstance(cell, str) or not cell.lstrip(" ").startswith(
        ("=", "+", "-", "@", "\t", "\r")
    ):
        return cell
    try:
        float(cell)
    except ValueError:
        return f"'{cell}"
    return cell


def _png(figure: Figure, dataset: xr.Dataset) -> bytes:
    with matplotlib.style.context(style.STYLE):
        return save(draw(figure, dataset), format="png", metadata={"Software": None})
