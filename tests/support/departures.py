"""The message of a claim's test, where its finding is not the one that the audit records."""

from reproductions.audit.results.findings import has_moved
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.agreement import plain, shown


def departure(paper, claim, finding):
    """How a finding differs from what the audit records; empty if it does not."""
    expected = claim.expected
    if expected is None:
        problem = f"is {finding.verdict}, which a built-in paper must record in `expected`"
    elif finding.verdict != expected.verdict:
        problem = f"is {finding.verdict}, but {expected.verdict} is expected"
    elif has_moved(claim, finding.verdict, finding.readings):
        allowance = expected.allowance_text(tolerance=claim.tolerance.value)
        problem = f"has moved from {shown(plain(expected.values))} by more than {allowance}"
    elif expected.miss not in (None, finding.miss):
        problem = f"has the miss {finding.miss}, but {expected.miss} is expected"
    else:
        return ""
    entry = ClaimRecord.of(paper, claim, finding)
    printed = shown(entry.printed)
    if entry.test is not None:
        printed = f"in words: {printed}; our test: {shown(entry.test)}"
    return (
        f"{entry.id} {problem}\n"
        f"  where:     {claim.where}\n"
        f"  printed:   {printed}\n"
        f"  computed:  {entry.computed_text}\n"
        f"  tolerance: {claim.tolerance.value:g} ({claim.tolerance.reason})"
    )
