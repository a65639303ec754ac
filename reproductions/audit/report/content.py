"""What the report says, gathered from measured claims and stored datasets."""

import collections
import inspect
import json
import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from reproductions.audit import datasets
from reproductions.audit.findings import Record, computed_text, conclusion_record
from reproductions.audit.paper import Figure, Paper, Table
from reproductions.audit.values import shown
from reproductions.audit.verdicts import Verdict


@dataclass(frozen=True)
class Code:
    """A source file, and where the report's links find it below the output folder."""

    source: Path
    path: Path


@dataclass(frozen=True)
class Exhibit:
    """A figure or table that has been generated."""

    id: str
    title: str
    caption: str
    path: Path
    data: Path
    quality: str
    overrides: dict[str, float]
    code: dict[str, Code]
    size: tuple[int, int] | None
    table: pd.DataFrame | None


@dataclass(frozen=True)
class Section:
    paper: Paper
    exhibits: list[Exhibit]
    missing: list[str]
    claims: Sequence[Record] = ()
    conclusions: Sequence[Record] = ()

    def with_claims(self, records: Sequence[Record]) -> "Section":
        own = [entry for entry in records if entry["id"].partition("/")[0] == self.paper.id]
        conclusions = [conclusion_record(self.paper, x, own) for x in self.paper.conclusions]
        return replace(self, claims=own, conclusions=conclusions)

    def deciding(self, conclusion: Record) -> list[Record]:
        by_id = {entry["id"]: entry for entry in self.claims}
        return [by_id[name] for name in conclusion["claims"]]

    @property
    def counts(self) -> dict[Verdict, int]:
        tally = collections.Counter(entry["verdict"] for entry in self.claims)
        return {verdict: tally[verdict] for verdict in Verdict}

    @property
    def headlines(self) -> list[Record]:
        chosen = {self.paper.id_of(claim) for claim in self.paper.claims if claim.headline}
        return [entry for entry in self.claims if entry["id"] in chosen]


def section(paper: Paper, out: Path) -> Section:
    for conclusion in paper.conclusions:
        paper.deciding(conclusion)  # a misspelt claim is named before the long work
    exhibits, missing = [], []
    for item in paper.outputs:
        if all((out / path).is_file() for path in (paper.output_path(item), paper.data_path(item))):
            exhibits.append(_exhibit(paper, item, out))
        else:
            missing.append(paper.id_of(item))
    return Section(paper, exhibits, missing)


def claims_table(records: Sequence[Record]) -> pd.DataFrame:
    """data/claims.csv"""
    rows = [
        {name: entry[name] for name in ("id", "where", "statement")}
        | {name: shown(entry[name]) for name in ("printed", "computed", "tolerance")}
        | {name: entry[name] for name in ("tolerance_reason", "verdict", "expected", "correction")}
        | {"readings": computed_text(entry), "detail": entry["detail"]}
        | {"format_version": entry["format_version"]}
        | {
            "miss": entry["miss"] or "",
            "test": "" if entry["test"] is None else shown(entry["test"]),
        }
        | {"under": entry["under"], "served_to_infer": shown(entry["served_to_infer"])}
        for entry in records
    ]
    return pd.DataFrame(rows)


def conclusions_table(records: Sequence[Record]) -> pd.DataFrame:
    """data/conclusions.csv"""
    columns = ["id", "where", "statement", "standing", "depends_on", "reason", "claims", "expected"]
    rows = [entry | {"claims": " ".join(entry["claims"])} for entry in records]
    return pd.DataFrame(rows, columns=[*columns, "format_version"])


def _exhibit(paper: Paper, item: Figure | Table, out: Path) -> Exhibit:
    path, data = paper.output_path(item), paper.data_path(item)
    attributes = datasets.load(out / data).attrs
    size = table = None
    if isinstance(item, Figure):
        size, shows = (
            struct.unpack(">II", (out / path).read_bytes()[16:24]),
            _code(paper, item.draw, out),
        )
    else:
        table = pd.read_csv(out / path, dtype=str, keep_default_na=False)
        table, shows = (
            table.map(lambda cell: cell.removeprefix("'")),
            _code(paper, item.tabulate, out),
        )
    code = {"experiment": _code(paper, item.experiment.compute, out), "layout": shows}
    quality, overrides = attributes["quality"], json.loads(attributes["overrides"])
    return Exhibit(
        *(paper.id_of(item), _title(item.name), item.caption, path, data),
        *(quality, overrides, code, size, table),
    )


def _title(name: str) -> str:
    number, _, rest = name.partition("_")
    for prefix, word in (("fig", "Figure"), ("table", "Table")):
        if (digits := number.removeprefix(prefix)).isdigit():
            return f"Companion to {word} {int(digits)}" if rest else f"{word} {int(digits)}"
    return "Beyond the paper"


def _code(paper: Paper, function: Any, out: Path) -> Code:
    """In a checkout, the file itself; anywhere else, a copy beside the page."""
    source = Path(inspect.getfile(getattr(function, "func", function)))
    relative = source.relative_to(paper.folder.parents[1])
    inside = (out / relative).resolve() == source.resolve()
    return Code(source, relative if inside else Path("figures", "code", f"{relative}.txt"))
