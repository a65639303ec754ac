"""The bar shows when it should, counts the work, and leaves the screen as it would have been."""

import contextlib
import inspect
import io
import re
import sys
import threading
import warnings

import numpy as np
import pytest

import sircore
from sircore import InputError, Map, continuation, execution, largest_exponent, orbit
from sircore.core import progress, status_line
from sircore.jit.loader import cached_code
from tests.support.committed import ROOT
from tests.support.processes import wait_until

logistic = Map(lambda n, x, *, r=2.8: r * x * (1 - x))


class Terminal(io.StringIO):
    def isatty(self):
        return True


def screen(output):
    """The lines that remain once carriage returns have had their effect."""
    lines = []
    for line in output.split("\n"):
        shown = ""
        for part in line.split("\r"):
            shown = part + shown[len(part) :]
        lines.append(shown.rstrip())
    return lines


@contextlib.contextmanager
def watching(stream=None, **how):
    stream = stream or Terminal()
    with contextlib.redirect_stderr(stream), contextlib.redirect_stdout(stream), execution(**how):
        yield stream
        assert sys.stderr is sys.stdout is stream


@pytest.fixture
def no_delay(monkeypatch):
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    monkeypatch.setattr(status_line, "_REFRESH_SECONDS", 0.002)


def scan():
    return largest_exponent(logistic, 0.3, duration=10, params={"r": np.linspace(2, 3, 8)})


@pytest.mark.parametrize(
    ("stream", "setting", "shown"),
    [
        (Terminal, None, True),
        (io.StringIO, None, False),
        (io.StringIO, True, True),
        (Terminal, False, False),
        (Terminal, lambda *_: None, False),
    ],
)
def test_who_sees_a_bar(stream, setting, shown, no_delay):
    with watching(stream(), progress=setting) as output:
        scan()
    assert ("100% of 8 cells" in output.getvalue()) == bool(output.getvalue()) == shown
    assert screen(output.getvalue()) == [""]


def test_a_quick_call_shows_nothing():
    scan()
    with watching() as output:
        scan()
    assert output.getvalue() == ""


def test_every_analysis_is_covered(no_delay):
    functions = filter(inspect.isfunction, (getattr(sircore, name) for name in sircore.__all__))
    analyses = [
        x for x in functions if "start" in (p := inspect.signature(x).parameters) or "found" in p
    ]
    assert len(analyses) >= 16
    for analysis in analyses:
        with watching() as output, pytest.raises(TypeError):
            analysis()
        assert analysis.__name__ in output.getvalue() and screen(output.getvalue()) == [""]


def test_continuation_counts_its_points(no_delay):
    with watching() as output:
        continuation(logistic, 0.6, along="r", between=(2.5, 3.5), step=0.005)
    assert re.search(r"continuation .* \d+ points", output.getvalue())


def test_compiling_is_named_while_it_lasts(no_delay, tmp_path, monkeypatch):
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))

    def build():
        wait_until(lambda: "compiling" in screen(output.getvalue())[0], timeout=10)
        return b"code"

    with watching() as output, progress.tracking(progress.Activity("orbit")):
        cached_code("slow", build=build, modules=[])
        wait_until(lambda: "compiling" not in screen(output.getvalue())[0], timeout=10)


def test_warnings_and_prints_keep_their_lines(no_delay):
    with watching() as output, warnings.catch_warnings(action="always"):
        warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)
        with progress.tracking(progress.Activity("outer")):
            print("a", end="")
            told = orbit(logistic, 0.3, duration=100, params={"r": 5}).attrs["warnings"]
            wait_until(lambda: "outer" in screen(output.getvalue())[-1], timeout=10)
            print("b")
    assert screen(output.getvalue()) == [f"a{told}", "b", ""]


def test_threads_share_one_line_and_the_last_to_end_erases_it(no_delay):
    release = threading.Event()

    def other():
        with progress.tracking(progress.Activity("other", unit="cells", total=4, done=1)):
            release.wait(10)

    with watching() as output:
        with progress.tracking(progress.Activity("first", unit="items", total=2, done=1)):
            (thread := threading.Thread(target=other)).start()
            wait_until(lambda: re.search("first .* 50% .* other 25%", output.getvalue()), 10)
        wait_until(lambda: screen(output.getvalue())[0].startswith("other"), timeout=10)
        release.set()
        thread.join()
    assert screen(output.getvalue()) == [""]


def test_a_forecast_fills_the_bar_and_gives_the_time_left(no_delay):
    run = progress.Activity("", unit="tasks", total=40, done=1, note="fig03")
    run.began, run.ends = run.began - 1300, run.began + 3700.9
    with watching() as output, progress.tracking(run):
        pattern = r"\[={5} {15}\]  1/40 tasks  21:4\d  1:01:[34]\d left  fig03"
        assert re.search(pattern, output.getvalue())


def test_a_stream_that_is_missing_or_closed_costs_no_result():
    (closed := io.StringIO()).close()
    for stream in (None, closed):
        with contextlib.redirect_stderr(stream), execution(progress=True):
            assert scan().size == 8


def test_a_bad_setting_is_refused():
    with pytest.raises(InputError, match="True, False or a function"), execution(progress="yes"):
        pass


ENDLESS = """
import fcntl, signal, termios, numpy, sircore
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
signal.signal(signal.SIGINT, signal.default_int_handler)
logistic = sircore.Map(lambda n, x, *, r=2.8: r * x * (1 - x))
try:
    with sircore.execution(threads=1):
        sircore.orbit(logistic, 0.3, transient=1e13, duration=0, params={"r": [3.9, 4]})
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_ctrl_c_leaves_a_narrow_terminal_clean(private_cache):
    import os
    import subprocess
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 40))
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    command, output = [sys.executable, "-c", ENDLESS], ""
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **streams) as process:
        (watchdog := threading.Timer(120, process.kill)).start()
        os.close(theirs)
        try:
            while "0% of" not in output:
                output += os.read(ours, 4096).decode()
            os.write(ours, b"\x03")
            while "stopped\r\n" not in output:
                output += os.read(ours, 4096).decode()
        finally:
            watchdog.cancel()
            process.kill()
            os.close(ours)
    assert screen(output) == ["stopped", ""]
    assert max(map(len, output.split("\r"))) < 40
