"""Write the report's files."""

import functools
import importlib.resources
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from reproductions.audit.model import Paper
from reproductions.audit.notation.formulas import equations_of
from reproductions.audit.report import csv_files, last_report, listings, numbers, outputs, wording
from reproductions.audit.report.content import PaperSection
from reproductions.audit.report.locations import Location
from reproductions.audit.report.writers import HtmlWriter, MarkdownWriter
from reproductions.audit.values.verdicts import MEANINGS, MISS_MEANINGS, STANDING_MEANINGS
from sircore import __version__
from sircore.core.storage import write_atomically

_ASSETS = [outputs.PAGE.with_name(name) for name in ("report.css", "report.js")]


def page_of(paper_id: str) -> Path:
    return outputs.PAGE.with_name(f"{paper_id}.html")


def markdown_of(paper_id: str) -> Path:
    return outputs.MARKDOWN.with_suffix("") / f"{paper_id}.md"


def paths(paper_ids: Iterable[str]) -> list[Path]:
    """The files and folders of a report on these papers, below the output folder."""
    pages = [path for name in paper_ids for path in (page_of(name), markdown_of(name))]
    return [*outputs.REPORT, last_report.PATH, *_ASSETS, *pages, listings.FOLDER]


def contents(sections: Sequence[PaperSection], out: Path) -> dict[Path, bytes]:
    """The report's files, by their paths below the output folder."""
    files = _tables(sections) | _pages(sections, out)
    for path in _ASSETS:
        asset = importlib.resources.files(__package__) / "templates" / path.name
        files[path] = asset.read_bytes().replace(b"\r\n", b"\n")
    return files


def write(sections: Sequence[PaperSection], out: Path) -> list[Path]:
    """Write the report once all of it is rendered, and give its first pages and tables."""
    files = contents(sections, out)
    write_atomically({out / path: content for path, content in files.items()})
    for section in sections:
        for listing in (out / listings.FOLDER / section.paper.id).rglob("*.py.html"):
            if listing.relative_to(out) not in files:  # its source has moved
                listing.unlink()
    return [out / path for path in outputs.REPORT]


def _tables(sections: Sequence[PaperSection]) -> dict[Path, bytes]:
    claims = [entry for section in sections for entry in section.claims]
    conclusions = [entry for section in sections for entry in section.conclusions]
    return {
        outputs.CLAIMS_TABLE: csv_files.from_claims(claims),
        outputs.CONCLUSIONS_TABLE: csv_files.from_conclusions(conclusions),
        last_report.PATH: last_report.encode(claims),
    }


def _pages(sections: Sequence[PaperSection], out: Path) -> dict[Path, bytes]:
    wanted: list[tuple[Path, str, dict[str, Any]]] = [
        (outputs.PAGE, "index.html", {}),
        (outputs.MARKDOWN, "index.md", {}),
    ]
    for section in sections:
        about = {"section": section, "paper": section.paper}
        wanted += [
            (page_of(section.paper.id), "paper.html", about),
            (markdown_of(section.paper.id), "paper.md", about),
        ]
        for listing in listings.of_section(section):
            wanted.append((listing.path, "listing.html", about | {"listing": listing}))
    environment, pages = _environment(), {}
    for path, template, context in wanted:
        writer = MarkdownWriter() if path.suffix == ".md" else HtmlWriter()
        page = environment.get_template(f"{template}.jinja")
        links = _Links(path, out)
        pages[path] = page.render(sections=sections, write=writer, link=links, **context).encode()
    return pages


class _Links:
    """Addresses as seen from one page."""

    def __init__(self, page: Path, out: Path) -> None:
        self._page, self._out = page, out.resolve()
        self._is_markdown = page.suffix == ".md"
        self.file = functools.cache(self._address)

    def _address(self, path: Path | str) -> str:
        return quote(Path(os.path.relpath(path, self._page.parent)).as_posix())

    def home(self) -> str:
        return self.file(outputs.MARKDOWN if self._is_markdown else outputs.PAGE)

    def paper(self, paper_id: str) -> str:
        return self.file(markdown_of(paper_id) if self._is_markdown else page_of(paper_id))

    def item(self, item_id: str) -> str:
        page = self.paper(item_id.partition("/")[0])
        return f"{'' if page == self.file(self._page) else page}#{quote(item_id)}"

    def source(self, paper: Paper, location: Location) -> str:
        """The address of a source line: in Markdown the file if at hand, else its listing."""
        out = self._out
        at_hand = self._is_markdown and location.file.is_relative_to(out)
        path = location.file.relative_to(out) if at_hand else listings.path_of(paper, location)
        return f"{self.file(path)}#L{location.line}"


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        autoescape=jinja2.select_autoescape(["html.jinja"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals |= {
        "equations_of": equations_of,
        "numbers": numbers,
        "wording": wording,
        "version": __version__,
        "meanings": MEANINGS,
        "miss_meanings": MISS_MEANINGS,
        "standing_meanings": STANDING_MEANINGS,
    }
    return environment
