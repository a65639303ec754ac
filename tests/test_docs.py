"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

import sircore
from reproductions.audit.cli.options import build_parser
from reproductions.audit.model.catalog import select
from tests.support.committed import ROOT
from tests.support.docs import python_blocks, run_examples

MANUAL = sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))
PAGES = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", *MANUAL]
# The example paper is run by tests/audit.
RUNNABLE = [page for page in PAGES if python_blocks(page) and "adding-a-paper" not in page]


@pytest.mark.filterwarnings("error::sircore.AccuracyWarning")
@pytest.mark.parametrize("page", RUNNABLE)
def test_examples(page, tmp_path, monkeypatch, headless):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(python_blocks(page))
    run_examples(page)
    assert all((tmp_path / name).is_file() for name in re.findall(r'savefig\("(.*?)"', code))


@pytest.mark.parametrize("page", PAGES)
def test_links_and_commands(page):
    text = (ROOT / page).read_text("utf-8")
    for link in re.findall(r"(?<!\\)\]\((?!https:|#)([^)#]+)", text):
        assert (ROOT / page).parent.joinpath(link).exists(), link
    for command in re.findall(r"^(?:\.venv/bin/)?sir-repro ([^#\n]*)", text, re.M):
        assert select(getattr(build_parser().parse_args(shlex.split(command)), "selectors", []))


@pytest.mark.parametrize("page", PAGES)
def test_links_to_a_heading_find_it(page):
    file = ROOT / page
    for name, anchor in re.findall(r"\]\(([\w./-]+\.md)?#([^)]+)\)", file.read_text("utf-8")):
        assert anchor in anchors(file.parent / name if name else file), f"{name}#{anchor}"


def anchors(file):
    """Those that the page sets itself, and those that GitHub makes of its headings."""
    text = file.read_text("utf-8")
    headings = re.findall(r"^#+ (.*)", text, re.M)
    made = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    return made + re.findall(r'<a id="(.*?)"', text)


def test_the_citation_and_the_changelog_have_this_version():
    assert f"\nversion: {sircore.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert f"\n## {sircore.__version__}\n" in (ROOT / "CHANGELOG.md").read_text("utf-8")


def test_the_reference_covers_the_public_face():
    reference = (ROOT / "docs" / "library.md").read_text("utf-8")
    assert [name for name in sircore.__all__ if f"`{name}" not in reference] == []
