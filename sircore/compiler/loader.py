"""Compile kernel source once for each processor, and load it from disk ever after.

Numba caches only functions in real files, and does not notice edits to what they call. So each
kernel is a file in a folder named by a hash of its text and of the whole compiler.
"""

import functools
import sys
import tempfile
import threading
import types
from pathlib import Path
from typing import Any

import numba

from sircore import housekeeping
from sircore.compiler import lanes  # noqa: F401 (kernels import it: load it with the rest)
from sircore.errors import ComputationError
from sircore.fingerprints import COMPILER, digest, engine_fingerprint, processor
from sircore.storage import cache_folder, read_entry, write_atomically, write_entry

_CALLER = """from {module} import {name}


def kernel({arguments}):
    {name}({arguments})
"""

_callers: dict[Any, Any] = {}
_lock = threading.RLock()


def load_kernel(source: str, signature: Any, by_address: bool = False) -> Any:
    """The function `kernel` of the source: a C callback if `by_address`, else a nogil function."""
    with _lock:
        try:
            return _load(source, signature, by_address)
        except OSError as error:
            raise ComputationError(
                f"cannot write kernels to {cache_folder()}: {error.strerror}; "
                "set SIRCORE_CACHE to another folder"
            ) from None


def call_compiled(function: Any, **arguments: Any) -> None:
    """Call one of the compiler's own Numba functions, always with the same types of argument."""
    if function not in _callers:
        names = {"module": function.__module__, "name": function.__name__}
        source = _CALLER.format(**names, arguments=", ".join(arguments))
        signature = numba.void(*map(numba.typeof, arguments.values()))
        _callers[function] = load_kernel(source, signature)
    _callers[function](*arguments.values())


@functools.cache
def _load(source: str, signature: Any, by_address: bool) -> Any:
    name = digest(source, str(signature), engine_fingerprint(COMPILER), sys.version)
    path = cache_folder() / "kernels" / processor() / name / "kernel.py"
    if not path.is_file() or path.read_bytes() != source.encode():
        write_atomically(path, source.encode())
    housekeeping.mark_used(path.parent)
    module = sys.modules[f"sircore_{name}"] = types.ModuleType(f"sircore_{name}")
    module.__file__ = str(path)
    exec(compile(source, path, "exec"), module.__dict__)
    decorate = numba.cfunc if by_address else functools.partial(numba.njit, nogil=True)
    build = functools.partial(decorate, signature, error_model="numpy")
    # Numba reads its files only from a folder that it can write to.
    if not (_is_writable(path.parent) and COMPILER.is_current()):
        return build(cache=False)(module.kernel)

    # Numba would run damaged machine code, so it sees only files that match their checksum.
    compiled_files = Path(numba.njit(cache=True)(module.kernel).stats.cache_path)
    seal = path.with_name("checksum")
    sealed = read_entry(seal)
    if sealed != _checksum(compiled_files):
        for file in compiled_files.glob("*.nb[ic]"):
            file.unlink(missing_ok=True)
    kernel = build(cache=True)(module.kernel)
    if sealed != (checksum := _checksum(compiled_files)):
        write_entry(seal, checksum)
        housekeeping.account_for(path.parent)
    return kernel


def _is_writable(kernel_folder: Path) -> bool:
    try:
        (kernel_folder / "__pycache__").mkdir(exist_ok=True)
        for folder in (kernel_folder, kernel_folder / "__pycache__"):
            tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _checksum(folder: Path) -> bytes:
    try:
        return digest(*(file.read_bytes() for file in sorted(folder.glob("*.nb[ic]")))).encode()
    except FileNotFoundError:  # another process is rebuilding the same kernel
        return b""
