"""The figures and tables that are found in the output folder."""

import struct
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reproductions.audit.model import Figure, Paper, Table, datasets
from reproductions.audit.report import locations
from reproductions.audit.report.locations import Location


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    """A figure or table that has been generated. Paths are below the output folder."""

    id: str
    name: str
    title: str
    caption: str
    says: str
    claims: list[str]
    replaces: list[str]  # retired ids, to which links may still lead
    path: Path
    data: Path
    quality: str
    overrides: dict[str, float]
    code: list[Location]  # of its experiment and of its layout
    size: tuple[int, int] | None
    table: pd.DataFrame | None


def find(paper: Paper, item: Figure | Table, out: Path) -> Exhibit | None:
    path, data = paper.output_path(item), paper.data_path(item)
    if not ((out / path).is_file() and (out / data).is_file()):
        return None
    stored = datasets.load_attributes(out / data)
    is_figure = isinstance(item, Figure)
    functions = item.experiment.compute, item.draw if isinstance(item, Figure) else item.tabulate
    code = [locations.of_function(paper, function) for function in functions]
    return Exhibit(
        id=paper.id_of(item),
        name=item.name,
        title=_title(item),
        caption=item.caption,
        says=item.says,
        claims=[paper.id_of(claim) for claim in paper.shown_by(item)],
        replaces=[f"{paper.id}/{old}" for old, new in paper.retired.items() if new == item.name],
        path=path,
        data=data,
        quality=stored.attrs["quality"],
        overrides=datasets.overrides_of(stored),
        code=list(filter(None, code)),
        size=_pixels(out / path) if is_figure else None,
        table=None if is_figure else _cells(out / path),
    )


def _title(item: Figure | Table) -> str:
    number, _, rest = item.name.partition("_")
    subject = rest.replace("_", " ")
    for prefix, word in (("fig", "Figure"), ("table", "Table")):
        if (digits := number.removeprefix(prefix)).isdigit():
            numbered = f"{word} {int(digits)}"
            return f"Companion to {numbered}: {subject}" if rest else numbered
    subject = subject if number in ("fig", "table") else item.name.replace("_", " ")
    return f"Our {'figure' if isinstance(item, Figure) else 'table'}: {subject}"


def _pixels(png: Path) -> tuple[int, int]:
    return struct.unpack(">II", png.read_bytes()[16:24])


def _cells(csv: Path) -> pd.DataFrame:
    table = pd.read_csv(csv, dtype=str, keep_default_na=False)
    return table.map(lambda cell: cell.removeprefix("'"))
