"""What the cache holds, and the limit on its size. Files that are not ours are never touched."""

import contextlib
import enum
import math
import os
import re
import shutil
import threading
import time
import warnings
from pathlib import Path
from typing import NamedTuple

from sircore.core.errors import InputError
from sircore.core.storage import cache_folder

MEGABYTE = 10**6
DEFAULT_LIMIT = 200  # megabytes
# Unfinished work cannot be had again quickly, so it has room of its own.
UNFINISHED_LIMIT = 4000 * MEGABYTE
UNFINISHED_DAYS = 30
_DAY, _BLOCK = 86_400, 4096  # in seconds, and the bytes of a disk block
# The cache is cut back to this share of its limit, and looked at again before the rest is filled.
_AFTER_TRIMMING = 0.75
_ENTRY_NAME = re.compile(r"[0-9a-f]{32}|\.[0-9a-f]{32}\.[0-9a-f]{32}\.partial")


class Kind(enum.Enum):
    """A kind of cache entry. Its value is the glob of those entries below the cache folder."""

    KERNELS = "kernels/*/*"
    RESULTS = "results-v*/*"
    KEPT_SWEEPS = "tiles-v*/*"
    UNFINISHED_SWEEPS = "unfinished-v*/*"


class Entry(NamedTuple):
    kind: Kind
    path: Path
    size: int  # in bytes, with each file rounded up to whole disk blocks
    last_used: float


_added: dict[Path, int] = {}
_lock = threading.Lock()


def limit() -> float:
    """The limit on the cache's size in bytes, from SIRCORE_CACHE_LIMIT."""
    text = os.environ.get("SIRCORE_CACHE_LIMIT", "").strip() or str(DEFAULT_LIMIT)
    with contextlib.suppress(ValueError):
        if float(text) > 0:
            return float(text) * MEGABYTE
    raise InputError(f"SIRCORE_CACHE_LIMIT must be a positive number of megabytes, not {text!r}")


def entries() -> list[Entry]:
    """The cache's entries, the most recently used first."""
    found = []
    for kind in Kind:
        for path in cache_folder().glob(kind.value):
            if _ENTRY_NAME.fullmatch(path.name) and not path.is_symlink():
                with contextlib.suppress(FileNotFoundError):  # another process removed it
                    found.append(Entry(kind, path, _size(path), path.stat().st_mtime))
    return sorted(found, key=lambda entry: -entry.last_used)


def mark_used(path: Path) -> None:
    with contextlib.suppress(OSError):  # it is missing, or the cache is read-only
        os.utime(path)


def account_for(path: Path) -> None:
    """Count a new entry. The cache is trimmed at a process's first entry, and as it grows."""
    try:
        size = _size(path)
    except FileNotFoundError:
        return
    if size > _AFTER_TRIMMING * limit():
        needed = math.ceil(size / _AFTER_TRIMMING / MEGABYTE)
        message = f"a result is too large to keep in the cache; set SIRCORE_CACHE_LIMIT={needed}"
        warnings.warn(f"{message} or more to keep it", stacklevel=1)
    folder = cache_folder()
    with _lock:
        if folder in _added and _added[folder] + size < (1 - _AFTER_TRIMMING) * limit():
            _added[folder] += size
        else:
            trim()
            _added[folder] = 0


def trim() -> None:
    """Remove what was used longest ago, until the rest fits."""
    room, unfinished_room = _AFTER_TRIMMING * limit(), UNFINISHED_LIMIT
    for entry in entries():
        if entry.kind is Kind.UNFINISHED_SWEEPS:
            days = (time.time() - entry.last_used) / _DAY
            unfinished_room -= entry.size
            if days > UNFINISHED_DAYS or (days > 1 and unfinished_room < 0):
                remove(entry.path)
        elif entry.size <= room:
            room -= entry.size
        else:
            remove(entry.path)


def remove(path: Path) -> None:
    """Delete an entry if possible: another process may be at it, or the cache may be read-only."""
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        with contextlib.suppress(OSError):
            path.unlink()


def _size(path: Path) -> int:
    parts = [path, *path.rglob("*")] if path.is_dir() else [path]
    return sum(math.ceil(part.lstat().st_size / _BLOCK) * _BLOCK for part in parts)
