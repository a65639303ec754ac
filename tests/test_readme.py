"""The README's findings are the conclusions, word for word.

Their standings here are the expected ones; tests/claims shows that those are the computed ones.
"""

import re

import pytest

from reproductions.audit.model.catalog import papers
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


def test_the_first_screen_gives_each_finding_and_the_two_commands():
    screen = "\n".join((ROOT / "README.md").read_text("utf-8").splitlines()[:25])
    for paper in papers():
        assert f"| [{paper.label}](docs/audit/{paper.id}.md) | {paper.finding} |" in screen
    assert f" {sum(len(paper.claims) for paper in papers())} statements" in screen
    assert re.findall(r"^make (\S+)", screen, re.M) == ["figures", "test"]


def test_the_findings_are_those_of_the_papers():
    assert sorted(findings_by_paper()) == sorted(map(heading, papers()))


@pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)
def test_the_findings_say_what_the_conclusions_say(paper):
    found = findings_by_paper().get(heading(paper))
    wanted = findings(paper)
    assert found == wanted, f"README.md should have:\n### {heading(paper)}\n\n{wanted}"
