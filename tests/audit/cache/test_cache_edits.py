"""An edit to anything that a result depends on is seen, whenever it is made."""

import pytest

from tests.support.committed import ROOT
from tests.support.processes import run_script

EXPERIMENT = """
import dataclasses, importlib, pathlib
import xarray as xr
from reproductions.audit import experiment
{top}
HERE = pathlib.Path(__file__).parent
NONE = dataclasses.make_dataclass("Nothing", [])()

@experiment(draft=NONE, standard=NONE, paper=NONE, steps=lambda _: 0)
def measure(run, settings):
    print("computed")
    {inside}
    return xr.Dataset({{"value": float({value})}})
"""
MODULE, NUMBER = "VALUE = 2.0", "2.0"


def case(edited, content, value="VALUE", top="", inside="", home="experiments.py"):
    return edited, content, home, EXPERIMENT.format(top=top, inside=inside, value=value)


# {name: (the file that is edited, its content, the experiment's file, its content)}
CASES = {
    "package": case(
        "{}/model.py", MODULE, top="from ..model import VALUE", home="runs/__init__.py"
    ),
    "paper": case("{}/model.py", MODULE, top="from .model import VALUE", home="__init__.py"),
    "claims": case("{}/claims.py", MODULE, top="from .claims import VALUE"),
    "shared": case("common.py", MODULE, "common.VALUE", top="from reproductions import common"),
    "module": case("{}/model.py", MODULE, "model.VALUE", top="from . import model"),
    "outside": case("../helper.py", MODULE, top="from helper import VALUE"),
    "shadow": case("../wave.py", MODULE, inside="from wave import VALUE"),
    "late": case("../late.py", MODULE, inside="from late import VALUE"),
    "by_name": case("../named.py", MODULE, "importlib.import_module('na' + 'med').VALUE"),
    "data": case("{}/data/r.txt", NUMBER, "(HERE / 'data/r.txt').read_text()"),
    "far_data": case("../far.txt", NUMBER, "(HERE / '../../far.txt').read_text()"),
    "early_data": case("../early.txt", NUMBER, top="VALUE = open('early.txt').read()"),
}
SESSION = """
    import importlib, pathlib, reproductions
    from reproductions.audit import Run
    reproductions.__path__.append(str(pathlib.Path("reproductions").absolute()))

    def load():
        return [importlib.import_module(name) for name in {modules!r}]

    def edit():
        for file in map(pathlib.Path, {edited!r}):
            file.write_text(file.read_text() + "5")

    def measure():
        for module in load():
            print(float(module.measure(Run())["value"]))

    {steps}
"""


@pytest.fixture
def project(tmp_path):
    """A folder with a paper for each case."""
    for name, (edited, content, home, code) in CASES.items():
        files = {f"{name}/__init__.py": "", f"{name}/{home}": code, edited.format(name): content}
        for file, text in files.items():
            path = (tmp_path / "reproductions" / file).resolve()
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")
    return tmp_path


def session(project, *steps):
    """Take the steps in a new process. Returns what the last one printed for each case."""
    homes = (f"reproductions/{name}/{home}" for name, (_, _, home, _) in CASES.items())
    modules = [x.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for x in homes]
    edited = [f"reproductions/{file.format(name)}" for name, (file, *_) in CASES.items()]
    code = SESSION.format(modules=modules, edited=edited, steps="; ".join(steps))
    output = run_script(code, cwd=project, PYTHONPATH=ROOT, SIRCORE_CACHE=project / "cache")
    lines = output.replace("computed\n", "computed ").splitlines()
    return dict(zip(CASES, lines[-len(CASES) :], strict=True))


def every(outcome):
    return dict.fromkeys(CASES, outcome)


def test_an_edit_between_runs(project):
    assert session(project, "measure()") == every("computed 2.0")
    (project / "unrelated.py").write_text("nothing imports this", "utf-8")
    (project / "reproductions" / "data" / ".DS_Store").touch()
    assert session(project, "measure()") == every("2.0")
    assert session(project, "edit()", "measure()") == every("computed 2.05")


@pytest.mark.parametrize("first", ["load()", "measure()"])
def test_an_edit_during_a_run(project, first):
    during = session(project, first, "edit()", "measure()")
    assert (during["package"], during["far_data"]) == ("computed 2.0", "computed 2.05")
    after = session(project, "measure()")
    assert {name: outcome.split()[-1] for name, outcome in after.items()} == every("2.05")
