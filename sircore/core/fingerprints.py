"""Names for the code and the machine behind a result, which change whenever the result could."""

import ast
import contextlib
import functools
import hashlib
import importlib
import os
import warnings
from collections.abc import Iterable
from pathlib import Path

_LIBRARIES = ("numba", "llvmlite", "numpy", "scipy", "sympy")

_Stamp = tuple[int, int, int]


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
        """Read the folder's files, `without` the subfolders and files of these names."""
        self.folder, self._suffixes, self._without = folder, suffixes, without
        files, self._stamps = self._survey()
        self.sources = {file: _read(file) for file in files}
        self.fingerprint = digest(*(x for f, text in self.sources.items() for x in (f.name, text)))

    def is_current(self, files: Iterable[Path] | None = None) -> bool:
        """Whether the folder, or these files in it, are unedited.

        After an edit either version may be loaded, so no key can name the code any more.
        """
        with contextlib.suppress(OSError):  # a file went while it was being read
            if all(_stamp(path) == stamp for path, stamp in self._stamps.items()):
                return True
            found, stamps = self._survey()
            if all(_read(x) == self.sources.get(x) for x in files or {*self.sources, *found}):
                if not files:  # only times have changed, as a folder's do when it gains litter
                    self._stamps = stamps
                return True
        warnings.warn(
            f"the code in {self.folder} changed after it was imported, so the cache is not used; "
            "start Python again to run the new code",
            stacklevel=1,
        )
        return False

    def _survey(self) -> tuple[list[Path], dict[str, _Stamp]]:
        """The files, and a stamp of each file and folder. A new file changes its folder's."""
        files, stamps = [], {str(self.folder): _stamp(str(self.folder))}
        for folder, subfolders, names in os.walk(self.folder):
            subfolders[:] = filter(self._counts, sorted(subfolders))
            code = [x for x in sorted(names) if x.endswith(self._suffixes) and self._counts(x)]
            files += [Path(folder, name) for name in code]
            paths = (f"{folder}{os.sep}{name}" for name in (*subfolders, *code))
            stamps |= {path: _stamp(path) for path in paths}
        return files, stamps

    def _counts(self, name: str) -> bool:
        return not (is_litter(name) or name in self._without)


def _stamp(path: str) -> _Stamp:
    """The times and size, which are quicker to compare than the content."""
    status = os.stat(path)  # noqa: PTH116 (a Path would take as long again)
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


def _read(file: Path) -> bytes:
    """A file's bytes with Unix line endings, since a Windows checkout holds the same code."""
    return file.read_bytes().replace(b"\r\n", b"\n")


def is_litter(name: str) -> bool:
    """Whether Python, an editor or a file manager left a file or folder of this name."""
    known = ("__pycache__", "Thumbs.db", "desktop.ini")
    return name.startswith((".", "#")) or name.endswith("~") or name in known


# No number depends on how it is drawn.
ENGINE = Snapshot(Path(__file__).parents[1], without=("plot",))


def loaded_version(package: str) -> str:
    """The version of a package that is running, which an upgrade on disk does not change."""
    return importlib.import_module(package).__version__


def engine_fingerprint() -> str:
    """A name for the engine's source and the libraries under it."""
    return digest(ENGINE.fingerprint, *map(loaded_version, _LIBRARIES))


def code_fingerprint(*modules: str) -> str | None:
    """A name for what these modules and their imports compute, whatever their prose says.

    Only the engine's modules count. None if one of them was edited after it was imported.
    """
    digests: dict[Path, str] = {}
    waiting = list(modules)
    while waiting:
        file = ENGINE.folder.parent.joinpath(*waiting.pop().split(".")).with_suffix(".py")
        if file in ENGINE.sources and file not in digests:
            digests[file], imported = _without_prose(ENGINE.sources[file])
            waiting += imported
    if not ENGINE.is_current(digests):
        return None
    return digest(*sorted(digests.values()), *map(loaded_version, _LIBRARIES))


@functools.cache
def _without_prose(source: bytes) -> tuple[str, list[str]]:
    """A digest of a module's syntax tree without docstrings and messages, and what it imports."""

    def shape(node: object) -> object:
        match node:
            case ast.Constant(value=str(text)) if " " in text:
                return "message"
            case ast.JoinedStr() if " " in ast.unparse(node):
                return "message"
            case ast.AST():
                return type(node).__name__, [shape(child) for _, child in ast.iter_fields(node)]
            case list():
                return [shape(child) for child in node if not _is_docstring(child)]
        return node

    tree = ast.parse(source)
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    imported = [f"{x.module}.{name.name}" for x in imports for name in x.names]
    return digest(repr(shape(tree))), [*imported, *(str(x.module) for x in imports)]


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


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
