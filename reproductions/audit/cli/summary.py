"""The last lines of `sir-repro figures`: how the run compares with the committed results."""

import collections
import sys
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console

from reproductions.audit.report.comparison import ItemComparison, Likeness, compare_pages
from reproductions.audit.report.outputs import MARKDOWN
from reproductions.audit.report.render import markdown_of
from reproductions.audit.results.committed import Committed

_MOST_NAMED = 6  # ids, so that the list stays within two lines
_RESULTS = (Path("data"), Path("figures"), MARKDOWN)


def print_summary(
    compared: dict[str, list[ItemComparison]], out: Path, committed: Committed
) -> None:
    """Print the counts for each kind of item, and last the differences, where they are seen."""
    replaced = committed.root.resolve() == out.resolve()
    print(f"\nCompared with the committed results{'' if replaced else f' in {committed.root}'}:")
    for kind, comparisons in compared.items():
        print(f"  {kind}: {_counts(comparisons)}")
    by_likeness = collections.defaultdict(list)
    everything = [comparison for comparisons in compared.values() for comparison in comparisons]
    for comparison in everything:
        by_likeness[comparison.likeness].append(comparison)

    if noisy := by_likeness[Likeness.WITHIN_NOISE]:
        names = [comparison.id for comparison in noisy]
        more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
        print(f"Within noise: {', '.join(names[:_MOST_NAMED])}{more}")
    if replaced and (noisy or by_likeness[Likeness.OTHER_QUALITY]):
        page = markdown_of(everything[0].id.partition("/")[0])
        results = [*_RESULTS, page.parent] if committed.read(page) else _RESULTS
        print(f"To bring back all the committed results: {committed.restore_command(results)}")
    if replaced and "claims" in compared and by_likeness[Likeness.IDENTICAL] == everything:
        by_likeness[Likeness.DIFFERENT] = compare_pages(out, committed, [x.id for x in everything])
    console = Console(file=sys.stdout, markup=False, highlight=False, emoji=False, soft_wrap=True)
    for different in by_likeness[Likeness.DIFFERENT]:
        console.print(f"DIFFERS  {different.id}: {different.reason}", style="bold red")
        if replaced:
            print(f"         to restore it: {committed.restore_command(different.changed)}")


def _counts(comparisons: Sequence[ItemComparison]) -> str:
    counts = collections.Counter(comparison.likeness for comparison in comparisons)
    parts = []
    if counts.keys() - {Likeness.OTHER_QUALITY, Likeness.NEW}:
        parts += [
            f"{counts[Likeness.IDENTICAL]} identical",
            f"{counts[Likeness.WITHIN_NOISE]} within their stated noise",
            f"{counts[Likeness.DIFFERENT]} different",
        ]
    if count := counts[Likeness.OTHER_QUALITY]:
        parts.append(f"{count} not compared, being of another quality")
    if count := counts[Likeness.NEW]:
        parts.append(f"{count} with no committed result")
    return ", ".join(parts) or "none was made"
