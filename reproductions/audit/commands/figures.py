"""sir-repro figures"""

import argparse
import sys
import time
from pathlib import Path

import xarray as xr

from reproductions.audit import cache, datasets, outputs
from reproductions.audit.catalog import select
from reproductions.audit.commands import what_if
from reproductions.audit.commands.ahead import later_papers
from reproductions.audit.commands.common import (
    FATAL,
    committed_results,
    computing,
    failure,
    require_writable,
)
from reproductions.audit.commands.cost import estimate
from reproductions.audit.commands.report import Outcome, write_report
from reproductions.audit.commands.summary import print_summary
from reproductions.audit.comparison import compare_claims, compare_output
from reproductions.audit.experiment import Run
from reproductions.audit.paper import Figure, Paper, Table
from sircore import InputError

Chosen = list[tuple[Paper, Figure | Table]]


def run(options: argparse.Namespace) -> int:
    chosen = [
        (p, item) for p, item in select(options.selectors) if isinstance(item, Figure | Table)
    ]
    if not chosen:
        raise InputError(
            "the selectors name only claims or conclusions; "
            "use `sir-repro claims` or `sir-repro conclusions` for those"
        )
    papers = [paper for paper, _ in chosen]
    overrides = what_if.parse_overrides(options.set, papers)
    if overrides and options.report:
        raise InputError("--report cannot be combined with --set: the report is of the papers")
    if options.estimate:
        print(estimate(chosen, options.quality))
        return 0
    out = what_if.destination(options.out, overrides)
    for folder in (out, *(out / part / p.id for part in ("figures", "data") for p in papers)):
        require_writable(folder)
    for line in what_if.describe_overrides(overrides, papers):
        print(line)
    if options.quality == "paper":
        print(estimate(chosen, options.quality), flush=True)

    paths = [path for p, item in chosen for path in (p.output_path(item), p.data_path(item))]
    committed = committed_results(out, replacing=[*paths, *outputs.REPORT])
    written = _write_all(chosen, overrides, options, out)
    outcome = Outcome(status=0 if len(written) == len(chosen) else 1, measured=[])
    status, measured = write_report(out) if options.report and not outcome.status else outcome
    if overrides:
        return status
    if committed is None:
        print("\nNo committed results are at hand to compare with.")
        return status
    compared = {"figures and tables": [compare_output(*pair, out, committed) for pair in written]}
    if measured:
        compared["claims"] = compare_claims(measured, out, committed)
    print_summary(compared, out, committed)
    return status


def _write_all(
    chosen: Chosen, overrides: what_if.Overrides, options: argparse.Namespace, out: Path
) -> Chosen:
    """An item that fails does not stop the others. Returns those that were written."""
    written = []
    runs = {p.id: Run(options.quality, what_if.for_paper(overrides, p)) for p, _ in chosen}
    later = [] if overrides else later_papers(chosen, with_claims=options.report)
    with computing(
        len(chosen), options.scheduler, ahead=later, quality=options.quality
    ) as announce:
        for paper, item in chosen:
            announce(paper.id_of(item))
            began = time.perf_counter()
            try:
                path = outputs.write(paper, item, runs[paper.id], out)
            except FATAL:
                raise
            except Exception as error:
                print(f"sir-repro: {paper.id_of(item)} {failure(error)}", file=sys.stderr)
                continue
            written.append((paper, item))
            print(f"{path}  ({time.perf_counter() - began:.1f} s)", flush=True)
            if runs[paper.id].overrides:
                print(f"  {_change(paper, item, options, out)}")
    return written


def _change(paper: Paper, item: Figure | Table, options: argparse.Namespace, out: Path) -> str:
    before = _plain_result(paper, item, options.quality, options.out or Path())
    if before is None:
        return f"no {options.quality} result without --set is at hand to compare with"
    return what_if.describe_change(before, datasets.load(out / paper.data_path(item)))


def _plain_result(
    paper: Paper, item: Figure | Table, quality: str, folder: Path
) -> xr.Dataset | None:
    if cached := cache.recall(item.experiment.ingredients(Run(quality))):
        return datasets.decode(cached)
    try:
        stored = datasets.load(folder / paper.data_path(item))
    except InputError:
        return None
    comparable = stored.attrs["quality"] == quality and not datasets.overrides_of(stored)
    return stored if comparable else None
