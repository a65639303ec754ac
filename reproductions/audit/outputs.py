"""Make the files of a figure or table."""

import functools
import io
from pathlib import Path

import matplotlib.figure
import matplotlib.style
import pandas as pd
import xarray as xr

from reproductions.audit import cache, datasets
from reproductions.audit.experiment import Run
from reproductions.audit.paper import Figure, Paper, Table
from reproductions.audit.quantities import look_up
from reproductions.audit.style import STYLE, VERMILION
from sircore.storage import write_atomically

PAGE = Path("figures", "index.html")
MARKDOWN = Path("docs", "audit.md")
CLAIMS_TABLE = Path("data", "claims.csv")
CONCLUSIONS_TABLE = Path("data", "conclusions.csv")
REPORT = (PAGE, MARKDOWN, CLAIMS_TABLE, CONCLUSIONS_TABLE)


def write(paper: Paper, item: Figure | Table, run: Run, out: Path) -> Path:
    """Nothing is written until both the data and the figure or table are ready."""
    for path, content in contents(paper, item, run).items():
        write_atomically(out / path, content)
    return out / paper.output_path(item)


def contents(paper: Paper, item: Figure | Table, run: Run) -> dict[Path, bytes]:
    """The data file and the figure or table, by their paths below the output folder."""
    data, data_path = item.experiment.encoded(run), paper.data_path(item)
    if isinstance(item, Figure):
        content = cache.remember(
            [item.draw, data, _png], lambda: render(item, datasets.decode(data))
        )
    else:
        content = render(item, datasets.decode(data))
    return {data_path: labelled(paper, item, data), paper.output_path(item): content}


def labelled(paper: Paper, item: Figure | Table, data: bytes) -> bytes:
    """An experiment's file with the names and units that the paper gives its variables."""
    quantity = functools.partial(look_up, paper.quantities, paper.data_path(item).stem)
    return cache.remember([quantity, data], lambda: datasets.labelled(data, quantity))


def render(item: Figure | Table, dataset: xr.Dataset) -> bytes:
    """The PNG file of a figure, or the CSV file of a table."""
    return _png(item, dataset) if isinstance(item, Figure) else csv(item.tabulate(dataset))


def draw(figure: Figure, dataset: xr.Dataset) -> matplotlib.figure.Figure:
    """Call it with the shared style in force."""
    drawn = figure.draw(dataset)
    if overrides := datasets.overrides_of(dataset):
        changes = ", ".join(f"{name} = {value:g}" for name, value in overrides.items())
        title = drawn.suptitle(f"What if {changes} (not the paper's figure)", color=VERMILION)
        title.set_gid("what-if")  # it may have replaced a title that counts as a footnote
    return drawn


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
    content = io.BytesIO()
    with matplotlib.style.context(STYLE):
        draw(figure, dataset).savefig(content, format="png", metadata={"Software": None})
    return content.getvalue()
