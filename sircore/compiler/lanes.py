"""A Numba type that holds one double for each of several cells, and the operations on it.

Generated kernels are straight-line calls of these operations. None of them lets LLVM reorder or
fuse arithmetic, so a cell's result is the same in any lane and at any width.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from sircore.compiler import elementary
from sircore.compiler.elementary import Staged


class Lanes(types.Type):
    """`width` doubles or, as a mask, `width` truth values."""

    def __init__(self, width: int, mask: bool = False) -> None:
        self.width, self.mask = width, mask
        super().__init__(name=f"{'mask' if mask else 'lanes'}{width}")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = ir.IntType(1) if lanes.mask else ir.DoubleType()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def _operation(emit: Callable[..., Staged], arity: int, mask: bool = False) -> Any:
    def typed(*operands: Lanes) -> Any:
        def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            return emit(*(Staged(builder, value) for value in values)).value

        return Lanes(operands[0].width, mask)(*operands), generate

    # Numba reads the number of operands from the signature.
    by_arity = {
        1: lambda context, a: typed(a),
        2: lambda context, a, b: typed(a, b),
        3: lambda context, a, b, c: typed(a, b, c),
    }
    return intrinsic(by_arity[arity])


def _comparison(relation: str) -> Any:
    return _operation(lambda a, b: a.compare(relation, b), 2, mask=True)


def _from_libm(name: str) -> Any:
    return _operation(functools.partial(elementary.by_libm, name), 1)


add, sub = _operation(operator.add, 2), _operation(operator.sub, 2)
mul, div = _operation(operator.mul, 2), _operation(operator.truediv, 2)
neg = _operation(operator.neg, 1)
fma = _operation(Staged.fma, 3)
fnma = _operation(lambda a, b, c: (-a).fma(b, c), 3)

less, at_most, equal, unequal = map(_comparison, ("<", "<=", "==", "!="))
both = _operation(lambda a, b: a.op("and_", b), 2, mask=True)
either = _operation(lambda a, b: a.op("or_", b), 2, mask=True)
opposite = _operation(lambda a: a.op("xor", 1), 1, mask=True)
select = _operation(lambda condition, a, b: b.unless(condition, a), 3)

Abs = _operation(lambda a: a.call("fabs"), 1)
floor = _operation(lambda a: a.call("floor"), 1)
sqrt = _operation(lambda a: a.call("sqrt"), 1)
exp, log = _operation(elementary.exp, 1), _operation(elementary.log, 1)
sin = _operation(functools.partial(elementary.sinusoid, "sin"), 1)
cos = _operation(functools.partial(elementary.sinusoid, "cos"), 1)
expm1, log1p = _operation(elementary.expm1, 1), _operation(elementary.log1p, 1)
atan2 = _operation(elementary.atan2, 2)
power, Mod = _operation(elementary.power, 2), _operation(elementary.mod, 2)
tan, asin, acos, atan = map(_from_libm, ("tan", "asin", "acos", "atan"))
sinh, cosh, tanh = map(_from_libm, ("sinh", "cosh", "tanh"))

larger, flush = _operation(elementary.larger, 2), _operation(elementary.flush, 1)
binary_exponent = _operation(elementary.binary_exponent, 1)
binary_rescale = _operation(elementary.binary_rescale, 1)


@intrinsic
def anywhere(context: Any, mask: Lanes) -> Any:
    """Whether a mask holds in any lane, as a plain truth value that a kernel can branch on."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(mask.width))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), generate


@functools.cache
def of_width(width: int) -> tuple[Any, Any, Any]:
    """`splat(number)`, `load(block, row)` and `store(block, row, value)` for one width."""
    vector = ir.VectorType(ir.DoubleType(), width)

    def address(builder: ir.IRBuilder, block: ir.Value, row: ir.Value) -> ir.Value:
        first = builder.gep(block, [builder.mul(row, row.type(width))])
        return builder.bitcast(first, vector.as_pointer())

    @intrinsic
    def splat(context: Any, number: Any) -> Any:
        def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            first = builder.insert_element(vector(None), values[0], ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), width)(None))

        return Lanes(width)(types.float64), generate

    @intrinsic
    def load(context: Any, block: Any, row: Any) -> Any:
        def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            return builder.load(address(builder, *values), align=8)

        return Lanes(width)(block, types.int64), generate

    @intrinsic
    def store(context: Any, block: Any, row: Any, value: Any) -> Any:
        def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            builder.store(values[2], address(builder, *values[:2]), align=8)
            return context.get_dummy_value()

        return types.void(block, types.int64, value), generate

    return splat, load, store
