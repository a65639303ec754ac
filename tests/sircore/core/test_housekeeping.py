"""The cache keeps within its limit, and loses nothing that is needed to resume."""

import os
import time

import pytest

from sircore import InputError
from sircore.core import housekeeping
from sircore.core.fingerprints import digest
from sircore.sweep.execution import one_result
from tests.support.long_sweep import chaotic_sweep


@pytest.fixture
def cache(tmp_path, monkeypatch):
    chaotic_sweep(cells=2, duration=1)  # so that its kernels go elsewhere
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    monkeypatch.setenv("SIRCORE_CACHE_LIMIT", "1")
    return tmp_path


def plant(folder, name, kilobytes, days_old=0):
    entry = folder / digest(name)
    entry.mkdir(parents=True)
    (entry / "0.tile").write_bytes(bytes(1000 * kilobytes))
    os.utime(entry, 2 * (time.time() - 86_400 * days_old,))
    return entry


def total():
    return sum(entry.size for entry in housekeeping.entries())


def test_growth_is_bounded_and_the_latest_sweep_is_kept(cache):
    for cells in range(200, 230):
        chaotic_sweep(cells, cache=True, tile=32)
        assert 0 < total() <= 1e6
    kinds = [entry.kind for entry in housekeeping.entries()]
    assert 1 < kinds.count(housekeeping.Kind.KEPT_SWEEPS) < 30  # the step check may add kernels
    tiles = {tile: tile.stat().st_mtime_ns for tile in cache.rglob("*.tile")}
    chaotic_sweep(229, cache=True, tile=32)
    assert {tile: tile.stat().st_mtime_ns for tile in cache.rglob("*.tile")} == tiles


def test_what_was_used_longest_ago_goes_first(cache):
    used, idle, new = (plant(cache / "tiles-v1", str(age), 300, age) for age in (3, 2, 1))
    housekeeping.mark_used(used)
    housekeeping.trim()
    assert [entry.exists() for entry in (used, idle, new)] == [True, False, True]


def test_unfinished_work_has_room_of_its_own_for_a_month(cache, monkeypatch):
    sweeps = [plant(cache / "unfinished-v1", str(age), 2000, age) for age in (0, 2, 29, 31)]
    housekeeping.trim()
    assert [sweep.exists() for sweep in sweeps] == [True, True, True, False]
    monkeypatch.setattr(housekeeping, "UNFINISHED_LIMIT", 1e6)
    housekeeping.trim()
    assert [sweep.exists() for sweep in sweeps] == [True, False, False, False]


def test_other_files_are_never_touched(cache):
    theirs = [cache / "thesis.tex", cache / "kernels" / "python3" / "kernel.json"]
    for file in theirs:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(bytes(2 * 10**6))
    housekeeping.trim()
    assert housekeeping.entries() == []
    assert all(file.exists() for file in theirs)


def test_a_sweep_that_cannot_fit_is_reported_and_evicts_nothing(cache, monkeypatch):
    small = plant(cache / "tiles-v1", "small", 1, days_old=5)
    monkeypatch.setenv("SIRCORE_CACHE_LIMIT", "0.02")
    with pytest.warns(UserWarning, match="set SIRCORE_CACHE_LIMIT=1 or more"):
        chaotic_sweep(cache=True, tile=32)
    assert [entry.path for entry in housekeeping.entries()] == [small]


def test_the_tiles_of_a_result_stay_until_it_is_finished(cache):
    with pytest.raises(KeyboardInterrupt), one_result():
        chaotic_sweep(cache=True)
        raise KeyboardInterrupt
    assert any(cache.glob("unfinished-*/*/*.tile"))
    with one_result():
        chaotic_sweep(cache=True)
    assert not any(cache.rglob("*.tile"))


@pytest.mark.parametrize("limit", ["2 GB", "0", "-1", "nan"])
def test_a_bad_limit_is_named(cache, monkeypatch, limit):
    monkeypatch.setenv("SIRCORE_CACHE_LIMIT", limit)
    with pytest.raises(InputError, match="SIRCORE_CACHE_LIMIT must be a positive number"):
        chaotic_sweep(cache=True)
