"""sir-repro claims"""

import argparse
import json
from collections.abc import Sequence

from reproductions.audit.cli import claim_text, what_if
from reproductions.audit.cli.common import claim_tasks, measure_all, print_unexpected
from reproductions.audit.model import Claim, Conclusion, Paper
from reproductions.audit.model.catalog import claims_of, select
from reproductions.audit.report import locations
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.agreement import shown
from reproductions.audit.values.verdicts import NOT_MEASURED
from sircore import InputError


def run(options: argparse.Namespace) -> int:
    chosen = _chosen(options.selectors)
    papers = [paper for paper, _ in chosen]
    overrides = what_if.parse_overrides(options.set, papers)
    remarks = what_if.describe_overrides(overrides, papers)
    tasks = [*claim_tasks(chosen, overrides), *claim_tasks(chosen, overrides={})]
    measured = measure_all(tasks, options)  # without --set, the two halves are the same tasks
    records, plain = measured[: len(chosen)], measured[len(chosen) :]
    if overrides:
        remarks += _changes(plain, records)

    wanted = [
        (paper, claim, entry)
        for (paper, claim), entry in zip(chosen, records, strict=True)
        if not options.verdict or entry.verdict in options.verdict
    ]
    if options.json:
        objects = [
            entry.to_json() | {"source": locations.of_claim(paper, claim).shown()}
            for paper, claim, entry in wanted
        ]
        print(json.dumps(objects, indent=1))
    else:
        for paper, claim, entry in wanted:
            if len(wanted) == 1:
                claim_text.print_in_full(paper, claim, entry)
            else:
                claim_text.print_briefly(entry)
        claim_text.print_tally([entry for _, _, entry in wanted])
    what_if.print_remarks(remarks, aside=options.json)
    return print_unexpected(records)


def _chosen(selectors: Sequence[str]) -> list[tuple[Paper, Claim]]:
    """The claims that are named, and those that decide a named conclusion."""
    chosen = claims_of((p, x) for p, x in select(selectors) if isinstance(x, Claim | Conclusion))
    if not chosen:
        raise InputError("the selectors name no claim; use `sir-repro figures` for figures")
    return chosen


def _changes(before: Sequence[ClaimRecord], after: Sequence[ClaimRecord]) -> list[str]:
    lines = [
        f"  {new.id}: {shown(old.computed)} ({old.verdict}) -> "
        f"{shown(new.computed)} ({new.verdict or NOT_MEASURED})"
        for old, new in zip(before, after, strict=True)
        if (old.computed_text, old.verdict) != (new.computed_text, new.verdict)
    ]
    return [f"{len(lines)} of {len(after)} claims changed", *lines]
