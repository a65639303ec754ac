"""Measure claims, and give the results as plain records."""

import dataclasses
import json
from typing import Any

from reproductions.audit import cache
from reproductions.audit.claims import Claim, Finding, Verdict, agrees, judge, plain, shown
from reproductions.audit.experiment import Run
from reproductions.audit.paper import Paper

FORMAT_VERSION = 1

Record = dict[str, Any]


def measure(paper: Paper, claim: Claim, run: Run) -> Finding:
    def compute() -> bytes:
        outcome = claim.measure(dataclasses.replace(run, quality="standard"))
        return json.dumps(dataclasses.asdict(judge(claim, outcome, run.overrides))).encode()

    ingredients = paper.id_of(claim), claim, sorted(run.overrides.items())
    fields = json.loads(cache.remember(ingredients, compute))
    return Finding(**fields | {"verdict": Verdict(fields["verdict"])})


def record(paper: Paper, claim: Claim, finding: Finding | None, error: str = "") -> Record:
    """One object of `sir-repro claims --json`. Without a finding, `error` says what failed."""
    blank = dict.fromkeys(field.name for field in dataclasses.fields(Finding))
    return {
        "id": paper.id_of(claim),
        "where": claim.where,
        "statement": claim.statement,
        "printed": plain(claim.printed),
        "tolerance": claim.tolerance.value,
        "tolerance_reason": claim.tolerance.reason,
        **(dataclasses.asdict(finding) if finding else blank | {"readings": {}, "error": error}),
        "expected": claim.expected.verdict,
        "format_version": FORMAT_VERSION,
    }


def computed_text(entry: Record, separator: str = "; ") -> str:
    """The computed value or, where there are several, each with the reading that gives it."""
    if len(entry["readings"]) <= 1:
        return entry.get("error") or shown(entry["computed"])
    return separator.join(f"{name}: {shown(value)}" for name, value in entry["readings"].items())


def has_moved(claim: Claim, verdict: Verdict, readings: dict[str, Any]) -> bool:
    """Whether the measured values of an erratum are no longer those that the audit records."""
    pinned = agrees(list(readings.values()), claim.expected.values, _pinned_within(claim))
    return verdict != Verdict.REPRODUCED and not pinned


def _pinned_within(claim: Claim) -> float:
    return claim.tolerance.value if claim.expected.within is None else claim.expected.within


def departure(paper: Paper, claim: Claim, finding: Finding) -> str:
    """How a finding differs from what the audit records; empty if it does not."""
    expected, within = claim.expected, _pinned_within(claim)
    if finding.verdict != expected.verdict:
        problem = f"is {finding.verdict}, but {expected.verdict} is expected"
    elif has_moved(claim, finding.verdict, finding.readings):
        problem = f"has moved from {shown(plain(expected.values))} by more than {within:g}"
    else:
        return ""
    entry = record(paper, claim, finding)
    return (
        f"{entry['id']} {problem}\n"
        f"  where:     {claim.where}\n"
        f"  printed:   {shown(entry['printed'])}\n"
        f"  computed:  {computed_text(entry)}\n"
        f"  tolerance: {claim.tolerance.value:g} ({claim.tolerance.reason})"
    )
