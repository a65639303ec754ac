"""Run Python in a fresh process that can import the tests' helpers."""

import os
import subprocess
import sys
import textwrap
import time

from tests.support.committed import ROOT


def start(*arguments, cwd=ROOT, **environment):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ
        | {"PYTHONIOENCODING": "utf-8"}
        | {name: str(value) for name, value in environment.items()},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    )


def start_script(code, **options):
    return start("-c", textwrap.dedent(code), **options)


def finish(process, timeout=600):
    """The output of a process that must succeed."""
    try:
        output, errors = process.communicate(timeout=timeout)
    finally:
        process.kill()
    assert process.returncode == 0, output[-4000:] + errors[-4000:]
    return output


def wait_until(condition, timeout=120):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
