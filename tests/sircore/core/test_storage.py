"""Files are replaced together or not at all, also where Windows would refuse for a moment."""

import errno
import itertools
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sircore.core.storage import write_atomically
from sircore.sweep.tile_store import TileStore
from tests.support.seeded import seeded

FULL = OSError(errno.ENOSPC, "No space left on device")
IN_USE = PermissionError(errno.EACCES, "Access is denied")


def fail(patch, method, error, *, calls):
    """Make those calls of a method of Path fail, counted from 0."""
    original, count = getattr(Path, method), itertools.count()

    def failing(*arguments):
        if next(count) in calls:
            raise error
        return original(*arguments)

    patch.setattr(Path, method, failing)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).iterdir()}


@seeded(examples=60)
@given(
    existing=st.lists(st.booleans(), min_size=1, max_size=4),
    method=st.sampled_from(["write_bytes", "replace"]),
    error=st.sampled_from([FULL, KeyboardInterrupt()]),
    data=st.data(),
)
def test_a_failure_at_any_point_leaves_the_folder_as_it_was(existing, method, error, data):
    failing = data.draw(st.integers(0, len(existing) - 1))
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        files = {Path(folder, str(k)): b"new %d" % k for k in range(len(existing))}
        for path in itertools.compress(files, existing):
            path.write_bytes(b"old " + path.name.encode())
        before = contents(folder)
        fail(patch, method, error, calls=[failing])
        with pytest.raises(type(error)) as raised:
            write_atomically(files)
        assert contents(folder) == before
        assert error is not FULL or raised.value.filename == str(list(files)[failing])
        write_atomically(files)
        assert contents(folder) == files


def test_a_file_that_is_open_for_a_moment_is_replaced(tmp_path, monkeypatch):
    fail(monkeypatch, "replace", IN_USE, calls=range(3))
    write_atomically({tmp_path / "a": b"new"})
    assert contents(tmp_path) == {tmp_path / "a": b"new"}


def test_a_file_that_stays_open_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("sircore.core.storage._LONGEST_RETRY", 0.05)
    fail(monkeypatch, "replace", IN_USE, calls=range(1000))
    with pytest.raises(PermissionError, match=r"open in another program.*fig01"):
        write_atomically({tmp_path / "fig01": b"new"})
    assert not contents(tmp_path)


def test_a_tile_that_is_open_for_a_moment_is_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    store = TileStore("0" * 32)
    store.save(0, {"status": np.zeros(1)})
    fail(monkeypatch, "replace", IN_USE, calls=range(3))
    store.keep()
    assert [path.parts[-3] for path in tmp_path.rglob("*.tile")] == ["tiles-v1"]
