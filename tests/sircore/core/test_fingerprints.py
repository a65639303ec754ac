"""The engine's key names the code that runs, not what happens to be on disk."""

import shutil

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
    assert Snapshot(engine).fingerprint == ENGINE.fingerprint
    (engine / "sweep" / "new.py").touch()
    assert Snapshot(engine).fingerprint != ENGINE.fingerprint


SESSION = """
    import importlib, pathlib, sircore

    def edit():
        file = pathlib.Path("sircore/analysis/chaos/lyapunov.py")
        before, after = file.read_text("utf-8").split("time=counts.duration")
        file.write_text(before + "time=0.5 * counts.duration" + after, "utf-8")

    {before}
    halving = sircore.Map(lambda n, x: x / 2)
    with sircore.execution(cache=True):
        scan = sircore.analysis.chaos.lyapunov.lyapunov(halving, 1, duration=2e7)
    print(round(float(scan["exponents"][0]), 2))
"""


def session(engine, before=""):
    return float(run_script(SESSION.format(before=before), cwd=engine.parent))


def test_old_code_stores_nothing_under_the_name_of_new_code(engine):
    assert session(engine, "edit()") == -0.69
    assert session(engine) == -1.39


def test_reloaded_code_is_not_served_the_results_of_the_old(engine):
    assert session(engine) == -0.69
    assert session(engine, "edit(); importlib.reload(sircore.analysis.chaos.lyapunov)") == -1.39
