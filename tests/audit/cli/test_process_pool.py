"""Commands on several processes, with a paper that logs all that it computes."""

import collections
import json
import os
import shutil
import signal
import sys
from pathlib import Path

import pytest

from tests.support.committed import ROOT
from tests.support.processes import finish, start, wait_until

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs signals or file locks")
PAPER = ("--papers", "logged")
PROGRAM = (
    "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
    "import os; os.setsid(); from reproductions.__main__ import program; exit(program())"
)


@pytest.fixture(autouse=True)
def logged(cli, private_cache, monkeypatch):
    Path("logged").mkdir()
    shutil.copy(ROOT / "tests/support/logged_paper.py", "logged/__init__.py")
    Path("factor.txt").write_text("3")
    monkeypatch.setenv("LOG", str(Path("log").absolute()))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def computed():
    """{name: the processes that computed it}."""
    found = collections.defaultdict(list)
    for line in Path("log").read_text().splitlines() if Path("log").exists() else []:
        name, process = line.split()
        found[name].append(int(process))
    return found


def files(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def is_alive(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    status = Path(f"/proc/{process}/stat")
    return not (status.exists() and ") Z " in status.read_text())


@posix_only
def test_two_processes_compute_each_result_once_and_give_the_files_of_one(
    cli, monkeypatch, private_cache
):
    Path("met").mkdir()
    Path("logged/__init__.py").rename("logged/logged.py")  # the other tests have it as a folder
    with monkeypatch.context() as patch:
        patch.setenv("MEET", str(Path("met").absolute()))
        status, out, err = cli("figures", *PAPER, "--report", "--out", "two", "--jobs", "2")
    assert out.index("table1.csv") < out.index("table2.csv")
    assert (status, err) == (0, "sir-repro: warning: β is doubtful\n")
    once = dict.fromkeys(["doubled", "factor", "mishap", "twice", "sum", "stored"], 1)
    assert {name: len(processes) for name, processes in computed().items()} == once
    assert len({x for processes in computed().values() for x in processes} - {os.getpid()}) == 2
    assert not list(private_cache.glob("unfinished-*/*"))

    Path("log").unlink()
    assert cli("figures", *PAPER, "--report", "--out", "recalled", "--jobs", "2").status == 0
    assert not computed()

    # Each claim depends on the file, whichever process read it for the shared function.
    Path("factor.txt").write_text("4")
    monkeypatch.setattr("reproductions.audit.cache.reads.was_edited", lambda _: False)
    records = json.loads(cli("claims", *PAPER, "--json", "--jobs", "1").out)
    assert [entry["computed"] for entry in records] == [6, 8, 8, 8]

    Path("factor.txt").write_text("3")
    shutil.rmtree(next(private_cache.glob("results-*")))
    Path("log").unlink()
    assert cli("figures", *PAPER, "--report", "--out", "one", "--jobs", "1").status == 0
    assert dict(computed()) == {name: [os.getpid()] for name in once}
    assert files("one") == files("two") == files("recalled")


def test_a_failed_experiment_is_run_once_and_fails_all_that_is_made_from_it(cli, monkeypatch):
    monkeypatch.setenv("MISHAP", "experiment")
    Path("signal.py").write_text("raise SystemExit")  # which must not stand in for Python's
    status, _, err = cli("figures", *PAPER, "--set", "r=3", "-j2")
    assert (status, len(computed()["doubled"])) == (1, 1)
    for table in ("table1", "table2"):
        assert f"logged/{table} failed with ZeroDivisionError: on purpose (" in err


@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        ("die", ["a process ended abruptly while computing", "logged/mishap", "fewer --jobs"]),
        ("missing file", ["FileNotFoundError", "no such file", "__init__.py, line"]),
    ],
)
def test_a_fatal_error_in_a_process_is_named(cli, monkeypatch, mishap, words):
    monkeypatch.setenv("MISHAP", mishap)
    status, _, err = cli("claims", *PAPER, "logged/mishap", "logged/twice", "--jobs", "2")
    assert (status, len(err.splitlines())) == (1, 1)
    assert all(word in err for word in words), err


@posix_only
@pytest.mark.parametrize("stop", ["Ctrl-C", "kill"])
def test_no_process_outlives_the_command_and_it_resumes(cli, private_cache, stop):
    command = ("claims", *PAPER, "logged/mishap", "logged/twice", "--jobs", "2")
    process = start("-c", PROGRAM, *command, cwd=Path.cwd(), MISHAP="hang")
    try:
        wait_until(lambda: "hanging" in computed() and any(private_cache.glob("results-*/[!.]*")))
        if stop == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
        _, err = process.communicate(timeout=60)
    finally:
        process.kill()
    if stop == "Ctrl-C":
        assert process.returncode == 130
        assert err == "sir-repro: interrupted; run the same command again to resume\n"
    wait_until(lambda: not any(is_alive(x) for found in computed().values() for x in found))
    assert not list(private_cache.glob("unfinished-*/*"))
    Path("log").unlink()
    assert cli(*command).status == 0
    assert list(computed()) == ["mishap"]


@posix_only
def test_work_that_proves_slow_moves_to_a_pool_and_a_script_is_not_run_again():
    Path("script.py").write_text(
        "from reproductions.audit.cli import main\n"
        "from reproductions.audit.cli.tasks import resources\n"
        "resources.core_count = lambda: 2\n"
        "print('the script runs')\n"
        "raise SystemExit(main())\n"
    )
    process = start("script.py", "claims", *PAPER, cwd=Path.cwd(), MISHAP="slow")
    assert finish(process).count("the script runs") == 1
    assert [name for name, found in computed().items() if process.pid in found] == ["mishap"]


@pytest.mark.parametrize("jobs", ["0", "-1", "1.5", "many", "", "100000"])
def test_jobs_must_be_a_count(cli, jobs):
    status, _, err = cli("figures", f"--jobs={jobs}")
    assert (status, "--jobs: needs a whole number from 1" in err) == (2, True)
