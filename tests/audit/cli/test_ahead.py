"""The second process of the commands that compute, on two copies of the manual's example paper."""

import os
import subprocess
from pathlib import Path

import pytest

import reproductions
from reproductions.audit import Run, cache
from reproductions.audit.cli import ahead, common
from reproductions.audit.model import catalog
from reproductions.audit.report import outputs
from reproductions.audit.results import findings
from tests.support.processes import wait_until

NOISY = """
import warnings

_diagram = diagram
_grid = DiagramGrid(cells=1)


@experiment(draft=_grid, standard=_grid, paper=_grid, steps=lambda s: 0)
def diagram(run, settings):
    warnings.warn("β is doubtful")
    return _diagram(run)
"""


@pytest.fixture(scope="module")
def noisy_folder(example_folder, tmp_path_factory):
    """A folder with the paper "noisy", whose experiment warns."""
    noisy = tmp_path_factory.mktemp("papers") / "noisy"
    noisy.mkdir()
    for file in example_folder.glob("example/*.py"):
        text = file.read_text("utf-8").replace("reproductions.example", "reproductions.noisy")
        (noisy / file.name).write_text(text + NOISY * (file.stem == "experiments"), "utf-8")
    return noisy.parent


@pytest.fixture
def noisy(example, example_folder, noisy_folder, private_cache, monkeypatch):
    monkeypatch.setattr(reproductions, "__path__", [str(example_folder), str(noisy_folder)])
    monkeypatch.setattr(common, "core_count", lambda: 2)
    return catalog.load_paper("noisy")


@pytest.fixture
def processes(monkeypatch):
    started, start = [], subprocess.Popen

    def noted(command, *arguments, **options):
        process = start(command, *arguments, **options)
        if ahead.__name__ in command:
            started.append(process)
        return process

    monkeypatch.setattr(subprocess, "Popen", noted)
    return started


def files(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_its_results_are_found_and_its_warnings_repeated(noisy, processes, monkeypatch, tmp_path):
    figure, claim = noisy.figures[0], noisy.claims[0]
    with (
        pytest.warns(UserWarning, match="β is doubtful"),
        ahead.working_ahead([noisy.id_of(figure), noisy.id_of(claim)], "draft"),
    ):
        wait_until(lambda: processes[0].poll() is not None)
    assert not files(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(cache.store, "one_result", lambda: pytest.fail("it is computed again"))
        found = outputs.contents(noisy, figure, Run("draft"))
        assert findings.measure(noisy, claim, Run()).verdict == "reproduced"

    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path / "other"))
    with pytest.warns(UserWarning, match="β is doubtful"):
        assert outputs.contents(noisy, figure, Run("draft")) == found


def test_it_does_not_outlive_ctrl_c(noisy, processes, cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(outputs, "write", interrupt)
    with pytest.raises(KeyboardInterrupt):
        cli("figures")
    [process] = processes
    assert process.returncode not in (None, 0)


def test_it_ends_when_the_command_no_longer_listens(noisy, processes):
    with ahead.working_ahead([noisy.id_of(noisy.figures[0])], "draft"):
        [process] = processes
        with Path(os.devnull).open("rb") as nothing:
            os.dup2(nothing.fileno(), process.stdout.fileno())
        assert process.wait(timeout=120) != 0
    assert cache.recall(noisy.figures[0].experiment.ingredients(Run("draft"))) is None


def test_the_command_needs_nothing_from_it(noisy, processes, cli, monkeypatch):
    write = outputs.write

    def write_alone(*arguments):
        processes[0].kill()
        return write(*arguments)

    monkeypatch.setattr(outputs, "write", write_alone)
    status, out, _ = cli("figures", "--quality", "draft")
    assert status == 0
    written = [Path(line.split()[0]).parts[1:] for line in out.splitlines()[:4]]
    assert written == [(x, y) for x in ("example", "noisy") for y in ("fig01.png", "table1.csv")]


@pytest.mark.parametrize("arguments", [["example"], ["--quality", "paper"], ["--set", "r=3"]])
def test_it_is_started_only_where_it_helps(noisy, processes, cli, arguments):
    assert cli("figures", *arguments).status == 0
    assert not processes


def test_it_is_stopped_when_the_command_reaches_its_paper(noisy, processes, cli, monkeypatch):
    running, measure = {}, findings.measure

    def noting(paper, claim, run):
        running[paper.id] = processes[0].returncode is None
        return measure(paper, claim, run)

    monkeypatch.setattr(findings, "measure", noting)
    assert cli("claims", "example/exponent", "noisy/exponent").status == 0
    assert running == {"example": True, "noisy": False}
