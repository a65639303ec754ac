"""When two values agree, and the plain form in which they are compared and shown."""

import math
from typing import Any

import numpy as np

from reproductions.audit.values.kinds import Between, Value

# For binary rounding alone: 0.235 - 0.23 is a little above 0.005.
_SLACK = 1 + 1e-9


def agrees(
    value: Value,
    target: Value | Between,
    tolerance: float,
    *,
    relative: float = 0.0,
    inward: float | None = None,
) -> bool:
    """Whether a value meets its target, by the rule that gives claims their verdicts.

    Parameters
    ----------
    value : Value
        A number, a truth value, a word, or a list or tuple of these, in Python's own types: convert
        NumPy's and xarray's first. None and NaN agree only with each other. An empty list agrees
        with nothing.
    target : Value or Between
        Words and truth values must be equal. A list needs one target for each entry, or one range
        for them all.
    tolerance : float
        How far each number may be off. For a strict range, by how much it must clear the ends.
    relative : float, default 0
        The same as a share of the target, or of a range's nearest end. The wider of the two counts.
        It plays no part for a strict range.
    inward : float, optional
        Replaces `tolerance` for a number that is nearer to 0 than its target.

    Returns
    -------
    bool
        Whether every entry agrees.

    Examples
    --------
    >>> from reproductions.audit import NEAR_SHARE, above, agrees
    >>> agrees(0.7, target=0.69, tolerance=0.005)
    False
    >>> agrees(0.7, target=0.69, tolerance=0.005, relative=NEAR_SHARE)
    True
    >>> agrees([0.2, 0.0], target=above(low=0, strict=True), tolerance=0)
    False
    """
    if isinstance(value, list | tuple):
        pairs = _paired(value, target)
        each = (agrees(*pair, tolerance, relative=relative, inward=inward) for pair in pairs)
        return bool(pairs) and all(each)
    if not is_number(value):
        return distance(value, target) == 0
    if isinstance(target, Between):
        if target.strict:
            return _clears(value, target, margin=tolerance)
        target = _nearest_in(target, value)
    if inward is not None and is_number(target) and (value - target) * target < 0:
        tolerance = inward
    share = relative * abs(target) if is_number(target) and math.isfinite(target) else 0.0
    return distance(value, target) <= max(tolerance, share) * _SLACK


def distance(value: Value, target: Value | Between) -> float:
    """The largest difference between matching numbers; infinite between unlike things."""
    if isinstance(value, list | tuple):
        return max((distance(*pair) for pair in _paired(value, target)), default=math.inf)
    if value is None or target is None or _is_nan(value) or _is_nan(target):
        return 0.0 if plain(value) is plain(target) is None else math.inf
    if isinstance(value, str | bool) or isinstance(target, str | bool | list | tuple):
        return 0.0 if type(value) is type(target) and value == target else math.inf
    if isinstance(target, Between):
        target = _nearest_in(target, value)
    return 0.0 if value == target else abs(value - target)


def is_number(value: Value) -> bool:
    return not (
        value is None or _is_nan(value) or isinstance(value, str | bool | list | tuple | Between)
    )


def flattened(value: Any) -> list[Any]:
    """The entries of a value, out of its nested lists and arrays."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    nested = isinstance(value, list | tuple)
    return [entry for part in value for entry in flattened(part)] if nested else [value]


def has_nan(value: Any) -> bool:
    return any(map(_is_nan, flattened(value)))


def plain(value: Any) -> Value:
    """NumPy and xarray values as Python's own, with None for NaN."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if isinstance(value, Between):
        return str(value)
    if not isinstance(value, int | float | str | None):
        raise TypeError(f"a measurement is a number, a bool, a str or a list, not {value!r}")
    return None if _is_nan(value) else value


def shown(value: Value) -> str:
    """A plain value as a reader sees it.

    Parameters
    ----------
    value : Value
        A number, a truth value, a word, None, or a list of these, in Python's own types.

    Returns
    -------
    str
        A float has up to six significant digits, a truth value is "yes" or "no", None is "none",
        and a list is in brackets.

    Examples
    --------
    >>> from reproductions.audit import shown
    >>> shown(value=[2 / 3, 4, True, None])
    '(0.666667, 4, yes, none)'
    """
    if isinstance(value, list):
        return f"({', '.join(map(shown, value))})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    return "none" if value is None else str(value)


def _paired(values: Value, target: Value | Between) -> list[tuple[Value, Value | Between]]:
    """Each value with its own target; nothing if the two do not match in shape."""
    targets = [target] * len(values) if isinstance(target, Between) else target
    if not isinstance(targets, list | tuple) or len(targets) != len(values):
        return []
    return list(zip(values, targets, strict=True))


def _nearest_in(bounds: Between, value: float) -> float:
    return min(max(value, bounds.low), bounds.high)


def _clears(value: float, bounds: Between, *, margin: float) -> bool:
    clears_low = bounds.low == -math.inf or value > bounds.low + margin
    clears_high = bounds.high == math.inf or value < bounds.high - margin
    return clears_low and clears_high


def _is_nan(value: Value) -> bool:
    return isinstance(value, float) and math.isnan(value)
