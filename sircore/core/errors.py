"""The engine's two kinds of failure and its one kind of warning, each with a one-line message."""

import difflib
import functools
import sys
import warnings
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

import numpy as np

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class InputError(ValueError):
    """A model or an argument that cannot be used.

    `Map` and `Flow` raise it for a function that cannot be turned into equations. The analyses
    raise it, before any long work, for an unknown name, a wrong shape, a time that does not fit the
    step or a result that would be too large. It is a `ValueError` with a one-line message.

    Examples
    --------
    >>> from sircore import InputError, Map, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> try:
    ...     orbit(logistic, (0.1, 0.2), duration=10)
    ... except InputError as error:
    ...     print(error)
    start has 2 values, but the model has 1 variables (x)
    """


class ComputationError(RuntimeError):
    """Valid work that could not be finished.

    An analysis raises it when compiled code or partial results cannot be written to the cache, as
    on a full disk, and when a Dask cluster fails or runs other code than the client. It is a
    `RuntimeError` with a one-line message. A long sweep keeps what it had finished, so the same
    call resumes it. An orbit that fails raises nothing: it gets a `Status`.

    Examples
    --------
    >>> from sircore import ComputationError, Map, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> try:
    ...     run = orbit(logistic, 0.5, duration=2)
    ... except ComputationError as error:
    ...     print("mend this and run again:", error)
    ... else:
    ...     print(run["x"].values.tolist())
    [0.5, 1.0, 0.0]
    """


class AccuracyWarning(UserWarning):
    """A result is given, but may not be what was meant. The message says why.

    Among its causes are cells with a `Status` other than OK, a coarse step, rates that jump with
    the state, an orbit that binary rounding has put on an unstable cycle, and a branch that
    `continuation` has lost. One that concerns some of a result's cells (its combinations of
    parameters and start) counts them, and is kept in the result's attribute "warnings".

    Examples
    --------
    A rate that acts only for an instant has no effect on a flow. Here the warning is made an error.

    >>> import warnings
    >>> from sircore import AccuracyWarning, Flow
    >>> with warnings.catch_warnings(action="error", category=AccuracyWarning):
    ...     try:
    ...         Flow(lambda t, x: -x * (t % 1 == 0), dt=0.01)
    ...     except AccuracyWarning as doubt:
    ...         print(doubt)
    the rates of a flow are not affected by ... give the Flow a period and a pulse
    """


def warn(message: str) -> None:
    """Issue an AccuracyWarning at the user's line, since Python shows one once for each line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sircore."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def ignoring_float_errors(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Decorate a function to ignore `np.seterr`, as the engine reports overflow by a status.

    NumPy's own decorator would put its frame between `warn` and the user's line.
    """

    @functools.wraps(function)
    def quiet(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with np.errstate(all="ignore"):
            return function(*arguments, **options)

    return quiet


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name), names, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"known: {', '.join(names) or 'none'}"
    return InputError(f"unknown {kind} {name!r}; {hint}")
