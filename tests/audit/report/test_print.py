"""The committed report as Chromium prints it to PDF."""

import re
import shutil
import subprocess
import unicodedata

import pandas as pd
import pytest

from reproductions.audit.model.catalog import load_paper
from tests.support.chromium import IN_CHROMIUM, needs, run_chromium
from tests.support.committed import ROOT
from tests.support.pages import passages

PDFTOTEXT = shutil.which("pdftotext")
pytestmark = [*IN_CHROMIUM, needs(PDFTOTEXT, name="poppler's pdftotext")]


def printed(name, folder, *, query=""):
    """The PDF file, and the text of each of its sheets without its number."""
    pdf = folder / "page.pdf"
    address = (ROOT / "figures" / f"{name}.html").as_uri() + query
    run_chromium(address, "--no-pdf-header-footer", f"--print-to-pdf={pdf}")
    text = subprocess.run([PDFTOTEXT, "-raw", pdf, "-"], capture_output=True, check=True).stdout
    sheets = enumerate(text.decode().split("\f")[:-1], start=1)
    return pdf, [re.sub(rf"\A{k}\n|\n{k}\n?\Z", "", sheet, count=1) for k, sheet in sheets]


def characters(text):
    """Letters and digits alone, since lines break anywhere and fonts have their own signs."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", text).lower())


@pytest.fixture(scope="module")
def gabrick(tmp_path_factory):
    return printed("gabrick2024", tmp_path_factory.mktemp("print"))


def test_every_passage_and_row_is_printed(gabrick):
    text = characters("".join(gabrick[1]))
    wanted = passages(ROOT / "figures/gabrick2024.html")
    assert len(wanted) > len(load_paper("gabrick2024").claims)
    assert [passage for passage in wanted if characters(passage) not in text] == []


def test_every_figure_is_printed_once_on_few_sheets(gabrick):
    pdf, sheets = gabrick
    listed = subprocess.run(["pdfimages", "-list", pdf], capture_output=True, check=True).stdout
    assert len(re.findall(rb"^ *\d+ +\d+ image", listed, re.M)) == len(
        load_paper("gabrick2024").figures
    )
    assert len(sheets) < 60


def test_a_printed_page_says_that_a_filter_is_on(tmp_path):
    claims = pd.read_csv(ROOT / "data/claims.csv").query("id.str.startswith('selvam_praveen/')")
    shown = claims.query("verdict == 'contradicted'")
    _, sheets = printed("selvam_praveen", tmp_path, query="?verdict=contradicted")
    text = " ".join("".join(sheets).split())
    assert f"Filtered: {len(shown)} of {len(claims)} claims (verdict: contradicted)" in text
