"""Which of a system's scalar symbols make up which array.

Inside the engine a system is flat: an array S is the symbols "S[0]", "S[1]" and so on, in C order.
"""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sircore.core.errors import InputError, unknown_name

Dims = Mapping[str, str | Sequence[str]]
Coords = Mapping[str, Any]

MAX_VARIABLES = 256
# Four dense matrices for the largest model. Each entry is a symbol, and a number in every cell.
MAX_PARAMETERS = 4 * MAX_VARIABLES**2


@dataclass(frozen=True, eq=False)
class ArrayLayout:
    """The dimensions of each array variable or parameter, and the labels along each dimension."""

    dims: dict[str, tuple[str, ...]] = field(default_factory=dict)
    coords: dict[str, np.ndarray] = field(default_factory=dict)
    numbered: frozenset[str] = frozenset()  # the dimensions to which the user gave no labels

    def declaring(self, dims: Dims | None, coords: Coords | None = None) -> "ArrayLayout":
        """This layout with the user's `dims` and `coords`, checked and copied."""
        if not isinstance(dims, Mapping | None):
            raise InputError(f'dims must be a dict such as {{"S": "age"}}, not {dims!r}')
        if not isinstance(coords, Mapping | None):
            raise InputError(f'coords must be a dict such as {{"age": range(16)}}, not {coords!r}')
        named = {name: _checked_dims(name, x) for name, x in (dims or {}).items()}
        return ArrayLayout(
            self.dims | {name: x for name, x in named.items() if x},
            self.coords | {dim: _checked_labels(dim, x) for dim, x in (coords or {}).items()},
            self.numbered,
        )

    def shape(self, name: str) -> tuple[int, ...]:
        """The shape of an array, or () for any other name."""
        for dim in self.dims.get(name, ()):
            if dim not in self.coords:
                raise InputError(
                    f"{name} has the dimension {dim!r}, so coords must give its labels, as in "
                    f"coords={{{dim!r}: range(16)}}"
                )
        return tuple(len(self.coords[dim]) for dim in self.dims.get(name, ()))

    def size(self, names: Iterable[str]) -> int:
        return sum(math.prod(self.shape(name)) for name in names)

    def entries(self, *names: str) -> list[str]:
        """The flat names that these stand for. Any name but an array's stands for itself."""
        found: list[str] = []
        for name in names:
            if not (isinstance(name, str) and name in self.dims):
                found.append(name)
                continue
            places = itertools.product(*map(range, self.shape(name)))
            found += [entry_name(name, place) for place in places]
        return found

    def folded(self, names: Sequence[str], values: Sequence[Any], dtype: type) -> list[Any]:
        """One number or new array for each of the names, from one value for each entry."""
        found, begin = list[Any](), 0
        for name in names:
            end = begin + math.prod(shape := self.shape(name))
            # Unlike np.array, this does not ask each symbol whether it is a sequence.
            found.append(
                np.fromiter(values[begin:end], dtype).reshape(shape) if shape else values[begin]
            )
            begin = end
        return found

    def dimensions(self, names: Iterable[str]) -> list[str]:
        """The dimensions that any of these arrays has."""
        return list(dict.fromkeys(dim for name in names for dim in self.dims.get(name, ())))

    def unknown(self, kind: str, name: object, known: Iterable[str]) -> InputError:
        """The error for a name that is not among the flat names `known`."""
        whole = whole_names(known)
        if not (isinstance(name, str) and (array := whole_name(name)) in whole):
            return unknown_name(kind, name, whole)
        if array not in self.dims:
            return InputError(f"the {kind} {array} is one number, so it has no entry {name}")
        first, last = (self.entries(array)[k] for k in (0, -1))
        spaces = ", without spaces" if " " in name else ""
        return InputError(
            f"{array} is an array; name an entry from {first} to {last}{spaces}, not {name!r}"
        )


def entry_name(name: str, places: Iterable[int]) -> str:
    return f"{name}[{','.join(map(str, places))}]"


def whole_name(flat: str) -> str:
    return flat.partition("[")[0]


def whole_names(flat: Iterable[str]) -> list[str]:
    """The arguments to which flat names belong, each once."""
    return list(dict.fromkeys(map(whole_name, flat)))


def unnamed_dims(name: str, count: int) -> tuple[str, ...]:
    """The dimensions of an array parameter for which the user has named none."""
    return tuple(f"{name}_dim_{k}" for k in range(count))


def require_few_variables(count: int) -> None:
    if count > MAX_VARIABLES:
        raise InputError(f"the model has {count:,} variables; the limit is {MAX_VARIABLES}")


def _checked_dims(name: str, dims: Any) -> tuple[str, ...]:
    listed = [dims] if isinstance(dims, str) else dims
    if not (isinstance(listed, list | tuple) and all(isinstance(x, str) and x for x in listed)):
        raise InputError(
            f'the dims of {name} must be names, such as "age" or ("age", "patch"), not {dims!r}'
        )
    return tuple(listed)


def _checked_labels(dim: str, labels: Any) -> np.ndarray:
    if isinstance(labels, range) and len(labels) > MAX_PARAMETERS:
        raise InputError(
            f"{dim!r} has {len(labels):,} labels; the limit is {MAX_VARIABLES} variables"
        )
    try:
        # Through a list, so that the strings of pandas become NumPy's, which netCDF can hold.
        array = np.array(labels)
        array = np.array(array.tolist()) if array.dtype == object else array
    except ValueError:  # rows of different lengths
        array = np.array(None)
    if array.ndim != 1 or not array.size or array.dtype.kind not in "iufUMm":
        shown = " ".join(repr(labels).split())[:60]
        raise InputError(
            f"the coords of {dim!r} must list numbers or strings, such as range(16), not {shown}"
        )
    if len(np.unique(array)) < len(array):
        raise InputError(f"the coords of {dim!r} must differ from each other")
    return array
