"""A paper of one file, and `sir-repro new`, which writes one."""

import csv
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from reproductions.audit import cache
from reproductions.audit.results import findings
from tests.support.docs import python_blocks

SMALL = """from reproductions.audit import Claim, Conclusion, Paper, digits

HALF = Claim("half", "Sec. 1", "It is 0.5.", 0.5, digits("0.5"), lambda run: 1 / 2)
THIRD = Claim("third", "Sec. 1", "It is 0.5.", 0.5, digits("0.5"), lambda run: 1 / 3)
BOTH = Conclusion(name="both", where="Title", statement="So.", claims=["third"], reason="Less.")
PAPER = Paper(claims=[HALF, THIRD], conclusions=[BOTH])
"""


@pytest.fixture
def write(example, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # edits here come within a second
    monkeypatch.setattr(cache.reads, "was_edited", lambda _: False)  # as in a new process

    def write_small(old="", new="", *, file="small.py"):
        assert old in SMALL
        Path(file).write_text(SMALL.replace(old, new, 1), "utf-8")

    return write_small


def test_the_new_paper_runs_as_it_is_and_scipy_agrees(cli):
    commands = re.findall(r"sir-repro (.*)", cli("new", "my papers/mine.py").out)
    outcomes = [cli(*shlex.split(command), "--jobs", 1) for command in commands]
    assert [(x.status, x.err) for x in outcomes] == [(0, "")] * 2
    text = Path("my papers/mine.py").read_text("utf-8")
    assert python_blocks("docs/adding-a-paper.md")[0] == f"# mine.py\n{text}"
    period, peak = json.loads(Path("results/data/claims.json").read_bytes())
    assert (period["verdict"], peak["verdict"]) == ("reproduced", "contradicted")
    for page in ("figures/mine.html", "docs/audit/mine.md"):
        words = Path("results", page).read_text("utf-8")
        assert "π" in words
        assert "mine.py:39" in words
        assert not re.findall(r"6\.283|transcri|None|Corrections|Conclusions|[Mm]eaning", words)

    def sir(t, state):
        S, I = state
        new = 500 * (1 + 0.1 * np.cos(2 * np.pi * t)) * S * I
        return 0.02 * (1 - S) - new, new - 28.02 * I

    times = np.linspace(96, 100, num=4001)
    run = solve_ivp(sir, (0, 100), (0.06, 0.001), "LSODA", t_eval=times, rtol=1e-8, atol=1e-14)
    first, second, third = run.y[1, :2001:1000]
    assert third == pytest.approx(first, rel=1e-3)
    assert second != pytest.approx(first, rel=0.1)
    assert (period["computed"], peak["computed"]) == (2, pytest.approx(run.y[1].max(), rel=1e-3))
    estimate = cli("figures", "--papers", "my papers", "--estimate")
    assert (estimate.status, "not counted" in estimate.out) == (0, True)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("small", "exists already"),
        ("folder", "exists already"),
        ("folder/part", "a file of the paper folder"),
        ("Example", "built-in paper"),
        ("numpy.py", "Python module"),
        ("Index", "first page"),
        ("how-to-read", "how_to_read.py would do"),
        ("mine.txt", "cannot import"),
        ("papers/", "no name"),
        ("", "no name"),
        ("small.py/mine", "cannot write"),
    ],
)
def test_a_name_that_could_not_serve_is_refused(cli, write, name, message):
    Path("folder").mkdir()
    write(), write(file="folder/__init__.py")
    status, out, err = cli("new", name)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
    assert [x.read_text("utf-8") for x in Path().rglob("*.*")] == [SMALL] * 2


def test_without_expected_a_verdict_is_only_shown(cli, write):
    write()
    status, out, err = cli("claims", "small/third", "--papers", "small.py", "--json")
    [entry] = json.loads(out)
    assert (status, err, entry["verdict"], entry["expected"]) == (0, "", "contradicted", None)
    assert entry["source"] == "small.py:4"
    [entry] = json.loads(cli("conclusions", "--papers", "small.py", "--json").out)
    assert (entry["standing"], entry["expected"], entry["reason"]) == ("fails", None, "Less.")
    for selectors in ([], ["small/half"]):  # the second reads the first's records back
        assert cli("report", *selectors, "--papers", "small.py").status == 0
    for table in ("claims", "conclusions"):
        with Path(f"data/{table}.csv").open(encoding="utf-8-sig") as file:
            assert {row["expected"] for row in csv.DictReader(file)} == {""}
    assert not re.findall(
        "xpected|None|Model|Figures", Path("figures/small.html").read_text("utf-8")
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 / 3", "float('nan')", "small/third: could not be measured"),
        (
            '0.5, digits("0.5"), lambda',
            '"0.5", digits("0.5"), lambda',
            "printed=0.5 without quotes",
        ),
    ],
)
def test_a_claim_without_a_verdict_still_fails_the_command(cli, write, old, new, message):
    write(old, new)
    status, _, err = cli("claims", "--papers", "small.py")
    assert (status, message in err, "expected" in err) == (1, True, False)


def test_a_value_without_a_pin_that_moves_is_not_called_noise(cli, write):
    table = (
        "import xarray\nfrom reproductions.audit import Table, experiment\n"
        "ONE = experiment(lambda run: xarray.Dataset({'x': ('k', [1])}))\n"
        "PAPER = Paper(tables=[Table('table1', 'x.', ONE, lambda data: data.to_dataframe())], "
    )
    write("PAPER = Paper(", table)
    assert cli("figures", "--papers", "small.py", "--report").status == 0
    for command in (["init", "--quiet"], ["add", "."]):
        subprocess.run(["git", *command], check=True)
    Path("small.py").write_text(Path("small.py").read_text().replace("1 / 3", "1 / 4"))
    assert "DIFFERS  small/third" in cli("figures", "--papers", "small.py", "--report").out


def test_the_cache_sees_the_file_and_nothing_beside_it(cli, write, monkeypatch):
    measured, judge = [], findings.judge
    monkeypatch.setattr(findings, "judge", lambda *x: measured.append(1) or judge(*x))

    def is_computed():
        measured.clear()
        assert cli("report", "--papers", ".", "--out", "small", "--jobs", 1).status == 0
        return bool(measured)

    write("HALF =", "# first\nHALF =")
    assert is_computed()
    Path("script.py").write_text("import reproductions\nraise SystemExit(small.PAPER)")
    Path("notes.txt").write_text("1")
    assert not is_computed()
    write("HALF =", "# second\nHALF =")
    assert is_computed()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["list", "--papers", "small"], "did you mean small.py?"),
        (["report", "--papers", "small.py", "--out", "small.py"], "would replace the paper"),
    ],
)
def test_a_path_that_will_not_do(cli, write, arguments, message):
    write()
    status, _, err = cli(*arguments)
    assert (status, message in err) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            ', digits("0.5"), lambda run: 1 / 3',
            "",
            r"tolerance and measure are .*small.py, line 4\)",
        ),
        ("PAPER =", "import beside\nPAPER =", "needs a folder of its own"),
        ("claims=[HALF, THIRD], conclusions=[BOTH]", "", "is empty"),
        ("PAPER =", "paper =", "small.py defines no PAPER"),
    ],
)
def test_a_file_that_does_not_load(cli, write, old, new, message):
    write(old, new), write(file="beside.py")
    status, out, err = cli("claims", "--papers", "small.py")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert re.search(message, err)
    assert "TypeError" not in err
