"""The README's findings are the conclusions, word for word.

Their standings here are the expected ones; tests/claims shows that those are the computed ones.
"""

import re

import pytest

from reproductions.audit.catalog import papers
from tests.support.committed import ROOT


def findings_by_paper():
    text = (ROOT / "README.md").read_text("utf-8")
    section = re.search(r"^## Main findings\n(.*?)^## ", text, re.M | re.S)[1]
    _, *parts = re.split(r"^### ", section, flags=re.M)
    return {part.splitlines()[0]: part.partition("\n")[2].strip() for part in parts}


def heading(paper):
    return f"[{paper.label}](https://doi.org/{paper.doi})" if paper.doi else paper.label


def findings(paper):
    rows = [paper.summary, "", "| the paper concludes | standing | why |", "|---|---|---|"]
    rows += [f"| {x.statement} | **{x.expected}** | {x.reason} |" for x in paper.conclusions]
    return "\n".join(rows)


def test_the_findings_are_those_of_the_papers():
    assert sorted(findings_by_paper()) == sorted(map(heading, papers()))


@pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)
def test_the_findings_say_what_the_conclusions_say(paper):
    found = findings_by_paper().get(heading(paper))
    wanted = findings(paper)
    assert found == wanted, f"README.md should have:\n### {heading(paper)}\n\n{wanted}"
