"""sir-repro report"""

import argparse
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reproductions.audit.cli import file_names, own_papers
from reproductions.audit.cli.ahead import later_papers
from reproductions.audit.cli.common import (
    committed_results,
    computing,
    measure_all,
    require_writable,
    unexpected,
)
from reproductions.audit.model import catalog
from reproductions.audit.model.claims import Claim
from reproductions.audit.model.conclusions import Conclusion
from reproductions.audit.model.experiment import Run
from reproductions.audit.model.paper import Item, Paper
from reproductions.audit.report import content, earlier, render
from reproductions.audit.report.wording import counted
from reproductions.audit.results.findings import Record
from sircore import InputError


def run(options: argparse.Namespace) -> int:
    file_names.require_folder(options.out)
    out = own_papers.destination(None if options.out is None else Path(options.out))
    return write_report(out or Path(), selectors=options.selectors).status


class Outcome(NamedTuple):
    status: int
    measured: list[tuple[Claim, Record]]  # empty if the report could not be written


def write_report(
    out: Path, *, selectors: Sequence[str] = (), runs: Mapping[str, Run] | None = None
) -> Outcome:
    """With selectors, only their claims are measured, and the folder's report keeps its others."""
    selected = catalog.select(selectors)
    claims = {p.id_of(claim): (p, claim) for p, item in selected for claim in _claims_of(p, item)}
    chosen = list(claims.values())
    kept = earlier.records(out, other_than=claims) if selectors else []
    papers = {paper.id: paper for paper, _ in selected} | _papers_of(kept, out)
    for folder in (out, out / "figures", out / "data", out / "docs"):
        require_writable(folder)
    committed_results(out, replacing=render.paths(papers))
    # Stored data is read first, so that a damaged file is named before the long work.
    sections = [content.section(papers[name], out) for name in sorted(papers)]
    with computing(len(chosen), ahead=later_papers(chosen)) as announce:
        records = measure_all(chosen, {}, announce, earlier_runs=runs)
    sections = [section.with_claims([*kept, *records]) for section in sections]
    conclusions = [entry for section in sections for entry in section.conclusions]
    problems = unexpected(records, conclusions=conclusions)
    for line in problems:
        print(f"sir-repro: {line}", file=sys.stderr)
    if any(entry["verdict"] is None for entry in records):
        print("sir-repro: a claim has no verdict, so the report is left as it was", file=sys.stderr)
        return Outcome(1, [])
    for path in render.write(sections, out):
        print(path)
    if kept:
        print(f"Measured {counted(len(records), 'claim')}; the others are as last reported there.")
    measured = [(claim, entry) for (_, claim), entry in zip(chosen, records, strict=True)]
    return Outcome(1 if problems else 0, measured)


def _claims_of(paper: Paper, item: Item) -> list[Claim]:
    if isinstance(item, Claim):
        return [item]
    return paper.deciding(item) if isinstance(item, Conclusion) else paper.shown_by(item)


def _papers_of(records: Sequence[Record], out: Path) -> dict[str, Paper]:
    papers = {}
    for name in dict.fromkeys(entry["id"].partition("/")[0] for entry in records):
        try:
            [(papers[name], _), *_] = catalog.select([name])
        except InputError:
            raise earlier.cannot_keep(out, f"the paper {name} is not at hand") from None
    return papers
