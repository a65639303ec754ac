"""The rules of judgement that figures, the report and the commands share."""

import dataclasses
import functools
import json
import math
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

from reproductions.audit import (
    Conclusion,
    Measured,
    Run,
    Slip,
    below,
    experiment,
    measured_value,
    shared,
    style,
)
from reproductions.audit.model import datasets
from reproductions.audit.results import findings
from sircore import InputError, orbit
from tests.support.pages import broken_links, read_page
from tests.support.systems import logistic

PAGES = ("figures/example.html", "docs/audit/example.md")


@pytest.fixture
def label(cli, example, change_paper):
    """What a figure that names every claim would say of some, after `sir-repro figures`."""

    def made(names, *options, **changes):
        change_paper(figures=[dataclasses.replace(example.figures[0], claims=["*"])], **changes)
        assert cli("figures", "--out", "out", *options).status == 0
        data = datasets.load(Path("out/data/example/fig01.nc"))
        return style.paper_says("so", data=data, claims=names, otherwise="it is {:.2f}".format)

    return made


@pytest.mark.parametrize(
    ("claims", "verdict"),
    [
        (["exponent"], "holds"),
        (["period"], "holds once corrected"),
        (["chaos"], "it is -0.69"),
        (["cycle"], "depends"),
        (["expo*", "chaos"], "holds in part"),
    ],
)
def test_a_label_has_the_verdict_of_its_claims(label, claims, verdict):
    assert label(claims) == f"paper: so ({verdict})"


def test_a_label_follows_set(label):
    assert label(["period"], "--set", "r=3.5") == "paper: so (holds)"


def test_a_draft_has_no_verdict(label):
    assert label(["period"], "--quality", "draft") == "paper: so"
    assert measured_value(datasets.load(Path("out/data/example/fig01.nc")), "period") is None


def test_a_near_miss_is_not_said_to_hold(label, example):
    near = dataclasses.replace(example.claims[0], measure=lambda run: 0.7)
    assert label(["exponent"], claims=[near]) == "paper: so (nearly)"


def test_a_slip_is_not_said_to_hold(label, example):
    slipped = dataclasses.replace(example.claims[2], slip=Slip(value=below(0), evidence="Table 1."))
    assert label(["chaos"], claims=[slipped]) == "paper: so (a slip)"


def test_a_label_says_if_a_setting_was_fitted_to_its_claim(label, example):
    fitted = dataclasses.replace(example.claims[0], under="x = 0.3", served_to_infer=True)
    assert label(["exponent"], claims=[fitted]) == "paper: so (holds, by our fit)"


def test_a_failed_run_could_not_be_measured(label, cli, example):
    failed = dataclasses.replace(example.claims[2], measure=lambda run: math.nan)
    assert label(["chaos"], claims=[failed]) == "paper: so (could not be measured)"
    status, out, _ = cli("claims", "example/chaos")
    assert status == 1
    assert "could not be measured" in out
    assert "contradicted" not in out


def final_states(run):
    return orbit(logistic, 0.3, transient=99, duration=1, params=run.params(logistic))[["x"]]


@dataclasses.dataclass(frozen=True)
class Plain:
    """No settings."""


@experiment(draft=Plain(), standard=Plain(), paper=Plain(), steps=lambda settings: 100)
def stored_states(run, settings):
    return xr.Dataset({"x": ("time", final_states(run)["x"].values)})


def finding_nothing(run, *, scan, **options):
    scan(run)
    return Measured(None, **options)


@pytest.mark.parametrize("scan", [final_states, shared(final_states), stored_states])
def test_to_find_nothing_in_flagged_cells_is_no_verdict(scan, example, private_cache):
    def verdict(run, name, **options):
        measure = functools.partial(finding_nothing, scan=scan, **options)
        claim = dataclasses.replace(example.claims[0], name=name, measure=measure)
        return findings.record(example, claim, run).verdict

    diverging = Run(overrides={"r": 5})
    # The second claim gets the scan from memory or from the cache, without any warning.
    assert [verdict(diverging, name) for name in ("first", "second")] == [None, None]
    assert verdict(diverging, "third", despite_flags=True) == "contradicted"
    assert verdict(Run(overrides={"r": 3}), "fourth") == "contradicted"


@pytest.mark.parametrize(("claims", "message"), [(["perod"], "did you mean"), ("period", "a list")])
def test_a_label_with_wrongly_named_claims_is_refused(claims, message):
    data = xr.Dataset(attrs={"findings": json.dumps({"period": {}})})
    with pytest.raises(InputError, match=message):
        style.paper_says("so", data=data, claims=claims)


def test_claims_with_one_cause_are_one_finding(cli, example, change_paper):
    exponent, period, chaos, cycle = example.claims
    twins = [dataclasses.replace(chaos, name=name, cause="a <typo>") for name in ("chaos", "twin")]
    conclusion = dataclasses.replace(example.conclusions[0], claims=["exponent", "chaos", "twin"])
    change_paper(
        claims=[exponent, period, *twins, cycle],
        conclusions=[conclusion],
        causes={"a <typo>": "It has r = 2.5 for 3.9."},
    )
    assert cli("report").status == 0
    count = "The 3 claims that fail as printed come to 2 findings"
    for text in (read_page(page).text for page in PAGES):
        assert text.count("It has r = 2.5 for 3.9.") == 1
        assert text.count("Cause, ") == 1  # the two are one entry of the conclusion
        assert count in text
    assert not any("<typo>" in Path(page).read_text("utf-8") for page in PAGES)
    assert broken_links(Path()) == []
    assert pd.read_csv("data/claims.csv")["cause"].dropna().tolist() == ["a <typo>"] * 2
    assert count in cli("claims").out
    assert "It has r = 2.5 for 3.9." in cli("claims", "example/twin").out


def test_an_unknown_cause_is_named(cli, example, replace_paper):
    replace_paper(
        claims=[dataclasses.replace(example.claims[2], cause="typo")], causes={"typos": ""}
    )
    status, _, err = cli("report")
    assert status == 2
    assert "did you mean 'typos'" in err


def test_what_cannot_be_checked_says_so(cli, example, change_paper):
    opinion = Conclusion(
        name="chaos-is-better",
        where="Abstract",
        statement="Chaos is better.",
        claims=[],
        expected="cannot be checked",
    )
    figure = dataclasses.replace(example.figures[0], says="It is an illustration.")
    change_paper(conclusions=[opinion], figures=[figure])
    assert cli("figures", "--report").status == 0
    for text in (read_page(page).text for page in PAGES):
        assert "This conclusion cannot be checked." in text
        assert "No claim tests this, so it has no verdict." in text
    assert json.loads(cli("conclusions", "--json").out)[0]["standing"] == "cannot be checked"


def test_a_reader_is_not_told_that_the_authors_corrected_anything(cli):
    assert "holds once corrected" in cli("claims", "example/period").out.splitlines()[0]
    assert json.loads(cli("claims", "example/period", "--json").out)[0]["verdict"] == "corrected"
