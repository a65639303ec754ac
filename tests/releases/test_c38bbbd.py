"""What release c38bbbd promised. The folder of that name holds its files, and never changes."""

import importlib
import inspect
import json
import re
import shlex
import shutil
from pathlib import Path

import h5py
import matplotlib
import numpy as np
import pytest

from reproductions.audit import Table, datasets, outputs
from reproductions.audit.catalog import select
from reproductions.audit.cli import _parser
from reproductions.audit.report.content import section
from tests.support.committed import stored
from tests.support.docs import python_blocks, write_example_paper
from tests.support.processes import run_script

RELEASE = Path(__file__).with_name("c38bbbd")
STORED = sorted(RELEASE.glob("data/*/[a-z]*.nc"))


def rows(name):
    return [line.split() for line in (RELEASE / name).read_text("utf-8").splitlines()]


def test_every_id_names_an_item_of_the_same_kind():
    released = rows("items.txt")
    assert len(released) == 393
    for name, kind in released:
        [(paper, item)] = select([name])
        assert (paper.id_of(item), type(item).__name__.lower()) == (name, kind)


@pytest.mark.parametrize("row", rows("signatures.txt"), ids=lambda row: row[0])
def test_every_call_is_still_accepted(row):
    """A row is a name and its arguments; "?" marks those with a default."""
    module, _, name = row[0].rpartition(".")
    function = getattr(importlib.import_module(module), name)
    assert callable(function)
    if arguments := row[1:]:
        signature = inspect.signature(function)
        names = {x: x.removeprefix("keyword:").rstrip("?") for x in arguments if x[0] != "*"}
        positional = [names[x] for x in names if not x.startswith("keyword:")]
        assert list(signature.parameters)[: len(positional)] == positional
        signature.bind(**dict.fromkeys(names.values()))
        signature.bind(**{names[x]: None for x in names if not x.endswith("?")})


@pytest.mark.parametrize("page", ["readme.md", "library.md", "your-model.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    blocks = python_blocks(RELEASE / "examples" / page)
    assert blocks
    exec(compile("\n".join(blocks), page, "exec"), {})


def test_the_example_paper_is_audited(tmp_path):
    papers = write_example_paper(tmp_path / "papers", RELEASE / "examples" / "adding-a-paper.md")
    code = f"""
        import reproductions
        from reproductions.audit.cli import main
        reproductions.__path__ = [{str(papers)!r}]
        for command in ("list", "figures", "claims", "report"):
            assert main([command]) == 0
    """
    assert "4 claims: 1 reproduced" in run_script(code, cwd=tmp_path)
    assert (tmp_path / "figures" / "example" / "fig01.png").is_file()


def test_the_commands_are_accepted():
    text = (RELEASE / "examples" / "commands.md").read_text("utf-8")
    commands = re.findall(r"^sir-repro (.*)", text, re.M)
    assert len(commands) == 3
    commands += ["claims li2010 --json --verdict corrected", "figures --estimate", "list li2010"]
    for command in commands:
        assert select(_parser().parse_args(shlex.split(command)).selectors)


@pytest.mark.parametrize("name", ["fig01", "fig01_lyapunov", "fig01_readings", "fig02"])
def test_steklains_planes_are_drawn_without_the_arrays_that_came_later(name):
    [(_, item)] = select([f"steklain2021/{name}"])
    data = stored(f"steklain2021/{name}").drop_vars(["mean_log_sali", "averaged"], errors="ignore")
    assert outputs.render(item, data).startswith(b"\x89PNG")


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_file_opens_whole_and_can_be_shown(path, tmp_path):
    data = datasets.load(path)
    with h5py.File(path) as raw:
        assert set(data.attrs) == {name for name in raw.attrs if not name.startswith("_")}
        assert set(raw) == set(data.variables) | set(data.dims)
        for name, variable in data.variables.items():
            values = raw[name].asstr() if raw[name].dtype == object else raw[name]
            np.testing.assert_array_equal(variable.values, values[()])
    assert json.loads(data.attrs["equations"])

    [(paper, item)] = select([f"{path.parent.name}/{path.stem}"])
    shutil.copytree(RELEASE / "data", tmp_path / "data")
    if not isinstance(item, Table):
        (tmp_path / paper.output_path(item)).parent.mkdir(parents=True)
        (tmp_path / paper.output_path(item)).write_bytes(outputs.render(item, data))
    assert paper.id_of(item) in [exhibit.id for exhibit in section(paper, tmp_path).exhibits]
