"""Printed and measured values: bounds, tolerances, and when two values agree."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

# A number, a truth value, a word or a list of these. NaN means that there is no such thing.
Value = Any

# For binary rounding alone: 0.235 - 0.23 is a little above 0.005.
_SLACK = 1 + 1e-9


@dataclass(frozen=True)
class Between:
    """A range that the measured value must lie in.

    The ends belong to it, and a value may overstep them by the tolerance. If it is `strict`, a
    value must instead clear them by more than the tolerance, so that zero has no sign.
    """

    low: float
    high: float
    strict: bool = field(default=False, kw_only=True)

    def __str__(self) -> str:
        if self.low == -math.inf:
            return f"{'below' if self.strict else 'at most'} {self.high:g}"
        if self.high == math.inf:
            return f"{'above' if self.strict else 'at least'} {self.low:g}"
        if self.strict:
            return f"above {self.low:g} and below {self.high:g}"
        return f"{self.low:g} to {self.high:g}"


def above(low: float, *, strict: bool = False) -> Between:
    return Between(low, math.inf, strict=strict)


def below(high: float, *, strict: bool = False) -> Between:
    return Between(-math.inf, high, strict=strict)


@dataclass(frozen=True)
class InWords:
    """In place of a printed value: the sense of the paper's words, and our test of them."""

    sense: str
    test: Value | Between = field(kw_only=True)


@dataclass(frozen=True)
class Tolerance:
    value: float
    reason: str


def digits(printed: str, truncated: bool = False) -> Tolerance:
    """What the printed digits allow: half a unit of the last one, or a whole unit if cut off."""
    unit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    if truncated:
        return Tolerance(unit, "one unit of the last printed digit, as the value is cut off")
    return Tolerance(unit / 2, "half a unit of the last printed digit")


def exact(reason: str = "a count, a word or a yes-or-no statement") -> Tolerance:
    return Tolerance(0.0, reason)


def agrees(
    value: Value, target: Value | Between, tolerance: float, *, relative: float = 0.0
) -> bool:
    """Each number may be off by the tolerance or, if that is more, by a share of its target."""
    if isinstance(value, list | tuple):
        pairs = _paired(value, target)
        return bool(pairs) and all(agrees(*pair, tolerance, relative=relative) for pair in pairs)
    if not is_number(value):
        return distance(value, target) == 0
    if isinstance(target, Between):
        if target.strict:
            return _clears(value, target, margin=tolerance)
        target = _nearest_in(target, value)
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
    """A plain value as a reader sees it."""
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
