"""sir-repro report"""

import argparse
import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from reproductions.audit.cli import common, file_names, own_papers
from reproductions.audit.cli.console import print_error
from reproductions.audit.cli.tasks.task import Task
from reproductions.audit.model import Claim, Paper, catalog
from reproductions.audit.report import content, last_report, render
from reproductions.audit.report.wording import counted
from reproductions.audit.results.records import ClaimRecord
from sircore import InputError


def run(options: argparse.Namespace) -> int:
    file_names.require_folder(options.out)
    out = own_papers.destination(options.out)
    measure = functools.partial(common.measure_all, options=options)
    return write_report(out or Path(), selectors=options.selectors, measure=measure).status


class Outcome(NamedTuple):
    status: int
    measured: list[tuple[Claim, ClaimRecord]]  # empty if the report could not be written


def write_report(
    out: Path, *, selectors: Sequence[str], measure: Callable[[list[Task]], list[ClaimRecord]]
) -> Outcome:
    """Measure the selected claims and write the report, which keeps the folder's others."""
    selected = catalog.select(selectors)
    chosen = catalog.claims_of(selected)
    ids = {paper.id_of(claim) for paper, claim in chosen}
    kept = last_report.records(out, other_than=ids) if selectors else []
    papers = {paper.id: paper for paper, _ in selected} | _papers_of(kept, out)
    for folder in (out, out / "figures", out / "data", out / "docs"):
        common.require_writable(folder)
    common.committed_results(out, replacing=render.paths(papers))
    # Stored data is read first, so that a damaged file is named before the long work.
    sections = [content.section(papers[name], out) for name in sorted(papers)]
    records = measure(common.claim_tasks(chosen, overrides={}))
    sections = [section.with_claims([*kept, *records]) for section in sections]
    conclusions = [entry for section in sections for entry in section.conclusions]
    status = common.print_unexpected(records, conclusions=conclusions)
    if any(entry.verdict is None for entry in records):
        print_error("a claim has no verdict, so the report is left as it was")
        return Outcome(status=1, measured=[])
    for path in render.write(sections, out):
        print(path)
    if kept:
        print(f"Measured {counted(len(records), 'claim')}; the others are as last reported there.")
    measured = [(claim, entry) for (_, claim), entry in zip(chosen, records, strict=True)]
    return Outcome(status=status, measured=measured)


def _papers_of(records: Sequence[ClaimRecord], out: Path) -> dict[str, Paper]:
    papers = {}
    for name in dict.fromkeys(entry.id.partition("/")[0] for entry in records):
        try:
            [(papers[name], _), *_] = catalog.select([name])
        except InputError:
            raise last_report.cannot_keep(out, f"the paper {name} is not at hand") from None
    return papers
