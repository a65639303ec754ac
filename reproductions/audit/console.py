"""Text for a stream that cannot carry all of Unicode, such as a pipe on Windows."""

import codecs
import io
import sys
import unicodedata
from typing import TextIO

_HANDLER = "sir-repro-spell"
_SIGNS = {
    "−": "-", "–": "-", "—": "-", "′": "'", "″": "''", "‘": "'", "’": "'", "“": '"', "”": '"',
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "×": "x", "·": "*", "√": "sqrt",
    "→": "->", "∞": "inf", "…": "...", "²": "^2", "³": "^3", "λ": "lambda", "Λ": "Lambda",
}  # fmt: skip


def spell_out_the_unprintable() -> None:
    """From here on, β is printed as beta where it cannot be printed as itself."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str, stream: TextIO) -> str:
    """For a table, whose columns must be measured after the spelling."""
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _in_ascii(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    words = unicodedata.name(unicodedata.normalize("NFKC", character)[0], "").split()
    if words[:1] == ["GREEK"] and "LETTER" in words[:-1]:
        letter = words[words.index("LETTER") + 1]
        return letter.title() if "CAPITAL" in words else letter.lower()
    bare = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore")
    return (bare or character.encode("ascii", "backslashreplace")).decode()


def _handle(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(_HANDLER, _handle)
