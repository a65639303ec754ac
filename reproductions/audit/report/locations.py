"""The line of a paper's source that makes a claim, a conclusion or a function."""

import ast
import functools
import inspect
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reproductions.audit.model import Claim, Conclusion, Paper
from reproductions.audit.model.catalog import front_file


@dataclass(frozen=True)
class Location:
    file: Path
    line: int

    @property
    def brief(self) -> str:
        """The file's own name and the line, such as sec2_theorems.py:40."""
        return f"{self.file.name}:{self.line}"

    def shown(self) -> str:
        """The location as file:line, from the current folder if the file is below it."""
        here = Path.cwd().resolve()
        file = self.file.relative_to(here) if self.file.is_relative_to(here) else self.file
        return f"{file.as_posix()}:{self.line}"


def of_claim(paper: Paper, claim: Claim) -> Location:
    return of_items(paper, [claim])[0]


def of_items(paper: Paper, items: Iterable[Claim | Conclusion]) -> list[Location]:
    """Where each item's name is given or, failing that, where a claim is measured."""
    place = paper.folder.resolve()
    files = [place] if place.is_file() else sorted(place.rglob("*.py"))
    names = [name for file in files for name in _names_in(file, file.stat().st_mtime_ns)]
    front_door = Location(front_file(place), line=1)

    def of_item(item: Claim | Conclusion) -> Location:
        measured = of_function(paper, item.measure) if isinstance(item, Claim) else None
        return _naming(names, item.name, near=measured) or measured or front_door

    return list(map(of_item, items))


def of_function(paper: Paper, function: Any) -> Location | None:
    """Where a function is defined; None if that is outside the paper."""
    while isinstance(function, functools.partial):
        function = function.func
    code = getattr(inspect.unwrap(function), "__code__", None)
    if code is None:
        return None
    file = Path(code.co_filename).resolve()
    inside = file.is_file() and file.is_relative_to(paper.folder.resolve())
    return Location(file, code.co_firstlineno) if inside else None


@dataclass(frozen=True)
class _Name:
    """Text that a call is given first, or as `name`. In an f-string, only some of it is fixed."""

    text: str | re.Pattern[str]
    fixed_length: int
    location: Location


def _naming(names: Iterable[_Name], name: str, *, near: Location | None) -> Location | None:
    candidates = [
        x for x in names if (x.text == name if isinstance(x.text, str) else x.text.fullmatch(name))
    ]

    def is_near(candidate: _Name) -> bool:
        return near is not None and candidate.location.file == near.file

    # An f-string in some other file may fit by chance.
    credible = [x for x in candidates if x.fixed_length == len(name) or is_near(x)]
    best = max(credible, key=lambda x: (x.fixed_length, is_near(x)), default=None)
    return best.location if best else None


@functools.lru_cache(maxsize=512)
def _names_in(file: Path, modified: int) -> list[_Name]:
    source = file.read_bytes()
    if not re.search(rb"claim|conclusion", source, re.IGNORECASE):  # parsing is what takes time
        return []
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # a stray file that the paper does not import
        return []
    return list(_names(tree, file))


def _names(tree: ast.AST, file: Path) -> Iterator[_Name]:
    for call in ast.walk(tree):
        if not isinstance(call, ast.Call):
            continue
        given = [*call.args[:1], *(word.value for word in call.keywords if word.arg == "name")]
        for node in given:
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            texts = [part.value if isinstance(part, ast.Constant) else None for part in parts]
            fixed = [text for text in texts if isinstance(text, str)]
            if fixed and not any(" " in text for text in fixed):  # a sentence is no name
                pattern = "".join(re.escape(x) if isinstance(x, str) else ".+" for x in texts)
                text = "".join(fixed) if fixed == texts else re.compile(pattern)
                yield _Name(text, len("".join(fixed)), Location(file, node.lineno))
