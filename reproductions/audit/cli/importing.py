"""Import a paper from outside the package as `reproductions.mine`, with `mine` as a second name."""

import importlib.util
import sys
from collections.abc import Mapping, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

from reproductions.audit.model.catalog import front_file

_PREFIX = "reproductions."


class PaperFinder(MetaPathFinder):
    """An import finder for the user's papers, and for nothing that lies beside them."""

    def __init__(self, places: Mapping[str, Path]) -> None:
        self._places = places

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        short = name.removeprefix(_PREFIX)
        place = self._places.get(short.partition(".")[0])
        if place is None:
            return None
        if "." in short:
            spec = PathFinder.find_spec(name, path)
        else:
            spec = importlib.util.spec_from_file_location(name, front_file(place))
        if spec and name == short:
            spec.loader = _SecondName()
        return spec


class _SecondName(Loader):
    """Loads `mine` as an alias. Run again, it would make two of each model and experiment."""

    def create_module(self, spec: ModuleSpec) -> None:
        # Here, since a circular import must not meet the empty module that Python makes next.
        importlib.import_module(_PREFIX + spec.name)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = sys.modules[_PREFIX + module.__name__]


def modules_of(paper_id: str) -> list[str]:
    """The names of a paper's loaded modules, in both spellings."""
    return [x for x in list(sys.modules) if x.removeprefix(_PREFIX).partition(".")[0] == paper_id]
