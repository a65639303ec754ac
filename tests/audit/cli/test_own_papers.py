"""`--papers`, on copies of the manual's example paper."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from reproductions.audit import cache
from reproductions.audit.cli import own_papers
from reproductions.audit.model import catalog
from reproductions.audit.results import findings

DRAFT = ("--quality", "draft")


@pytest.fixture
def write(example, example_folder, monkeypatch):
    """Copy the example to a folder, with its imports beginning as given."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # edits here come within a second

    def copy(place="papers/mine", package=None):
        folder = Path(place)
        folder.mkdir(parents=True)
        for file in example_folder.glob("example/*.py"):
            text = file.read_text("utf-8").replace("reproductions.example", package or folder.name)
            (folder / file.name).write_text(text.replace("from ..", "from ."), "utf-8")
        return folder

    return copy


def edit(file, old, new):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), "utf-8")


def listed(outcome):
    return {line.partition("/")[0] for line in outcome.out.splitlines()}


@pytest.mark.parametrize("package", [".", "mine", "reproductions.mine"])
def test_a_paper_is_audited_however_it_imports_itself(cli, write, package):
    write(package=package)
    status, out, err = cli("figures", "--papers", "papers", *DRAFT, "--report")
    assert (status, err) == (0, "")
    assert "No committed results" in out
    assert Path("figures/mine/fig01.png").is_file()
    claims = Path("data/claims.csv").read_text("utf-8")
    assert "mine/chaos" in claims
    assert "example/" not in claims


def test_both_names_give_one_module_even_in_a_circle(write):
    folder = write()
    (folder / "first.py").write_text("A = 1\nimport mine.second\n")
    (folder / "second.py").write_text("from mine.first import A\n")
    edit(folder / "model.py", "from sircore", "import mine.first\nfrom sircore")
    with own_papers.using([folder]):
        assert sys.modules["mine.model"] is sys.modules["reproductions.mine.model"]
    assert "mine" not in sys.modules
    assert catalog.paper_ids() == ["example"]


def test_the_catalog_is_theirs_unless_a_selector_names_ours(cli, write):
    write(), write("papers/other"), write("more/third")
    Path("papers/tests").mkdir()
    Path("papers/tests/__init__.py").write_text("raise RuntimeError")
    assert listed(cli("--papers", "papers", "list")) == {"mine", "other"}
    assert listed(cli("list", "*/fig01", "--papers", "papers/mine/")) == {"mine"}
    assert listed(cli("list", "--papers", "papers", "Ex*", "MINE")) == {"example", "mine"}
    assert listed(cli("--papers", "more", "list", "--papers", "papers/other")) == {"other", "third"}
    assert listed(cli("list")) == {"example"}


def test_the_cache_sees_their_code_and_data_but_not_what_lies_beside(
    cli, write, private_cache, monkeypatch
):
    folder, measured, judge = write("mine"), [], findings.judge

    def computed():
        measured.clear()
        [entry] = json.loads(cli("claims", "mine/period", "--papers", ".", "--json").out)
        return entry["readings"]["as printed"], bool(measured)

    monkeypatch.setattr(findings, "judge", lambda *x: measured.append(1) or judge(*x))
    monkeypatch.setattr(cache.reads, "was_edited", lambda _: False)  # as in a new process
    # Such as a virtual environment, which holds the package itself.
    Path("beside").mkdir()
    Path("beside/helper_beside.py").write_text("START = 0.3")
    monkeypatch.syspath_prepend(Path("beside").resolve())
    edit(folder / "claims.py", "from sircore", "import helper_beside\nfrom sircore")
    (folder / "cases.csv").write_text("1")
    assert [computed(), computed()] == [(2, True), (2, False)]
    Path("beside/large.bin").write_text("1")
    assert computed() == (2, False)
    (folder / "cases.csv").write_text("2")
    assert computed() == (2, True)
    edit(folder / "model.py", "r=3.2", "r=2.5")
    assert computed() == (1, True)


def test_our_results_are_neither_replaced_nor_compared_with(cli, write):
    cli("figures", *DRAFT, "--report")
    for command in (["init", "--quiet"], ["add", "."]):
        subprocess.run(["git", *command], check=True)
    write()
    for command in (["figures", "mine", "example", "--report"], ["report", "--out", "."]):
        status, out, _ = cli(*command, "--papers", "papers")
        assert (status, "Compared with" in out) == (0, False)
        assert "yours go to own-papers" in out
    assert "Compared with" not in cli("figures", "--papers", "papers", "--out", "new").out
    assert subprocess.run(["git", "diff", "--quiet"], check=False).returncode == 0
    assert "mine/chaos" in Path("own-papers/data/claims.csv").read_text("utf-8")


def test_results_are_kept_out_of_the_papers_folder(cli, write, monkeypatch):
    monkeypatch.chdir(write())
    for command in ("figures", "report"):
        status, _, err = cli(command, "--papers", ".")
        assert status == 2
        assert "in the folder of the paper mine" in err
    assert cli("figures", "--papers", ".", *DRAFT, "--out", "../results").status == 0


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ("nowhere", "no such folder"),
        ("papers/mine/model.py", "it is a file of the paper"),
        ("empty", "holds no paper"),
        ("my-paper", "cannot import a folder named 'my-paper'"),
        ("2024", "paper_2024"),
        ("class", "cannot import"),
        ("Example", "name of a built-in paper"),
        ("audit", "name of the Python module"),
        ("json", "name of the Python module"),
        ("numpy", "name of the Python module"),
        ("again/mine", "have one name"),
    ],
)
def test_a_folder_that_will_not_do(cli, write, place, message):
    folder = write()
    Path("empty").mkdir()
    if place != "nowhere" and not Path(place).exists():
        shutil.copytree(folder, place)
    status, out, err = cli("list", "--papers", folder, "--papers", place)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("__init__", "PAPER =", "paper =", "__init__.py defines no PAPER"),
        ("__init__", "PAPER =", "PAPER = 3\npaper =", "must be a Paper"),
        ("__init__", "label=", "folder=__import__('pathlib').Path(), label=", "leave `folder` out"),
        ("model", "def logistic(", "def logistic((", "model.py, line 5)"),
        ("model", "Map(logistic)", "Map(logstic)", "model.py, line 9)"),
        ("model", "Map(logistic)", "Map(3)", "model.py, line 9)"),
        ("model", "LOGISTIC =", "raise SystemExit\nLOGISTIC =", "SystemExit"),
        ("claims", "from mine.model", "from model", "write mine.model for model"),
    ],
)
def test_a_paper_that_does_not_load(cli, write, file, old, new, message):
    edit(write() / f"{file}.py", old, new)
    status, out, err = cli("claims", "--papers", "papers")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("mistake", ["data['y']", "open('absent.csv')"])
def test_an_error_as_it_runs_names_the_line(cli, write, mistake):
    edit(write() / "figures.py", "style.panels(height=3)", mistake)
    status, _, err = cli("figures", "mine/fig01", *DRAFT, "--papers", "papers")
    assert status == 1
    assert err.endswith("figures.py, line 7)\n")
