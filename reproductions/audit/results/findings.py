"""Measure a claim."""

import dataclasses
import json
from collections.abc import Mapping

from reproductions.audit import cache
from reproductions.audit.model import Claim, Paper, Run
from reproductions.audit.model.catalog import place_of
from reproductions.audit.model.claims import Measured, NotMeasuredError
from reproductions.audit.model.judgement import Finding, judge
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.kinds import Value
from reproductions.audit.values.verdicts import NOT_MEASURED, Miss, Verdict
from sircore import ComputationError

# Failures that every later item would meet too.
FATAL = (ComputationError, OSError)


def measure(paper: Paper, claim: Claim, run: Run) -> Finding:
    """A claim's finding at standard quality: from the cache or the model."""

    def compute() -> bytes:
        own = dataclasses.replace(run.child(), quality="standard")
        with own.used.noting_flagged_cells():
            outcome = claim.measure(own)
        finding = judge(claim, outcome, run.overrides)
        excused = isinstance(outcome, Measured) and outcome.despite_flags
        doubtful = own.used.flagged and not excused
        found_nothing = all(value is None for value in finding.readings.values())
        if doubtful and found_nothing and finding.verdict is Verdict.CONTRADICTED:
            raise NotMeasuredError("nothing was found, but some of the runs failed")
        return json.dumps(dataclasses.asdict(finding)).encode()

    ingredients = [paper.id_of(claim), run.sorted_overrides, claim]
    fields = json.loads(cache.remember(ingredients, compute))
    miss = Miss(fields["miss"]) if fields["miss"] else None
    return Finding(**fields | {"verdict": Verdict(fields["verdict"]), "miss": miss})


def record(paper: Paper, claim: Claim, run: Run) -> ClaimRecord:
    """Measure a claim. If that fails, as it may under `--set`, the record says why."""
    try:
        return ClaimRecord.of(paper, claim, measure(paper, claim, run))
    except FATAL:
        raise
    except NotMeasuredError as error:
        return ClaimRecord.of(paper, claim, finding=None, error=f"{NOT_MEASURED}: {error}")
    except Exception as error:
        return ClaimRecord.of(paper, claim, finding=None, error=failure(error))


def failure(error: Exception) -> str:
    message = " ".join(str(error).split())[:200]
    return f"failed with {type(error).__name__}: {message}{place_of(error)}"


def has_moved(claim: Claim, verdict: Verdict | None, readings: Mapping[str, Value]) -> bool:
    """Whether the measured values are no longer those that the audit records."""
    if claim.expected is None or (verdict == Verdict.REPRODUCED and not claim.expected.values):
        return False
    return not claim.expected.admits(list(readings.values()), tolerance=claim.tolerance.value)
