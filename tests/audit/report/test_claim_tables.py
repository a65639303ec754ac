"""Like claims as the rows of one table."""

import dataclasses
from pathlib import Path

import pandas as pd
import pytest

from reproductions.audit import Claim, Measured, Series, Tolerance, contradicted, reproduced
from tests.support.pages import broken_links, passages, read_page

FIXED_POINTS = Series(title="Fixed points", where="Table 2", statement="The fixed point at r.")
PAGE = "figures/example.html"


def fixed_point(r, *, printed, expected, **fields):
    def measure(run):
        return Measured(1 - 1 / r, detail="It is unique.", columns={"slope": f"{2 - r:.1f}"})

    claim = Claim(
        name=f"fixed-point-{r}",
        where=f"Table 2, r = {r}",
        statement=f"The fixed point at r = {r}.",
        printed=printed,
        tolerance=Tolerance(0.005, reason="two decimals"),
        measure=measure,
        expected=expected,
        unit="shares",
        series=FIXED_POINTS,
        row={"r": str(r)},
    )
    return dataclasses.replace(claim, **fields)


@pytest.fixture
def report_on(cli, replace_paper):
    def report(**fields):
        claims = [
            fixed_point(2.5, printed=0.6, expected=reproduced()),
            fixed_point(2.8, printed=0.7, expected=contradicted(0.643), **fields),
        ]
        replace_paper(claims=claims, figures=[], tables=[], picture="")
        return cli("report")

    return report


def test_what_all_rows_have_in_common_is_said_once(report_on):
    assert report_on().status == 0
    text = read_page(PAGE).text
    assert "The fixed point at r. Test: ±0.005 [1] It is unique." in text
    assert "r Verdict The paper Computed (shares) Slope Claim" in text
    assert "2.8 contradicted (substantive) 0.7 0.643 off by 8.2% −0.8 example/fixed" in text
    for page in (PAGE, "docs/audit/example.md"):
        text = read_page(page).text
        assert [text.count(x) for x in ("It is unique", "two decimals", "shares")] == [1, 1, 1]
    assert broken_links(Path()) == []


def test_what_differs_stays_in_its_row(report_on):
    report_on(tolerance=Tolerance(0.01, reason="an error bar"), unit="%")
    first, second = (x for x in passages(PAGE) if "example/fixed-point" in x)
    assert "±0.005 shares (two decimals)" in first
    assert "±0.01% (an error bar)" in second


def test_the_command_line_and_the_csv_file_keep_the_statement_and_the_columns(report_on, cli):
    report_on()
    whole = "slope: -0.8. It is unique."
    row = pd.read_csv("data/claims.csv").iloc[1]
    assert (row["statement"], row["detail"]) == ("The fixed point at r = 2.8.", whole)
    assert whole in " ".join(cli("claims", "example/fixed-point-2.8").out.split())


def test_a_row_needs_a_label(report_on):
    status, _, error = report_on(row={})
    assert status == 2
    assert "example/fixed-point-2.8 is in a series, and so needs a `row`" in error
