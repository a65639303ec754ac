"""The engine's key names the code that runs, not what happens to be on disk."""

import shutil
import time

import pytest

from sircore.core.fingerprints import ENGINE, Snapshot
from tests.support.processes import run_script


@pytest.fixture
def engine(tmp_path, private_cache):
    return shutil.copytree(ENGINE.folder, tmp_path / "sircore")


def test_line_endings_and_litter_are_not_another_version(engine):
    for file in engine.rglob("*.py"):
        file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    (engine / "._storage.py").write_bytes(b"left by a file manager")
    original = Snapshot(ENGINE.folder).fingerprint
    assert Snapshot(engine).fingerprint == original
    (engine / "sweep" / "new.py").touch()
    assert Snapshot(engine).fingerprint != original


@pytest.mark.parametrize("new", ["new.py", "sweep/new.py", "sweep/deeper/new.py"])
def test_a_snapshot_notices_new_code_but_not_new_litter(engine, new):
    snapshot = Snapshot(engine)
    (engine / "sweep" / "deeper").mkdir()
    (engine / "sweep" / ".run.py.swp").touch()
    assert snapshot.is_current()
    time.sleep(0.02)  # a tick of the file system's clock
    (engine / new).touch()
    with pytest.warns(UserWarning, match="changed after it was imported"):
        assert not snapshot.is_current()


SESSION = """
    import importlib, pathlib, sircore
    from sircore.analysis import chaos

    def edit():
        file = pathlib.Path("sircore/analysis/chaos/exponents.py")
        before, after = file.read_text("utf-8").split("-logs / time")
        file.write_text(before + "-2 * logs / time" + after, "utf-8")

    {before}
    halving = sircore.Map(lambda n, x: x / 2)
    with sircore.execution(cache=True):
        scan = chaos.lyapunov.lyapunov(halving, 1, duration=2e7)
    print(round(float(scan["exponents"][0]), 2))
"""


def session(engine, before=""):
    return float(run_script(SESSION.format(before=before), cwd=engine.parent))


def test_old_code_stores_nothing_under_the_name_of_new_code(engine):
    assert session(engine, "edit()") == -0.69
    assert session(engine) == -1.39


def test_reloaded_code_is_not_served_the_results_of_the_old(engine):
    reloading = "[importlib.reload(x) for x in (chaos.exponents, chaos.lyapunov)]"
    assert session(engine) == -0.69
    assert session(engine, f"edit(); {reloading}") == -1.39


MACHINE_CODE = """
    from sircore.core.fingerprints import code_fingerprint
    print(code_fingerprint("sircore.jit.lowering"), code_fingerprint("sircore.integrate.drivers"))
"""


@pytest.mark.parametrize(
    ("file", "old", "new", "recompiled"),
    [
        ("jit/elementary.py", '"""', '"""Reworded.\n\n', [False, False]),
        ("jit/lowering.py", "\nclass ", "\n# A comment.\nclass ", [False, False]),
        ("core/status.py", "reduce dt", "take a smaller step", [False, False]),
        ("analysis/chaos/lyapunov.py", "count: int = 1", "count: int = 2", [False, False]),
        ("core/status.py", "DIVERGED = 1", "DIVERGED = 9", [False, True]),
        ("jit/elementary.py", '"fadd"', '"fsub"', [True, True]),
    ],
)
def test_machine_code_is_compiled_again_only_if_its_own_code_changes(
    engine, file, old, new, recompiled
):
    before, text = run_script(MACHINE_CODE, cwd=engine.parent), (engine / file).read_text("utf-8")
    assert old in text
    (engine / file).write_text(text.replace(old, new, 1), "utf-8")
    after = run_script(MACHINE_CODE, cwd=engine.parent)
    assert [x != y for x, y in zip(before.split(), after.split(), strict=True)] == recompiled


def test_an_import_inside_a_function_counts_too(engine):
    with (engine / "jit/lowering.py").open("a", encoding="utf-8") as file:
        file.write("def late():\n    from sircore.jit.extra import VALUE\n")
    keys = set()
    for value in (1, 2):
        (engine / "jit/extra.py").write_text(f"VALUE = {value}", "utf-8")
        keys.add(run_script(MACHINE_CODE, cwd=engine.parent))
    assert len(keys) == 2


def test_plots_load_when_asked_for_and_an_edit_to_them_only_redraws(engine):
    shutil.copytree(ENGINE.folder.with_name("reproductions"), engine.with_name("reproductions"))
    code = """
        import sys, sircore
        assert "sircore.plot" not in sys.modules
        from reproductions.audit import Run, cache
        from reproductions.audit.cache.store import _key
        from reproductions.audit.model.catalog import select
        from reproductions.audit.report import outputs

        [(paper, figure)] = select(["li2010/fig02"])
        print(_key(figure.experiment.ingredients(Run())).path.name, _key(paper.claims).path.name)
        cache.remember = lambda ingredients, make: print(_key(ingredients).path.name)
        outputs.made_from(figure, b"")
    """
    before = run_script(code, cwd=engine.parent).splitlines()
    with (engine / "plot" / "basin_plots.py").open("a") as file:
        file.write("EDITED = True\n")
    after = run_script(code, cwd=engine.parent).splitlines()
    assert before[0] == after[0] and before[1] != after[1]
