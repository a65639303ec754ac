"""Threads, tiles, the cache and resumption change no bit."""

import _thread
import errno
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from sircore import ComputationError, execution, lyapunov, orbit
from sircore.core.storage import write_entry
from sircore.integrate.stepper import Stepper
from tests.support.long_sweep import chaotic_sweep
from tests.support.processes import start_script, wait_until
from tests.support.systems import sir


@pytest.fixture(scope="module")
def reference():
    scan = chaotic_sweep(threads=1, tile=1000)
    assert scan["exponents"].max() > 0.1
    return scan


@pytest.fixture
def cache(reference, tmp_path, monkeypatch):
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    return tmp_path


@pytest.fixture
def computed(monkeypatch):
    """The number of cells in each tile that reaches a kernel."""
    sizes, record = [], Stepper.record

    def counted(self, cells, *arguments, **options):
        if options.get("check_stability", True):  # not a replay that checks the step
            sizes.append(len(cells.starts))
        return record(self, cells, *arguments, **options)

    monkeypatch.setattr(Stepper, "record", counted)
    return sizes


@pytest.mark.parametrize(("threads", "tile"), [(1, 1), (2, 7), (3, 64), (None, None)])
def test_threads_and_tiles(reference, threads, tile):
    xr.testing.assert_identical(chaotic_sweep(threads=threads, tile=tile), reference)


def test_two_threads_sweep_at_once(reference):
    with ThreadPoolExecutor(2) as pool:
        for scan in pool.map(lambda tile: chaotic_sweep(tile=tile), (16, 24)):
            xr.testing.assert_identical(scan, reference)


def test_progress_counts_every_cell():
    calls = []
    chaotic_sweep(tile=50, progress=lambda *call: calls.append(call))
    assert calls == [("lyapunov", done, 200) for done in (50, 100, 150, 200)]


def test_the_cache_is_used_only_for_the_same_work(cache, computed, reference):
    for _ in range(2):
        xr.testing.assert_identical(chaotic_sweep(cache=True), reference)
    assert sum(computed) == 200

    base = {"system": sir, "start": (0.06, 1e-3), "duration": 100}
    base["params"] = {"beta1": reference["beta1"].values}
    for change in (
        {"start": (0.06, 2e-3)},
        {"transient": 1},
        {"system": sir.with_step(5e-4), "duration": 50},
        {"params": base["params"] | {"mu": 0.021}},
    ):
        with execution(cache=True):
            assert (lyapunov(**base | change)["exponents"] != reference["exponents"]).all()


@pytest.mark.parametrize(("every", "stored"), [(0.001, False), (1, True)])
def test_an_orbit_is_stored_only_if_that_is_cheaper_than_computing_it(cache, every, stored):
    params = {"beta1": np.linspace(0.2, 0.4, 100)}
    with execution(cache=True):
        orbit(sir, (0.06, 1e-3), duration=100, every=every, params=params)
    assert any(cache.rglob("*.tile")) == stored


@pytest.mark.parametrize(
    ("every", "always", "stored"), [(1, 2e10, False), (10, 2e10, True), (1, 1e7, True)]
)
def test_many_numbers_are_stored_to_resume_only_in_a_very_long_sweep(
    cache, monkeypatch, every, always, stored
):
    monkeypatch.setattr("sircore.sweep.run._WORTH_RESUMING", 1e7)
    monkeypatch.setattr("sircore.sweep.run._ALWAYS_STORED", always)
    seen, params = [], {"beta1": np.linspace(0.2, 0.4, 100)}
    with execution(progress=lambda *_: seen.extend(cache.rglob("*.tile"))):
        orbit(sir, (0.06, 1e-3), duration=100, every=every, params=params)
    assert bool(seen) == stored


def test_new_engine_code_does_not_read_old_tiles(cache, computed, monkeypatch):
    chaotic_sweep(cache=True)
    monkeypatch.setattr("sircore.sweep.run.engine_fingerprint", lambda: "edited")
    chaotic_sweep(cache=True)
    assert sum(computed) == 400


def test_damaged_tiles_are_recomputed(cache, computed, reference):
    chaotic_sweep(cache=True, tile=40)
    cut, flipped, pickled, *_ = sorted(cache.rglob("*.tile"))
    cut.write_bytes(cut.read_bytes()[:100])
    content = bytearray(flipped.read_bytes())
    content[300] ^= 1
    flipped.write_bytes(content)
    write_entry(pickled, pickle.dumps({"status": np.zeros(40), "exponents": np.zeros((40, 1))}))
    computed.clear()
    xr.testing.assert_identical(chaotic_sweep(cache=True, tile=40), reference)
    assert computed == [40, 40, 40]


def test_a_full_disk_loses_no_finished_tile(cache, computed, reference):
    write = Path.write_bytes

    def filling(path, content):
        if len(list(cache.rglob("*.tile"))) == 2:
            write(path, content[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "write_bytes", filling)
        with pytest.raises(ComputationError, match="No space left on device"):
            chaotic_sweep(cache=True, tile=40, threads=1)
    assert len([file for file in cache.rglob("*") if file.is_file()]) == 2
    wait_until(no_sweep_is_running)
    computed.clear()
    xr.testing.assert_identical(chaotic_sweep(cache=True, tile=40), reference)
    assert sum(computed) == 120


def no_sweep_is_running():
    return not any(thread.name.startswith("sircore") for thread in threading.enumerate())


def stopped_beyond(share, *, kill):
    """Run the long sweep in a process, and stop that. Returns the cells that are done by then."""
    process = start_script(f"""
        import signal, sys
        from tests.support.long_sweep import chaotic_sweep
        signal.signal(signal.SIGINT, signal.default_int_handler)

        def pause(name, done, total):
            if done > {share} * total:
                print(done, flush=True)
                sys.stdin.readline()
                signal.raise_signal(signal.SIGINT)

        chaotic_sweep(1024, 1000, progress=pause)
    """)
    stored = int(process.stdout.readline())
    if kill:
        process.kill()
    process.communicate(timeout=60)  # closes its input
    assert process.returncode != 0
    return stored


def test_a_long_sweep_resumes_without_being_asked(computed, private_cache):
    def tiles():
        return {file: file.stat().st_mtime_ns for file in private_cache.rglob("*.tile")}

    stopped_beyond(0.25, kill=False)
    after_ctrl_c = tiles()
    stored = stopped_beyond(0.5, kill=True)
    assert after_ctrl_c and after_ctrl_c.items() < tiles().items()
    resumed = chaotic_sweep(1024, 1000)
    assert sum(computed) == 1024 - stored
    assert not tiles()
    xr.testing.assert_identical(resumed, chaotic_sweep(1024, 1000))


def test_cells_that_end_early_have_the_same_bits_after_an_interruption(cache):
    def interrupt(name, done, total):
        if done > total / 4:
            raise KeyboardInterrupt

    how = {"duration": 400, "settle": True, "tile": 24, "cache": True}
    with pytest.raises(KeyboardInterrupt):
        chaotic_sweep(**how, progress=interrupt)
    assert list(cache.rglob("*.tile"))
    resumed = chaotic_sweep(**how)
    assert resumed["settled"].any()
    xr.testing.assert_identical(resumed, chaotic_sweep(duration=400, settle=True))


def test_ctrl_c_stops_a_tile_that_would_run_for_days(reference):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        chaotic_sweep(2, 1e10)
    signal.signal(signal.SIGINT, previous)
    wait_until(no_sweep_is_running, timeout=30)
