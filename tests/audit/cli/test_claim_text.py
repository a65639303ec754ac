"""Claims and conclusions as a terminal shows them."""

import dataclasses
import io
import json
from pathlib import Path

import pytest
import sympy

from reproductions.audit import Formula
from reproductions.audit.cli import console


def flat(text):
    return " ".join(text.split())


def test_each_of_several_has_its_statement_and_values(cli):
    out = cli("claims", "--verdict", "CONTRADICTED", "--verdict", "Corrected").out
    assert "example/chaos: contradicted (substantive)" in out.splitlines()
    assert (
        "Sec. 2: The orbit at r = 2.5 is chaotic. Compared: its exponent. "
        "in words chaotic our test above 0 computed −0.693 tolerance exact"
    ) in flat(out)
    assert "printed 4 computed as printed: 2 with r = 3.5: 4" in flat(out)
    assert "example/exponent" not in out
    assert "source" not in out
    assert out.endswith("2 claims: 1 corrected, 1 contradicted\n")


@pytest.mark.parametrize("command", ["claims", "conclusions"])
@pytest.mark.parametrize("columns", [None, 200, 80, 48, 30])
def test_lines_fit_and_ids_stay_whole(cli, example, change_paper, monkeypatch, command, columns):
    long = "A long-winded statement of β₁ " * 12
    change_paper(
        claims=[dataclasses.replace(claim, statement=long) for claim in example.claims],
        conclusions=[dataclasses.replace(x, statement=long) for x in example.conclusions],
    )
    monkeypatch.setenv("COLUMNS", str(columns or ""))
    out = cli(command, "--set", "capacity=2").out
    assert max(map(len, out.splitlines())) <= min(columns or 100, 100)
    assert flat(long) in flat(out)
    assert all(f"example/{claim.name}:" in out for claim in example.claims)


def test_one_claim_is_shown_in_full(cli, example, change_paper):
    formula = Formula(
        of="x", printed="1 - A", derive=lambda: 1 - 1 / sympy.Symbol("r"), where={"A": "2/r"}
    )
    right = dataclasses.replace(formula, where={"A": "1/r"})
    period = dataclasses.replace(example.claims[1], unit="steps", formulas=[formula, right])
    change_paper(
        claims=[example.claims[0], period, *example.claims[2:]],
        figures=[dataclasses.replace(example.figures[0], claims=["per*"])],
    )
    out = flat(cli("claims", "example/period").out)
    for part in (
        "printed 4 steps",
        "as printed: 2 steps",
        "tolerance exact (a count, a word or a yes-or-no statement)",
        "correction r = 3.5 why The note describes period 4",
        "printed: x = 1 - A where A = 2/r derived: x = 1 - 1/r",
        "where A = 1/r derived: the same",
        "decides example/map-has-cycles: The map has cycles",
        "shown in example/fig01 source",
    ):
        assert part in out
    assert "map-is-chaotic" not in out
    assert "miss substantive (" in flat(cli("claims", "example/chaos").out)


def test_the_source_is_the_line_that_names_the_claim(cli):
    [entry] = json.loads(cli("claims", "example/cycle", "--json").out)
    file, _, line = entry["source"].rpartition(":")
    assert 'name="cycle"' in Path(file).read_text("utf-8").splitlines()[int(line) - 1]
    assert entry["source"] in cli("claims", "example/cycle").out


def test_a_claim_that_fails_says_why(cli, example, change_paper):
    change_paper(
        claims=[dataclasses.replace(example.claims[0], measure=lambda run: 1 / 0)], conclusions=[]
    )
    status, out, _ = cli("claims")
    assert (status, out.splitlines()[0]) == (1, "example/exponent: could not be measured")
    assert "computed failed with ZeroDivisionError" in flat(out)


def test_a_finding_is_shown_but_not_under_set(cli, example, change_paper):
    change_paper(conclusions=[dataclasses.replace(example.conclusions[0], finding="Only at 4.")])
    assert "Found: Only at 4. Why: It is chaotic at r = 4" in flat(cli("conclusions").out)
    [entry] = json.loads(cli("conclusions", "--set", "capacity=1", "--json").out)
    assert (entry["standing"], entry["finding"]) == ("holds in part", "")


@pytest.mark.parametrize(
    ("encoding", "spelt"),
    [("ascii", "2 x 10^-13, 10^14, lambda^2"), ("cp1252", "2 × 10^-13, 10^14, lambda²")],
)
def test_a_power_of_ten_stays_one_where_it_cannot_be_raised(encoding, spelt):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    assert console.as_printed("2 × 10⁻¹³, 10¹⁴, λ²", stream) == spelt
