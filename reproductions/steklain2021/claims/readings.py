"""One measurement under each reading of the death rate."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from reproductions.audit import Measured

Found = TypeVar("Found")


def under_each(
    results: Mapping[str, Found],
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
