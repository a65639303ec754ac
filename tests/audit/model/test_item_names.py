"""A name is refused, or it is safe in every table, link and path."""

import csv
import dataclasses
import re
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sircore import InputError
from tests.support.seeded import seeded


def renamed(paper, kind, name):
    if kind == "retired":
        return dataclasses.replace(paper, retired={name: "fig01"})
    first, *others = getattr(paper, kind)
    return dataclasses.replace(paper, **{kind: [dataclasses.replace(first, name=name), *others]})


@pytest.mark.parametrize("kind", ["figures", "tables", "claims", "conclusions", "retired"])
@pytest.mark.parametrize("name", ["a|b", "a`b", "../a", "..\\a", "/a", "..", "", "a\nb", "a "])
def test_a_name_that_would_break_a_table_or_a_path_is_refused(example, kind, name):
    with pytest.raises(InputError, match=re.escape(f"the name {name!r}")):
        renamed(example, kind, name)


def test_two_items_may_not_share_a_name(example):
    with pytest.raises(InputError, match="have the name 'fig01'"):
        renamed(example, "tables", "Fig01")


@seeded(examples=200)
@given(name=st.text("aC.:/\\-", min_size=1, max_size=4))
def test_any_figure_that_is_accepted_stays_in_its_folder(example, name):
    try:
        paper = renamed(example, "figures", name)
    except InputError:
        return
    for path in (paper.output_path(paper.figures[0]), paper.data_path(paper.figures[0])):
        assert path.parts[1:-1] == ("example",)
        assert PureWindowsPath(path.name).name == path.name


def test_the_other_signs_are_safe_in_the_report(cli, example, change_paper):
    names = ["R0>1", '<b>"a,b"', "[a](b)#c", "=1+1", "50%*_$β$"]
    claims = [dataclasses.replace(example.claims[0], name=name) for name in names]
    figure = dataclasses.replace(example.figures[0], name="fig #1 (50%)", claims=[])
    change_paper(claims=claims, conclusions=[], figures=[figure], tables=[], summary="# 1. so")
    assert cli("figures", "--quality", "draft", "--report").status == 0
    page = Path("docs/audit/example.md").read_text("utf-8")
    rows = page.partition("|---|---|---|---|---|\n")[2].partition("\n\n")[0].splitlines()
    assert [len(re.findall(r"(?<!\\)\|", row)) for row in rows] == [6] * len(names)
    assert all(f"`example/{name}`" in row for name, row in zip(names, rows, strict=True))
    assert "(../../figures/example/fig%20%231%20%2850%25%29.png)" in page
    assert "\n\\# 1. so\n" in page
    assert '<b>"a' not in Path("figures/example.html").read_text("utf-8")
    with Path("data/claims.csv").open(encoding="utf-8-sig") as table:
        assert [row["id"] for row in csv.DictReader(table)] == [f"example/{x}" for x in names]
