"""A claim's numbers as plain text, with the digits that mean something and with their unit."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from reproductions.audit.notation.characters import power_of_ten
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.agreement import flattened, is_number, shown
from reproductions.audit.values.kinds import Between, Value, range_text

_USUAL_DIGITS = 3  # as many as the papers usually print
_MOST_DIGITS = 10  # more than any prints, and short of a double's rounding errors


def number(value: float, *, digits: int = _MOST_DIGITS, with_pi: bool = True) -> str:
    """A number as it is printed, such as 0.00416, −2, 2π or 1.9 × 10⁻⁶."""
    if not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "−∞"}.get(value, "none")
    text = _multiple_of_pi(value) if with_pi else ""
    if not text:
        rounded = float(f"{value:.{digits}g}")
        if isinstance(value, int):
            text = str(value)
        elif rounded == 0 or 1e-4 <= abs(rounded) < 1e6:
            text = f"{rounded + 0.0:.{_MOST_DIGITS}g}"
        else:
            text = power_of_ten(f"{rounded:.{digits - 1}e}")
    return text.replace("-", "−")


def printed(entry: ClaimRecord) -> str:
    """The paper's value with every digit that it gives, or the sense of its words."""
    return _with_unit(entry.printed, entry, write=number)


def our_test(entry: ClaimRecord) -> str:
    def write(value: float) -> str:
        is_typed = _digits_in(value) <= _USUAL_DIGITS + 1  # a longer one was computed
        return number(value, digits=_MOST_DIGITS if is_typed else _USUAL_DIGITS)

    return _with_unit(entry.test, entry, write=write)


def computed(entry: ClaimRecord) -> dict[str, str]:
    """The measured value under each reading, to its meaningful digits."""

    # 12π beside a printed 37.699 could not be compared at a glance.
    with_pi = any(map(_multiple_of_pi, _numbers_in(entry.target)))

    def write(value: float) -> str:
        return number(value, digits=_meaningful_digits(value, entry), with_pi=with_pi)

    return {name: _with_unit(x, entry, write=write) for name, x in entry.readings.items()}


def tolerance(entry: ClaimRecord) -> str:
    """How far the value may be off, as "±0.005" or "+0.01/−0.005", or by what it clears a bound."""
    if not entry.tolerance:
        return "exact"
    outward, inward = (number(x or 0, digits=2) for x in (entry.tolerance, entry.tolerance_inward))
    signs = {math.copysign(1, x) for x in _numbers_in(entry.target)}
    if all(isinstance(x, Between) and x.strict for x in flattened(entry.target)):
        text = f"by over {outward}"
    elif entry.tolerance_inward is None or inward == outward:
        text = f"±{outward}"
    elif len(signs) == 1:
        text = f"+{outward}/−{inward}" if signs == {1} else f"+{inward}/−{outward}"
    else:
        text = f"{inward} towards 0, or else {outward}"
    return _followed_by(text, entry.unit)


def test(entry: ClaimRecord) -> str:
    """What the computed value is held to: our bound for the paper's words, and the tolerance."""
    if entry.test is None:
        return tolerance(entry)
    if not isinstance(entry.test, list) or len(entry.test) == 1:
        bound = f"must be {our_test(entry)}"
    elif all(x == entry.test[0] for x in entry.test):
        bound = f"must be {our_test(replace(entry, test=entry.test[0]))} in each"
    else:
        bound = f"must give {our_test(entry)}"
    return f"{bound}, {tolerance(entry)}" if entry.tolerance else bound


def listed(parts: Sequence[str], labels: Sequence[str]) -> str:
    """The entries of a list, each after its label if there is one for each."""
    if len(labels) != len(parts):
        return ", ".join(parts)
    return "; ".join(f"{label}: {part}" for label, part in zip(labels, parts, strict=True))


def size_of_miss(entry: ClaimRecord) -> str:
    """How far a printed number is missed, as "off by 1.4%"; otherwise empty."""
    if not (entry.miss and entry.distance and entry.test is None):
        return ""
    if len(entry.readings) > 1:  # the distance is that of one of them
        return ""
    gap = entry.distance
    if isinstance(entry.printed, float) and entry.printed:
        return f"off by {number(100 * gap / abs(entry.printed), digits=2)}%"
    most = "up to " if isinstance(entry.printed, list) else ""
    return f"off by {most}{_with_unit(gap, entry, write=lambda x: number(x, digits=2))}"


def _with_unit(value: Value, entry: ClaimRecord, *, write: Callable[[float], str]) -> str:
    parts = [_written(part, write) for part in (value if isinstance(value, list) else [value])]
    text = listed(parts, entry.labels) if parts else "none"
    return _followed_by(text, entry.unit) if _numbers_in(value) else text


def _followed_by(text: str, unit: str) -> str:
    if text.lstrip("±") == "1" and " " not in unit:
        unit = unit.removesuffix("s")
    return f"{text}{unit}" if unit in ("", "%") else f"{text} {unit}"


def _written(value: Value, write: Callable[[float], str]) -> str:
    if isinstance(value, list):
        parts = [_written(entry, write) for entry in value]
        return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"
    if isinstance(value, Between):
        return range_text(value, write=write)
    return write(value) if is_number(value) else shown(value)


def _meaningful_digits(value: float, entry: ClaimRecord) -> int:
    """The digits that resolve a quarter of the tolerance, and never belie the verdict."""
    if value == 0 or not math.isfinite(value):
        return _USUAL_DIGITS
    marks, allowed = _numbers_in(entry.target), entry.tolerance
    quoted = max(map(_digits_in, marks), default=0) if entry.test is None else 0
    digits = max(_USUAL_DIGITS, quoted)
    if allowed:
        decided = _leading_place(value) - _leading_place(allowed / 4) + 1
        is_compared_with_number = entry.test is None and not isinstance(entry.printed, Between)
        digits = max(2, min(decided, digits + 1 if is_compared_with_number else digits))
    if _digits_in(value) <= _USUAL_DIGITS:  # a point of a grid, which prose may quote whole
        digits = _USUAL_DIGITS
    reaches = allowed, entry.tolerance_inward or allowed
    limits = [mark + side * reach for mark in marks for side in (-1, 1) for reach in reaches]
    while digits < _MOST_DIGITS:
        rounded = float(f"{value:.{digits}g}")
        if all(_side(rounded, limit) == _side(value, limit) for limit in limits):
            break
        digits += 1
    return digits


def _side(value: float, limit: float) -> int:
    return 0 if math.isclose(value, limit, rel_tol=1e-12) else 1 if value > limit else -1


def _numbers_in(value: Value) -> list[float]:
    """A value's finite numbers, among which are the ends of its ranges."""
    entries = [(x.low, x.high) if isinstance(x, Between) else x for x in flattened(value)]
    return [x for x in flattened(entries) if is_number(x) and math.isfinite(x)]


def _digits_in(value: float) -> int:
    mantissa = f"{abs(value):.{_MOST_DIGITS - 1}e}".partition("e")[0]
    return len(mantissa.replace(".", "").rstrip("0"))


def _leading_place(value: float) -> int:
    return int(f"{value:e}".partition("e")[2])


def _multiple_of_pi(value: float) -> str:
    """A number as a multiple of π, if it is one to the last bits, as none is by chance."""
    ratio = Fraction(value / math.pi).limit_denominator(12)
    if not 0 < abs(ratio) <= 12 or not math.isclose(ratio * math.pi, value, rel_tol=1e-14):
        return ""
    factor = {1: "", -1: "-"}.get(ratio.numerator, str(ratio.numerator))
    return f"{factor}π" + (f"/{ratio.denominator}" if ratio.denominator > 1 else "")
