"""sir-repro figures"""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from reproductions.audit import cache
from reproductions.audit.cli import exporting, own_papers, what_if
from reproductions.audit.cli.common import claim_tasks, committed_results, perform, require_writable
from reproductions.audit.cli.console import print_error
from reproductions.audit.cli.cost import estimate
from reproductions.audit.cli.report_command import Outcome, write_report
from reproductions.audit.cli.summary import print_summary
from reproductions.audit.cli.tasks.output_task import OutputTask
from reproductions.audit.cli.tasks.task import Performance, Task, TaskFailure
from reproductions.audit.model import Figure, Paper, Run, Table, catalog, datasets
from reproductions.audit.report import outputs, render
from reproductions.audit.report.comparison import compare_claims, compare_output
from sircore import InputError
from sircore.core.storage import write_atomically

Chosen = list[tuple[Paper, Figure | Table]]


def run(options: argparse.Namespace) -> int:
    chosen = _chosen(options.selectors)
    papers = [paper for paper, _ in chosen]
    overrides = what_if.parse_overrides(options.set, papers)
    if overrides and options.report:
        raise InputError("--report cannot be combined with --set: the report is of the papers")
    export = exporting.requested(options, chosen)
    if options.estimate:
        print(estimate(chosen, options.quality))
        return 0
    request = _prepared(options, chosen, overrides, export)
    for line in what_if.describe_overrides(overrides, papers):
        print(line)
    if options.quality == "paper":
        print(estimate(chosen, options.quality), flush=True)

    if request.plain:
        return _write_and_compare(chosen, request)
    written, _ = _write_all(chosen, request)
    if written and export and not export.file:
        print(
            f"\nExports go to {request.out / exporting.FOLDER}, and are not compared. "
            "figures/ and data/ are left as they were."
        )
    return 0 if len(written) == len(chosen) else 1


@dataclass(frozen=True, kw_only=True)
class _Request:
    """What to write: into `out`, where `home` is the folder of the results without `--set`."""

    options: argparse.Namespace
    overrides: what_if.Overrides
    export: exporting.Export | None
    home: Path
    out: Path

    @property
    def plain(self) -> bool:
        """Whether figures/ and data/ are written. The report needs them, exports or not."""
        return self.export is None or self.options.report

    def task(self, paper: Paper, item: Figure | Table) -> Task:
        run = Run(quality=self.options.quality, overrides=what_if.for_paper(self.overrides, paper))
        return OutputTask.of(paper, item, run, out=self.out, plain=self.plain, export=self.export)


def _chosen(selectors: Sequence[str]) -> Chosen:
    chosen = [(p, x) for p, x in catalog.select(selectors) if isinstance(x, Figure | Table)]
    if not chosen:
        raise InputError(
            "the selectors name only claims or conclusions; "
            "use `sir-repro claims` or `sir-repro conclusions` for those"
        )
    return chosen


def _prepared(
    options: argparse.Namespace,
    chosen: Chosen,
    overrides: what_if.Overrides,
    export: exporting.Export | None,
) -> _Request:
    """The request that the options make, with its folders made and shown to be writable."""
    if export and export.file:
        require_writable(export.file.parent, may_be_in_a_paper=True)
        return _Request(
            options=options, overrides=overrides, export=export, home=Path(), out=Path()
        )
    home = own_papers.destination(options.out)
    out = what_if.destination(home, overrides, exporting=export is not None)
    request = _Request(
        options=options, overrides=overrides, export=export, home=home or Path(), out=out
    )
    parts = ["figures", "data"] * request.plain + [exporting.FOLDER] * bool(export)
    for folder in (out, *(out / part / paper.id for part in parts for paper, _ in chosen)):
        require_writable(folder)
    return request


def _write_and_compare(chosen: Chosen, request: _Request) -> int:
    out = request.out
    touched = [(p, x) for p, item in chosen for x in outputs.made_from_the_same_file(p, item)]
    paths = [path for p, item in touched for path in (p.output_path(item), p.data_path(item))]
    committed = committed_results(out, replacing=[*paths, *render.paths(catalog.paper_ids())])
    # With --papers, a built-in paper is in the catalog only if a selector names it.
    ours = [paper.id for paper, _ in chosen if paper.id not in catalog.paper_ids()]
    selectors = [*catalog.paper_ids(), *ours] if ours else []
    reported = catalog.claims_of(catalog.select(selectors)) if request.options.report else []
    written, results = _write_all(chosen, request, also=claim_tasks(reported, overrides={}))
    status, measured = Outcome(status=0 if len(written) == len(chosen) else 1, measured=[])
    if request.options.report and not status:
        status, measured = write_report(
            out, selectors=selectors, measure=lambda tasks: [results[task] for task in tasks]
        )
    if request.overrides:
        return status
    if committed is None:
        print("\nNo committed results are at hand to compare with.")
        return status
    current = [(paper, item) for paper, item in written if item.name not in paper.retired]
    compared = {"figures and tables": [compare_output(*pair, out, committed) for pair in current]}
    if measured:
        compared["claims"] = compare_claims(measured, out, committed)
    print_summary(compared, out, committed)
    return status


def _write_all(
    chosen: Chosen, request: _Request, *, also: Sequence[Task] = ()
) -> tuple[Chosen, dict[Task, Any]]:
    """Write the items, going on past any that fails. Give those written, and the other results."""
    items = {request.task(paper, item): (paper, item) for paper, item in chosen}
    written: set[Task] = set()
    results: dict[Task, Any] = {}
    seconds: dict[Task, float] = {}

    def write(task: Task, performance: Performance) -> None:
        made, seconds[task] = performance.result, performance.seconds
        if task not in items:
            results[task] = made
        elif isinstance(made, TaskFailure):
            print_error(f"{task.label} {made.message}")
        else:
            write_atomically(made.plain | made.exported)
            written.add(task)
            first, *others = made.listed
            # What several items share is counted for the first that is written.
            spent = sum(seconds.pop(x, 0.0) for x in (task, *task.inputs))
            print(f"{first}  ({spent:.1f} s)", *others, sep="\n")
            if task.overrides:
                (paper, item), data = items[task], results[task.inputs[0]]
                print(f"  {_change(paper, item, data, task.quality, request.home)}")
            sys.stdout.flush()

    perform([*items, *also], request.options, on_finish=write)
    return [pair for task, pair in items.items() if task in written], results


def _change(paper: Paper, item: Figure | Table, data: bytes, quality: str, home: Path) -> str:
    before = _plain_result(paper, item, quality, home)
    if before is None:
        return f"no {quality} result without --set is at hand to compare with"
    return what_if.describe_change(before, datasets.decode(data))


def _plain_result(
    paper: Paper, item: Figure | Table, quality: str, folder: Path
) -> xr.Dataset | None:
    if cached := cache.recall(item.experiment.ingredients(Run(quality=quality))):
        return datasets.decode(cached)
    try:
        stored = datasets.load(folder / paper.data_path(item))
    except InputError:
        return None
    comparable = stored.attrs["quality"] == quality and not datasets.overrides_of(stored)
    return stored if comparable else None
