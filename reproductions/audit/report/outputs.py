"""Make the files of a figure or table: its data, and its picture or CSV."""

import functools
from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from reproductions.audit import cache
from reproductions.audit.model import Figure, Paper, Table, datasets
from reproductions.audit.model.quantities import look_up
from reproductions.audit.report import csv_files
from reproductions.audit.report.pictures import PLAIN, PictureOptions, picture
from reproductions.audit.results import stored_findings
from reproductions.audit.results.records import ClaimRecord
from sircore import plot

PAGE = Path("figures", "index.html")
MARKDOWN = Path("docs", "audit.md")
CLAIMS_TABLE = Path("data", "claims.csv")
CONCLUSIONS_TABLE = Path("data", "conclusions.csv")
REPORT = (PAGE, MARKDOWN, CLAIMS_TABLE, CONCLUSIONS_TABLE)


def contents(paper: Paper, item: Figure | Table, data: bytes, out: Path) -> dict[Path, bytes]:
    """The files to write together for an item: its figure or table first, and its data file.

    If the data changes, the figures and tables that were made from that file are made again too.
    """
    files, stored = {out / paper.output_path(item): made_from(item, data)}, paper.data_path(item)
    if not ((out / stored).is_file() and (out / stored).read_bytes() == data):
        for other in made_from_the_same_file(paper, item):
            if (path := out / paper.output_path(other)) not in files and path.is_file():
                files[path] = made_from(other, data)
    return files | {out / stored: data}


def made_from_the_same_file(paper: Paper, item: Figure | Table) -> list[Figure | Table]:
    """The item, and the others that read its data file. A retired name has a file of its own."""
    return [item] if item.name in paper.retired else paper.sharing_data(item)


def made_from(
    item: Figure | Table, data: bytes, *, form: str = "png", look: PictureOptions = PLAIN
) -> bytes:
    """The file that a data file gives in a format. A picture or a table is made only once."""

    def make() -> bytes:
        return render(item, datasets.decode(data), form=form, look=look)

    if isinstance(item, Table):
        return cache.remember([item.tabulate, data, render], make)
    if form == "csv":
        return make()
    # No import shows that a figure calls `sircore.plot.exponents` after a plain `import sircore`.
    return cache.remember([item.draw, data, picture, plot, form, look], make)


def data_file(
    paper: Paper, item: Figure | Table, data: bytes, records: Iterable[ClaimRecord]
) -> bytes:
    """An experiment's file with its variables' names and units, and its figures' findings."""
    quantity = functools.partial(look_up, paper.quantities, paper.sharing_data(item)[0].name)
    found = stored_findings.attributes(records)
    return cache.remember([quantity, data, found], lambda: datasets.labelled(data, quantity, found))


def render(
    item: Figure | Table, dataset: xr.Dataset, *, form: str = "png", look: PictureOptions = PLAIN
) -> bytes:
    """A figure as a picture or as the CSV file of its numbers. A table is always a CSV file."""
    if isinstance(item, Table):
        return csv_files.from_table(item.tabulate(dataset))
    if form == "csv":
        return csv_files.from_dataset(dataset)
    return picture(item, dataset, form=form, look=look)
