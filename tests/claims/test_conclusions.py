"""Every conclusion has its recorded standing, computed from its claims."""

import pytest

from reproductions.audit import Conclusion
from reproductions.audit.results import findings
from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from sircore import execution
from tests.support import confirmed
from tests.support.items import cases

pytestmark = pytest.mark.claims


@pytest.mark.parametrize(("paper", "conclusion"), cases(Conclusion))
def test_conclusion(paper, conclusion, run, request):
    claims = paper.deciding(conclusion)
    with execution(cache=True):
        records = [ClaimRecord.of(paper, x, findings.measure(paper, x, run)) for x in claims]
    entry = ConclusionRecord.of(paper, conclusion, records)
    verdicts = {record.id: record.miss or record.verdict for record in records}
    assert entry.standing == conclusion.expected, verdicts
    assert bool(conclusion.depends_on) == ("undetermined" in verdicts.values()), verdicts
    assert conclusion.reason or conclusion.expected == "holds"
    assert not claims or not all(claim.served_to_infer for claim in claims)
    confirmed.note(request, kind="conclusion", item_id=entry.id, words=entry.standing)
