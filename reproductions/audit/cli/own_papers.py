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
from reproductions.audit.model.paper import UNPLACED
from sircore import InputError

# Where their results go in a folder that holds ours.
APART = "own-papers"


@contextlib.contextmanager
def using(paths: Sequence[Path]) -> Iterator[None]:
    """Within the block, the catalog is the papers at these paths, if any are given."""
    places: dict[str, Path] = {}
    for place in (place for path in paths for place in _papers_at(path)):
        check_place(place)
        if (first := places.setdefault(_id_of(place), place)) != place:
            raise InputError(f"{first} and {place} have one name; rename one")
    if not places:
        yield
        return
    finder = PaperFinder(places)
    sys.meta_path.insert(0, finder)
    catalog.OWN.update(places)
    try:
        for paper_id, place in places.items():
            _load(paper_id, place)
        yield
    finally:
        catalog.OWN.clear()
        sys.meta_path.remove(finder)
        for paper_id in places:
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
            fault = f"would replace the paper {paper.name}"
            if paper.is_dir():
                fault = f"is in the folder of the paper {paper.name}, whose files count as its data"
            raise InputError(
                f"{what} {folder.resolve()} {fault}; "
                f"name another, such as {paper.parent / 'results'}"
            )


def _is_ours(folder: Path) -> bool:
    """Whether a folder is a checkout of the project, or a copy of its results."""
    stored = (any(folder.glob(f"data/{paper_id}/*.nc")) for paper_id in catalog.built_in_ids())
    return (folder / "reproductions" / "audit").is_dir() or all(stored)


def _papers_at(given: Path) -> list[Path]:
    """The paper that a path names, or those directly within it: each a folder or a file."""
    place = given.expanduser().resolve()
    if not place.exists():
        hint = f"; did you mean {given}.py?" if Path(f"{place}.py").is_file() else ""
        raise InputError(f"--papers {given}: no such folder or file{hint}")
    if place.is_file() and place.suffix != ".py":
        raise InputError(f"--papers {given}: a paper is a folder, or a file that ends in .py")
    if place.is_file() or _is_a_papers_folder(place):
        return [place]
    packages = sorted(file.parent for file in place.glob("[!.]*/__init__.py"))
    files = sorted(filter(_is_a_papers_file, place.glob("[!.]*.py")))
    if found := [*filter(_is_a_papers_folder, packages), *files]:
        return [paper.resolve() for paper in found]
    if (place / "__init__.py").is_file() or packages:
        raise _no_paper_defined(place if (place / "__init__.py").is_file() else packages[0])
    raise InputError(
        f"--papers {given} holds no paper: a paper is a .py file that defines PAPER, or a folder "
        "whose __init__.py does"
    )


# These two tell a paper without importing what may be another package or a script.
def _is_a_papers_folder(folder: Path) -> bool:
    front = folder / "__init__.py"
    if not front.is_file() or folder.resolve() == AUDIT.folder.resolve():
        return False
    has_claims = (folder / "claims.py").is_file() or (folder / "claims").is_dir()
    return has_claims or bool(re.search(rb"\bPAPER\b|\bPaper\(", front.read_bytes()))


def _is_a_papers_file(file: Path) -> bool:
    text = file.read_bytes() if file.is_file() else b""
    return b"reproductions" in text and bool(re.search(rb"^PAPER *[:=]", text, re.MULTILINE))


def _no_paper_defined(place: Path) -> InputError:
    return InputError(f"{catalog.front_file(place)} defines no PAPER; it needs PAPER = Paper(...)")


def _id_of(place: Path) -> str:
    return place.name if place.is_dir() else place.stem


def check_place(place: Path, *, remedy: str = "rename it") -> None:
    """Refuse a folder or file that cannot be a paper, by its name or by where it is."""
    name, is_folder = _id_of(place), place.is_dir()
    if not is_folder and _is_a_papers_folder(place.parent):
        raise InputError(
            f"{place} is no paper of its own, as it is a file of the paper {place.parent}"
        )
    if not name.isidentifier() or keyword.iskeyword(name) or name.startswith("__"):
        better = re.sub(r"\W+", "_", name).strip("_")
        better = better if better.isidentifier() and better != name else f"paper_{better}"
        raise InputError(
            f"Python cannot import a {'folder' if is_folder else 'file'} named {name!r} ({place}); "
            f"{remedy}: {better}{'' if is_folder else '.py'} would do"
        )
    if name.casefold() in map(str.casefold, catalog.built_in_ids()):
        raise InputError(f"{place} has the name of a built-in paper; {remedy}")
    if name == "audit" or _names_another_module(place):
        raise InputError(f"{place} has the name of the Python module {name}; {remedy}")


def _names_another_module(place: Path) -> bool:
    spec = importlib.util.find_spec(_id_of(place))
    if spec is None or spec.origin is None:  # the second is any folder without __init__.py
        return False
    return Path(spec.origin).resolve() != catalog.front_file(place).resolve()


def _load(paper_id: str, place: Path) -> None:
    importlib.invalidate_caches()
    try:
        module = importlib.import_module(f"reproductions.{paper_id}")
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load the paper {paper_id}: {_cause(error, place)}") from None
    if not hasattr(module, "PAPER"):
        raise _no_paper_defined(place)
    paper, front = module.PAPER, catalog.front_file(place)
    if not isinstance(paper, Paper):
        raise InputError(f"PAPER in {front} must be a Paper, not a {type(paper).__name__}")
    if paper.folder not in (UNPLACED, place):
        raise InputError(f"PAPER in {front} has folder={paper.folder}; leave `folder` out")
    if not paper.items:
        raise InputError(f"PAPER in {front} is empty; give it claims=[...] or figures=[...]")


def _cause(error: BaseException, place: Path) -> str:
    message = error.msg if isinstance(error, SyntaxError) else " ".join(str(error).split())
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    cause = f"{kind}{message}{catalog.place_of(error)}"
    missing = error.name if isinstance(error, ModuleNotFoundError) else None
    folder = catalog.front_file(place).parent
    if not (missing and ((folder / f"{missing}.py").is_file() or (folder / missing).is_dir())):
        return cause
    if place.is_dir():
        return f"{cause}; write {place.name}.{missing} for {missing}"
    return f"{cause}; a paper of several files needs a folder of its own, with an __init__.py"
