"""What each release promised. A folder named for its commit holds its files, and never changes."""

import importlib
import inspect
import json
import re
import shlex
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from reproductions.audit import Table
from reproductions.audit.cli import main
from reproductions.audit.cli.options import build_parser
from reproductions.audit.model import datasets
from reproductions.audit.model.catalog import select
from reproductions.audit.report import outputs
from reproductions.audit.report.content import section
from tests.support.committed import ROOT
from tests.support.docs import python_blocks, run_examples, write_example_paper
from tests.support.processes import run_script

HERE = Path(__file__).parent
ITEM_COUNTS = {"c38bbbd": 393, "0745505": 483}
each_release = pytest.mark.parametrize("release", ITEM_COUNTS)

pytestmark = pytest.mark.filterwarnings("ignore:.* is retired")


def rows(release, name):
    return [line.split() for line in (HERE / release / name).read_text("utf-8").splitlines()]


def short(path):
    return f"{path.relative_to(HERE).parts[0]}-{path.stem}"


def changed_examples():
    """Those that the manual still has word for word are run by tests/test_docs.py."""
    current = [python_blocks(page) for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))]
    pages = sorted(x for x in HERE.glob("*/examples/*.md") if x.stem != "adding-a-paper")
    return [page for page in pages if python_blocks(page) not in ([], *current)]


@each_release
def test_every_id_names_an_item_of_the_same_kind(release):
    released = rows(release, "items.txt")
    assert len(released) == ITEM_COUNTS[release]
    for name, kind in released:
        [(paper, item)] = select([name])
        assert (paper.id_of(item), type(item).__name__.lower()) == (name, kind)


@pytest.mark.parametrize(
    "row", [row for x in ITEM_COUNTS for row in rows(x, "signatures.txt")], ids=lambda row: row[0]
)
def test_every_call_is_still_accepted(row):
    """A row is a name and its arguments; "?" marks those with a default."""
    module, _, name = row[0].rpartition(".")
    function = getattr(importlib.import_module(module), name)
    if arguments := row[1:]:
        signature = inspect.signature(function)
        names = {x: x.removeprefix("keyword:").rstrip("?") for x in arguments if x[0] != "*"}
        positional = [names[x] for x in names if not x.startswith("keyword:")]
        assert list(signature.parameters)[: len(positional)] == positional
        signature.bind(**dict.fromkeys(names.values()))
        signature.bind(**{names[x]: None for x in names if not x.endswith("?")})


@pytest.mark.parametrize("page", changed_examples(), ids=short)
def test_the_examples_run(page, tmp_path, monkeypatch, headless):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


@each_release
def test_the_example_paper_is_audited(release, tmp_path):
    papers = write_example_paper(tmp_path / "papers", HERE / release / "examples/adding-a-paper.md")
    code = f"""
        import reproductions
        from reproductions.audit.cli import main
        reproductions.__path__ = [{str(papers)!r}]
        for command in ("list", "figures", "claims", "report"):
            assert main([command]) == 0
    """
    assert "4 claims: 1 reproduced" in run_script(code, cwd=tmp_path)
    assert (tmp_path / "figures" / "example" / "fig01.png").is_file()


@each_release
def test_the_commands_are_accepted(release):
    text = (HERE / release / "examples" / "commands.md").read_text("utf-8")
    commands = re.findall(r"^sir-repro (.*)", text, re.M)
    assert len(commands) >= 3
    commands += ["claims li2010 --json --verdict corrected", "figures --estimate", "list li2010"]
    for command in commands:
        assert select(getattr(build_parser().parse_args(shlex.split(command)), "selectors", []))


def test_a_partial_report_keeps_the_stored_claims(tmp_path):
    shutil.copytree(HERE / "0745505" / "data", tmp_path / "data")
    stored = json.loads((tmp_path / "data" / "claims.json").read_bytes())
    assert main(["report", "li2010/fixed-points", "--out", str(tmp_path)]) == 0
    kept = {x["id"]: x for x in json.loads((tmp_path / "data" / "claims.json").read_bytes())}
    assert [kept[entry["id"]] for entry in stored] == [entry | {"cause": ""} for entry in stored]


@pytest.mark.parametrize("path", sorted(HERE.glob("*/data/*/[a-z]*.nc")), ids=short)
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
    if item.name in paper.retired:  # the report leaves it out
        return
    shutil.copytree(path.parents[1], tmp_path / "data")
    if not isinstance(item, Table):
        (tmp_path / paper.output_path(item)).parent.mkdir(parents=True)
        (tmp_path / paper.output_path(item)).write_bytes(outputs.render(item, data))
    assert paper.id_of(item) in [exhibit.id for exhibit in section(paper, tmp_path).exhibits]
