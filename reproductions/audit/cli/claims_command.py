"""sir-repro claims"""

import argparse
import json
import sys
from collections.abc import Sequence

from reproductions.audit.cli import claim_text, what_if
from reproductions.audit.cli.ahead import later_papers
from reproductions.audit.cli.common import computing, measure_all, unexpected
from reproductions.audit.model.catalog import select
from reproductions.audit.model.claims import Claim
from reproductions.audit.model.conclusions import Conclusion
from reproductions.audit.model.paper import Paper
from reproductions.audit.report import locations
from reproductions.audit.results.findings import Record, computed_text
from reproductions.audit.values import shown
from reproductions.audit.values.verdicts import NOT_MEASURED
from sircore import InputError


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
        (paper, claim, entry | {"source": locations.of_claim(paper, claim).shown(paper)})
        for (paper, claim), entry in zip(chosen, records, strict=True)
        if not options.verdict or entry["verdict"] in options.verdict
    ]
    entries = [entry for _, _, entry in wanted]
    if options.json:
        # JSON has no infinity, so it is given as a word.
        print(json.dumps(json.loads(json.dumps(entries), parse_constant=str), indent=1))
    else:
        for paper, claim, entry in wanted:
            if len(wanted) == 1:
                claim_text.print_in_full(paper, claim, entry)
            else:
                claim_text.print_briefly(entry)
        claim_text.print_tally(entries)
    what_if.print_remarks(remarks, aside=options.json)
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
        f"{shown(new['computed'])} ({new['verdict'] or NOT_MEASURED})"
        for old, new in zip(before, after, strict=True)
        if (computed_text(old), old["verdict"]) != (computed_text(new), new["verdict"])
    ]
    return [f"{len(lines)} of {len(after)} claims changed", *lines]
