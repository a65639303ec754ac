"""The files behind some modules: their own, those of all that they import, and a paper's data."""

import ast
import contextlib
import functools
import importlib.machinery
import importlib.util
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy

import reproductions
from sircore.core.fingerprints import Snapshot, is_litter

# An edit to one of these layers recomputes just what is made with it.
_PRESENTATION = ("notation", "style", "report", "cli")
AUDIT = Snapshot(Path(__file__).parents[1], without=_PRESENTATION)
LIBRARIES = ("numpy", "scipy", "numba", "sympy", "xarray", "h5netcdf", "matplotlib", "pandas")
LIBRARY_FOLDERS: tuple[str | Path, ...] = (
    *(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")),
    *site.getsitepackages(),
    site.getusersitepackages(),
    Path(os.__file__).parent,
    Path(numpy.__file__).parents[1],
)


class Sources:
    """The files and libraries behind the modules that are added.

    Attributes:
        files: {a name that is the same in every checkout: the file}.
        other_libraries: a stamp for each installed library that is not in LIBRARIES.
        imported_late: modules that a function imports only when it runs.
    """

    def __init__(self) -> None:
        self.files: dict[str, Path] = {}
        self.other_libraries: set[str] = set()
        self.imported_late: set[str] = set()
        self._is_own: dict[str, bool] = {}
        self._papers: set[Path] = set()

    def add(self, module: str) -> bool:
        """Take in a module; True if it is the user's own code, and False for a library."""
        if module not in self._is_own:
            self._is_own[module] = self._classify(module)
            if self._is_own[module] and (file := _file_of(module)):
                self._add_file(module, file)
        return self._is_own[module]

    def _classify(self, module: str) -> bool:
        top = module.partition(".")[0]
        if top == "reproductions":
            return not _is_in_every_key(_file_of(module))
        if top in (*LIBRARIES, "sircore"):  # every key covers these, but for the engine's plots
            return module.split(".")[:2] == ["sircore", "plot"]
        file = _file_of(top) or _file_of(module)
        installed = file is not None and any(file.is_relative_to(x) for x in LIBRARY_FOLDERS)
        if top in sys.stdlib_module_names:  # unless a file of the user's has taken the name
            return file is not None and file.suffix == ".py" and not installed
        if file and installed and top != "__main__":
            self.other_libraries.add(f"{top} {file.stat().st_mtime_ns}")
            return False
        return True

    def _add_file(self, module: str, file: Path) -> None:
        self.files[module] = file
        for folder in file.parents:
            if folder not in self._papers and _is_paper(folder):
                self._papers.add(folder)
                self.files |= {str(x.relative_to(folder.parent)): x for x in _data_files(folder)}
        package = module if file.stem == "__init__" else module.rpartition(".")[0]
        for found in _imports(file.read_bytes(), package) if file.suffix == ".py" else ():
            for name in found.modules():
                if self.add(name) and found.late:
                    self.imported_late.add(name)


def _is_in_every_key(file: Path | None) -> bool:
    """Whether the audit's own fingerprint covers a file."""
    if file is None or not file.is_relative_to(AUDIT.folder):
        return False
    return file.relative_to(AUDIT.folder).parts[0] not in _PRESENTATION


def _is_paper(folder: Path) -> bool:
    """Whether a folder is a paper: the project's, or one that `--papers` has loaded."""
    loaded = getattr(sys.modules.get(f"reproductions.{folder.name}"), "__path__", ())
    return str(folder.parent) in reproductions.__path__ or str(folder) in loaded


def _file_of(module: str) -> Path | None:
    """A module's file, found without importing. None for a notebook or a name in a module."""
    if module in sys.modules:
        origin = getattr(sys.modules[module], "__file__", None)
    else:
        origin = getattr(_spec(module), "origin", None)
    return Path(origin).absolute() if origin and Path(origin).is_file() else None


def _spec(module: str) -> importlib.machinery.ModuleSpec | None:
    parent = module.rpartition(".")[0]
    if not parent:
        return importlib.util.find_spec(module) if module else None
    if parent in sys.modules:
        folders = getattr(sys.modules[parent], "__path__", None)
    else:
        folders = getattr(_spec(parent), "submodule_search_locations", None)
    with contextlib.suppress(KeyError):  # a folder without __init__.py in an unloaded package
        return importlib.machinery.PathFinder.find_spec(module, list(folders or ()))
    return None


def _data_files(paper_folder: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(paper_folder):
        subfolders[:] = [name for name in subfolders if not is_litter(name)]
        data = (name for name in names if not (name.endswith(".py") or is_litter(name)))
        yield from (Path(folder, name) for name in data)


class _Import(NamedTuple):
    """`import origin`, or `from origin import name`. It is late if a function runs it."""

    origin: str
    name: str
    late: bool

    def modules(self) -> list[str]:
        """Every name that may be a module which this import brings in."""
        if not self.name:
            return [self.origin]
        member = f"{self.origin}.{self.name}"
        # Taking one module from a package uses no more of the package. A paper's holds its figures.
        if not self.late and member in sys.modules:
            taken = getattr(sys.modules.get(self.origin), self.name, None)
            if taken is sys.modules[member]:
                return [member]
        return [self.origin, member]


@functools.lru_cache(maxsize=512)
def _imports(source: bytes, package: str) -> list[_Import]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # it is being edited, and the key covers its text
        return []
    kinds = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
    functions = [node for node in ast.walk(tree) if isinstance(node, kinds)]
    late = {node for function in functions for node in ast.walk(function)}
    return [
        _Import(origin, name, late=node in late)
        for node in ast.walk(tree)
        for origin, name in _named_by(node, package)
    ]


def _named_by(node: ast.AST, package: str) -> list[tuple[str, str]]:
    if isinstance(node, ast.Import):
        return [(alias.name, "") for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        origin = _absolute("." * node.level + (node.module or ""), package)
        return [(origin, alias.name) for alias in node.names]
    if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
        called = getattr(node.func, "attr", getattr(node.func, "id", ""))
        if called in ("import_module", "__import__"):
            return [(_absolute(str(node.args[0].value), package), "")]
    return []


def _absolute(module: str, package: str) -> str:
    try:
        return importlib.util.resolve_name(module, package)
    except ImportError:  # the import itself will fail in the same way
        return ""
