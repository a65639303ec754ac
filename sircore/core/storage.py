"""Where cached things live, and how they are written safely."""

import contextlib
import hashlib
import os
import sys
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

_CHECKSUM_BYTES = hashlib.sha256().digest_size
# In seconds: longer than any compilation, so a holder that takes longer has been suspended.
_LONGEST_WAIT = 60
_POLL_EVERY = 0.02


def cache_folder() -> Path:
    """The folder that SIRCORE_CACHE names, or `sircore` in the user's cache folder."""
    if named := os.environ.get("SIRCORE_CACHE"):
        return Path(named).expanduser().absolute()
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "sircore"
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(base or Path.home() / ".cache") / "sircore"


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that readers see the old content or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def write_entry(path: Path, content: bytes) -> None:
    """Store a cache entry behind its checksum."""
    write_atomically(path, hashlib.sha256(content).digest() + content)


def read_entry(path: Path) -> bytes | None:
    """A cache entry's content, or None if it is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else None


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Let one process at a time make a cache entry. Until it is written, the entry is empty.

    This only saves work, so Windows and file systems without locks go ahead without one.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        yield
        return
    import fcntl

    with contextlib.ExitStack() as stack:
        deadline = time.monotonic() + _LONGEST_WAIT
        with contextlib.suppress(OSError):
            file = stack.enter_context(path.open("ab"))
            while time.monotonic() < deadline:
                with contextlib.suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(_POLL_EVERY)
        yield
