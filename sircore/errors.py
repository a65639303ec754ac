"""The engine's two kinds of failure and its one kind of warning, each with a one-line message."""

import difflib
import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A model or an argument that cannot be used. Raised before any long work."""


class ComputationError(RuntimeError):
    """Valid work that could not be finished."""


class AccuracyWarning(UserWarning):
    """A result is given, but may not be what was meant. The message says why."""


def warn(message: str) -> None:
    """Python shows a warning once for each line, so it must be the user's line and not ours."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sircore."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name), names, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"known: {', '.join(names) or 'none'}"
    return InputError(f"unknown {kind} {name!r}; {hint}")
