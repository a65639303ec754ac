"""sir-repro figures"""

import argparse
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from reproductions.audit import cache
from reproductions.audit.cli import exporting, own_papers, what_if
from reproductions.audit.cli.ahead import later_papers
from reproductions.audit.cli.common import committed_results, computing, require_writable
from reproductions.audit.cli.console import print_error
from reproductions.audit.cli.cost import estimate
from reproductions.audit.cli.report_command import Outcome, write_report
from reproductions.audit.cli.summary import print_summary
from reproductions.audit.model import Figure, Paper, Run, Table, catalog, datasets
from reproductions.audit.report import outputs, render
from reproductions.audit.report.comparison import compare_claims, compare_output
from reproductions.audit.results.findings import FATAL, failure
from sircore import InputError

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
    written = _write_all(chosen, request)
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
    runs: dict[str, Run] = field(default_factory=dict)  # by paper, filled as the work goes on

    @property
    def plain(self) -> bool:
        """Whether figures/ and data/ are written. The report needs them, exports or not."""
        return self.export is None or self.options.report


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
    written = _write_all(chosen, request)
    status, measured = Outcome(status=0 if len(written) == len(chosen) else 1, measured=[])
    if request.options.report and not status:
        # With --papers, a built-in paper is in the catalog only if a selector names it.
        ours = [paper.id for paper, _ in chosen if paper.id not in catalog.paper_ids()]
        selectors = [*catalog.paper_ids(), *ours] if ours else []
        status, measured = write_report(out, selectors=selectors, runs=request.runs)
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


def _write_all(chosen: Chosen, request: _Request) -> Chosen:
    """Write the items, going on past any that fails, and give those that were written."""
    written, options, runs = [], request.options, request.runs
    runs |= {p.id: Run(options.quality, what_if.for_paper(request.overrides, p)) for p, _ in chosen}
    later = [] if request.overrides else later_papers(chosen, with_claims=options.report)
    with computing(
        len(chosen), options.scheduler, ahead=later, quality=options.quality
    ) as announce:
        for paper, item in chosen:
            announce(paper.id_of(item))
            began, run = time.perf_counter(), runs[paper.id]
            try:
                paths = [outputs.write(paper, item, run, request.out)] if request.plain else []
                paths += (
                    request.export.write(paper, item, run, request.out) if request.export else []
                )
            except FATAL:
                raise
            except Exception as error:
                print_error(f"{paper.id_of(item)} {failure(error)}")
                continue
            written.append((paper, item))
            print(f"{paths[0]}  ({time.perf_counter() - began:.1f} s)", *paths[1:], sep="\n")
            if run.overrides:
                print(f"  {_change(paper, item, run, request.home)}")
            sys.stdout.flush()
    return written


def _change(paper: Paper, item: Figure | Table, run: Run, home: Path) -> str:
    before = _plain_result(paper, item, run.quality, home)
    if before is None:
        return f"no {run.quality} result without --set is at hand to compare with"
    return what_if.describe_change(before, item.experiment(run))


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
