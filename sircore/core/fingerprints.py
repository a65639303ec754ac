"""Names for the code and the machine behind a result, which change whenever the result could."""

import functools
import hashlib
import importlib
import os
import warnings
from collections.abc import Iterator
from pathlib import Path


def digest(*parts: str | bytes) -> str:
    """A short name that changes whenever any part does."""
    hasher = hashlib.sha256()
    for part in parts:
        content = part.encode(errors="surrogatepass") if isinstance(part, str) else part
        hasher.update(hashlib.sha256(content).digest())
    return hasher.hexdigest()[:32]


class Snapshot:
    """The code in a folder as it stood when its package was imported, which is what runs."""

    def __init__(
        self, folder: Path, suffixes: tuple[str, ...] = (".py",), without: tuple[str, ...] = ()
    ) -> None:
        """`without` names subfolders and files to leave out."""
        self.folder, self._suffixes, self._without = folder, suffixes, without
        self._stamps = self._stat()
        self.fingerprint = self._read()

    def is_current(self) -> bool:
        """After an edit either version may be loaded, so no key can name the code any more."""
        try:
            if self._stat() == self._stamps or self._read() == self.fingerprint:
                return True
        except OSError:  # a file went while it was being read
            pass
        warnings.warn(
            f"the code in {self.folder} changed after it was imported, so the cache is not used; "
            "start Python again to run the new code",
            stacklevel=1,
        )
        return False

    def _read(self) -> str:
        parts: list[str | bytes] = []
        for file in map(Path, self._files()):
            # A checkout with Windows line endings holds the same code.
            parts += file.name, file.read_bytes().replace(b"\r\n", b"\n")
        return digest(*parts)

    def _stat(self) -> dict[str, tuple[int, ...]]:
        """Quicker than reading, which every cache key would otherwise wait for."""
        found = ((file, os.stat(file)) for file in self._files())  # noqa: PTH116
        return {file: (x.st_mtime_ns, x.st_ctime_ns, x.st_size) for file, x in found}

    def _files(self) -> Iterator[str]:
        """As text, since making paths would take as long as all the rest."""
        for folder, subfolders, names in os.walk(self.folder):
            subfolders[:] = sorted(
                x for x in subfolders if not (is_litter(x) or x in self._without)
            )
            for name in sorted(names):
                if name.endswith(self._suffixes) and not (is_litter(name) or name in self._without):
                    yield f"{folder}{os.sep}{name}"


def is_litter(name: str) -> bool:
    """Whether Python, an editor or a file manager left a file or folder of this name."""
    known = ("__pycache__", "Thumbs.db", "desktop.ini")
    return name.startswith((".", "#")) or name.endswith("~") or name in known


ENGINE = Snapshot(Path(__file__).parents[1])
COMPILER = Snapshot(ENGINE.folder, without=("analysis", "solvers", "sweep", "systems", "symbolic"))


def loaded_version(package: str) -> str:
    """Of the code that is running. The installed version changes under it in an upgrade."""
    return importlib.import_module(package).__version__


def engine_fingerprint(code: Snapshot = ENGINE) -> str:
    """Changes with the engine's code, or its compiler's alone, and with the libraries under it."""
    libraries = ("numba", "llvmlite", "numpy", "scipy", "sympy")
    return digest(code.fingerprint, *map(loaded_version, libraries))


@functools.cache
def instruction_set() -> tuple[str, str]:
    """LLVM's name and features of the processor. Numba's settings choose it for kernels too."""
    import llvmlite.binding as llvm
    from numba.core import codegen, config

    features = config.CPU_FEATURES
    if features is None:
        features = codegen.get_host_cpu_features()
    return config.CPU_NAME or llvm.get_host_cpu_name(), features


@functools.cache
def processor() -> str:
    """Names the instruction set that kernels are compiled for; rounding depends on it."""
    import llvmlite.binding as llvm

    name, features = instruction_set()
    return f"{name}-{digest(llvm.get_process_triple(), features)[:8]}"


def arithmetic() -> str:
    """The processor, and the settings that make NumPy, OpenBLAS or libm round otherwise on it."""
    settings = "NPY_DISABLE_CPU_FEATURES NPY_ENABLE_CPU_FEATURES OPENBLAS_CORETYPE GLIBC_TUNABLES"
    return digest(processor(), *(os.environ.get(name, "") for name in settings.split()))
