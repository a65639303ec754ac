"""Write the report's files."""

import functools
import importlib.resources
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import jinja2

from reproductions.audit.report import (
    csv_files,
    last_report,
    numbers,
    outputs,
    search_index,
    wording,
)
from reproductions.audit.report.claim_tables import ClaimTables
from reproductions.audit.report.content import PaperSection
from reproductions.audit.report.glossary import TERMS
from reproductions.audit.report.links import GUIDE, Links, markdown_of, page_of
from reproductions.audit.report.writers import HtmlWriter, MarkdownWriter
from reproductions.audit.values.verdicts import MEANINGS, MISS_MEANINGS, STANDING_MEANINGS
from sircore import __version__
from sircore.core.storage import write_atomically

_ASSETS = [
    outputs.PAGE.with_name(name) for name in ("report.css", "print.css", "report.js", "search.js")
]


def paths(paper_ids: Iterable[str]) -> list[Path]:
    """The files of a report on these papers, below the output folder."""
    pages = [path for name in (GUIDE, *paper_ids) for path in (page_of(name), markdown_of(name))]
    return [*outputs.REPORT, last_report.PATH, search_index.PATH, *_ASSETS, *pages]


def contents(sections: Sequence[PaperSection], out: Path) -> dict[Path, bytes]:
    """The report's files, by their paths below the output folder."""
    files = _tables(sections) | _pages(sections, out)
    files[search_index.PATH] = search_index.script(sections, Links(outputs.PAGE, out))
    for path in _ASSETS:
        asset = importlib.resources.files(__package__) / "templates" / path.name
        files[path] = asset.read_bytes().replace(b"\r\n", b"\n")
    return files


def write(sections: Sequence[PaperSection], out: Path) -> list[Path]:
    """Write the report once all of it is rendered, and give its first pages and tables."""
    files = contents(sections, out)
    write_atomically({out / path: content for path, content in files.items()})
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
        (page_of(GUIDE), "guide.html", {}),
        (markdown_of(GUIDE), "guide.md", {}),
    ]
    for section in sections:
        about = {"section": section, "paper": section.paper}
        wanted += [
            (page_of(section.paper.id), "paper.html", about),
            (markdown_of(section.paper.id), "paper.md", about),
        ]
    pages = {}
    for path, template, context in wanted:
        is_html = path.suffix == ".html"
        writer = HtmlWriter() if is_html else MarkdownWriter()
        page = _environment(autoescape=is_html).get_template(f"{template}.jinja")
        links = Links(path, out)
        pages[path] = page.render(sections=sections, write=writer, link=links, **context).encode()
    return pages


@functools.cache
def _environment(*, autoescape: bool) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        autoescape=autoescape,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals |= {
        "claim_tables": ClaimTables,
        "numbers": numbers,
        "wording": wording,
        "general_terms": TERMS,
        "version": __version__,
        "meanings": MEANINGS,
        "miss_meanings": MISS_MEANINGS,
        "standing_meanings": STANDING_MEANINGS,
    }
    return environment
