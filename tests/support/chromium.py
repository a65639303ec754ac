"""Run headless Chromium on a page from disk."""

import os
import shutil
import subprocess
import sys
import tempfile

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync""".split()  # noqa: SIM905


def needs(program, *, name):
    """Skip without a program; but not in CI on Linux, which installs it."""
    is_installed_by_ci = "CI" in os.environ and sys.platform == "linux"
    return pytest.mark.skipif(program is None and not is_installed_by_ci, reason=f"needs {name}")


IN_CHROMIUM = [needs(CHROMIUM, name="chromium"), pytest.mark.xdist_group("chromium")]


def run_chromium(address, *flags):
    """What it prints."""
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, *FLAGS, *as_root, *flags, f"--user-data-dir={profile}", address]
        done = subprocess.run(command, capture_output=True, timeout=300, check=True)
    return done.stdout.decode()
