"""The committed report is what the templates render, says what it must, and is joined up."""

import collections
import re

import pytest

from reproductions.audit.model.catalog import papers
from reproductions.audit.report import content, last_report, render
from sircore import __version__
from tests.support.committed import ROOT
from tests.support.pages import broken_links, pages_in, read_page

EACH_PAPER = pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)
FIRST_PAGES = pytest.mark.parametrize("name", ["figures/index.html", "docs/audit.md"])


def test_the_templates_render_the_committed_report():
    """So the tests of its pages, here and in a browser, are tests of the templates too."""
    records = last_report.records(ROOT, other_than=())
    sections = [content.section(paper, ROOT).with_claims(records) for paper in papers()]
    rendered = render.contents(sections, ROOT)
    assert {page.relative_to(ROOT) for page in pages_in(ROOT)} <= set(rendered)
    for path, made in rendered.items():
        committed = (ROOT / path).read_text("utf-8").splitlines()
        assert made.decode().splitlines() == committed, f"{path} is out of date; run `make figures`"


@FIRST_PAGES
def test_the_first_page_is_short_and_has_every_conclusion(name):
    page = read_page(ROOT / name)
    assert len(page.text.split()) < 1500
    for paper in papers():
        assert paper.says in page.text
        assert paper.finding in page.text
        assert any(link.endswith(f"{paper.id}/{paper.picture}.png") for link in page.links)
        for conclusion in paper.conclusions:
            statement = re.escape(conclusion.statement)
            assert re.search(rf"{conclusion.expected}\S* {statement}", page.text), conclusion.name


def test_every_page_of_the_audit_names_its_version_and_its_limits():
    for path in pages_in(ROOT):
        if "code" not in path.relative_to(ROOT).parts:
            text = read_page(path).text
            assert f"sir-repro {__version__}" in text
            assert "authors have not been consulted" in text
            assert "transcriptions" in text


def test_no_link_is_broken():
    assert broken_links(ROOT) == []


def test_the_anchors_of_the_single_page_remain():
    items = "".join(x.read_text("utf-8") for x in ROOT.glob("tests/releases/*/items.txt"))
    released = set(re.findall(r"\w+/\S+", items))
    sections = {f"{paper.id}{part}" for paper in papers() for part in ("", "-figures", "-claims")}
    assert released | sections | {"top", "counts"} <= set(
        read_page(ROOT / "figures/index.html").ids
    )
    headings = {"verdicts-on-the-claims", "claims", "claims-4", "assumptions-2", "li2010"}
    assert headings <= set(read_page(ROOT / "docs/audit.md").ids)


@EACH_PAPER
def test_a_paper_leads_with_conclusions_and_ends_with_all_claims(paper):
    ids = read_page(ROOT / "figures" / f"{paper.id}.html").ids
    assert [name for name, count in collections.Counter(ids).items() if count > 1] == []
    wanted = [paper.id_of(item) for item in (*paper.conclusions, *paper.outputs, *paper.claims)]
    assert [name for name in ids if name in wanted] == wanted


@EACH_PAPER
def test_a_paper_shows_no_raw_symbols_or_numbers(paper):
    source = (ROOT / "figures" / f"{paper.id}.html").read_text("utf-8")
    source = re.sub(r"<(code|math)\b.*?</\1>|<a [^>]*>[a-z0-9_]+</a>", " ", source, flags=re.S)
    text = re.sub(r"<.*?>", " ", source)
    raw = r"\de-\d|\*|\^|sqrt|\b(?:beta|β|v|R)\d|(?<![\w-])(?:mu|omega|epsilon)\b|1/year|6\.28319"
    assert re.findall(rf".{{0,30}}(?:{raw}).{{0,30}}", text) == []


@EACH_PAPER
def test_each_figure_says_what_the_paper_says(paper):
    assert [x.name for x in paper.figures if not x.says] == []


@EACH_PAPER
def test_a_conclusion_that_does_not_simply_hold_says_what_was_found(paper):
    assert [x.name for x in paper.conclusions if (x.expected == "holds") == bool(x.finding)] == []
