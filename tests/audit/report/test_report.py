"""`sir-repro report` on the manual's example."""

import dataclasses
import json
import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest

from reproductions.audit import Measured, Series, Tolerance, contradicted
from reproductions.audit.model import datasets
from reproductions.audit.report.glossary import Glossary
from reproductions.audit.values.kinds import above
from tests.support.pages import broken_links, pages_in, read_page

PAPER_PAGES = ("figures/example.html", "docs/audit/example.md")
FIRST_PAGES = ("figures/index.html", "docs/audit.md")


def text_of(path):
    return Path(path).read_text("utf-8")


def reported():
    return pd.read_csv("data/claims.csv").set_index("id")


def test_every_form_holds_the_measured_claims(cli):
    cli("figures", "--quality", "draft")
    assert cli("report").status == 0
    table = reported()
    assert table.loc["example/chaos", ["computed", "verdict"]].tolist() == [
        -0.693147,
        "contradicted",
    ]
    for text in map(text_of, PAPER_PAGES):
        assert all(claim in text for claim in table.index)
        assert "−0.693" in text
        assert "-0.693147" not in text
        assert "The note gives no start" in text
    assert broken_links(Path()) == []


@pytest.mark.parametrize("out", [".", "far/away"])
def test_a_claim_links_to_its_source_file_and_names_the_line(cli, out):
    cli("report", "--out", out)
    page = Path(out, PAPER_PAGES[0])
    row = re.search(r'<tr id="example/chaos".*?</tr>', text_of(page), re.S)[0]
    file, line, text = re.search(r'href="([^"]*?\.py)#L(\d+)">(.*?)<', row).groups()
    assert '"chaos"' in text_of(page.parent / unquote(file)).splitlines()[int(line) - 1]
    assert text == f"{Path(file).name}:{line}"


def test_a_corrected_value_links_to_its_correction(cli):
    cli("report")
    assert 'with <a href="#example/correction/1">r = 3.5</a>:' in text_of(PAPER_PAGES[0])
    assert "with [r = 3.5](#example/correction/1):" in text_of(PAPER_PAGES[1])


def test_figures_that_were_not_generated_are_named(cli):
    assert cli("report", "--out", "fresh").status == 0
    page = text_of("fresh/figures/example.html")
    assert "Not generated in this folder: example/fig01, example/table1" in page
    assert broken_links(Path("fresh")) == []


def test_a_figure_says_whether_the_paper_is_right_about_it(cli, example, replace_paper):
    def figure(name, claims):
        return dataclasses.replace(example.figures[0], name=name, says="It is so.", claims=claims)

    replace_paper(
        figures=[figure("fig01", ["expo*"]), figure("fig02", ["chaos"])],
        picture="",
        conclusions=[],
    )
    cli("figures", "--quality", "draft", "--report")
    answers = re.findall(r"It is so\. (\w+) Claims:", read_page(PAPER_PAGES[0]).text)
    assert answers == ["holds", "fails"]


def test_what_was_written_for_another_standing_is_left_out(cli, example, replace_paper):
    stale = dataclasses.replace(example.conclusions[0], expected="holds", finding="Sound as such.")
    replace_paper(conclusions=[stale], finding="All is well", summary="Nothing is amiss.")
    assert cli("report").status == 1
    for text in map(text_of, FIRST_PAGES + PAPER_PAGES):
        assert not re.search("All is well|Nothing is amiss|Sound as such", text)
        assert "does not have the standing that was expected" in text


def test_an_inferred_setting_is_shown_with_the_claims_judged_under_it(cli, example, replace_paper):
    served = dataclasses.replace(example.claims[0], under="x = 0.3", served_to_infer=True)
    replace_paper(claims=[served], inferred={"x = 0.3": "No other start fits."})
    cli("report")
    for text in map(text_of, PAPER_PAGES):
        assert "No other start fits." in text
        assert re.search(r"Inferred: .{0,50}x = 0\.3.{0,200}Fitted", text)
    [row] = pd.read_csv("data/claims.csv").to_dict("records")
    assert (row["under"], row["served_to_infer"]) == ("x = 0.3", "yes")
    assert "served to infer" in " ".join(cli("claims").out.split())


def test_a_term_is_explained_once_and_where_it_is_first_used(cli, example, replace_paper):
    conclusions = [
        dataclasses.replace(example.conclusions[0], name=f"c{k}", statement=statement)
        for k, statement in enumerate(["None.", "Two humps.", "A hump."])
    ]
    replace_paper(
        conclusions=conclusions, terms={"hump": "a single maximum", "unused": "never shown"}
    )
    cli("report")
    text = read_page(PAPER_PAGES[0]).text
    assert text.count("a single maximum") == 1
    assert text.index("Two humps.") < text.index("a single maximum") < text.index("A hump.")
    assert "never shown" not in text
    assert "unused: never shown" in read_page("figures/how-to-read.html").text


def test_the_terms_of_one_paper_are_not_explained_under_the_next():
    glossary = Glossary()
    glossary.turn_to({"word": "a sequence of letters"})
    glossary.turn_to({"wave": "one outbreak"})
    glossary.read("In a word, each wave is chaos.")
    assert list(glossary.new_terms()) == ["wave", "chaos"]


def test_claims_with_one_cause_are_one_entry(cli, example, replace_paper):
    [chaos] = [claim for claim in example.claims if claim.name == "chaos"]
    claims = [dataclasses.replace(chaos, name=x, cause="a slip", under="a slip") for x in "ab"]
    conclusion = dataclasses.replace(example.conclusions[0], claims=["a", "b"], expected="fails")
    replace_paper(
        claims=claims,
        conclusions=[conclusion],
        figures=[],
        tables=[],
        picture="",
        causes={"a slip": "It explains both."},
        inferred={"a slip": "Only it fits."},
    )
    assert cli("report").status == 0
    page = read_page(PAPER_PAGES[0])
    assert "contradicted (substantive) Cause, a slip: a b" in page.text
    assert "Cause and inferred setting A slip It explains both. Only it fits." in page.text
    assert "The 2 claims that fail as printed come to 1 finding" in page.text
    assert {"example/cause/1", "example/inferred/1"} <= set(page.ids)


@pytest.mark.parametrize("transcribed", [False, True])
def test_transcriptions_are_mentioned_only_if_there_were_any(cli, replace_paper, transcribed):
    replace_paper(transcribed=transcribed)
    cli("report")
    assert {"transcription" in text_of(page) for page in pages_in(Path())} == {transcribed}


@pytest.mark.parametrize("concludes", [False, True])
def test_the_first_page_speaks_of_standings_only_if_there_are_any(
    cli, example, replace_paper, concludes
):
    replace_paper(conclusions=example.conclusions if concludes else [])
    assert cli("report").status == 0
    for words in ("Standings", "its standing is computed"):
        assert {words in text_of(page) for page in FIRST_PAGES} == {concludes}


@pytest.mark.parametrize("damage", ["cut short", "inside an array"])
def test_a_damaged_data_file_is_named(cli, damage):
    cli("figures")
    path = Path("data/example/fig01.nc")
    noise = np.random.default_rng(0).random(50_000)
    content = (
        datasets.load(path)
        .assign(noise=("k", noise))
        .to_netcdf(engine="h5netcdf", encoding={"noise": {"zlib": True}})
    )
    path.write_bytes(content)
    assert cli("report").status == 0
    half, rest = bytes(content[:200_000]), bytes(content[200_100:])
    path.write_bytes(half if damage == "cut short" else half + bytes(100) + rest)
    status, _, error = cli("report")
    assert status == 2
    assert f"cannot read {path}" in error


def test_text_stays_text(cli, example, replace_paper):
    nasty = '<script>alert(1)</script> a|b "><img src=x> x_<i>'
    words = dict.fromkeys(("statement", "where", "unit"), nasty)
    replace_paper(
        **dict.fromkeys(("label", "citation", "doi", "summary", "says", "finding"), nasty),
        claims=[
            dataclasses.replace(example.claims[0], **words),
            dataclasses.replace(
                example.claims[1],
                series=Series(title=nasty, where=nasty, statement=nasty),
                row={nasty: nasty},
                labels=[nasty],
                tolerance=Tolerance(1, reason=nasty),
                measure=lambda run: Measured([1], detail=nasty, columns={nasty: nasty}),
                expected=contradicted(),
            ),
        ],
        key_values={nasty: example.claims[0].name},
        figures=[dataclasses.replace(example.figures[0], caption=nasty, says=nasty, claims=[])],
        assumptions=[nasty],
        corrections={nasty: nasty},
        terms={"alert": nasty},
    )
    assert cli("figures", "--quality", "draft", "--report").status == 0
    for page in Path("figures").rglob("*.html"):
        assert not re.search("<script>|<img src=x|<i>", text_of(page)), page
    for page in Path("docs").rglob("*.md"):
        assert not re.search(r"(?<!\\)<(script|img|i\b)|a\|b", text_of(page)), page
    assert r"\<script\>alert(1)\</script\> a\|b" in text_of(PAPER_PAGES[1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"picture": "fig1"}, "did you mean 'fig01'"),
        ({"equations": ["x[n + 1] = r x"]}, "cannot read the formula 'r x'"),
        ({"key_values": {"The period": "perod"}}, "did you mean 'period'"),
        ({"equations": ["r*x"]}, "needs two sides"),
    ],
)
def test_a_slip_in_a_paper_is_named_before_anything_is_written(
    cli, replace_paper, changes, message
):
    replace_paper(**changes)
    status, _, error = cli("report")
    assert status == 2
    assert message in error
    assert not Path("figures/index.html").exists()


class TestSelectors:
    def test_only_what_they_name_is_reported_and_the_pages_say_so(self, cli):
        assert cli("report", "example/chaos").status == 0
        assert reported().index.tolist() == ["example/chaos"]
        for text in map(text_of, FIRST_PAGES + PAPER_PAGES):
            assert "Only 1 of 4 claims were measured" in text
        assert broken_links(Path()) == []

    def test_a_conclusion_brings_its_claims(self, cli, example):
        conclusion = example.conclusions[0]
        cli("report", example.id_of(conclusion))
        assert set(reported().index) == {f"example/{name}" for name in conclusion.claims}
        assert conclusion.statement in read_page(FIRST_PAGES[0]).text

    def test_the_rest_of_a_report_is_kept(self, cli, example, replace_paper):
        endless = dataclasses.replace(
            example.claims[0], printed=above(0), measure=lambda run: float("inf")
        )
        replace_paper(claims=[endless, *example.claims[1:]], conclusions=example.conclusions)
        cli("report")
        files = [file for file in Path().rglob("*") if file.is_file()]
        before = [file.read_bytes() for file in files]
        assert "the others are as last reported" in cli("report", "example/chaos").out
        assert [file.read_bytes() for file in files] == before

    @pytest.mark.parametrize(
        ("stored", "cause"),
        [
            (None, "it has no data/claims.json"),
            ("[{", "is damaged"),
            ('[{"id": "example/period", "format_version": 99}]', "another format version"),
            ('[{"id": "example/period", "format_version": 1}]', "is damaged"),
        ],
    )
    def test_a_report_that_cannot_be_kept_is_not_replaced(self, cli, stored, cause):
        cli("report")
        assert len(json.loads(text_of("data/claims.json"))) == 4
        Path("data/claims.json").unlink()
        if stored:
            Path("data/claims.json").write_text(stored)
        status, _, error = cli("report", "example/chaos")
        assert (status, len(reported())) == (2, 4)
        assert cause in error

    def test_a_report_on_a_paper_that_is_gone_is_not_replaced(self, cli):
        cli("report")
        stored = Path("data/claims.json")
        stored.write_bytes(stored.read_bytes().replace(b"example/period", b"gone/period"))
        status, _, error = cli("report", "example/chaos")
        assert (status, len(reported())) == (2, 4)
        assert "the paper gone is not at hand" in error
