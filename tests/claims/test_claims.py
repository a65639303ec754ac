"""The audit stands: every claim gets its recorded verdict, and errata their recorded values."""

import pytest

from reproductions.audit import Claim
from reproductions.audit.report.wording import verdict_text
from reproductions.audit.results import findings
from reproductions.audit.results.records import ClaimRecord
from sircore import execution
from tests.support import confirmed
from tests.support.departures import departure
from tests.support.items import cases

pytestmark = pytest.mark.claims


@pytest.mark.parametrize(("paper", "claim"), cases(Claim))
def test_claim(paper, claim, run, request):
    with execution(cache=True):
        finding = findings.measure(paper, claim, run)
    if message := departure(paper, claim, finding):
        pytest.fail(message, pytrace=False)
    assert not finding.correction or finding.correction in paper.corrections
    entry = ClaimRecord.of(paper, claim, finding)
    confirmed.note(request, kind="claim", item_id=entry.id, words=verdict_text(entry))
