"""Standings, and the command that prints them, on the manual's example paper."""

import dataclasses
import json
from pathlib import Path

import pandas as pd
import pytest

from reproductions.audit.model.conclusions import standing
from reproductions.audit.values.verdicts import Miss, Verdict
from sircore import InputError


def judged(word):
    if word in list(Miss):
        return Verdict.CONTRADICTED, Miss(word)
    return Verdict(word), None


def conclusions(cli, *arguments):
    status, out, err = cli("conclusions", "--json", *arguments)
    return status, {entry["id"].removeprefix("example/"): entry for entry in json.loads(out)}, err


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ("reproduced reproduced", "holds"),
        ("near", "holds"),
        ("reproduced near corrected", "holds once corrected"),
        ("reproduced slip", "holds once corrected"),
        ("reproduced corrected undetermined", "depends"),
        ("near slip undetermined", "depends"),
        ("reproduced substantive", "holds in part"),
        ("near substantive", "holds in part"),
        ("corrected undetermined substantive", "holds in part"),
        ("undetermined substantive", "fails"),
        ("substantive substantive", "fails"),
    ],
)
def test_the_standing_follows_from_the_verdicts(claims, expected):
    assert standing(map(judged, claims.split())) == expected


def test_as_json(cli):
    status, found, _ = conclusions(cli)
    assert status == 0
    assert found["map-has-cycles"] == {
        "id": "example/map-has-cycles",
        "where": "Sec. 4",
        "statement": "The map has cycles of periods 2 and 4.",
        "standing": "depends",
        "depends_on": "the start",
        "finding": "",
        "reason": "An orbit that starts at zero stays there.",
        "claims": ["example/period", "example/cycle"],
        "expected": "depends",
        "format_version": 1,
    }
    assert found["map-is-chaotic"]["standing"] == "holds in part"


def test_as_text(cli):
    lines = cli("conclusions").out.splitlines()
    assert lines[0] == "example/map-is-chaotic: holds in part"
    assert "    example/chaos: contradicted (substantive)" in lines
    assert "  It depends on the start." in lines
    assert lines[-1] == "2 conclusions. holds in part: 1; depends: 1"


def test_claims_and_conclusions_select_each_other(cli):
    assert list(conclusions(cli, "example/cycle")[1]) == ["map-has-cycles"]
    assert list(conclusions(cli, "example/map-is-chaotic", "example/chaos")[1]) == [
        "map-is-chaotic"
    ]
    deciding = json.loads(cli("claims", "example/map-is-chaotic", "--json").out)
    assert [entry["id"] for entry in deciding] == ["example/exponent", "example/chaos"]


def test_the_expected_standing_is_never_the_one_shown(cli, example, replace_paper):
    replace_paper(conclusions=[dataclasses.replace(example.conclusions[0], expected="holds")])
    status, found, err = conclusions(cli)
    assert (status, found["map-is-chaotic"]["standing"]) == (1, "holds in part")
    assert found["map-is-chaotic"]["reason"] == ""
    assert "example/map-is-chaotic: holds in part (expected holds)" in err
    assert cli("report").status == 1


def test_set_moves_a_standing(cli):
    status, found, _ = conclusions(cli, "--set", "r=3.9")
    assert status == 1
    assert [entry["standing"] for entry in found.values()] == ["holds in part", "fails"]
    assert [entry["reason"] + entry["depends_on"] for entry in found.values()] == ["", ""]


def test_an_unnamed_dependence_lists_the_readings(cli, example, replace_paper):
    replace_paper(conclusions=[dataclasses.replace(example.conclusions[1], depends_on="")])
    assert conclusions(cli)[1]["map-has-cycles"]["depends_on"] == "from 0.3 or from 0"


def test_a_claim_that_cannot_be_measured_leaves_no_standing(cli, example, replace_paper):
    broken = dataclasses.replace(example.claims[0], measure=lambda run: 1 / 0)
    replace_paper(claims=[broken, *example.claims[1:]], conclusions=example.conclusions)
    status, found, err = conclusions(cli)
    assert (status, [entry["standing"] for entry in found.values()]) == (1, [None, "depends"])
    assert "example/map-is-chaotic: has no standing" in err


@pytest.mark.parametrize("command", ["conclusions", "claims", "report"])
@pytest.mark.parametrize(
    ("claims", "message"),
    [(["exponnet"], "did you mean 'exponent'?"), ([], "needs a list")],
)
def test_wrongly_named_claims_are_refused(cli, example, replace_paper, command, claims, message):
    replace_paper(conclusions=[dataclasses.replace(example.conclusions[0], claims=claims)])
    status, _, err = cli(command)
    assert (status, len(err.splitlines())) == (2, 1)
    assert "example/map-is-chaotic" in err
    assert message in err


def test_an_unknown_standing_is_refused(example):
    with pytest.raises(InputError, match="did you mean 'holds'"):
        dataclasses.replace(example.conclusions[0], expected="hold")


def test_the_report_holds_the_conclusions_as_text(cli, example, replace_paper):
    nasty = dataclasses.replace(example.conclusions[0], statement="=1+1 <script>a|b</script>")
    replace_paper(conclusions=[nasty])
    assert cli("report").status == 0
    [row] = pd.read_csv("data/conclusions.csv").to_dict("records")
    assert (row["standing"], row["claims"]) == ("holds in part", "example/exponent example/chaos")
    assert row["statement"].startswith("'=1+1")
    for path in ("figures/example.html", "docs/audit/example.md"):
        text = Path(path).read_text("utf-8")
        assert nasty.reason in text
        assert "<script>a|b" not in text
