"""`make` says why a Python will not do, before pip is asked."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.committed import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")


def check(python, locked="yes"):
    command = ["sh", ROOT / "tools" / "check-python", python]
    environment = os.environ | {"LOCKED": locked}
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == bool(done.stderr)
    return done.stderr


@pytest.mark.parametrize(
    ("facts", "message", "mended_by_unlocking"),
    [
        ("3 10 CPython Linux-x86_64", "is CPython 3.10, and CPython 3.11 to 3.14 is needed", False),
        ("2 7 CPython Linux-x86_64", "PYTHON=python3.12", False),
        ("3 11 PyPy Linux-x86_64", "is PyPy 3.11", False),
        ("3 15 CPython Linux-x86_64", "the locked packages are for 3.11 to 3.14", True),
        ("3 12 CPython Darwin-x86_64", "no wheels for Intel Macs", True),
        ("3 12 CPython Linux-ppc64le", "no wheels for Linux-ppc64le", True),
    ],
)
def test_an_unsuitable_python_is_named(tmp_path, facts, message, mended_by_unlocking):
    python = tmp_path / "a python"
    python.write_text(f"#!/bin/sh\necho {facts}\n", "utf-8", newline="\n")
    python.chmod(0o755)
    assert message in check(python)
    assert (check(python, locked="no") == "") == mended_by_unlocking


def test_a_missing_python_is_named_and_this_one_will_do():
    assert "cannot run no-such-python" in check("no-such-python")
    assert check(sys.executable, locked="no") == ""
