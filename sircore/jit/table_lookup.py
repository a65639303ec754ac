"""The operation `look_up(table, x)`: a piecewise polynomial whose data lies outside the kernel.

The data is linked by name, so LLVM never sees it and its length costs no time to compile. It is an
array of 8-byte words: a header, the buckets, the knots, and a row for each piece. Equal buckets
divide the span of the knots, and each holds the number of knots before it. So a search takes a
step or two if the knots are about evenly spaced, and is a bisection at worst.
"""

import sys

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir

from sircore.core.fingerprints import digest
from sircore.jit.elementary import DOUBLE, INTEGER, Staged, out_of_line, rarely

# The header's words: three doubles, and then three integers.
_FIRST_KNOT, _BUCKETS_PER_UNIT, _LAST_BUCKET, _ROW_LENGTH, _KNOTS_AT, _ROWS_AT, _HEADER = range(7)
_LANE = ir.IntType(32)

_linked: dict[int, np.ndarray] = {}  # kept for good, as kernels are


def linked(name: str, knots: np.ndarray, rows: np.ndarray) -> int:
    """Make a table known to the linker. Returns its key, which is the operand of `look_up`.

    The name must determine the data. Row k applies where k knots are at most x. It holds an origin,
    and then the coefficients of a polynomial in the distance from that, the highest first.
    """
    if (key := int(digest(name), 16)) not in _linked:
        _linked.setdefault(key, _packed(knots, rows))
    llvm.add_symbol(_symbol(key), _linked[key].ctypes.data)
    return key


def _packed(knots: np.ndarray, rows: np.ndarray) -> np.ndarray:
    count = len(knots)
    with np.errstate(all="ignore"):
        per_unit = np.nan_to_num(count / (knots[-1] - knots[0]), posinf=0)
    buckets = np.minimum((knots - knots[0]) * per_unit, count - 1).astype(np.int64)
    before = np.searchsorted(buckets, np.arange(count + 1))
    knots_at = _HEADER + len(before)
    integers = np.array([rows.shape[1], knots_at, knots_at + count]), before
    parts = np.array([knots[0], per_unit, count - 1]), *integers, knots, rows
    return np.concatenate([part.view(np.int64).ravel() for part in parts])


def _symbol(key: int) -> str:
    return f"sircore_table_{key:x}"


def look_up(key: Staged, x: Staged) -> Staged:
    module, name = x.builder.module, _symbol(key.value.constant)
    data = module.globals.get(name) or ir.GlobalVariable(module, DOUBLE, name)
    return out_of_line("look_up", _in_each_lane, x, Staged(x.builder, data))


def _in_each_lane(x: Staged, data: Staged) -> Staged:
    builder, vector = x.builder, x.value.type

    def at(lane: int) -> ir.Value:
        point = Staged(builder, builder.extract_element(x.value, _LANE(lane)))
        return out_of_line("look_up_one", _at_point, point, data).value

    def in_all_lanes(number: ir.Value) -> Staged:
        first = builder.insert_element(vector(None), number, _LANE(0))
        lane_zero = ir.VectorType(_LANE, vector.count)(None)
        return Staged(builder, builder.shuffle_vector(first, first, lane_zero))

    # In a table of time, one search mostly serves all lanes.
    shared = in_all_lanes(at(0))

    def one_by_one() -> Staged:
        values = shared.value
        for lane in range(1, vector.count):
            values = builder.insert_element(values, at(lane), _LANE(lane))
        return Staged(builder, values)

    differs = x.compare("!=", in_all_lanes(builder.extract_element(x.value, _LANE(0))))
    return rarely(shared, differs, one_by_one)


def _at_point(x: Staged, data: Staged) -> Staged:
    """Horner's scheme, without fused operations so that NumPy gives the same bits."""
    length = _word(data, _ROW_LENGTH, INTEGER)
    row = _knots_up_to(x, data).op("mul", length).op("add", _word(data, _ROWS_AT, INTEGER))
    # Kept finite, so that a constant piece has its value at infinity too.
    distance = _clamped(x - _word(data, row), -sys.float_info.max, sys.float_info.max)
    loop = _While(row.op("add", 2), _word(data, row.op("add", 1)))
    place, value = loop.variables
    loop.enter(place.compare_integers("<", row.op("add", length)))
    loop.repeat(place.op("add", 1), value * distance + _word(data, place))
    return value.unless(x.compare("!=", x), x)


def _knots_up_to(x: Staged, data: Staged) -> Staged:
    """How many knots are at most x. Whatever x is, no word outside the table is read."""
    position = (x - _word(data, _FIRST_KNOT)) * _word(data, _BUCKETS_PER_UNIT)
    position = _clamped(position, 0.0, _word(data, _LAST_BUCKET))
    bucket = Staged(x.builder, x.builder.fptosi(position.value, INTEGER))
    knots = _word(data, _KNOTS_AT, INTEGER)
    loop = _While(*(_word(data, bucket.op("add", _HEADER + k), INTEGER) for k in (0, 1)))
    low, high = loop.variables
    loop.enter(low.compare_integers("<", high))
    middle = low.op("add", high).op("lshr", 1)
    below = x.compare("<", _word(data, knots.op("add", middle)))
    loop.repeat(middle.op("add", 1).unless(below, low), high.unless(below, middle))
    return low


def _clamped(x: Staged, low: float, high: Staged | float) -> Staged:
    """NaN becomes `low`."""
    raised = x.unless(x.compare(">", low).op("xor", 1), low)
    return raised.unless(raised.compare(">", high), high)


def _word(data: Staged, place: Staged | int, kind: ir.Type = DOUBLE) -> Staged:
    builder, index = data.builder, place.value if isinstance(place, Staged) else INTEGER(place)
    return Staged(builder, builder.bitcast(builder.load(builder.gep(data.value, [index])), kind))


class _While:
    """Emits a loop: its test follows the constructor, and its body lies between the two methods."""

    def __init__(self, *first_values: Staged) -> None:
        builder = self._builder = first_values[0].builder
        self._test, self._body, self._after = (builder.append_basic_block() for _ in range(3))
        self.variables = []
        before = builder.block
        builder.branch(self._test)
        builder.position_at_end(self._test)
        for first in first_values:
            self.variables.append(Staged(builder, builder.phi(first.value.type)))
            self.variables[-1].value.add_incoming(first.value, before)

    def enter(self, condition: Staged) -> None:
        self._builder.cbranch(condition.value, self._body, self._after)
        self._builder.position_at_end(self._body)

    def repeat(self, *next_values: Staged) -> None:
        for variable, following in zip(self.variables, next_values, strict=True):
            variable.value.add_incoming(following.value, self._builder.block)
        self._builder.branch(self._test)
        self._builder.position_at_end(self._after)
