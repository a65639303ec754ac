"""The source files that the report cites, as pages whose lines can be linked to."""

import collections
import tokenize
from dataclasses import dataclass
from pathlib import Path

from reproductions.audit.model import Paper
from reproductions.audit.report.content import PaperSection
from reproductions.audit.report.locations import Location

FOLDER = Path("figures", "code")


@dataclass(frozen=True)
class Listing:
    """A source file's page. `made_at` has, by line number, the ids of the items made there."""

    name: Path
    path: Path
    lines: list[str]
    made_at: dict[int, list[str]]


def path_of(paper: Paper, location: Location) -> Path:
    """The path of the page that lists a location's file, below the output folder."""
    return FOLDER / f"{location.within(paper)}.html"


def of_section(section: PaperSection) -> list[Listing]:
    on_page = [x.id for x in section.claims] + [x.id for x in section.conclusions]
    cited = [(name, section.sources[name]) for name in on_page]
    cited += [(x.id, location) for x in section.exhibits for location in x.code.values()]
    by_file: dict[Path, dict[int, list[str]]] = {}
    for name, location in cited:
        by_file.setdefault(location.file, collections.defaultdict(list))[location.line].append(name)
    return [_listing(section.paper, file, dict(made_at)) for file, made_at in by_file.items()]


def _listing(paper: Paper, file: Path, made_at: dict[int, list[str]]) -> Listing:
    with tokenize.open(file) as source:  # in the encoding that Python reads it in
        lines = [line.rstrip("\n") for line in source]
    location = Location(file, line=1)
    return Listing(location.within(paper), path_of(paper, location), lines, made_at)
