"""The committed report is what the templates render, says what it must, and is joined up."""

import collections
import re

import pytest

from reproductions.audit.model.catalog import papers
from reproductions.audit.report import content, last_report, numbers, render
from reproductions.audit.report.glossary import TERMS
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
    assert len(page.text.split()) < 1650
    for paper in papers():
        assert paper.says in page.text
        assert paper.finding in page.text
        assert any(link.endswith(f"{paper.id}/{paper.picture}.png") for link in page.links)
        for conclusion in paper.conclusions:
            statement = re.escape(conclusion.statement)
            assert re.search(rf"{conclusion.expected}\S* {statement}", page.text), conclusion.name


def test_every_page_of_the_audit_names_its_version_and_its_limits():
    for path in pages_in(ROOT):
        text = read_page(path).text
        assert f"sir-repro {__version__}" in text
        assert "authors have not been consulted" in text
        assert "transcriptions" in text


def test_every_page_leads_to_the_glossary_the_methods_and_how_to_dispute():
    for path in pages_in(ROOT):
        headings = {link.partition("#")[2] for link in read_page(path).links if "how-to" in link}
        assert {"glossary", "methods", "disputing-a-verdict"} <= headings, path.name


@pytest.mark.parametrize("name", ["figures/how-to-read.html", "docs/audit/how-to-read.md"])
def test_the_glossary_has_every_term(name):
    text = read_page(ROOT / name).text.replace("*", "")
    terms = [*TERMS, *(term for paper in papers() for term in paper.terms)]
    assert [term for term in terms if term.isascii() and f"{term}:" not in text] == []


@FIRST_PAGES
def test_the_first_page_has_the_key_values_printed_beside_computed(name):
    text = read_page(ROOT / name).text
    wanted = ["entropy-example", "vaccination-threshold", "basin-fraction"]
    shown = [
        x for x in last_report.records(ROOT, other_than=()) if re.search("|".join(wanted), x.id)
    ]
    assert len(shown) == 5
    for entry in shown:
        values = [numbers.printed(entry), *numbers.computed(entry).values()]
        assert re.search(".{1,25}".join(map(re.escape, values)), text), entry.id


@pytest.mark.parametrize("name", ["figures/gabrick2024.html", "docs/audit/gabrick2024.md"])
def test_the_longest_page_can_be_read_in_an_hour(name):
    assert len(read_page(ROOT / name).text.split()) < 14_000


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
def test_a_paper_leads_with_conclusions_and_corrections_and_has_every_item(paper):
    ids = read_page(ROOT / "figures" / f"{paper.id}.html").ids
    assert [name for name, count in collections.Counter(ids).items() if count > 1] == []
    parts = [
        f"{paper.id}-{x}" for x in ("conclusions", "corrections", "figures", "model", "claims")
    ]
    assert [name for name in ids if name in parts] == parts
    assert set(map(paper.id_of, paper.items)) <= set(ids)


@EACH_PAPER
def test_a_paper_shows_no_raw_symbols_or_numbers(paper):
    source = (ROOT / "figures" / f"{paper.id}.html").read_text("utf-8")
    source = re.sub(r"<(code|math)\b.*?</\1>|<a [^>]*>[a-z0-9_./:-]+</a>", " ", source, flags=re.S)
    text = re.sub(r"<.*?>", " ", source)
    raw = r"\de-\d|\*|\^|sqrt|\b(?:beta|β|v|R)\d|(?<![\w-])(?:mu|omega|epsilon)\b|1/year|6\.28319"
    assert re.findall(rf".{{0,30}}(?:{raw}).{{0,30}}", text) == []


@EACH_PAPER
def test_each_figure_says_what_the_paper_says(paper):
    assert [x.name for x in paper.figures if not x.says] == []


@EACH_PAPER
def test_a_conclusion_that_does_not_simply_hold_says_what_was_found(paper):
    assert [x.name for x in paper.conclusions if (x.expected == "holds") == bool(x.finding)] == []
