import dataclasses
import re
from pathlib import Path

import pandas as pd

from reproductions.audit.report.equations import mathml
from sircore import Flow


def test_the_three_forms_hold_the_measured_claims(cli):
    cli("figures", "--quality", "draft")
    assert cli("report").status == 0
    table = pd.read_csv("data/claims.csv").set_index("id")
    assert table.loc["example/chaos", ["computed", "verdict"]].tolist() == [
        -0.693147,
        "contradicted",
    ]
    page = Path("figures/index.html").read_text("utf-8")
    for text in (page, Path("docs/audit.md").read_text("utf-8")):
        assert all(claim in text for claim in table.index)
        assert "-0.693147" in text
        assert "The note gives no start" in text

    links = re.findall(r'(?:href|src)="([^"#:]+)"', page)
    assert {Path(link).suffix for link in links} == {".png", ".nc", ".csv", ".txt"}
    assert all(Path("figures", link).is_file() for link in links)


def test_figures_that_were_not_generated_are_named(cli):
    assert cli("report", "--out", "fresh").status == 0
    page = Path("fresh/figures/index.html").read_text("utf-8")
    assert "Not generated in this folder: example/fig01, example/table1" in page


def test_an_inferred_setting_is_shown_with_the_claims_judged_under_it(cli, example, replace_paper):
    served = dataclasses.replace(example.claims[0], under="x = 0.3", served_to_infer=True)
    replace_paper(claims=[served], inferred={"x = 0.3": "No other start fits."})
    cli("report")
    for path in ("figures/index.html", "docs/audit.md"):
        text = Path(path).read_text("utf-8")
        assert "No other start fits." in text
        assert "inferred setting: x = 0.3. This claim served to infer it" in text
    [row] = pd.read_csv("data/claims.csv").to_dict("records")
    assert (row["under"], row["served_to_infer"]) == ("x = 0.3", "yes")
    assert "served to infer" in " ".join(cli("claims").out.split())


def test_text_stays_text(cli, example, replace_paper):
    nasty = "<script>alert(1)</script> a|b"
    replace_paper(label=nasty, claims=[dataclasses.replace(example.claims[0], statement=nasty)])
    cli("report")
    assert "<script>alert" not in Path("figures/index.html").read_text("utf-8")
    assert r"\<script\>alert(1)\</script\> a\|b" in Path("docs/audit.md").read_text("utf-8")


def test_a_pulse_is_shown_with_the_equations():
    flow = Flow(lambda t, s: 1 - s, dt=0.1, period=1, pulse=lambda t, s, *, p=0.5: p * s)
    rate, pulse = (re.sub("<.*?>|&.*?;", "", line) for line in mathml(flow))
    assert (rate, pulse) == ("dsdt=1\N{MINUS SIGN}s", "safter a pulse=ps")
