"""What `sir-repro figures` says of a run, beside the committed results."""

import dataclasses
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Noise, Run
from reproductions.audit.model import datasets

DATA = Path("data/example/fig01.nc")
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


@pytest.fixture(params=[pytest.param("clone", marks=needs_git), "archive"])
def project(request, cli):
    """The example's results, as a user would receive them."""
    assert cli("figures", "--report").status == 0
    Path("reproductions", "audit").mkdir(parents=True)
    if request.param == "clone":
        for command in (["init", "--quiet"], ["add", "."]):
            subprocess.run(["git", *command], check=True)


def summary(cli, *arguments):
    status, out, _ = cli("figures", *arguments)
    assert status == 0
    return out.partition("Compared with the committed results")[2]


def altered(example, change):
    """The example's figure and table, with `change` applied to their data."""
    plain = example.figures[0].experiment
    compute = plain.compute
    experiment = dataclasses.replace(plain, compute=lambda *given: change(compute(*given)))
    return {
        kind: [dataclasses.replace(item, experiment=experiment) for item in getattr(example, kind)]
        for kind in ("figures", "tables")
    }


def other_samples_in_chaos(data):
    return data.assign(x=data["x"].where(data["r"] < 3.9, data["x"].roll(time=1)))


def test_an_unchanged_run_is_identical(project, cli):
    assert summary(cli, "--report").splitlines()[1:] == [
        "  figures and tables: 2 identical, 0 within their stated noise, 0 different",
        "  claims: 4 identical, 0 within their stated noise, 0 different",
    ]


def test_noise_must_be_stated(project, cli, example, replace_paper):
    replace_paper(**altered(example, other_samples_in_chaos), noise={})
    assert "DIFFERS  example/fig01: x: 8.33% of its values moved" in summary(cli)
    noise = {"fig01/x": Noise(share=0.1, within=0.05, mean_over="time")}
    replace_paper(**altered(example, other_samples_in_chaos), noise=noise)
    assert "0 identical, 2 within their stated noise, 0 different" in summary(cli)


@pytest.mark.skipif(not shutil.which("cp"), reason="needs cp")
def test_a_difference_is_told_at_every_run_until_its_command_restores_it(
    project, cli, example, replace_paper
):
    before = DATA.read_bytes()
    replace_paper(**altered(example, lambda data: data.assign(x=1.001 * data["x"])))
    for _ in range(2):
        text = summary(cli, "example/fig01")
        assert "0 identical, 0 within their stated noise, 1 different" in text
    assert DATA.read_bytes() != before
    for command in text.partition("to restore it: ")[2].split("&&"):
        subprocess.run(shlex.split(command), check=True)
    assert DATA.read_bytes() == before


def test_noise_cannot_hide_a_missing_curve(project, cli, example, replace_paper):
    draw = example.figures[0].draw

    def without_the_mark(data):
        figure = draw(data)
        figure.axes[0].lines[-1].remove()
        return figure

    [figure] = altered(example, other_samples_in_chaos)["figures"]
    spoiled = dataclasses.replace(figure, draw=without_the_mark)
    replace_paper(figures=[spoiled], tables=[], noise={"x": Noise(within=1)})
    assert "DIFFERS  example/fig01: the same data now gives another picture" in summary(cli)


def test_claims_move_within_their_tolerance_or_differ(project, cli, example, replace_paper):
    def measuring(claim, value):
        return dataclasses.replace(claim, measure=lambda run: value)

    exponent, period, chaos, cycle = example.claims
    replace_paper(claims=[measuring(exponent, 0.691), period, measuring(chaos, -0.5), cycle])
    text = summary(cli, "--report")
    assert "claims: 2 identical, 1 within their stated noise, 1 different" in text
    assert "DIFFERS  example/chaos: computed: -0.693147 -> -0.5" in text


def test_digits_beyond_the_tables_are_noise(project, cli, example, replace_paper):
    exponent, *others = example.claims
    nudged = dataclasses.replace(exponent, measure=lambda run: exponent.measure(run) * (1 + 1e-12))
    replace_paper(claims=[nudged, *others], conclusions=example.conclusions)
    text = summary(cli, "--report")
    assert "claims: 3 identical, 1 within their stated noise, 0 different" in text
    assert "DIFFERS" not in text


def test_a_report_does_not_change_without_a_word(project, cli, replace_paper):
    replace_paper(summary="Reworded.")
    assert "DIFFERS  docs/audit.md: it changed, though no item did" in summary(cli, "--report")


def test_another_quality_is_not_called_different(project, cli):
    text = summary(cli, "--quality", "draft")
    assert "2 not compared, being of another quality" in text
    assert "To bring back all the committed results" in text


def test_another_folder_is_compared_too_and_needs_no_restoring(project, cli, example):
    assert "2 identical" in summary(cli, "--out", "elsewhere")
    assert "bring back" not in summary(cli, "--out", "elsewhere", "--quality", "draft")
    np.testing.assert_array_equal(
        datasets.load(DATA)["x"], example.figures[0].experiment(Run())["x"]
    )


def test_without_committed_results_it_says_so(cli):
    assert cli("figures").out.endswith("No committed results are at hand to compare with.\n")


@pytest.mark.parametrize(
    ("moved", "by", "excess"),
    [
        (100, 1e-7, ""),
        (30, 0.05, ""),
        (2, 5, ""),
        (2, np.nan, ""),
        (31, 0.05, "31% of its values moved (noise: 30%)"),
        (3, 0.2, "3% of its values moved by over 0.1 (noise: 2%)"),
        (3, np.nan, "3% of its values moved by over 0.1 (noise: 2%)"),
    ],
)
def test_noise_bounds_how_many_values_move_and_how_far(moved, by, excess):
    old = xr.DataArray(np.linspace(1, 2, 100))
    new = old + np.where(np.arange(100) < moved, by, 0)
    assert Noise(share=0.3, within=0.1, strays=0.02).excess(old, new) == excess


def test_a_shift_is_not_noise_nor_does_one_huge_value_hide_the_rest():
    old = xr.DataArray([1e200, 0.5, 0.7])
    assert "66.7% of its values moved" in Noise(share=0).excess(old, old + 0.1)
    assert "mean moved by 0.1" in Noise(within=1, mean_within=0.01).excess(old[1:], old[1:] + 0.1)


def test_a_list_may_gain_a_few_entries_and_nothing_else_may_change_shape():
    rows = xr.DataArray(np.ones((20, 3)))
    assert Noise(found_list=True).excess(rows, rows[:18]) == ""
    assert Noise(found_list=True).excess(rows, rows[:5]) == "it has 5 entries in place of 20"
    assert Noise(strays=1).excess(rows, rows[:18]) == "it has another shape"
