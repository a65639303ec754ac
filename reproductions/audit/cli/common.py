"""What the computing commands share: checks before the work, and progress during it."""

import contextlib
import itertools
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import reproductions
from reproductions.audit import cache
from reproductions.audit.cli import own_papers
from reproductions.audit.cli.ahead import working_ahead
from reproductions.audit.cli.console import print_error
from reproductions.audit.cli.what_if import Overrides, for_paper
from reproductions.audit.model import Claim, Paper, Run, catalog
from reproductions.audit.results import committed, findings
from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from sircore import InputError, execution
from sircore.core import housekeeping, progress
from sircore.core.storage import cache_folder
from sircore.sweep.backends import core_count

Announce = Callable[[str], None]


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


@contextlib.contextmanager
def computing(
    items: int,
    scheduler: str | None = None,
    *,
    ahead: Sequence[str] = (),
    quality: str = "standard",
) -> Iterator[Announce]:
    """Cache sweeps and show progress on a terminal. Call what it yields as each item starts.

    A second process may compute the items whose ids are in `ahead`, until one of them is reached.
    """
    require_writable(cache_folder(), "the cache folder (SIRCORE_CACHE)")
    housekeeping.limit()  # a bad setting is named before the work
    overall = progress.Activity("", unit="items", total=items)
    started = itertools.count()
    second_process = contextlib.ExitStack()

    def announce(item_id: str) -> None:
        if item_id in ahead:  # from here on, both would do the same work
            second_process.close()
        overall.name, overall.done = item_id, next(started)

    with execution(cache=True, scheduler=scheduler), progress.tracking(overall), second_process:
        # At `paper` quality the sweeps keep every core busy, and two would only add memory.
        if ahead and core_count() > 1 and quality != "paper" and scheduler is None:
            second_process.enter_context(working_ahead(ahead, quality))
        with cache.one_survey():
            yield announce


def measure_all(
    chosen: Sequence[tuple[Paper, Claim]],
    overrides: Overrides,
    announce: Announce,
    *,
    earlier_runs: Mapping[str, Run] | None = None,
) -> list[ClaimRecord]:
    """Measure the claims, going on with any `earlier_runs` (by paper) to reuse their findings."""
    runs = {paper.id: Run(overrides=for_paper(overrides, paper)) for paper, _ in chosen}
    runs |= earlier_runs or {}
    records = []
    for paper, claim in chosen:
        announce(paper.id_of(claim))
        records.append(findings.record(paper, claim, runs[paper.id]))
    return records


def print_unexpected(
    claims: Sequence[ClaimRecord], *, conclusions: Sequence[ConclusionRecord] = ()
) -> int:
    """Name each verdict and standing that is not the expected one, and give the exit status."""
    outcomes = [(x.id, x.error or x.verdict, str(x.expected)) for x in claims]
    outcomes += [(x.id, x.standing or "has no standing", x.expected) for x in conclusions]
    problems = [(name, found, expected) for name, found, expected in outcomes if found != expected]
    for name, found, expected in problems:
        print_error(f"{name}: {found} (expected {expected})")
    return 1 if problems else 0
