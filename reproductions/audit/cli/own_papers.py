"""`--papers`: find the user's own papers, and put them in the catalog for one command."""

import contextlib
import importlib.util
import keyword
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import reproductions
from reproductions.audit.cache.sources import AUDIT
from reproductions.audit.cli.importing import PaperFinder, modules_of
from reproductions.audit.model import Paper, catalog
from sircore import InputError

# Where their results go in a folder that holds ours.
APART = "own-papers"


@contextlib.contextmanager
def using(places: Sequence[Path]) -> Iterator[None]:
    """Within the block, the catalog is the papers in these folders, if any are given."""
    folders: dict[str, Path] = {}
    for folder in (folder for place in places for folder in _paper_folders(place)):
        _check_name(folder)
        if folders.setdefault(folder.name, folder) != folder:
            raise InputError(f"{folders[folder.name]} and {folder} have one name; rename one")
    if not folders:
        yield
        return
    finder = PaperFinder(folders)
    sys.meta_path.insert(0, finder)
    catalog.OWN.update(folders)
    try:
        for folder in folders.values():
            _load(folder)
        yield
    finally:
        catalog.OWN.clear()
        sys.meta_path.remove(finder)
        for paper_id in folders:
            vars(reproductions).pop(paper_id, None)
            for name in modules_of(paper_id):
                del sys.modules[name]


def destination(given: str | None) -> Path | None:
    """The folder of `--out`, or one within it if the user's results would replace ours there."""
    folder = Path(given or "")
    if not (catalog.OWN and _is_ours(folder)):
        return None if given is None else folder
    print(f"This project's own results are left alone: yours go to {folder / APART}")
    return folder / APART


def refuse_inside_a_paper(folder: Path, what: str) -> None:
    """Refuse to write in a paper's folder, where every file counts as data in cache keys."""
    for paper in catalog.OWN.values():
        if folder.resolve().is_relative_to(paper):
            raise InputError(
                f"{what} {folder.resolve()} is in the folder of the paper {paper.name}, where "
                f"every file counts as its data; name another, such as {paper.parent / 'results'}"
            )


def _is_ours(folder: Path) -> bool:
    """Whether a folder is a checkout of the project, or a copy of its results."""
    stored = (any(folder.glob(f"data/{paper_id}/*.nc")) for paper_id in catalog.built_in_ids())
    return (folder / "reproductions" / "audit").is_dir() or all(stored)


def _paper_folders(given: Path) -> list[Path]:
    place = given.expanduser().resolve()
    if not place.is_dir():
        cause = "it is a file; name the paper's folder" if place.exists() else "no such folder"
        raise InputError(f"--papers {given}: {cause}")
    if _looks_like_a_paper(place):
        return [place]
    packages = sorted(file.parent for file in place.glob("[!.]*/__init__.py"))
    found = [folder.resolve() for folder in packages if _looks_like_a_paper(folder)]
    if found:
        return found
    if (place / "__init__.py").is_file() or packages:
        raise _no_paper_defined(place if (place / "__init__.py").is_file() else packages[0])
    raise InputError(
        f"--papers {given} holds no paper: a paper is a folder whose __init__.py defines PAPER"
    )


def _looks_like_a_paper(folder: Path) -> bool:
    """Whether a folder holds a paper, told without importing what may be another package."""
    front = folder / "__init__.py"
    if not front.is_file() or folder.resolve() == AUDIT.folder.resolve():
        return False
    has_claims = (folder / "claims.py").is_file() or (folder / "claims").is_dir()
    return has_claims or bool(re.search(rb"\bPAPER\b|\bPaper\(", front.read_bytes()))


def _no_paper_defined(folder: Path) -> InputError:
    return InputError(f"{folder / '__init__.py'} defines no PAPER; it needs PAPER = Paper(...)")


def _check_name(folder: Path) -> None:
    name = folder.name
    if not name.isidentifier() or keyword.iskeyword(name) or name.startswith("__"):
        better = re.sub(r"\W+", "_", name).strip("_")
        better = better if better.isidentifier() and better != name else f"paper_{better}"
        raise InputError(f"Python cannot import a folder named {name!r}; rename {folder} {better}")
    if name.casefold() in map(str.casefold, catalog.built_in_ids()):
        raise InputError(f"{folder} has the name of a built-in paper; rename it")
    if name == "audit" or _names_another_module(folder):
        raise InputError(f"{folder} has the name of the Python module {name}; rename it")


def _names_another_module(folder: Path) -> bool:
    spec = importlib.util.find_spec(folder.name)
    if spec is None or spec.origin is None:  # the second is any folder without __init__.py
        return False
    return Path(spec.origin).resolve() != (folder / "__init__.py").resolve()


def _load(folder: Path) -> None:
    importlib.invalidate_caches()
    try:
        module = importlib.import_module(f"reproductions.{folder.name}")
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load the paper {folder.name}: {_cause(error, folder)}") from None
    if not hasattr(module, "PAPER"):
        raise _no_paper_defined(folder)
    paper, front = module.PAPER, folder / "__init__.py"
    if not isinstance(paper, Paper):
        raise InputError(f"PAPER in {front} must be a Paper, not a {type(paper).__name__}")
    if not isinstance(paper.folder, Path) or paper.folder != folder:
        raise InputError(f"PAPER in {front} needs folder=Path(__file__).parent")


def _cause(error: BaseException, folder: Path) -> str:
    message = error.msg if isinstance(error, SyntaxError) else " ".join(str(error).split())
    cause = f"{type(error).__name__}: {message}{catalog.place_of(error)}"
    missing = error.name if isinstance(error, ModuleNotFoundError) else None
    if missing and ((folder / f"{missing}.py").is_file() or (folder / missing).is_dir()):
        return f"{cause}; write {folder.name}.{missing} for {missing}"
    return cause
