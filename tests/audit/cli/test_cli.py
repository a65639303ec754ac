"""The command line, on the manual's example paper."""

import contextlib
import dataclasses
import errno
import io
import json
import signal
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from reproductions.audit import reproduced
from reproductions.audit.cli import main
from reproductions.audit.model import datasets
from sircore.core.storage import cache_folder
from tests.support.processes import start, wait_until

DRAFT = ("--quality", "draft")


def files(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def broken(*arguments):
    raise ZeroDivisionError("on purpose")


def test_a_new_folder_is_listed(cli):
    rows = [line.split()[:2] for line in cli("list").out.splitlines()]
    assert rows[:3] == [
        ["example/fig01", "figure"],
        ["example/table1", "table"],
        ["example/exponent", "claim"],
    ]
    assert rows[-1] == ["example/map-has-cycles", "conclusion"]
    assert len(cli("list", "example/chaos", "example/chaos").out.splitlines()) == 1


@pytest.mark.parametrize(
    ("selector", "names"),
    [
        ("Example/FIG01", ["fig01"]),
        (" example\\fig01 ", ["fig01"]),
        ("*/fig01", ["fig01"]),
        ("EX*/FIG0?", ["fig01"]),
        ("example/c[hy]*", ["chaos", "cycle"]),
        ("*/*1", ["fig01", "table1"]),
    ],
)
def test_selectors_take_any_case_and_globs(cli, selector, names):
    listed = [line.split()[0] for line in cli("list", selector).out.splitlines()]
    assert listed == [f"example/{name}" for name in names]


@pytest.mark.parametrize("selector", ["EXAMPLE", "example/", "Ex*", "*", "*/*"])
def test_a_paper_is_selected_whole(cli, selector):
    assert cli("list", selector) == cli("list")


def test_version(cli, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli("--version")
    assert capsys.readouterr().out == f"sir-repro {version('sir-repro')}\n"


def test_figures_writes_images_tables_and_their_data(cli):
    assert cli("figures", *DRAFT, "example", "--out", "a b").status == 0
    names = ["figures/example/fig01.png", "data/example/fig01.nc", "data/example/table1.csv"]
    assert set(files()) == {Path("a b", name) for name in names}
    attributes = datasets.load(Path("a b", names[1])).attrs
    assert (attributes["format_version"], attributes["quality"]) == (1, "draft")
    assert json.loads(attributes["parameters"]) == {"capacity": 1, "r": [2.8, 4]}
    assert json.loads(attributes["settings"]) == {"cells": 50}
    assert json.loads(attributes["equations"]) == {"logistic": "next x = r*x*(1 - x/capacity)"}
    assert {"sir-repro", "numba"} <= set(json.loads(attributes["versions"]))


def test_claims_as_json(cli):
    status, out, _ = cli("claims", "--json")
    found = {entry["id"]: entry for entry in json.loads(out)}
    assert status == 0
    verdicts = ["reproduced", "corrected", "contradicted", "undetermined"]
    assert [entry["verdict"] for entry in found.values()] == verdicts
    contract = {
        "where": "Sec. 2",
        "printed": 4,
        "computed": 4,
        "tolerance": 0,
        "expected": "corrected",
    }
    assert contract.items() <= found["example/period"].items()
    assert found["example/period"]["readings"] == {"as printed": 2, "with r = 3.5": 4}


def test_an_unexpected_verdict_exits_with_1(cli, example, replace_paper):
    replace_paper(claims=[dataclasses.replace(example.claims[2], expected=reproduced())])
    status, _, err = cli("claims")
    assert status == 1
    assert "example/chaos: contradicted (expected reproduced)" in err


def test_a_claim_that_fails_does_not_stop_the_others(cli, example, replace_paper):
    replace_paper(
        claims=[dataclasses.replace(example.claims[0], measure=broken), example.claims[1]]
    )
    status, out, err = cli("claims", "--json")
    assert (status, [entry["verdict"] for entry in json.loads(out)]) == (1, [None, "corrected"])
    assert "on purpose" in err
    assert cli("report").status == 1
    assert not files()


def test_a_failed_figure_leaves_the_earlier_files_whole(cli, example, replace_paper):
    cli("figures", *DRAFT)
    before = files()
    replace_paper(figures=[dataclasses.replace(example.figures[0], draw=broken)], tables=[])
    status, _, err = cli("figures")
    assert (status, err) == (
        1,
        "sir-repro: example/fig01 failed with ZeroDivisionError: on purpose\n",
    )
    assert files() == before


def test_a_figure_with_an_unknown_claim_fails_alone_and_before_its_experiment(
    cli, example, change_paper
):
    figure = example.figures[0]
    experiment = dataclasses.replace(figure.experiment, compute=broken)
    change_paper(figures=[dataclasses.replace(figure, claims=["absent"], experiment=experiment)])
    status, _, err = cli("figures")
    assert status == 1
    assert "example/fig01 failed with InputError: unknown claim in example/fig01: 'absent'" in err
    assert Path("data/example/table1.csv").is_file()


@pytest.mark.parametrize("method", ["write_bytes", "replace"])
@pytest.mark.parametrize(
    ("name", "options"),
    [("fig01.png", []), ("table1.csv", []), ("fig01.svg", ["--format", "pdf", "--format", "svg"])],
)
def test_a_full_disk_leaves_no_new_file_beside_an_old_one(cli, monkeypatch, method, name, options):
    cli("figures", *DRAFT, *options)
    before, original = files(), getattr(Path, method)

    def filling(path, *arguments):
        if name in path.name:
            raise OSError(errno.ENOSPC, "No space left on device")
        return original(path, *arguments)

    monkeypatch.setattr(Path, method, filling)
    status, _, err = cli("figures", *options)
    assert (bool(status), name in err, "No space left" in err) == (True, True, True)
    assert files() == before


def test_new_data_renews_all_that_was_made_from_its_file(cli):
    cli("figures", "--out", "whole")
    cli("figures", *DRAFT, "--out", "mixed")
    cli("figures", "example/table1", "--out", "mixed")
    assert sorted(files("mixed").values()) == sorted(files("whole").values())


def test_set_recomputes_claims_and_says_what_changed(cli):
    status, out, err = cli("claims", "example/period", "--set", "r = 3.5", "--json")
    assert (status, json.loads(out)[0]["verdict"]) == (1, "reproduced")
    assert "r = 3.5 wherever it is held fixed (the model's default is 3.2)" in err
    assert "4 (corrected) -> 4 (reproduced)" in err


def test_a_correction_that_set_replaces_is_not_reported_as_measured(cli):
    def readings(assignment):
        (entry,) = json.loads(cli("claims", "example/period", "--set", assignment, "--json").out)
        return entry["readings"], entry["correction"]

    assert readings("r=2.5") == ({"as printed": 1}, "")
    assert readings("capacity=2") == ({"as printed": 2, "with r = 3.5": 4}, "r = 3.5")


def test_set_takes_either_name_of_a_parameter_but_not_two_values(cli, replace_paper):
    replace_paper(aliases={"growth": "r"})
    out = cli("claims", "example/period", "--set", "growth=3.5").out
    assert "4 (corrected) -> 4 (reproduced)" in out
    status, out, err = cli("claims", "--set", "growth=3.5", "--set", "r=3")
    assert (status, out) == (2, "")
    assert "r and growth two values" in err


@pytest.mark.parametrize("out", [(), ("--out", "."), ("--out", "figures/..")])
def test_set_never_overwrites_plain_results(cli, out):
    cli("figures", *DRAFT)
    before = files()
    status, text, _ = cli("figures", *DRAFT, "--set", "capacity=2", *out)
    assert status == 0
    assert "changed: 100% of x" in text
    assert before.items() <= files().items()
    changed = datasets.load(Path("what-if/capacity=2.0/data/example/fig01.nc"))
    assert changed["x"].max() > 1.9
    assert datasets.overrides_of(changed) == {"capacity": 2}


def test_set_writes_into_a_folder_of_its_own_and_leaves_a_swept_axis_alone(cli):
    cli("figures", *DRAFT)
    assert "no value changed" in cli("figures", *DRAFT, "--set", "r=3", "--out", "mine").out
    assert Path("mine/figures/example/fig01.png").is_file()


def test_paper_quality_prints_its_cost_first(cli):
    assert "core-hours" in cli("figures", "--quality", "paper", "--estimate").out
    assert not files()
    out = cli("figures", "--quality", "paper").out
    assert out.index("6.0e+05 steps") < out.index("fig01.png")


def test_damaged_results_are_recomputed(cli, replace_paper):
    replace_paper()
    cli("figures", *DRAFT)
    before, entries = files(), list(cache_folder().glob("results-*/*"))
    assert len(entries) == 4  # the data, the same with labels, the picture and the table
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:-50])
    assert cli("figures", *DRAFT).status == 0
    assert files() == before


def test_cache_shows_and_clears_only_what_is_ours(cli, replace_paper):
    replace_paper()
    cli("figures", *DRAFT)
    (cache_folder() / "notes.txt").touch()
    assert "finished results 4 " in " ".join(cli("cache").out.split())
    assert cli("cache", "--clear").out.startswith("Removed 0.")
    assert [path.name for path in files(cache_folder())] == ["notes.txt"]
    assert "in all 0 0.0 MB" in " ".join(cli("cache").out.split())


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_greek_is_spelt_out_where_it_cannot_be_printed(encoding):
    def printed(*command):
        with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as stream:
            assert main(command) == 0
        stream.flush()
        return stream.buffer.getvalue().decode(encoding)

    assert "At beta1 = 0.07, the share " in printed("list", "gabrick2024")
    assert "with tau = d t" in " ".join(printed("claims", "li2010/time-scale").split())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["figures", "exampel"], "unknown selector 'exampel'; did you mean 'example'?"),
        (["claims", "example/perod"], "did you mean 'example/period'?"),
        (["figures", "fig01"], "did you mean 'example/fig01'?"),
        (["claims", "example/fig01"], "name no claim"),
        (["figures", "example/period"], "only claims"),
        (["figures", "example/map-is-chaotic"], "only claims or conclusions"),
        (["conclusions", "example/fig01"], "name no conclusion"),
        (["conclusions", "example/map-is-chaotc"], "did you mean 'example/map-is-chaotic'?"),
        (["claims", "--set", "capasity=2"], "did you mean 'capacity'?"),
        (["claims", "--set", "r=0,18"], "decimal comma; write r=0.18"),
        (["claims", "--set", "r=nan"], "finite number"),
        (["claims", "--set", "r"], "NAME=VALUE"),
        (["claims", "--set", "r=1", "--set", "r=2"], "two values"),
        (["figures", "--quality", "best"], "invalid choice"),
        (["figures", "--fast"], "unrecognised arguments: --fast"),
        (["figures", "--out", "file"], "cannot write to the output folder file: it is a file"),
        (["report", "--out", "file/below"], "cannot write to the output folder"),
        (["figures", "--report", "--set", "r=3"], "--report cannot be combined with --set"),
        (["list", "*/fig9?"], "'*/fig9?' matches nothing"),
        (["list", "example", "nobody*"], "'nobody*' matches nothing"),
        (["list", "FIG0*"], "did you mean 'example/fig01'?"),
        (["list", "EXAMPLE/PEROD"], "did you mean 'example/period'?"),
        (["report", "exampel"], "did you mean 'example'?"),
        (["cache", "everything"], "unrecognised arguments: everything"),
        ([], "required"),
    ],
)
def test_bad_usage_gets_one_line_and_status_2(cli, arguments, message):
    Path("file").touch()
    status, out, err = cli(*arguments)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


@pytest.mark.skipif(sys.platform == "win32", reason="one process cannot send another Ctrl-C")
def test_ctrl_c_ends_the_command_without_a_traceback(tmp_path, private_cache):
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from reproductions.__main__ import program; program()"
    )
    command = ("figures", "gabrick2024/fig06", "--out", tmp_path)
    process = start("-c", code, *command)
    try:
        wait_until(lambda: any(private_cache.glob("unfinished-*/*/*.tile")))
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=60)
    finally:
        process.kill()
    assert process.returncode == 130
    assert err.splitlines() == ["sir-repro: interrupted; run the same command again to resume"]
