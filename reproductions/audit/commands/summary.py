"""The last lines of `sir-repro figures`: how the run compares with the committed results."""

import collections
import sys
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console

from reproductions.audit.committed import Committed
from reproductions.audit.comparison import Comparison, Standing, compare_pages
from reproductions.audit.outputs import MARKDOWN

_MOST_NAMED = 6
_RESULTS = (Path("data"), Path("figures"), MARKDOWN)


def print_summary(compared: dict[str, list[Comparison]], out: Path, committed: Committed) -> None:
    """`compared` has a list for each kind of item. Differences come last, where they are seen."""
    replaced = committed.root.resolve() == out.resolve()
    print(f"\nCompared with the committed results{'' if replaced else f' in {committed.root}'}:")
    for kind, comparisons in compared.items():
        print(f"  {kind}: {_counts(comparisons)}")
    by_standing = collections.defaultdict(list)
    everything = [comparison for comparisons in compared.values() for comparison in comparisons]
    for comparison in everything:
        by_standing[comparison.standing].append(comparison)

    if noisy := by_standing[Standing.WITHIN_NOISE]:
        names = [comparison.id for comparison in noisy]
        more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
        print(f"Within noise: {', '.join(names[:_MOST_NAMED])}{more}")
    if replaced and (noisy or by_standing[Standing.OTHER_QUALITY]):
        print(f"To bring back all the committed results: {committed.restore_command(_RESULTS)}")
    if (
        replaced
        and "claims" in compared
        and all(x.standing is Standing.IDENTICAL for x in everything)
    ):
        by_standing[Standing.DIFFERENT] = compare_pages(out, committed)
    console = Console(file=sys.stdout, markup=False, highlight=False, emoji=False, soft_wrap=True)
    for different in by_standing[Standing.DIFFERENT]:
        console.print(f"DIFFERS  {different.id}: {different.reason}", style="bold red")
        if replaced:
            print(f"         to restore it: {committed.restore_command(different.changed)}")


def _counts(comparisons: Sequence[Comparison]) -> str:
    counts = collections.Counter(comparison.standing for comparison in comparisons)
    parts = []
    if counts.keys() - {Standing.OTHER_QUALITY, Standing.NEW}:
        parts += [
            f"{counts[Standing.IDENTICAL]} identical",
            f"{counts[Standing.WITHIN_NOISE]} within their stated noise",
            f"{counts[Standing.DIFFERENT]} different",
        ]
    if count := counts[Standing.OTHER_QUALITY]:
        parts.append(f"{count} not compared, being of another quality")
    if count := counts[Standing.NEW]:
        parts.append(f"{count} with no committed result")
    return ", ".join(parts) or "none was made"
