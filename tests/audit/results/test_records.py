"""A claim's record is typed in memory, and comes back from its JSON as it was."""

import dataclasses
import json
import math

import pytest

from reproductions.audit import Between, InWords, above, below
from reproductions.audit.model.catalog import papers
from reproductions.audit.model.judgement import Finding, judge
from reproductions.audit.report import last_report
from reproductions.audit.results.records import ClaimRecord
from tests.support.committed import ROOT


@pytest.mark.parametrize(
    ("printed", "text"),
    [
        (Between(-1e-7, 2), "-1e-07 to 2"),
        (Between(0, 1 / 3, strict=True), "above 0 and below 0.333333"),
        ([above(2), below(-3, strict=True)], ["at least 2", "below -3"]),
        (InWords("below 1", test=below(0.5)), "below 1"),
        ("period 2 to 4", "period 2 to 4"),
        (math.inf, "Infinity"),
    ],
)
def test_a_record_comes_back_from_its_json(example, printed, text):
    claim = dataclasses.replace(example.claims[0], printed=printed)
    record = ClaimRecord.of(example, claim, judge(claim, math.inf))
    stored = json.loads(json.dumps(record.to_json(), allow_nan=False))
    assert stored["printed"] == text
    assert ClaimRecord.from_json(stored) == record


def test_the_claims_and_their_findings_give_the_committed_records():
    kept, fresh = last_report.records(ROOT, other_than=()), []
    claims = [(paper, claim) for paper in papers() for claim in paper.claims]
    for (paper, claim), entry in zip(claims, kept, strict=True):
        finding = Finding(**{x.name: getattr(entry, x.name) for x in dataclasses.fields(Finding)})
        fresh.append(ClaimRecord.of(paper, claim, finding))
    assert fresh == kept
    assert (
        last_report.encode(fresh).splitlines()
        == (ROOT / last_report.PATH).read_bytes().splitlines()
    )
