"""sir-repro report"""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

from reproductions.audit import outputs
from reproductions.audit.catalog import papers
from reproductions.audit.claims import Claim
from reproductions.audit.commands.ahead import later_papers
from reproductions.audit.commands.common import (
    committed_results,
    computing,
    measure_all,
    require_writable,
    unexpected,
)
from reproductions.audit.findings import Record
from reproductions.audit.report import content, render


def run(options: argparse.Namespace) -> int:
    return write_report(options.out or Path()).status


class Outcome(NamedTuple):
    status: int
    measured: list[tuple[Claim, Record]]  # empty if the report could not be written


def write_report(out: Path) -> Outcome:
    for folder in (out, out / "figures", out / "data", out / "docs"):
        require_writable(folder)
    committed_results(out, replacing=outputs.REPORT)
    # Stored data is read first, so that a damaged file is named before the long work.
    sections = [content.section(paper, out) for paper in papers()]
    chosen = [(paper, claim) for paper in papers() for claim in paper.claims]
    with computing(len(chosen), ahead=later_papers(chosen)) as announce:
        records = measure_all(chosen, {}, announce)
    sections = [section.with_claims(records) for section in sections]
    conclusions = [entry for section in sections for entry in section.conclusions]
    problems = unexpected(records, conclusions=conclusions)
    for line in problems:
        print(f"sir-repro: {line}", file=sys.stderr)
    if any(entry["verdict"] is None for entry in records):
        print("sir-repro: a claim failed, so the report is left as it was", file=sys.stderr)
        return Outcome(1, [])
    for path in render.write(sections, out):
        print(path)
    measured = [(claim, entry) for (_, claim), entry in zip(chosen, records, strict=True)]
    return Outcome(1 if problems else 0, measured)
