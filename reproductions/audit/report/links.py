"""Where the report's pages are, and their addresses as seen from one of them."""

import functools
import os
from pathlib import Path
from urllib.parse import quote, urlencode

from reproductions.audit.report import outputs
from reproductions.audit.report.locations import Location

GUIDE = "how-to-read"
_METHODS = Path("docs", "methods.md")


def page_of(name: str) -> Path:
    """The web page of a paper, or of the guide, below the output folder."""
    return outputs.PAGE.with_name(f"{name}.html")


def markdown_of(name: str) -> Path:
    return outputs.MARKDOWN.with_suffix("") / f"{name}.md"


class Links:
    """Addresses as seen from one page."""

    def __init__(self, page: Path, out: Path) -> None:
        self._page, self._out = page, out.resolve()
        self._is_markdown = page.suffix == ".md"
        self.file = functools.cache(self._address)

    def _address(self, path: Path | str) -> str:
        """Of a path below the output folder, or of an absolute one."""
        target = self._out / path
        if target.drive != self._out.drive:  # Windows has no relative path to another drive
            return target.as_uri()
        return quote(Path(os.path.relpath(target, self._out / self._page.parent)).as_posix())

    def home(self) -> str:
        return self.file(outputs.MARKDOWN if self._is_markdown else outputs.PAGE)

    def paper(self, paper_id: str) -> str:
        return self.file(markdown_of(paper_id) if self._is_markdown else page_of(paper_id))

    def guide(self, heading: str) -> str:
        return f"{self.paper(GUIDE)}#{heading}"

    def methods(self) -> str:
        """Of the manual's page on methods; empty outside a clone."""
        return self.file(_METHODS) if (self._out / _METHODS).is_file() else ""

    def item(self, item_id: str) -> str:
        return self.permanent(item_id).removeprefix(self.file(self._page))

    def permanent(self, item_id: str) -> str:
        """Of an item, with its page's name, so that no filter of this page enters the link."""
        return f"{self.paper(item_id.partition('/')[0])}#{quote(item_id)}"

    def claims(self, paper_id: str, **filters: str) -> str:
        """Of a paper's claims, under these values of the filter's fields."""
        query = urlencode(filters, safe="/")
        return f"{self.paper(paper_id)}?{query}#{quote(paper_id)}-claims"

    def source(self, location: Location) -> str:
        return f"{self.file(location.file)}#L{location.line}"
