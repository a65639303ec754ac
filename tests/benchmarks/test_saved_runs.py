"""`make bench` times the hot loops, and can compare them with a run that it saved."""

import json
import shlex
import shutil
import subprocess

import pytest

from tests.support.committed import ROOT
from tests.support.processes import run_script

MAKE = ("make", "--dry-run", "--no-print-directory", "--assume-old=install")

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


def arguments_of_pytest(setting, storage):
    """Those in the Makefile's own command, for one loop and the fewest rounds."""
    command = [*MAKE, "bench", "TESTS=tests/benchmarks/test_hot_loops.py::test_hot_loop[map]"]
    recipe = subprocess.check_output([*command, setting], cwd=ROOT, text=True)
    _, *arguments = shlex.split(recipe.replace("\\\n", ""))
    return [*arguments, "--benchmark-max-time=0", f"--benchmark-storage={storage}"]


def test_a_saved_run_can_be_compared(tmp_path):
    output = run_script(f"""
        import os, pytest
        os.environ.pop("PYTEST_XDIST_WORKER", None)  # the plugin would not time in a worker
        assert pytest.main({arguments_of_pytest("SAVE=before", tmp_path)!r}) == 0
        assert pytest.main({arguments_of_pytest("COMPARE=before", tmp_path)!r}) == 0
    """)
    [saved] = tmp_path.glob("*/0001_before.json")
    [timed] = json.loads(saved.read_bytes())["benchmarks"]
    assert (timed["name"], timed["stats"]["min"] > 0) == ("test_hot_loop[map]", True)
    assert "test_hot_loop[map] (0001_before)" in output
    assert "test_hot_loop[map] (NOW)" in output
