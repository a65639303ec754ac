"""What a claim compares: a value, a range, or words with our test of them."""

import math
from dataclasses import dataclass, field
from typing import Any

# A number, a truth value, a word or a list of these. NaN means that there is no such thing.
Value = Any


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
