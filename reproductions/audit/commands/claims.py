"""sir-repro claims"""

import argparse
import collections
import json
import sys
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from reproductions.audit.catalog import select
from reproductions.audit.claims import Claim
from reproductions.audit.commands import what_if
from reproductions.audit.commands.ahead import later_papers
from reproductions.audit.commands.common import computing, measure_all, unexpected
from reproductions.audit.conclusions import Conclusion
from reproductions.audit.console import as_printed
from reproductions.audit.findings import Record, computed_text, printed_text
from reproductions.audit.paper import Paper
from reproductions.audit.values import shown
from reproductions.audit.verdicts import Verdict
from sircore import InputError

_COLOURS = dict(zip(Verdict, ("green", "yellow", "red", "blue"), strict=True))
_PIPED_WIDTH = 170


def run(options: argparse.Namespace) -> int:
    chosen = _chosen(options.selectors)
    papers = [paper for paper, _ in chosen]
    overrides = what_if.parse_overrides(options.set, papers)
    remarks = what_if.describe_overrides(overrides, papers)
    passes, later = (2, []) if overrides else (1, later_papers(chosen))
    with computing(passes * len(chosen), options.scheduler, ahead=later) as announce:
        records = measure_all(chosen, overrides, announce)
        if overrides:
            remarks += _changes(measure_all(chosen, {}, announce), records)

    wanted = [
        entry for entry in records if not options.verdict or entry["verdict"] in options.verdict
    ]
    if options.json:
        # JSON has no infinity, so it is given as a word.
        print(json.dumps(json.loads(json.dumps(wanted), parse_constant=str), indent=1))
    else:
        _print_table(wanted)
    for line in remarks:
        print(line, file=sys.stderr if options.json else sys.stdout)
    problems = unexpected(records)
    for line in problems:
        print(f"sir-repro: {line}", file=sys.stderr)
    return 1 if problems else 0


def _chosen(selectors: Sequence[str]) -> list[tuple[Paper, Claim]]:
    """Those that are named, and those that decide a named conclusion."""
    chosen: dict[str, tuple[Paper, Claim]] = {}
    for paper, item in select(selectors):
        if isinstance(item, Claim | Conclusion):
            claims = [item] if isinstance(item, Claim) else paper.deciding(item)
            chosen |= {paper.id_of(claim): (paper, claim) for claim in claims}
    if not chosen:
        raise InputError("the selectors name no claim; use `sir-repro figures` for figures")
    return list(chosen.values())


def _changes(before: Sequence[Record], after: Sequence[Record]) -> list[str]:
    lines = [
        f"  {new['id']}: {shown(old['computed'])} ({old['verdict']}) -> "
        f"{shown(new['computed'])} ({new['verdict'] or 'failed'})"
        for old, new in zip(before, after, strict=True)
        if (computed_text(old), old["verdict"]) != (computed_text(new), new["verdict"])
    ]
    return [f"{len(lines)} of {len(after)} claims changed", *lines]


def _print_table(records: Sequence[Record]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("claim", "where", "printed", "computed", "tolerance", "verdict"):
        whole = heading in ("claim", "verdict") and not sys.stdout.isatty()
        least = len(Verdict.CONTRADICTED) if heading == "verdict" else None
        table.add_column(heading, overflow="fold", no_wrap=whole, min_width=least)
    for entry in records:
        cells = entry["id"], entry["where"], printed_text(entry, "\n"), computed_text(entry, "\n")
        verdict = Text(entry["verdict"] or "failed", _COLOURS.get(entry["verdict"], "bold red"))
        verdict.append("".join(f"\n{note}" for note in _notes(entry)), style="not bold default")
        texts = (Text(as_printed(cell, sys.stdout)) for cell in cells)
        table.add_row(*texts, f"{entry['tolerance']:.3g}", verdict)
    Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH).print(table)
    counts = collections.Counter(entry["verdict"] for entry in records)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    print(f"{len(records)} claim{'' if len(records) == 1 else 's'}{': ' if tally else ''}{tally}")
    for setting in dict.fromkeys(entry["under"] for entry in records if entry["under"]):
        print(f"Inferred setting: {setting}")


def _notes(entry: Record) -> list[str]:
    notes = [entry["miss"]] if entry["miss"] else []
    if entry["under"]:
        notes.append(
            "served to infer the setting" if entry["served_to_infer"] else "inferred setting"
        )
    return notes
