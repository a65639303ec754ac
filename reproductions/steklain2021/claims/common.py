"""What the claims share: bounds, and a measurement under each reading of the death rate."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from reproductions.audit import Measured, above, exact

Found = TypeVar("Found")

MORE_THAN_HALF = above(0.5, strict=True)
MOST_CASES = exact("a statement about most cases: more than half")
TREND = exact("a trend read from a coloured plane must hold over more than half of it")


def under_each(
    results: Mapping[str, Found],
    *,
    value: Callable[[Found], Any],
    remark: Callable[[Found], str],
    closing: str = "",
) -> Measured:
    """The value of each reading's result, and as the detail a remark on each."""
    remarks = [f"With {name}, {remark(found)}." for name, found in results.items()]
    return Measured(
        readings={name: value(found) for name, found in results.items()},
        detail=" ".join([*remarks, closing]).strip(),
    )
