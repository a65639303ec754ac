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
from collections.abc import Iterable, Iterator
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

_path = functools.cache(Path)  # parsing a path takes longer than asking for its file


class Origins(NamedTuple):
    """What is behind some modules.

    Attributes:
        files: {a name that is the same in every checkout: the file}.
        other_libraries: a stamp for each installed library that is not in LIBRARIES.
        imported_late: modules that a function imports only when it runs.
    """

    files: dict[str, Path]
    other_libraries: set[str]
    imported_late: set[str]


class _Module(NamedTuple):
    own: bool
    other_library: str = ""


class Sources:
    """Finds the files and libraries behind modules. It looks at each module only once."""

    def __init__(self) -> None:
        self._module = functools.cache(_classified)
        self._data = functools.cache(_data_files)
        self._of_own = functools.cache(self._read)

    def is_own(self, module: str) -> bool:
        """True for the user's own code, and False for a library."""
        return self._module(module).own

    def behind(self, modules: Iterable[str]) -> Origins:
        found, seen, waiting = Origins({}, set(), set()), set[str](), set(modules)
        while waiting:
            seen.add(module := waiting.pop())
            own, other_library = self._module(module)
            if own:
                files, imported, late = self._of_own(module)
                found.files.update(files)
                found.imported_late.update(late)
                waiting |= imported - seen
            elif other_library:
                found.other_libraries.add(other_library)
        return found

    def _read(self, module: str) -> tuple[dict[str, Path], set[str], set[str]]:
        """A module's file and its paper's data; what it imports; the own ones imported late."""
        if not (file := _file_of(module)):
            return {}, set(), set()
        files = {module: file}
        for folder, name in _folders_above(file):
            files |= self._data(folder, name)
        package = module if file.stem == "__init__" else module.rpartition(".")[0]
        found = _imports(file.read_bytes(), package) if file.suffix == ".py" else []
        late = {name for x in found if x.late for name in x.modules() if self.is_own(name)}
        return files, {name for x in found for name in x.modules()}, late


def _classified(module: str) -> _Module:
    top = module.partition(".")[0]
    if top == "reproductions":
        return _Module(own=not _is_in_every_key(_file_of(module)))
    if top in (*LIBRARIES, "sircore"):  # every key covers these, but for the engine's plots
        return _Module(own=module.split(".")[:2] == ["sircore", "plot"])
    file = _file_of(top) or _file_of(module)
    installed = file is not None and _is_installed(file)
    if top in sys.stdlib_module_names:  # unless a file of the user's has taken the name
        return _Module(own=file is not None and file.suffix == ".py" and not installed)
    if file and installed and top != "__main__":
        return _Module(own=False, other_library=f"{top} {file.stat().st_mtime_ns}")
    return _Module(own=True)


# These three are cached since every key asks again, and they look only at the path's text.
@functools.cache
def _is_installed(file: Path) -> bool:
    return any(file.is_relative_to(folder) for folder in LIBRARY_FOLDERS)


@functools.cache
def _folders_above(file: Path) -> list[tuple[str, str]]:
    return [(str(folder), folder.name) for folder in file.parents]


@functools.cache
def _is_in_every_key(file: Path | None) -> bool:
    """Whether the audit's own fingerprint covers a file."""
    if file is None or not file.is_relative_to(AUDIT.folder):
        return False
    return file.relative_to(AUDIT.folder).parts[0] not in _PRESENTATION


def _is_paper(folder: str, name: str) -> bool:
    """Whether a folder is a paper: the project's, or one that `--papers` has loaded."""
    loaded = getattr(sys.modules.get(f"reproductions.{name}"), "__path__", ())
    is_in_the_package = os.path.split(folder)[0] in reproductions.__path__ or folder in loaded
    return is_in_the_package and name != AUDIT.folder.name


def _file_of(module: str) -> Path | None:
    """A module's file, found without importing. None for a notebook or a name in a module."""
    if module in sys.modules:
        origin = getattr(sys.modules[module], "__file__", None)
    else:
        origin = getattr(_spec(module), "origin", None)
    return _path(origin).absolute() if origin and _path(origin).is_file() else None


def _spec(module: str) -> importlib.machinery.ModuleSpec | None:
    parent = module.rpartition(".")[0]
    if not parent:
        return importlib.util.find_spec(module) if module else None
    if parent in sys.modules:
        folders = getattr(sys.modules[parent], "__path__", None)
    else:
        folders = getattr(_spec(parent), "submodule_search_locations", None)
    with contextlib.suppress(KeyError):  # a folder without __init__.py in an unloaded package
        return importlib.machinery.PathFinder.find_spec(module, list(folders)) if folders else None
    return None


def _data_files(paper_folder: str, paper: str) -> dict[str, Path]:
    """The files other than code in a folder, if that is a paper's."""
    if not _is_paper(paper_folder, paper):
        return {}
    files = {}
    for folder, subfolders, names in os.walk(paper_folder):
        subfolders[:] = [name for name in subfolders if not is_litter(name)]
        for name in names:
            if not (name.endswith(".py") or is_litter(name)):
                file = Path(folder, name)
                files[str(paper / file.relative_to(paper_folder))] = file
    return files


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
    calls = b"import_module" in source or b"__import__" in source
    return list(_imports_in(tree, package, late=False, calls=calls))


def _imports_in(node: ast.AST, package: str, *, late: bool, calls: bool) -> Iterator[_Import]:
    """Expressions are most of a tree, and are searched only if `calls` may import."""
    yield from (_Import(origin, name, late) for origin, name in _named_by(node, package))
    late = late or isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda)
    for child in ast.iter_child_nodes(node):
        if calls or not isinstance(child, ast.expr):
            yield from _imports_in(child, package, late=late, calls=calls)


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
