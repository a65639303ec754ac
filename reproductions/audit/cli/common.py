"""What the computing commands share: checks before the work, and handing it over as tasks."""

import argparse
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

import reproductions
from reproductions.audit.cli import own_papers
from reproductions.audit.cli.console import print_error
from reproductions.audit.cli.tasks.resources import Resources
from reproductions.audit.cli.tasks.scheduler import OnFinish, perform_all
from reproductions.audit.cli.tasks.task import ClaimTask, Performance, Task
from reproductions.audit.cli.what_if import Overrides, for_paper
from reproductions.audit.model import Claim, Paper, Run, catalog
from reproductions.audit.results import committed
from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from sircore import InputError
from sircore.core import housekeeping
from sircore.core.storage import cache_folder


def committed_results(out: Path, replacing: Sequence[Path]) -> committed.Committed | None:
    """The committed results in `out`, else here, else beside the code; made safe to replace.

    The user's own papers are compared only with what the user has committed in the output folder.
    """
    ours = [] if catalog.OWN else [Path(), Path(reproductions.__path__[0]).parent]
    found = committed.find(out, *ours)
    if found and found.root.resolve() == out.resolve():
        found.protect(replacing)
    return found


def require_writable(
    folder: Path, what: str = "the output folder", *, may_be_in_a_paper: bool = False
) -> None:
    if not may_be_in_a_paper:
        own_papers.refuse_inside_a_paper(folder, what)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"cannot write to {what} {folder}: {cause}") from None


def perform(tasks: Iterable[Task], options: argparse.Namespace, *, on_finish: OnFinish) -> None:
    """Perform tasks with the cores and the scheduler that the options name."""
    require_writable(cache_folder(), "the cache folder (SIRCORE_CACHE)")
    housekeeping.limit()  # a bad setting is named before the work
    address = getattr(options, "scheduler", None)
    resources = Resources(jobs=options.jobs, scheduler=address, is_program=options.is_program)
    perform_all(tasks, resources, on_finish=on_finish)


def claim_tasks(chosen: Iterable[tuple[Paper, Claim]], overrides: Overrides) -> list[Task]:
    return [ClaimTask.of(p, claim, Run(overrides=for_paper(overrides, p))) for p, claim in chosen]


def measure_all(tasks: Sequence[Task], options: argparse.Namespace) -> list[ClaimRecord]:
    """The records that these claims' tasks give, in their order."""
    done: dict[Task, Performance] = {}
    perform(tasks, options, on_finish=done.__setitem__)
    return [done[task].result for task in tasks]


def print_unexpected(
    claims: Sequence[ClaimRecord], *, conclusions: Sequence[ConclusionRecord] = ()
) -> int:
    """Name each verdict and standing that is missing or unexpected, and give the exit status."""
    outcomes: list[tuple[str, str | None, str, str | None]]
    outcomes = [(x.id, x.verdict, x.error, x.expected) for x in claims]
    outcomes += [(x.id, x.standing, "has no standing", x.expected) for x in conclusions]
    problems = [
        f"{name}: {found or why_none}" + (f" (expected {expected})" if expected else "")
        for name, found, why_none, expected in outcomes
        if found is None or expected not in (None, found)
    ]
    for problem in problems:
        print_error(problem)
    return 1 if problems else 0
