"""How far a measurement may be from the printed value, and why."""

from dataclasses import dataclass
from decimal import Decimal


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
