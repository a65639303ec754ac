"""The audit stands: every claim gets its recorded verdict, and errata their recorded values."""

import pytest

from reproductions.audit import Claim
from reproductions.audit.results import findings
from sircore import execution
from tests.support.departures import departure
from tests.support.items import cases

pytestmark = pytest.mark.claims


@pytest.mark.parametrize(("paper", "claim"), cases(Claim))
def test_claim(paper, claim, run):
    with execution(cache=True):
        finding = findings.measure(paper, claim, run)
    if message := departure(paper, claim, finding):
        pytest.fail(message, pytrace=False)
    assert not finding.correction or finding.correction in paper.corrections
