"""Text that fits the terminal, or a stream that cannot carry Unicode, such as a Windows pipe."""

import codecs
import io
import re
import shutil
import sys
import textwrap
import unicodedata
from typing import TextIO

from rich.console import Console
from rich.text import Text

from reproductions.audit.notation.characters import SUPERSCRIPTS, from_superscript, greek_name

_WIDEST, _NARROWEST = 100, 20  # columns; text is hard to read beyond either
_GLUE = "\N{NO-BREAK SPACE}"  # which keeps 2 × 10⁻⁶ on one line
_HANDLER = "sir-repro-spell"
_SIGNS = {
    "−": "-", "–": "-", "—": "-", "′": "'", "″": "''", "‘": "'", "’": "'", "“": '"', "”": '"',
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "×": "x", "·": "*", "√": "sqrt",
    "→": "->", "∞": "inf", "…": "...",
}  # fmt: skip


def spell_out_the_unprintable() -> None:
    """Make the standard streams print β as beta where they cannot encode it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str, stream: TextIO) -> str:
    """The text as the stream will spell it, so that its width can be measured."""
    encoding = stream.encoding or "utf-8"

    def whole_power(raised: re.Match[str]) -> str:
        fits = raised[0].encode(encoding, "ignore").decode(encoding) == raised[0]
        return raised[0] if fits else f"^{from_superscript(raised[0])}"

    return (
        re.sub(f"[{SUPERSCRIPTS}]+", whole_power, text).encode(encoding, _HANDLER).decode(encoding)
    )


def width() -> int:
    return max(_NARROWEST, min(_WIDEST, shutil.get_terminal_size((_WIDEST, 0)).columns))


def print_error(message: str) -> None:
    print(f"sir-repro: {message}", file=sys.stderr, flush=True)


def print_heading(item_id: str, outcome: str, colour: str) -> None:
    """Print an id and its outcome, on one line if they fit. The id stays whole for copying."""
    between = ": " if len(f"{item_id}: {outcome}") <= width() else ":\n  "
    heading = Text.assemble((item_id, "bold"), between, (outcome, colour))
    Console(highlight=False, soft_wrap=True).print(heading)


def print_wrapped(text: str, *, lead: str = "") -> None:
    """Print text wrapped to the terminal, after `lead` and then indented as far.

    No id, path or number is broken. Only a formula is, after a sign, if no line can hold it.
    """
    words = as_printed(text, sys.stdout).split()
    room, indent = width() - len(lead), len(lead)
    if lead.strip() and (room < _NARROWEST or any(len(word) > room for word in words)):
        print(lead.rstrip())
        indent = len(lead) - len(lead.lstrip()) + 2
    elif lead.isspace() and any(len(word) > room for word in words):
        indent = min(indent, 6)
    first = lead if indent == len(lead) else " " * indent
    joined = " ".join(_in_pieces(word, width() - indent) for word in words)
    filled = textwrap.fill(
        joined.replace(" × 10", f"{_GLUE}×{_GLUE}10"),
        width(),
        initial_indent=first,
        subsequent_indent=" " * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    print(filled.replace(_GLUE, " "))


def _in_pieces(word: str, room: int) -> str:
    return word if len(word) <= room else re.sub(r"(?<=[\w)])\*(?=[\w(])", "* ", word)


def _in_ascii(character: str) -> str:
    if spelt := _SIGNS.get(character) or greek_name(character):
        return spelt
    bare = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore")
    return (bare or character.encode("ascii", "backslashreplace")).decode()


def _handle(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, spelt = error.object, []
    for k in range(error.start, error.end):
        # Without its sign, 10⁻⁶ would read as 10-6.
        begins_power = text[k] in SUPERSCRIPTS and not (k and text[k - 1] in SUPERSCRIPTS)
        spelt.append("^" * begins_power + _in_ascii(text[k]))
    return "".join(spelt), error.end


codecs.register_error(_HANDLER, _handle)
