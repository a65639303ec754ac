"""Store a result under a key for everything that it depends on, or not at all.

The key covers the libraries, the engine, the audit's own code, the objects that make the result as
they are in memory (`objects`), and their source and data files as they are on disk (`sources`).
Other files that the computation reads (`reads`) are listed in the entry and checked on recall.
"""

import contextlib
import copy
import json
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple, TypeVar

from reproductions.audit.cache import exchange, reads
from reproductions.audit.cache.objects import NoKeyError
from reproductions.audit.cache.sources import AUDIT, LIBRARIES
from reproductions.audit.cache.survey import Survey, changing_anything, content_of, current_survey
from sircore.core import housekeeping
from sircore.core.fingerprints import arithmetic, digest, engine_fingerprint, loaded_version
from sircore.core.storage import cache_folder, read_entry, write_entry
from sircore.sweep.execution import one_result

FORMAT_VERSION = 2
_RESULTS = f"results-v{FORMAT_VERSION}"

Result = TypeVar("Result")
_may_compute: ContextVar[bool] = ContextVar("may_compute", default=True)


class _Key(NamedTuple):
    path: Path
    files: set[Path]

    @property
    def place(self) -> str:
        """A digest of this checkout: in another, the same code would read other files."""
        return digest(str(Path.cwd()), *sorted(map(str, self.files)))


def recall(ingredients: Sequence[object]) -> bytes | None:
    key = _key(ingredients)
    return _load(key) if key else None


def remember(ingredients: Sequence[object], compute: Callable[[], bytes]) -> bytes:
    """Recall a result or compute and store it. `ingredients` are all that it is made from."""
    key = _key(ingredients)
    with one_result():
        return _once(key, compute)


def share(ingredients: Sequence[object], compute: Callable[[], Result]) -> Result:
    """Compute any object once for all the processes of a command. It is not kept beyond that.

    One that has no key, or that does not survive pickling, is computed in each process.
    """
    if not (meeting := exchange.current.get()):
        return compute()
    # An object that its own class refers to has another key than an equal one. Its copy does not.
    with contextlib.suppress(Exception):
        ingredients = copy.deepcopy(ingredients)
    with warnings.catch_warnings(action="ignore"):  # the result that needs it gives any warning
        key = _key(ingredients)
    computed: list[Result] = []

    def pickled() -> bytes:
        computed.append(compute())
        try:
            return pickle.dumps(computed[0])
        except Exception:
            return b""

    content = _once(key and key._replace(path=meeting.folder / key.path.name), pickled)
    if not computed:
        with contextlib.suppress(Exception):
            return pickle.loads(content)
    return computed[0] if computed else compute()


class NotCached(BaseException):
    """A result would have to be computed. It is no failure, so `except Exception` lets it by."""


@contextlib.contextmanager
def only_recalling() -> Iterator[None]:
    """Within the block, `remember` raises `NotCached` in place of computing."""
    token = _may_compute.set(False)
    try:
        yield
    finally:
        _may_compute.reset(token)


def _once(key: _Key | None, compute: Callable[[], bytes]) -> bytes:
    with exchange.reserved(key.path.name) if key else contextlib.nullcontext():
        if key and (content := _load(key)) is not None:
            return content
        if not _may_compute.get():
            raise NotCached
        with reads.watching(key.files if key else ()) as files_read, changing_anything():
            content = compute()
        if key and Survey().unchanged(key.files | files_read):
            _save(key, files_read - key.files, content)
    return content


def _key(ingredients: Sequence[object]) -> _Key | None:
    survey = current_survey()
    try:
        inventory = survey.inventory(ingredients)
    except NoKeyError as error:
        warnings.warn(f"a result is not cached, since it depends on {error}", stacklevel=1)
        return None
    files = inventory.files
    if not survey.unchanged(files):
        return None
    machinery = AUDIT.fingerprint, engine_fingerprint(), arithmetic(), sys.version
    name = digest(inventory.name, *machinery, *map(loaded_version, LIBRARIES))
    return _Key(cache_folder() / _RESULTS / name, files)


def _save(key: _Key, other_files: set[Path], content: bytes) -> None:
    header = {"place": key.place, "files": {str(file): content_of(file) for file in other_files}}
    write_entry(key.path, json.dumps(header).encode() + b"\n" + content)
    if key.path.parent.name == _RESULTS:
        housekeeping.account_for(key.path)


def _load(key: _Key) -> bytes | None:
    entry = read_entry(key.path)
    if entry is None:
        return None
    first_line, _, content = entry.partition(b"\n")
    header = json.loads(first_line)
    if header["files"] and header["place"] != key.place:
        return None
    if any(content_of(Path(file)) != then for file, then in header["files"].items()):
        return None
    housekeeping.mark_used(key.path)
    return content
