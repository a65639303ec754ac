"""Compile each piece of machine code once for each processor, and load it from disk ever after."""

import sys
import threading
from collections.abc import Callable, Sequence

from sircore.core import housekeeping, progress
from sircore.core.errors import ComputationError
from sircore.core.fingerprints import code_fingerprint, digest, processor
from sircore.core.storage import cache_folder, locked, read_entry, write_entry
from sircore.jit.lowering import lower, symbol
from sircore.jit.machine_code import Kernel, object_code
from sircore.jit.program import Invoke, Statement, Subroutine, flattened

_kernels: dict[str, Kernel] = {}
_lock = threading.RLock()


def load_kernel(statements: Sequence[Statement], width: int) -> Kernel:
    """The kernel that runs these statements on a block of `width` lanes."""
    return _load(Subroutine(statements), width, is_invoked=False)


def _load(kernel: Subroutine, width: int, *, is_invoked: bool) -> Kernel:
    name, statements = symbol(kernel, width), kernel.statements
    with _lock:
        if name not in _kernels:
            invoked = (x.subroutine for x in flattened(statements) if isinstance(x, Invoke))
            linked = {symbol(each, width): _load(each, width, is_invoked=True) for each in invoked}
            # Unrolling and reordering would only make a large model's code outgrow the caches.
            optimise = not (is_invoked or linked)
            code = cached_code(
                name,
                build=lambda: object_code(lower(statements, width), optimise=optimise),
                modules=[object_code.__module__, lower.__module__],
            )
            _kernels[name] = Kernel(code, linked)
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
