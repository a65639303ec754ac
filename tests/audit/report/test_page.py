"""The committed report in headless Chromium, opened from disk at a phone's and a desk's width."""

import html
import json
import re
from pathlib import Path

import pandas as pd
import pytest

from reproductions.audit.model.catalog import load_paper
from tests.support.chromium import IN_CHROMIUM, run_chromium
from tests.support.committed import ROOT, files_in

FLAGS = ["--allow-file-access-from-files", "--virtual-time-budget=600000", "--dump-dom"]
# A frame can be narrower than Chromium's least window.
HARNESS = """<iframe height="800"></iframe><pre></pre><script>%s
visit("%s", %s).catch((error) => ({ error: error.stack })).then((found) => {
  document.querySelector("pre").textContent = JSON.stringify(found);
});
</script>"""
SEARCHES = {
    "basin fractions": "gabrick2024/basin-fraction-0.07",
    "v0=0.02": "rashidinia2018/vaccination-threshold",
    "alpha": "gabrick2024/threshold-unforced",
    "beta_1 = 0.36": "gabrick2024/chaotic-starts-0.36",
    "bistability": "gabrick2024/bistable-range-count",
    "-0.2701": "gabrick2024/threshold-beta0-c",
    "2e-6": "gabrick2024/peak-small-0.36",
    "Entropies": "rashidinia2018/entropy-example",
}
FRUITLESS = ["", "<b>nonesuch"]

pytestmark = IN_CHROMIUM
each_width = pytest.mark.parametrize("width", ["390", "1280"])


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """What visit_report.js finds."""
    folder = tmp_path_factory.mktemp("chromium")
    script = Path(__file__).with_name("visit_report.js").read_text("utf-8")
    harness = folder / "harness.html"
    queries = json.dumps([*SEARCHES, *FRUITLESS])
    harness.write_text(HARNESS % (script, (ROOT / "figures").as_uri(), queries), "utf-8")
    dom = run_chromium(harness.as_uri(), *FLAGS)
    result = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom, re.S)[1]))
    assert "error" not in result, result["error"]
    return result


def test_every_link_leads_somewhere_offline(found):
    assert found["broken"] == []
    assert all(link.startswith("https://doi.org/") for link in found["outside"])
    assert set(found["pages"]) == {file.as_uri() for file in files_in("figures/*.html")}
    assert set(found["images"]) == {file.as_uri() for file in files_in("figures/*/*.png")}


def test_no_page_is_wider_than_the_screen_and_its_navigation_stays_in_view(found):
    assert found["tooWide"] == []
    assert found["withoutNavigation"] == []


@pytest.fixture(scope="module")
def claims():
    return pd.read_csv(ROOT / "data" / "claims.csv")


@each_width
def test_the_claims_can_be_filtered(found, claims, width):
    own = claims.query("id.str.startswith('gabrick2024/')")
    filters = {name: set(ids) for name, ids in found["atWidth"][width]["filters"].items()}
    assert filters["all"] == set(own["id"])
    assert filters["contradicted"] == set(own.query("verdict == 'contradicted'")["id"])
    assert filters["failing"] == set(own.query("verdict in ('contradicted', 'corrected')")["id"])
    assert filters["near"] == set(own.query("miss == 'near'")["id"])
    assert filters["searched"] == {"gabrick2024/basin-fraction-0.18"}


def test_a_figure_leads_to_its_claims(found):
    paper = load_paper("gabrick2024")
    [figure] = [x for x in paper.figures if x.name == "fig11"]
    assert set(found["claimsOfFigure"]) == set(map(paper.id_of, paper.shown_by(figure)))


def test_a_filter_lives_in_the_address(found):
    steps = found["history"]
    assert steps["filtered"]["query"] == "?words=period&verdict=contradicted"
    assert steps["reloaded"] == steps["filtered"]
    assert steps["back"]["query"] == "?verdict=contradicted"  # the whole word is one step
    assert 0 < steps["filtered"]["rows"] < steps["back"]["rows"] < steps["cleared"]["rows"]
    assert steps["cleared"]["query"] == ""


@each_width
def test_a_link_shows_its_claim_whatever_the_filter(found, width):
    assert found["atWidth"][width]["linkedClaimIsInView"]


def test_a_link_to_a_row_of_a_series_says_what_it_claims(found, claims):
    statement = claims.set_index("id").loc["gabrick2024/basin-fraction-0.18", "statement"]
    assert found["belowLinkedRow"].startswith(statement)


def test_each_claim_conclusion_and_figure_offers_its_link(found):
    paper = load_paper("gabrick2024")
    page = (ROOT / "figures/gabrick2024.html").as_uri()
    assert {name: f"{page}#{name}" for name in map(paper.id_of, paper.items)}.items() <= found[
        "permalinks"
    ].items()


@pytest.mark.parametrize(("typed", "claim"), SEARCHES.items())
def test_the_first_page_finds_a_claim_by_what_a_keyboard_types(found, claims, typed, claim):
    assert claim in found["searches"][typed]
    assert len(found["searches"][typed]) < len(claims) / 2


def test_the_first_page_lists_no_claim_unasked(found):
    assert [found["searches"][typed] for typed in FRUITLESS] == [[], []]


def test_a_mangled_address_does_no_harm(found):
    assert found["mangled"] == {"errors": [], "rows": len(load_paper("li2010").claims)}


def test_a_figure_opens_large_on_a_phone(found):
    assert found["enlarged"]["width"] >= 1000 > 2 * found["enlarged"]["before"]
    assert found["enlarged"]["pans"]
    assert found["enlarged"]["closes"]


@each_width
def test_the_focus_is_not_hidden_under_a_header(found, width):
    assert found["atWidth"][width]["focusIsVisible"]


@each_width
def test_a_link_into_the_single_page_leads_on_to_its_item(found, width):
    assert found["atWidth"][width]["oldLinks"] == [
        ["li2010.html", "li2010/period-4"],
        ["gabrick2024.html", "gabrick2024/fig05"],
        ["steklain2021.html", "steklain2021-claims"],
        ["index.html", "li2010"],
    ]
