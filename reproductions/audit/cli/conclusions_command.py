"""sir-repro conclusions"""

import argparse
import collections
import json
from collections.abc import Sequence
from dataclasses import asdict, replace

from reproductions.audit.cli import what_if
from reproductions.audit.cli.common import claim_tasks, measure_all, print_unexpected
from reproductions.audit.cli.console import print_heading, print_wrapped
from reproductions.audit.model import Conclusion, Paper
from reproductions.audit.model.catalog import claims_of, select
from reproductions.audit.report.wording import counted, dependence_text, verdict_text
from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from reproductions.audit.values.verdicts import NOT_MEASURED, Standing
from sircore import InputError

_COLOURS = dict(
    zip(Standing, ("green", "yellow", "magenta", "blue", "red", "default"), strict=True)
)


def run(options: argparse.Namespace) -> int:
    chosen = _chosen(options.selectors)
    papers = [paper for paper, _ in chosen]
    overrides = what_if.parse_overrides(options.set, papers)
    claims = measure_all(claim_tasks(claims_of(chosen), overrides), options)
    records = [ConclusionRecord.of(paper, conclusion, claims) for paper, conclusion in chosen]
    if overrides:  # the findings and reasons were written for the papers' own parameters
        records = [replace(entry, finding="", reason="") for entry in records]

    if options.json:
        print(json.dumps(list(map(asdict, records)), indent=1))
    else:
        _print_list(records, claims)
    what_if.print_remarks(what_if.describe_overrides(overrides, papers), aside=options.json)
    return print_unexpected(claims, conclusions=records)


def _chosen(selectors: Sequence[str]) -> list[tuple[Paper, Conclusion]]:
    """The conclusions that are named, and those that a named claim helps to decide."""
    selected = select(selectors)
    ids = {paper.id_of(item) for paper, item in selected}
    chosen = [
        (paper, conclusion)
        for paper in {paper.id: paper for paper, _ in selected}.values()
        for conclusion in paper.conclusions
        if ids & {f"{paper.id}/{name}" for name in (conclusion.name, *conclusion.claims)}
    ]
    if not chosen:
        raise InputError("the selectors name no conclusion, nor a claim that decides one")
    return chosen


def _print_list(records: Sequence[ConclusionRecord], claims: Sequence[ClaimRecord]) -> None:
    verdicts = {entry.id: verdict_text(entry) for entry in claims}
    for entry in records:
        colour = _COLOURS[entry.standing] if entry.standing else "bold red"
        print_heading(entry.id, entry.standing or NOT_MEASURED, colour)
        sentences = [f"The paper ({entry.where}): {entry.statement}"]
        if entry.finding:
            sentences.append(f"Found: {entry.finding}")
        if entry.reason:
            sentences.append(f"{'Why' if entry.finding else 'Found'}: {entry.reason}")
        if entry.depends_on:
            sentences.append(dependence_text(entry))
        for sentence in sentences:
            print_wrapped(sentence, lead="  ")
        for name in entry.claims:
            print_wrapped(f"{name}: {verdicts[name]}", lead="    ")
        print()
    counts = collections.Counter(entry.standing for entry in records)
    tally = "; ".join(
        f"{standing}: {counts[standing]}" for standing in Standing if counts[standing]
    )
    print_wrapped(f"{counted(len(records), 'conclusion')}. {tally}")
