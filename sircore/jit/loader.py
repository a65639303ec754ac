"""Compile each piece of machine code once for each processor, and load it from disk ever after."""

import sys
import threading
from collections.abc import Callable, Sequence

from sircore.core import housekeeping, progress
from sircore.core.errors import ComputationError
from sircore.core.fingerprints import code_fingerprint, digest, processor
from sircore.core.storage import cache_folder, locked, read_entry, write_entry
from sircore.jit.lowering import lower
from sircore.jit.machine_code import Kernel, object_code
from sircore.jit.program import Statement

_kernels: dict[str, Kernel] = {}
_lock = threading.Lock()


def load_kernel(statements: Sequence[Statement], width: int) -> Kernel:
    """The kernel that runs these statements on a block of `width` lanes."""
    name = digest(repr(statements), str(width))
    with _lock:
        if name not in _kernels:
            code = cached_code(
                name,
                build=lambda: object_code(lower(statements, width)),
                modules=[object_code.__module__, lower.__module__],
            )
            _kernels[name] = Kernel(code)
        return _kernels[name]


def cached_code(name: str, *, build: Callable[[], bytes], modules: Sequence[str]) -> bytes:
    """The machine code from `build`, which the name and the code of `modules` must determine.

    Of several processes that miss it at once, one builds it and the others wait.
    """
    if (fingerprint := code_fingerprint(*modules)) is None:
        return build()
    key = digest(name, fingerprint, sys.version)
    path = cache_folder() / "kernels" / processor() / key
    if (code := read_entry(path)) is not None:
        housekeeping.mark_used(path)
        return code
    try:
        with progress.compiling(), locked(path):
            if (code := read_entry(path)) is None:
                write_entry(path, code := build())
    except OSError as error:
        raise ComputationError(
            f"cannot write kernels to {cache_folder()}: {error.strerror}; "
            "set SIRCORE_CACHE to another folder"
        ) from None
    housekeeping.account_for(path)
    return code
