"""Where cached things live, and how they are written safely."""

import contextlib
import hashlib
import math
import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path

_CHECKSUM_BYTES = hashlib.sha256().digest_size
# In seconds: longer than any compilation, so a holder that takes longer has been suspended.
_LONGEST_WAIT = 60
_POLL_EVERY = 0.02
# In seconds: longer than a reader or a virus scanner keeps a file open, but not a viewer.
_LONGEST_RETRY = 2


def cache_folder() -> Path:
    """The folder that SIRCORE_CACHE names, or `sircore` in the user's cache folder."""
    if named := os.environ.get("SIRCORE_CACHE"):
        return Path(named).expanduser().absolute()
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "sircore"
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(base or Path.home() / ".cache") / "sircore"


def move(source: Path, target: Path) -> None:
    """`Path.replace`, retried, since Windows refuses it while a process has either file open."""
    deadline = time.monotonic() + _LONGEST_RETRY
    while time.monotonic() < deadline:
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(_POLL_EVERY)
    try:
        source.replace(target)
    except PermissionError as error:
        cause = f"{error.strerror} (is it open in another program?)"
        raise PermissionError(error.errno, cause, str(target)) from None


def write_atomically(files: Mapping[Path, bytes]) -> None:
    """Write all of these files or none. A reader sees a file's old content or its new, not a part.

    Whatever needs room on the disk comes first. If a file then cannot be moved into place, those
    before it are put back.
    """
    new, old = ({path: _partial(path) for path in files} for _ in range(2))
    begun: list[Path] = []
    try:
        for count, (path, content) in enumerate(files.items(), start=1):
            path.parent.mkdir(parents=True, exist_ok=True)
            new[path].write_bytes(content)
            if count < len(files) and path.is_file():  # the last is never put back
                shutil.copy2(path, old[path])
        for path in files:
            begun.append(path)
            move(new[path], path)
    except BaseException as error:
        replaced = [one for one in begun if not new[one].exists()]
        for one in replaced if len(replaced) < len(files) else ():
            with contextlib.suppress(OSError):  # the first error is the one to report
                move(old[one], one) if old[one].exists() else one.unlink()
        if isinstance(error, OSError):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        for partial in (*new.values(), *old.values()):
            with contextlib.suppress(OSError):
                partial.unlink()


def _partial(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")


def write_entry(path: Path, content: bytes) -> None:
    """Store a cache entry behind its checksum."""
    write_atomically({path: hashlib.sha256(content).digest() + content})


def read_entry(path: Path) -> bytes | None:
    """A cache entry's content, or None if it is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else None


@contextlib.contextmanager
def locked(path: Path, *, patient: bool = False) -> Iterator[None]:
    """Let one process at a time make a cache entry. Until it is written, the entry is empty.

    This only saves work, so Windows and file systems without locks go ahead without one. So does
    a process that has waited for longer than compiling takes, unless it is `patient`.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        yield
        return
    import fcntl

    with contextlib.ExitStack() as stack:
        deadline = time.monotonic() + (math.inf if patient else _LONGEST_WAIT)
        with contextlib.suppress(OSError):
            file = stack.enter_context(path.open("ab"))
            while time.monotonic() < deadline:
                with contextlib.suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(_POLL_EVERY)
        yield
