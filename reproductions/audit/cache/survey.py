"""Look at what results are made from, in memory and on disk, once for many keys if that is safe."""

import contextlib
import functools
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from reproductions.audit.cache import reads
from reproductions.audit.cache.objects import Describer
from reproductions.audit.cache.sources import AUDIT, Sources
from sircore.core.fingerprints import ENGINE, digest


class Inventory(NamedTuple):
    """A digest of some objects and of the files and other libraries behind them; those files."""

    name: str
    files: set[Path]


class Survey:
    """Takes inventories. It looks at each object and file once, so it misses any later change."""

    def __init__(self) -> None:
        self._sources = Sources()
        self._describer = Describer(self._sources)
        self._content = functools.cache(content_of)
        self._is_unedited = functools.cache(_is_unedited)
        self._machinery_is_current = functools.cache(_machinery_is_current)

    def inventory(self, ingredients: Sequence[object]) -> Inventory:
        """It takes in the loaded modules that the ingredients' code imports only as it runs."""
        late: set[str] = set()
        while True:
            loaded = [sys.modules.get(name) for name in sorted(late)]
            in_memory, modules = self._describer.describe([*ingredients, loaded])
            sources = self._sources.behind(modules)
            if sources.imported_late <= late:
                break
            late |= sources.imported_late
        on_disk = [f"{name} {self._content(file)}" for name, file in sorted(sources.files.items())]
        name = digest(in_memory, *on_disk, *sorted(sources.other_libraries))
        return Inventory(name, set(sources.files.values()))

    def unchanged(self, files: Iterable[Path]) -> bool:
        """Whether no code or file was edited once read, which would leave its version in doubt."""
        edited = [file for file in files if not self._is_unedited(file)]
        return not edited and self._machinery_is_current()


_shared: ContextVar[Survey | None] = ContextVar("shared_survey", default=None)


def current_survey() -> Survey:
    return _shared.get() or Survey()


@contextlib.contextmanager
def one_survey() -> Iterator[None]:
    """Let the keys in a block share a survey. Nothing but computing a result may change things."""
    token = _shared.set(Survey())
    try:
        yield
    finally:
        _shared.reset(token)


@contextlib.contextmanager
def changing_anything() -> Iterator[None]:
    """Within the block each key has a survey of its own, and after it a shared one starts anew."""
    was_shared = _shared.get() is not None
    _shared.set(None)
    try:
        yield
    finally:
        _shared.set(Survey() if was_shared else None)


def content_of(file: Path) -> str:
    try:
        return digest(file.read_bytes()) if file.is_file() else "missing"
    except OSError:
        return "unreadable"


def _is_unedited(file: Path) -> bool:
    if edited := reads.was_edited(file):
        warnings.warn(
            f"{file} changed after it was read, so what depends on it may be out of date and is "
            "not cached; start again to use the new version",
            stacklevel=1,
        )
    return not edited


def _machinery_is_current() -> bool:
    return ENGINE.is_current() and AUDIT.is_current()
