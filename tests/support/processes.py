"""Run Python in a fresh process that can import the tests' helpers."""

import atexit
import functools
import json
import os
import subprocess
import sys
import tempfile
import textwrap
import time
from pathlib import Path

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


def run_script(code, cwd=ROOT, **environment):
    """The output of a script that must succeed, in a process that has none of the project's code.

    On Linux that is forked from one that has loaded the libraries, which takes most of a start. So
    use `start_script` for settings that Python or a library reads as it starts.
    """
    if sys.platform != "linux":
        return finish(start_script(code, cwd=cwd, **environment))
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("output", "errors")]
        task = [textwrap.dedent(code), cwd, dict(os.environ) | environment, streams]
        print(json.dumps(task, default=str), file=_fork_server().stdin, flush=True)
        status = _fork_server().stdout.readline()
        assert status, _fork_server().stderr.read()
        output, errors = (stream.read_text("utf-8", "replace") for stream in streams)
    assert int(status) == 0, output[-4000:] + errors[-4000:]
    return output


@functools.cache
def _fork_server():
    server = start("-P", Path(__file__).with_name("fork_server.py"))
    atexit.register(server.communicate)
    return server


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
