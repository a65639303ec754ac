"""Read the report's pages without a browser."""

import functools
import html.parser
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

INLINE = {"a", "b", "dfn", "small", "span", "sub", "code"}


class Page(NamedTuple):
    text: str
    ids: list[str]
    links: list[str]


class _Reader(html.parser.HTMLParser):
    def __init__(self):
        super().__init__()
        self.pieces, self.ids, self.links = [], [], []

    def handle_starttag(self, tag, attributes):
        self.pieces.append("" if tag in INLINE else " ")
        self.ids += [value for name, value in attributes if name == "id"]
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.pieces.append(data)


def read_page(path):
    """Of HTML or Markdown. A heading of Markdown has the id that GitHub gives it."""
    source, reader = Path(path).read_text("utf-8"), _Reader()
    reader.feed(source)
    if Path(path).suffix == ".md":
        reader.links += re.findall(r"(?<!\\)\]\((.*?)\)", source)
        headings = re.findall(r"^#+ (?:<a .*?</a>)*(.*)", source, re.M)
        reader.ids += [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]
    return Page(" ".join("".join(reader.pieces).split()), reader.ids, reader.links)


def passages(path):
    """The text of each heading, paragraph, item, caption and row in a web page's main part."""
    source = Path(path).read_text("utf-8").partition("<main>")[2]
    source = re.sub(
        r'<form.*?</form>|<p class="jump".*?</p>|<math.*?</math>', "\n", source, flags=re.S
    )
    pieces = re.split(r"</(?:h\d|p|li|dd|figcaption|tr)>|\n", source)
    return list(filter(None, (html.unescape(re.sub("<.*?>", "", x)).strip() for x in pieces)))


def pages_in(folder):
    patterns = ("figures/*.html", "docs/audit.md", "docs/audit/*.md")
    return [page for pattern in patterns for page in folder.glob(pattern)]


def broken_links(folder):
    """(page, link) for each link of the report in a folder that leads nowhere."""
    read = functools.cache(read_page)

    def leads_somewhere(page, link):
        address = urlsplit(link)
        name, place = unquote(address.path), unquote(address.fragment)
        target = (page.parent / name if name else page).resolve()
        if not (place and target.is_file()):
            return target.is_file()
        if target.suffix == ".py":
            return int(place.removeprefix("L")) <= len(target.read_bytes().splitlines())
        return place in read(target).ids

    return [
        (page.name, link)
        for page in pages_in(folder)
        for link in set(read(page.resolve()).links)
        if not link.startswith(("https://doi.org/", "data:")) and not leads_somewhere(page, link)
    ]
