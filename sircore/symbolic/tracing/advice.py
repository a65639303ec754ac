"""What to tell the author of a model that fails on symbols."""

import contextlib
import inspect
import re
import traceback
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from sircore.core.errors import InputError, warn
from sircore.symbolic.array_layout import MAX_VARIABLES
from sircore.symbolic.tracing import bytecode
from sircore.symbolic.tracing.arrays import SymbolicArray
from sircore.symbolic.tracing.equations import NO_DELAYS
from sircore.symbolic.tracing.operators import Untraceable
from sircore.symbolic.tracing.signature import Signature

_SIGNS_OF_AN_ARRAY = "not subscriptable|not iterable|non-iterable|has no len|after \\* must"
_SIGNS_OF_A_FLOAT = "Cannot convert|ufunc|real number|with a sequence|Cannot cast"
_SIGNS_OF_SPARSITY = "scipy.sparse|no supported conversion for types"
_SIGNS_OF_A_DELAY = r"has no attribute '(shift|delay|lag|history|past|prev|at\b|i?loc\b)"
_DELAY = f"the model asks a variable for its value at another time, but {NO_DELAYS}"
_TWO_TIMES = (100, 107)  # past a usual delay, and early enough for a model with 2**n or range(n)
_MOST_SUBSCRIPTS = 1000  # Python iterates by subscripts, and would never end

_NAMES_OF_A_STATE = {"state", "y", "u", "x", "z", "v", "p", "Y", "U", "X", "N", "P", "S", "I"}


def warn_unless_time_first(signature: Signature) -> None:
    """Warn of odeint's f(y, t) in one variable, which would trace with the two exchanged."""
    first, second = signature.time.name, signature.variable_names[0]
    if first in _NAMES_OF_A_STATE and second in ("t", "time"):
        warn(
            f"a model takes time first, unlike odeint, so {first} is read as time: write "
            f"f({second}, {first}), or rename {second} if it is a variable"
        )


def require_no_shift_of_time(function: Callable[..., Any], signature: Signature) -> None:
    """Refuse I.subs(t, t - tau), which raises nothing: to SymPy it is I itself."""
    if _looks_back(function, signature):
        raise InputError(_DELAY)


def explain(error: BaseException, function: Callable[..., Any], signature: Signature) -> str:
    message = " ".join(str(error).split())
    if isinstance(error, Untraceable):
        return message
    if re.search(_SIGNS_OF_A_DELAY, message) or _looks_back(function, signature):
        return _DELAY
    if advice := _for_scipys_form(function, signature):
        return advice
    if isinstance(error, InputError):
        return message
    if _calls_an_expression(error):
        return (
            "the model calls a variable or a term as if it were a function, as in I(t - tau). A "
            f"product needs its *, and {NO_DELAYS}"
        )
    if "pandas" in _libraries_passed(error):
        return (
            "the model hands an argument to pandas, which takes only numbers; make the table an "
            f"array outside the model, with to_numpy(), and look that up ({message})"
        )
    if advice := _for_arrays(function, signature):
        return advice
    if "arrays used as indices" in message:
        return (
            "the model picks entries by their values, as in x[x > 0], so their number would vary; "
            "write np.where(condition, a, b)"
        )
    if re.search(_SIGNS_OF_SPARSITY, message):
        return "the model uses a sparse matrix; make it an array outside the model, with toarray()"
    if re.search(_SIGNS_OF_AN_ARRAY, message):
        return (
            "an argument of a model is one number, unless `dims` or its default makes it an array: "
            f"write f(t, S, I, *, beta=0.5), or use Flow.from_scipy ({message})"
        )
    if re.search(_SIGNS_OF_A_FLOAT, message) or _libraries_passed(error) & {"numpy", "scipy"}:
        return (
            "the model hands an argument to code that takes only floats; write that part with "
            f"arithmetic and functions such as np.exp, np.where or np.interp ({message})"
        )
    return f"the model cannot be evaluated on symbols: {type(error).__name__}: {message}"


def _calls_an_expression(error: BaseException) -> bool:
    named = re.fullmatch(r"'(\w+)' object is not callable", str(error))
    if named and named[1] == SymbolicArray.__name__:
        return True
    kind = getattr(sympy, named[1], None) if named else None
    return isinstance(kind, type) and issubclass(kind, sympy.Expr)


def _looks_back(function: Callable[..., Any], signature: Signature) -> bool:
    """Whether the model has I[u] or I.subs(t, u), with a u that grows as time does."""
    indices: list[Any] = []

    class History(float):
        def __getitem__(self, index: Any) -> float:
            if len(indices) > _MOST_SUBSCRIPTS:
                raise IndexError
            indices.append(index.stop if isinstance(index, slice) else index)
            return float(self)

        def subs(self, old: Any, new: Any) -> float:
            return self[new]

    def indices_at(time: int) -> list[Any]:
        indices.clear()
        parameters = [1.0 if x is None else x for x in signature.defaults.values()]
        with contextlib.suppress(Exception), np.errstate(all="ignore"):
            signature.call(function, [time, *[History(0.5)] * len(signature.state), *parameters])
        return [index for index in indices if isinstance(index, int | float)]

    return any(a < b for a, b in zip(*map(indices_at, _TWO_TIMES), strict=False))


def _libraries_passed(error: BaseException) -> set[str]:
    """The top packages of the frames through which an error has risen."""
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    return {frame.f_globals.get("__name__", "").partition(".")[0] for frame in frames}


def _for_scipys_form(function: Callable[..., Any], signature: Signature) -> str | None:
    """The call to write instead, if the function runs with its whole state in one array."""
    if signature.scipy_form or signature.layout.dims.keys() & signature.variable_names:
        return None
    first, second, *others = (symbol.name for symbol in (signature.time, *signature.state))
    for position, array in ((1, second), (0, first)):
        if not (size := _size_of_state(function, signature, position)):
            continue
        code = getattr(inspect.unwrap(function), "__code__", None)
        unpacked = bytecode.unpacked_names(code, array) if code else []
        defaults = {x: signature.defaults.get(x) for x in (*others, *signature.parameter_names)}
        given = [f"{x!r}: {'...' if y is None else y}" for x, y in defaults.items()]
        params = f"params={{{', '.join(given)}}}, " if given else ""
        return (
            f"a model takes time and then each variable on its own, not the array {array} as in "
            f"SciPy: write Flow.from_scipy(f, variables={unpacked or size}, {params}dt=..."
            f"{'' if position else ', tfirst=False'}), or give {array} a dimension in `dims`"
        )
    return None


def _size_of_state(function: Callable[..., Any], signature: Signature, position: int) -> int:
    """The length of array that the function takes at this position and gives back, or 0."""

    def size_returned(argument: Any) -> int:
        values: list[Any] = [0.5] * len(signature.symbols)
        values[position] = argument
        try:
            with np.errstate(all="ignore"):
                return np.asarray(signature.call(function, values), float).size
        except Exception:
            return 0

    # One that takes a plain number as well fails for another reason.
    if size_returned(0.5):
        return 0
    sizes = range(1, MAX_VARIABLES + 1)
    return next((k for k in sizes if size_returned(np.linspace(0.2, 0.7, k)) == k), 0)


def _for_arrays(function: Callable[..., Any], signature: Signature) -> str | None:
    """The error of a model with arrays that fails on numbers too, as by a wrong size."""
    if not (signature.scipy_form or signature.layout.dims):
        return None
    parameters = [1.0 if x is None else x for x in signature.defaults.values()]
    try:
        with np.errstate(all="ignore"):
            signature.call(function, [0.5] * (1 + len(signature.state)) + parameters)
    except Exception as error:
        names = (*signature.variable_names, *signature.parameter_names)
        shapes = [f"{x} {shape}" for x in names if (shape := signature.layout.shape(x))]
        check = f"the shapes in dims and coords ({', '.join(shapes) or 'none'})"
        if signature.scipy_form:
            check = f"variables ({len(signature.state)} in all), params and tfirst"
        message = " ".join(str(error).split())
        return (
            f"the model fails on numbers too, with {type(error).__name__}: {message}; check {check}"
        )
    return None
