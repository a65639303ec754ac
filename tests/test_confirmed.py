"""The last lines of a run of claims."""

import subprocess
import sys

from tests.support import confirmed
from tests.support.committed import ROOT

CASES = """
import pytest
from tests.support import confirmed

@pytest.mark.parametrize("outcome", ["pass", "fail", "skip"])
def test_claim(request, outcome):
    confirmed.note(request, kind="claim", item_id=f"toy/{outcome}", words="contradicted (near)")
    if outcome != "pass":
        getattr(pytest, outcome)("so")

def test_other():
    pass
"""


def test_only_claims_that_passed_are_told_of_even_from_another_process(tmp_path, monkeypatch):
    (tmp_path / "test_toy.py").write_text(CASES, "utf-8")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")

    def output(*options):
        command = [sys.executable, "-m", "pytest", "-q", "-p", confirmed.__name__, *options]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    heading, *lines, _ = output("-p", "xdist.plugin", "-n", "1").splitlines()[-5:]
    assert "verdicts confirmed" in heading
    assert lines == [
        "toy/pass: contradicted (near)",
        "1 claim. contradicted (near): 1",
        confirmed.MEANING,
    ]
    plain = output("-k", "other")
    assert ("1 passed" in plain, "verdict" in plain) == (True, False)


def test_many_claims_are_only_counted():
    notes = [["claim", f"toy/{k}", "reproduced" if k else "undetermined"] for k in range(30)]
    assert confirmed.summary_lines([*notes, ["conclusion", "toy/end", "fails"]])[:-1] == [
        "30 claims. reproduced: 29; undetermined: 1",
        "toy/end: fails",
        "1 conclusion. fails: 1",
    ]
