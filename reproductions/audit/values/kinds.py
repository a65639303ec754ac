"""What a claim compares: a value, a range, or words with our test of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from reproductions.audit.values.fields import checked

# A number, a truth value, a word or a list of these. None means that there is no such thing.
Value = Any


@checked()
@dataclass(frozen=True)
class Between:
    """A range that the measured value must lie in.

    Parameters
    ----------
    low : float
        The lower end, or -inf.
    high : float
        The upper end, or inf.
    strict : bool, default False
        If false, the ends belong to the range, and a value may overstep them by the tolerance. If
        true, a value must instead clear them by more than the tolerance, so that zero has no sign.

    Examples
    --------
    >>> from reproductions.audit import Between, agrees
    >>> print(Between(low=0.2, high=0.4))
    0.2 to 0.4
    >>> agrees(0.41, target=Between(low=0.2, high=0.4), tolerance=0.02)
    True
    >>> agrees(0.39, target=Between(low=0.2, high=0.4, strict=True), tolerance=0.02)
    False
    """

    low: float
    high: float
    strict: bool = field(default=False, kw_only=True)

    def __str__(self) -> str:
        return range_text(self, write="{:g}".format)


def range_text(bounds: Between, *, write: Callable[[float], str]) -> str:
    """A range in words, such as "at most 3", with its ends as `write` gives them."""
    if bounds.low == -math.inf:
        return f"{'below' if bounds.strict else 'at most'} {write(bounds.high)}"
    if bounds.high == math.inf:
        return f"{'above' if bounds.strict else 'at least'} {write(bounds.low)}"
    if bounds.strict:
        return f"above {write(bounds.low)} and below {write(bounds.high)}"
    return f"{write(bounds.low)} to {write(bounds.high)}"


def above(low: float, *, strict: bool = False) -> Between:
    """A range with a lower end only.

    Parameters
    ----------
    low : float
        The lower end.
    strict : bool, default False
        Whether a value must clear it by more than the tolerance, as for a sign or a direction.
        Otherwise it may fall short by the tolerance.

    Returns
    -------
    Between
        From `low` to infinity.

    Examples
    --------
    >>> from reproductions.audit import above
    >>> print(above(low=3))
    at least 3
    >>> print(above(low=0, strict=True))
    above 0
    """
    return Between(low, math.inf, strict=strict)


def below(high: float, *, strict: bool = False) -> Between:
    """A range with an upper end only.

    Parameters
    ----------
    high : float
        The upper end.
    strict : bool, default False
        Whether a value must clear it by more than the tolerance, as for a sign or a direction.
        Otherwise it may overstep it by the tolerance.

    Returns
    -------
    Between
        From minus infinity to `high`.

    Examples
    --------
    >>> from reproductions.audit import below
    >>> print(below(high=3))
    at most 3
    >>> print(below(high=0, strict=True))
    below 0
    """
    return Between(-math.inf, high, strict=strict)


@checked(sense='"chaotic"', test="above(0, strict=True)")
@dataclass(frozen=True)
class InWords:
    """In place of a printed value: the sense of the paper's words, and our test of them.

    The report shows the two apart. Since the test is ours, such a claim has no near miss.

    Parameters
    ----------
    sense : str
        What the words mean, in a few of ours.
    test : Value or Between
        What the measurement is compared with.

    Examples
    --------
    >>> from reproductions.audit import InWords, above
    >>> chaotic = InWords(sense="chaotic", test=above(low=0, strict=True))
    >>> print(f"{chaotic.sense}; our test: {chaotic.test}")
    chaotic; our test: above 0
    """

    sense: str
    test: Value | Between = field(kw_only=True)
