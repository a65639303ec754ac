"""Find the papers, and the items that selectors name."""

import dataclasses
import fnmatch
import importlib
import pkgutil
import traceback
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import reproductions
from reproductions.audit.model.claims import Claim
from reproductions.audit.model.paper import UNPLACED, Figure, Item, Paper, Table
from sircore.core.errors import InputError, unknown_name

# {id: folder or file} of the papers that `--papers` names, kept by cli/own_papers.py.
OWN: dict[str, Path] = {}


def built_in_ids() -> list[str]:
    modules = pkgutil.iter_modules(reproductions.__path__)
    return sorted(module.name for module in modules if module.ispkg and module.name != "audit")


def paper_ids() -> list[str]:
    """The user's own papers if there are any, and otherwise the built-in ones."""
    return sorted(OWN) or built_in_ids()


def front_file(place: Path) -> Path:
    """The file that defines PAPER, for a paper's folder or its one file."""
    return place / "__init__.py" if place.is_dir() else place


def load_paper(paper_id: str) -> Paper:
    """A paper, with its place and label filled in if it leaves them out."""
    module: Any = importlib.import_module(f"reproductions.{paper_id}")
    if module.PAPER.folder is UNPLACED:
        place = OWN.get(paper_id) or Path(module.__file__).parent
        module.PAPER = dataclasses.replace(module.PAPER, folder=place)
    if not module.PAPER.label:
        module.PAPER = dataclasses.replace(module.PAPER, label=paper_id)
    return module.PAPER


def papers() -> list[Paper]:
    return [load_paper(paper_id) for paper_id in paper_ids()]


def select(selectors: Sequence[str], *, with_retired: bool = False) -> list[tuple[Paper, Item]]:
    """The items of the named papers and the named items, once each; with no selector, all.

    Letter case does not matter, and either part of a selector may be a glob. A retired item
    is selected only by its whole name, unless `with_retired`, and its successor stands in for it.
    """
    chosen: dict[str, tuple[Paper, Item]] = {}
    for selector in selectors or paper_ids():
        named = _named_by(selector, with_retired=with_retired)
        chosen |= {paper.id_of(item): (paper, item) for paper, item in named}
    return list(chosen.values())


def claims_of(selected: Iterable[tuple[Paper, Item]]) -> list[tuple[Paper, Claim]]:
    """The selected claims, and those that decide the other selected items, once each."""
    chosen: dict[str, tuple[Paper, Claim]] = {}
    for paper, item in selected:
        if isinstance(item, Figure | Table):
            claims = paper.shown_by(item)
        else:
            claims = [item] if isinstance(item, Claim) else paper.deciding(item)
        chosen |= {paper.id_of(claim): (paper, claim) for claim in claims}
    return list(chosen.values())


def place_of(error: BaseException) -> str:
    """The file and line of an error in the user's own code, as " (mine/model.py, line 7)"."""
    places = [(x.filename, x.lineno) for x in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
    for file, line in reversed(places):
        if any(Path(file).is_relative_to(place) for place in OWN.values()):
            return f" ({file}, line {line})"
    return ""


def describe_error(error: BaseException) -> str:
    """An error's message; with its kind, file and line if it arose in the user's own code."""
    place = place_of(error)
    return f"{type(error).__name__}: {error}{place}" if place else str(error)


def _named_by(selector: str, *, with_retired: bool) -> list[tuple[Paper, Item]]:
    paper_part, _, item_part = selector.strip().replace("\\", "/").partition("/")
    ids = _fitting(paper_part, paper_ids()) or _fitting(paper_part, built_in_ids())
    if not ids:
        raise _no_such_paper(selector, names_item=bool(item_part))
    named = [load_paper(paper_id) for paper_id in ids]
    found = []
    for paper in named:
        names = _fitting(item_part or "*", [item.name for item in paper.items])
        found += [(paper, item) for item in paper.items if item.name in names]
        for name in _fitting(item_part or "*", list(paper.retired)):
            by_name = name.casefold() == item_part.casefold()
            if by_name or with_retired:
                found.append((paper, paper.stand_in(name)))
            if by_name and not with_retired:
                successor = f"{paper.id}/{paper.retired[name]}"
                warnings.warn(
                    f"{paper.id}/{name} is retired; its successor {successor} stands in for it",
                    stacklevel=1,
                )
    if not found:
        raise _unknown(selector, (paper.id_of(item) for paper in named for item in paper.items))
    return found


def _fitting(pattern: str, names: Sequence[str]) -> list[str]:
    if pattern in names:
        return [pattern]
    return [name for name in names if fnmatch.fnmatchcase(name.casefold(), pattern.casefold())]


def _no_such_paper(selector: str, *, names_item: bool) -> InputError:
    items = [(paper.id_of(item), item.name) for paper in papers() for item in paper.items]
    # An item's name may have been given without its paper.
    if meant := [item_id for item_id, name in items if _fitting(selector, [name])]:
        hint = meant[0] if len(meant) == 1 else f"*/{selector}"
        one = f", or one such as {meant[0]!r}" if meant[1:] else ""
        return InputError(f"unknown selector {selector!r}; did you mean {hint!r}{one}?")
    return _unknown(selector, (item_id for item_id, _ in items) if names_item else paper_ids())


def _unknown(selector: str, known: Iterable[str]) -> InputError:
    if any(sign in selector for sign in "*?["):
        return InputError(f"the selector {selector!r} matches nothing; see `sir-repro list`")
    return unknown_name("selector", selector.lower(), known)
