"""Which of the user's files this process has read, and how each stood at the first reading.

Python reports every file that it opens to an audit hook. Compiled libraries that open files
themselves are not seen, which is why `sources` takes in every data file in a paper's folder.
"""

import collections
import contextlib
import importlib.util
import os
import sys
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from reproductions.audit.cache.sources import AUDIT, LIBRARY_FOLDERS
from sircore.core.fingerprints import ENGINE
from sircore.core.storage import cache_folder

_SYSTEM = ("/proc", "/sys", "/dev", "/etc")
_IGNORED = tuple(
    f"{folder}{os.sep}" for folder in (*LIBRARY_FOLDERS, ENGINE.folder, AUDIT.folder, *_SYSTEM)
)

_Stamp = tuple[int, int] | None

_first_seen: dict[Path, _Stamp] = {}
_watchers: list[dict[Path, bool]] = []  # each: {file: whether it was first opened to be read}
_read_by_code: dict[Path, set[Path]] = collections.defaultdict(set)


def was_edited(file: Path) -> bool:
    now = _stamp(file)
    return _first_seen.setdefault(file, now) != now


@contextlib.contextmanager
def watching(code: Collection[Path]) -> Iterator[set[Path]]:
    """Yield a set that is filled, as the block ends, with the files that it read but did not make.

    It also holds those that any of the same `code` read earlier, and may have kept in memory.
    """
    opened: dict[Path, bool] = {}
    files: set[Path] = set()
    _watchers.append(opened)
    try:
        yield files
    finally:
        _watchers[:] = [other for other in _watchers if other is not opened]
        cache = cache_folder()
        read = {file for file, first in opened.items() if first and cache not in file.parents}
        for source in code:
            _read_by_code[source] |= read
            files |= _read_by_code[source]


def _stamp(file: Path) -> _Stamp:
    try:
        status = file.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or isinstance(arguments[0], int):
        return
    # An error here would fail the caller's own `open`.
    with contextlib.suppress(OSError, TypeError, ValueError):
        name, _, flags = arguments
        name = os.path.abspath(os.fsdecode(name))  # noqa: PTH100 (Path would keep "..")
        if name.startswith(_IGNORED):
            return
        file = Path(importlib.util.source_from_cache(name) if name.endswith(".pyc") else name)
        reading = not flags & (os.O_WRONLY | os.O_CREAT)
        if reading and not file.is_dir():
            _first_seen.setdefault(file, _stamp(file))
        for opened in _watchers:
            opened.setdefault(file, reading and file in _first_seen)


sys.addaudithook(_on_event)
