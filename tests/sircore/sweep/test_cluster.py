"""A real scheduler and two worker processes on loopback, each with a cache of its own."""

import contextlib
import functools
import json
import os
import shutil
import socket
import warnings
from pathlib import Path

import pytest
import xarray as xr

from reproductions.audit.cli import main
from sircore import ComputationError, InputError, execution
from sircore.core.fingerprints import processor
from sircore.core.storage import cache_folder
from tests.support.committed import ROOT
from tests.support.long_sweep import chaotic_sweep
from tests.support.processes import start, wait_until

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
WORKER = "distributed.cli.dask_worker"
# Dask's command line, in a Python that cannot import sircore.
WITHOUT_SIRCORE = (
    "import runpy, sys; sys.modules['sircore'] = None; runpy.run_module({!r}, {{}}, '__main__')"
)


@contextlib.contextmanager
def running_cluster(folder, *workers):
    """The scheduler has no sircore. Each worker is (Python's first arguments, environment)."""
    file = folder / "scheduler.json"
    scheduler = ("-c", WITHOUT_SIRCORE.format("distributed.cli.dask_scheduler"))
    processes = [start(*scheduler, "--port", 0, "--scheduler-file", file, *LOOPBACK)]
    try:
        wait_until(lambda: file.exists() and file.read_bytes().rstrip().endswith(b"}"))
        address = json.loads(file.read_bytes())["address"]
        for program, environment in workers:
            options = (address, "--no-nanny", "--nthreads", 1, *LOOPBACK)
            processes.append(start(*program, *options, **environment))
        with distributed.Client(address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == len(workers))
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.communicate()


def code_used(cache):
    """Compiled or loaded since the cache was filled."""
    return {file for file in cache.glob("kernels/*/*") if file.stat().st_mtime}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    caches = [folder / "first", folder / "second"]
    chaotic_sweep(cells=2, duration=400, settle=True)
    code = Path("kernels", processor())
    for cache in caches:  # so that they need not compile the shared loops again
        (cache / code).mkdir(parents=True)
        for file in (cache_folder() / code).iterdir():
            with contextlib.suppress(OSError):  # another process is at it, or an old release was
                os.utime(shutil.copy(file, cache / code), (0, 0))
    workers = [(("-m", WORKER), {"SIRCORE_CACHE": cache}) for cache in caches]
    with running_cluster(folder, *workers) as (address, processes):
        yield address, processes, caches


def test_cells_that_end_early_have_the_same_bits_on_workers(cluster):
    remote = chaotic_sweep(duration=400, settle=True, scheduler=cluster[0], tile=24)
    assert remote["settled"].any()
    xr.testing.assert_identical(remote, chaotic_sweep(duration=400, settle=True))


def test_a_worker_killed_mid_run_changes_no_bit(cluster):
    address, workers, caches = cluster
    chaotic_sweep(scheduler=address, tile=8)
    assert all(map(code_used, caches))

    def kill_one(name, done, total):
        if done > total / 4:
            workers[0].kill()

    remote = chaotic_sweep(512, 500, scheduler=address, tile=16, progress=kill_one)
    assert workers[0].wait(timeout=30) != 0
    xr.testing.assert_identical(remote, chaotic_sweep(512, 500))


def test_the_command_line_sends_its_sweeps_to_the_workers(cluster, tmp_path, monkeypatch, capsys):
    address, _, caches = cluster
    kernels, claim = code_used(caches[1]), "gabrick2024/basin-fraction-0.07"
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    two = [claim, "gabrick2024/basin-fraction-0.18"]  # so that both go to the command's own pool
    assert main(["claims", *two, "--json", "--jobs", "2", "--scheduler", address]) == 0
    assert json.loads(capsys.readouterr().out)[0]["verdict"] == "reproduced"
    assert code_used(caches[1]) > kernels


def test_a_worker_with_another_version_is_named(cluster, monkeypatch):
    monkeypatch.setattr("sircore.sweep.cluster.engine_fingerprint", lambda: "another")
    with pytest.raises(ComputationError, match="a worker has another version of sircore"):
        chaotic_sweep(scheduler=cluster[0])


def test_a_worker_without_sircore_is_named_and_survives(tmp_path):
    bare = ("-c", WITHOUT_SIRCORE.format(WORKER)), {}
    with running_cluster(tmp_path, bare) as (address, [worker]):
        with pytest.raises(ComputationError, match="a worker cannot import sircore"):
            chaotic_sweep(scheduler=address)
        assert worker.poll() is None


def test_a_late_worker_on_another_python_is_named_and_survives(tmp_path, monkeypatch):
    # Real bytecode of another Python would crash it, so this one refuses to rebuild any function.
    setup = (
        "import cloudpickle, runpy, sircore.sweep.cluster as c; c._python = lambda: '3.0'; "
        "cloudpickle.cloudpickle._make_function = None; "
        f"runpy.run_module({WORKER!r}, {{}}, '__main__')"
    )
    monkeypatch.setattr("sircore.sweep.cluster.PATIENCE_SECONDS", 0.2)
    with running_cluster(tmp_path) as (address, _), contextlib.ExitStack() as stack:

        @functools.cache
        def worker():
            process = start("-c", setup, address, "--no-nanny", "--nthreads", 1, *LOOPBACK)
            stack.callback(process.communicate)
            stack.callback(process.kill)
            return process

        stack.enter_context(warnings.catch_warnings(action="always"))
        warnings.showwarning = lambda *_: worker()  # it joins once the sweep waits for one
        with pytest.raises(ComputationError, match=r"a worker runs Python 3\.0 and the client 3"):
            chaotic_sweep(scheduler=address)
        assert worker().poll() is None


def test_the_manual_keeps_dasks_web_pages_on_loopback():
    lines = (ROOT / "docs" / "clusters.md").read_text("utf-8").splitlines()
    commands = [line for line in lines if line.startswith("dask ")]
    assert len(commands) == 2
    assert all("--dashboard-address 127.0.0.1:" in command for command in commands)


@pytest.mark.filterwarnings("error:the scheduler has no worker")
def test_a_wait_for_workers_is_announced(tmp_path, monkeypatch):
    monkeypatch.setattr("sircore.sweep.cluster.PATIENCE_SECONDS", 0.2)
    with running_cluster(tmp_path) as (address, _), pytest.raises(UserWarning, match="no worker"):
        chaotic_sweep(scheduler=address)


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr("sircore.sweep.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with (
            pytest.raises(InputError, match="cannot reach the sched"),
            execution(scheduler=address),
        ):
            pass
