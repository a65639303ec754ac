"""NAME=VALUE as people type it: in Greek, with arithmetic, and split into words by the shell."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from reproductions.audit.notation.arithmetic import ends_open, evaluate, is_arithmetic
from reproductions.audit.notation.characters import greek_name
from sircore.core.errors import InputError, unknown_name


def read(assignment: str, known: Sequence[str]) -> tuple[str, float]:
    """The parameter's name as it is in `known`, and its value."""
    typed, equals, text = (part.strip() for part in assignment.replace("＝", "=").partition("="))
    if not (equals and typed):
        raise InputError(f"--set takes NAME=VALUE, not {assignment!r}")
    name = _parameter(typed, known)
    return name, _number(name, text)


def rejoined(arguments: Sequence[str]) -> list[str]:
    """The command line, with the words of each assignment after `--set` made one again."""
    words, joined = list(arguments), []
    while words and words[0] != "--":
        word = words.pop(0)
        if word.startswith("--set="):
            joined.append(_whole(word.removeprefix("--set="), words))
        elif word == "--set" and words and not words[0].startswith("-"):
            joined.append(_whole(words.pop(0), words))
        else:
            joined.append(word)
            continue
        while _begins_another(words):
            joined.append(_whole(words.pop(0), words))
    return joined + words


def _whole(text: str, words: list[str]) -> str:
    """One `--set` argument, with the words that continue it taken from the front of `words`."""
    while words and not _is_option(words[0]):
        _undo_expansion(words)
        if not _goes_on(text, words):
            break
        text += f" {words.pop(0)}"
    return f"--set={text}"


def _goes_on(text: str, words: Sequence[str]) -> bool:
    word = words[0]
    if word.startswith("=") or text.rstrip().endswith("=") or ends_open(text):
        return True
    if not word.strip() or not is_arithmetic(word.replace(",", "")):
        return False
    # A selector can begin with a star too.
    if word in ("*", "**"):
        return bool(words[1:]) and not _is_option(words[1]) and is_arithmetic(words[1])
    if re.fullmatch(r"\*+\d+", word):
        raise InputError(
            f"{word!r} after --set {text} may be a factor or a selector; "
            "write the value without spaces, or the selector before --set"
        )
    return not (word.startswith("*") and word.endswith(("*", "/")))


def _undo_expansion(words: list[str]) -> None:
    """Put back the star of an unquoted 2 * pi, which a shell replaces by the folder's files."""
    if is_arithmetic(words[0]) and not Path(words[0][:100]).exists():
        return
    try:
        files = {path.name for path in Path().iterdir() if not path.name.startswith(".")}
    except OSError:
        return
    count, rest = len(files), words[len(files) :]
    if files and rest and set(words[:count]) == files and is_arithmetic(rest[0]):
        words[:count] = ["*"]


def _begins_another(words: Sequence[str]) -> bool:
    """Whether an assignment comes next, as in `--set a=1 b=2`. No selector has an equals sign."""
    if not words or words[0].startswith("-"):
        return False
    return "=" in words[0] or (len(words) > 1 and words[1].startswith("="))


def _is_option(word: str) -> bool:
    return word.startswith("--") or word == "-h"


def _parameter(typed: str, known: Sequence[str]) -> str:
    if typed in known:
        return typed
    spelling = _spelling(typed)
    fitting = [name for name in known if _spelling(name) == spelling] or [
        name for name in known if _spelling(name).casefold() == spelling.casefold()
    ]
    if len(fitting) > 1:
        raise InputError(f"--set {typed} may mean {' or '.join(fitting)}; write one of those")
    if not fitting:
        _, _, hint = str(unknown_name("parameter", spelling.lower(), known)).rpartition("; ")
        raise InputError(f"unknown parameter {typed!r}; {hint}")
    return fitting[0]


def _spelling(name: str) -> str:
    r"""A name's normal form, the same for beta0, beta_0, β₀ and $\beta_{0}$."""
    letters = re.sub(r"[\s_$\\{}]", "", unicodedata.normalize("NFKC", name))
    return "".join(greek_name(letter) or letter for letter in letters)


def _number(name: str, text: str) -> float:
    if "=" in text.strip("="):
        raise InputError(f"--set takes one NAME=VALUE, not {name}={text}; repeat --set for more")
    dotted = re.sub(r",(?=\d)", ".", text)
    if dotted != text and _is_number(dotted):
        raise InputError(f"--set {name}={text} has a decimal comma; write {name}={dotted}")
    try:
        return evaluate(text)
    except InputError as error:
        cause = f": {error}" if text else ""
        raise InputError(f"--set {name} needs one finite number, not {text!r}{cause}") from None


def _is_number(text: str) -> bool:
    try:
        evaluate(text)
    except InputError:
        return False
    return True
