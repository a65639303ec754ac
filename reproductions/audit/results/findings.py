"""Measure claims, and give them and the conclusions that they decide as plain records."""

import dataclasses
import json
from collections.abc import Iterable
from typing import Any

from reproductions.audit import cache
from reproductions.audit.model.claims import Claim, Finding, judge
from reproductions.audit.model.conclusions import Conclusion, standing
from reproductions.audit.model.experiment import Run
from reproductions.audit.model.paper import Paper
from reproductions.audit.values import InWords, plain, shown
from reproductions.audit.values.verdicts import Miss, Verdict
from sircore import ComputationError

FORMAT_VERSION = 1

Record = dict[str, Any]

# Failures that every later item would meet too.
FATAL = (ComputationError, OSError)


def measure(paper: Paper, claim: Claim, run: Run) -> Finding:
    def compute() -> bytes:
        outcome = claim.measure(dataclasses.replace(run, quality="standard"))
        return json.dumps(dataclasses.asdict(judge(claim, outcome, run.overrides))).encode()

    ingredients = paper.id_of(claim), claim, sorted(run.overrides.items())
    fields = json.loads(cache.remember(ingredients, compute))
    miss = Miss(fields["miss"]) if fields["miss"] else None
    return Finding(**fields | {"verdict": Verdict(fields["verdict"]), "miss": miss})


def record(paper: Paper, claim: Claim, finding: Finding | None, error: str = "") -> Record:
    """One object of `sir-repro claims --json`. Without a finding, `error` says what failed."""
    blank = dict.fromkeys(field.name for field in dataclasses.fields(Finding))
    words = claim.printed if isinstance(claim.printed, InWords) else None
    return {
        "id": paper.id_of(claim),
        "where": claim.where,
        "statement": claim.statement,
        "printed": words.sense if words else plain(claim.printed),
        "test": plain(words.test) if words else None,
        "unit": claim.unit,
        "tolerance": claim.tolerance.value,
        "tolerance_inward": claim.tolerance.inward,
        "tolerance_reason": claim.tolerance.reason,
        **(dataclasses.asdict(finding) if finding else blank | {"readings": {}, "error": error}),
        "cause": claim.cause if finding and finding.verdict != Verdict.REPRODUCED else "",
        "under": claim.under,
        "served_to_infer": claim.served_to_infer,
        "expected": claim.expected.verdict,
        "format_version": FORMAT_VERSION,
    }


def conclusion_record(paper: Paper, conclusion: Conclusion, claims: Iterable[Record]) -> Record:
    """One object of `sir-repro conclusions --json`, from the records of at least its claims.

    It has no standing if one of them could not be measured.
    """
    by_id = {entry["id"]: entry for entry in claims}
    deciding = [by_id[paper.id_of(claim)] for claim in paper.deciding(conclusion)]
    judged = [(entry["verdict"], entry["miss"]) for entry in deciding]
    found = standing(judged) if all(verdict for verdict, _ in judged) else None
    open_readings = [
        " or ".join(entry["readings"])
        for entry in deciding
        if entry["verdict"] == Verdict.UNDETERMINED
    ]
    depends_on = conclusion.depends_on or "; ".join(dict.fromkeys(open_readings))
    return {
        "id": paper.id_of(conclusion),
        "where": conclusion.where,
        "statement": conclusion.statement,
        "standing": found,
        "depends_on": depends_on if open_readings else "",
        "finding": conclusion.finding if found == conclusion.expected else "",
        "reason": conclusion.reason if found == conclusion.expected else "",
        "claims": [entry["id"] for entry in deciding],
        "expected": conclusion.expected,
        "format_version": FORMAT_VERSION,
    }


def computed_text(entry: Record, separator: str = "; ") -> str:
    """The computed value or, where there are several, each with the reading that gives it."""
    if len(entry["readings"]) <= 1:
        return entry.get("error") or shown(entry["computed"])
    return separator.join(f"{name}: {shown(value)}" for name, value in entry["readings"].items())


def printed_text(entry: Record, separator: str = "; ") -> str:
    """The printed value or, where the paper gives words, their sense and our test of it."""
    if entry["test"] is None:
        return shown(entry["printed"])
    return f"in words: {entry['printed']}{separator}our test: {shown(entry['test'])}"


def has_moved(claim: Claim, verdict: Verdict, readings: dict[str, Any]) -> bool:
    """Whether the measured values are no longer those that the audit records."""
    if verdict == Verdict.REPRODUCED and not claim.expected.values:
        return False
    return not claim.expected.admits(list(readings.values()), tolerance=claim.tolerance.value)


def departure(paper: Paper, claim: Claim, finding: Finding) -> str:
    """How a finding differs from what the audit records; empty if it does not."""
    expected = claim.expected
    if finding.verdict != expected.verdict:
        problem = f"is {finding.verdict}, but {expected.verdict} is expected"
    elif has_moved(claim, finding.verdict, finding.readings):
        allowance = expected.allowance_text(tolerance=claim.tolerance.value)
        problem = f"has moved from {shown(plain(expected.values))} by more than {allowance}"
    elif expected.miss not in (None, finding.miss):
        problem = f"has the miss {finding.miss}, but {expected.miss} is expected"
    else:
        return ""
    entry = record(paper, claim, finding)
    return (
        f"{entry['id']} {problem}\n"
        f"  where:     {claim.where}\n"
        f"  printed:   {printed_text(entry)}\n"
        f"  computed:  {computed_text(entry)}\n"
        f"  tolerance: {claim.tolerance.value:g} ({claim.tolerance.reason})"
    )
