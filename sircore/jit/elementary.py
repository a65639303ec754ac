"""Elementary functions of a whole vector, written out as LLVM instructions.

LLVM would call libm once for each lane. These stay in vector registers, treat each lane on its
own, and are accurate to a few units in the last place with or without fused multiply-add.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy
from llvmlite import ir

DOUBLE, INTEGER = ir.DoubleType(), ir.IntType(64)
_SMALLEST_NORMAL = 2.0**-1022
_MANTISSA_BITS, _BIAS = 52, 1023
# Adding this rounds to a whole number, and leaves that number in the lowest bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
# Below this, a 33-bit piece of pi/2 times the quadrant number is exact.
_LARGEST_REDUCED = 2.0**20
_EXP_OVERFLOW, _EXP_UNDERFLOW = 710.0, -746.0  # exp is infinite or 0 here, so x is clamped


def constant(kind: ir.Type, number: float) -> ir.Constant:
    """An LLVM constant of this type; for a vector, the same number in each lane."""
    return _constant(kind, number, repr(number))


@functools.lru_cache(maxsize=512)
def _constant(kind: ir.Type, number: float, spelling: str) -> ir.Constant:
    """Memoised, since llvmlite is slow to format a constant. `spelling` tells -0.0 from 0.0."""
    return kind([kind.element(number)] * kind.count if isinstance(kind, ir.VectorType) else number)


@dataclass(frozen=True)
class Staged:
    """An LLVM scalar or vector of doubles, integers or bits, whose operations emit instructions."""

    builder: ir.IRBuilder
    value: ir.Value

    def like(self, other: Staged | float) -> ir.Value:
        return other.value if isinstance(other, Staged) else constant(self.value.type, other)

    def op(self, instruction: str, *others: Staged | float) -> Staged:
        emit = getattr(self.builder, instruction)
        return Staged(self.builder, emit(self.value, *map(self.like, others)))

    def call(self, intrinsic: str, *others: Staged | float) -> Staged:
        vector = self.value.type
        signature = ir.FunctionType(vector, [vector] * (1 + len(others)))
        name = f"llvm.{intrinsic}.v{vector.count}f64"
        function = _declared(self.builder.module, signature, name)
        arguments = [self.value, *map(self.like, others)]
        return Staged(self.builder, self.builder.call(function, arguments))

    def compare(self, relation: str, other: Staged | float) -> Staged:
        emit = self.builder.fcmp_unordered if relation == "!=" else self.builder.fcmp_ordered
        return Staged(self.builder, emit(relation, self.value, self.like(other)))

    def compare_integers(self, relation: str, other: Staged | int) -> Staged:
        outcome = self.builder.icmp_signed(relation, self.value, self.like(other))
        return Staged(self.builder, outcome)

    def anywhere(self) -> ir.Value:
        """Whether a condition holds in any lane, as one truth value that code can branch on."""
        if not isinstance(self.value.type, ir.VectorType):
            return self.value
        bits = self.builder.bitcast(self.value, ir.IntType(self.value.type.count))
        return self.builder.icmp_unsigned("!=", bits, bits.type(0))

    def unless(self, condition: Staged, other: Staged | float) -> Staged:
        """This value, but `other` in the lanes where the condition holds."""
        chosen = self.builder.select(condition.value, self.like(other), self.value)
        return Staged(self.builder, chosen)

    def reinterpret(self, element: ir.Type) -> Staged:
        vector = ir.VectorType(element, self.value.type.count)
        return Staged(self.builder, self.builder.bitcast(self.value, vector))

    def fma(self, factor: Staged | float, addend: Staged | float) -> Staged:
        return self.call("fmuladd", factor, addend)

    def __add__(self, other: Staged | float) -> Staged:
        return self.op("fadd", other)

    def __sub__(self, other: Staged | float) -> Staged:
        return self.op("fsub", other)

    def __mul__(self, other: Staged | float) -> Staged:
        return self.op("fmul", other)

    def __truediv__(self, other: Staged | float) -> Staged:
        return self.op("fdiv", other)

    def __neg__(self) -> Staged:
        return self.op("fneg")


def _pieces(constant: sympy.Expr, count: int) -> list[float]:
    """Split a constant into a sum of doubles, all but the last of 33 bits (Cody and Waite)."""
    rest, pieces = Fraction(str(constant.evalf(70))), []
    for _ in range(count - 1):
        mantissa, exponent = math.frexp(rest)
        pieces.append(math.ldexp(round(mantissa * 2**33), exponent - 33))
        rest -= Fraction(pieces[-1])
    return [*pieces, float(rest)]


_LN2, _HALF_PI = _pieces(sympy.log(2), 2), _pieces(sympy.pi / 2, 4)


def _polynomial(x: Staged, coefficients: Sequence[Staged | float]) -> Staged:
    """Evaluate a polynomial by Estrin's scheme, whose dependency chain is shorter than Horner's."""
    pairs = zip(coefficients[::2], coefficients[1::2], strict=False)
    folded = [x.fma(high, low) for low, high in pairs]
    if len(coefficients) == 2:
        return folded[0]
    return _polynomial(x * x, [*folded, *coefficients[2 * len(folded) :]])


def _reduce(x: Staged, pieces: Sequence[float]) -> tuple[Staged, Staged]:
    """Range reduction: a constant's nearest multiple, as `multiple + _ROUNDER`, and the rest."""
    shifted = x.fma(1 / math.fsum(pieces), _ROUNDER)
    multiple = shifted - _ROUNDER
    for piece in pieces:
        x = multiple.fma(-piece, x)
    return shifted, x


def _powers_of_two(shifted: Staged) -> tuple[Staged, Staged]:
    """Two factors of 2 ** (shifted - _ROUNDER), which alone may be out of range."""
    both = shifted.reinterpret(INTEGER).op("add", 2 * _BIAS)
    half = both.op("lshr", 1)
    first, second = (
        field.op("shl", _MANTISSA_BITS).reinterpret(DOUBLE)
        for field in (half, both.op("sub", half))
    )
    return first, second


def binary_exponent(x: Staged) -> Staged:
    """floor(log2 x), for a positive normal x."""
    field = x.reinterpret(INTEGER).op("lshr", _MANTISSA_BITS)
    as_double = field.op("or_", (_BIAS + _MANTISSA_BITS) << _MANTISSA_BITS).reinterpret(DOUBLE)
    return as_double - (2.0**_MANTISSA_BITS + _BIAS)


def binary_rescale(x: Staged) -> Staged:
    """2 ** -binary_exponent(x): multiplying by it brings x into [1, 2) without rounding."""
    field = x.reinterpret(INTEGER).op("and_", 0x7FF << _MANTISSA_BITS)
    flipped = field.op("neg").op("add", 2 * _BIAS << _MANTISSA_BITS)
    return flipped.reinterpret(DOUBLE)


def flush(x: Staged) -> Staged:
    """Flush subnormal numbers to zero: arithmetic on them is slow, and decay can stall in them."""
    return x.unless(x.call("fabs").compare("<", _SMALLEST_NORMAL), 0.0)


def larger(x: Staged, y: Staged) -> Staged:
    return x.unless(y.compare(">", x), y)


def exp(x: Staged) -> Staged:
    x = x.unless(x.compare(">", _EXP_OVERFLOW), _EXP_OVERFLOW)
    x = x.unless(x.compare("<", _EXP_UNDERFLOW), _EXP_UNDERFLOW)
    shifted, r = _reduce(x, _LN2)
    tail = _polynomial(r, [1 / math.factorial(k) for k in range(2, 14)])
    first, second = _powers_of_two(shifted)
    return (r * r).fma(tail, r).fma(first, first) * second


def log(x: Staged) -> Staged:
    subnormal = x.compare("<", _SMALLEST_NORMAL)
    normal = x.unless(subnormal, x * 2.0**54)
    huge = x.compare(">", 2.0**1000)
    normal = normal.unless(huge, x * 2.0**-54)
    centred = normal * math.sqrt(2)
    exponent, mantissa = binary_exponent(centred), normal * binary_rescale(centred)
    exponent = exponent.unless(subnormal, exponent - 54.0).unless(huge, exponent + 54.0)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    tail = _polynomial(s * s, [2 / k for k in range(3, 23, 2)])
    result = exponent.fma(_LN2[0], exponent.fma(_LN2[1], (s * s * s).fma(tail, s + s)))
    result = result.unless(x.compare("==", math.inf), math.inf)
    return result.unless(x.compare("==", 0.0), -math.inf).unless(x.compare("<", 0.0), math.nan)


def expm1(x: Staged) -> Staged:
    tail = _polynomial(x, [1 / math.factorial(k) for k in range(2, 16)])
    return (exp(x) - 1.0).unless(x.call("fabs").compare("<", 0.5), (x * x).fma(tail, x))


def log1p(x: Staged) -> Staged:
    """log(1 + x): the logarithm of the rounded sum, plus what the rounding lost."""
    total = x + 1.0
    lost = (x - (total - 1.0)) / total
    finite = total.compare(">", 0.0).op("and_", total.compare("<", math.inf))
    rough = log(total)
    return rough.unless(finite, rough + lost)


def atan2(y: Staged, x: Staged) -> Staged:
    rise, run = y.call("fabs"), x.call("fabs")
    steep = rise.compare(">", run)
    slope = rise.unless(steep, run) / run.unless(steep, rise)
    slope = slope.unless((rise + run).compare("==", 0.0), 0.0)
    # Above tan(pi / 8), measure from the diagonal, so that the series is short.
    diagonal = slope.compare(">", math.sqrt(2) - 1)
    slope = slope.unless(diagonal, (slope - 1.0) / (slope + 1.0))
    square = slope * slope
    tail = _polynomial(square, [(-1) ** k / (2 * k + 1) for k in range(1, 21)])
    angle = (slope * square).fma(tail, slope)
    angle = angle.unless(diagonal, angle + math.pi / 4)
    angle = angle.unless(steep, -angle + math.pi / 2)
    return angle.unless(x.compare("<", 0.0), -angle + math.pi).call("copysign", y)


def power(x: Staged, y: Staged) -> Staged:
    result = exp(y * log(x.call("fabs")))
    half, negative = y * 0.5, x.compare("<", 0.0)
    odd = half.call("floor").compare("!=", half)
    fractional = y.call("floor").compare("!=", y)
    result = result.unless(negative.op("and_", odd), -result)
    return result.unless(negative.op("and_", fractional), math.nan).unless(y.compare("==", 0.0), 1)


def mod(x: Staged, modulus: Staged) -> Staged:
    rest = (-(x / modulus).call("floor")).fma(modulus, x)
    return rest.unless((rest * modulus).compare("<", 0.0), rest + modulus)


def by_libm(name: str, x: Staged) -> Staged:
    """Call a libm function once for each lane. It is slow, and its last bit is the machine's."""

    def each_lane(x: Staged) -> Staged:
        builder, result = x.builder, x.value
        signature = ir.FunctionType(DOUBLE, [DOUBLE])
        scalar = _declared(builder.module, signature, name)
        for lane in map(ir.IntType(32), range(result.type.count)):
            value = builder.call(scalar, [builder.extract_element(result, lane)])
            result = builder.insert_element(result, value, lane)
        return Staged(builder, result)

    return out_of_line(name, each_lane, x)


def sinusoid(name: str, x: Staged, inline: bool = True) -> Staged:
    """`sin` or `cos`. Out of line, one copy serves all uses of both, which compiles faster."""
    integers = ir.VectorType(INTEGER, x.value.type.count)
    quarter_turns = Staged(x.builder, constant(integers, int(name == "cos")))
    if inline:
        return _sine(x, quarter_turns)
    return out_of_line("sine", _sine, x, quarter_turns)


def _sine(x: Staged, quarter_turns: Staged) -> Staged:
    """sin(x + quarter_turns * pi / 2), for 0 or 1 of them."""
    fast = _reduced_sine(*_reduce(x, _HALF_PI), quarter_turns)
    large = x.call("fabs").compare(">", _LARGEST_REDUCED)
    return rarely(fast, large, lambda: out_of_line("large_sine", _large_sine, x, quarter_turns))


def _large_sine(x: Staged, quarter_turns: Staged) -> Staged:
    """`_sine` of a large phase, as in a long run. The split quadrant keeps each product exact."""
    shifted, _ = _reduce(x, _HALF_PI)
    multiple = shifted - _ROUNDER
    high = (multiple + _ROUNDER * _LARGEST_REDUCED) - _ROUNDER * _LARGEST_REDUCED
    low, r = multiple - high, x
    for piece in _HALF_PI:
        r = low.fma(-piece, high.fma(-piece, r))
    huge = x.call("fabs").compare(">", _LARGEST_REDUCED**2)
    is_cosine = quarter_turns.compare_integers("==", 1)
    return rarely(
        _reduced_sine(shifted, r, quarter_turns),
        huge,
        lambda: by_libm("sin", x).unless(is_cosine, by_libm("cos", x)),
    )


def _reduced_sine(shifted: Staged, r: Staged, quarter_turns: Staged) -> Staged:
    """`_sine` by Taylor series, from the quadrant and the remainder that `_reduce` gives."""
    quadrant = shifted.reinterpret(INTEGER).op("add", quarter_turns)
    series = [(-1) ** (k // 2) / math.factorial(k) for k in range(18)]
    square = r * r
    sine = (r * square).fma(_polynomial(square, series[3::2]), r)
    cosine = square.fma(_polynomial(square, series[2::2]), 1.0)
    odd = quadrant.op("and_", 1).compare_integers("!=", 0)
    unsigned = sine.unless(odd, cosine).reinterpret(INTEGER)
    return unsigned.op("xor", quadrant.op("and_", 2).op("shl", 62)).reinterpret(DOUBLE)


def rarely(usual: Staged, condition: Staged, other: Callable[[], Staged]) -> Staged:
    """Like `unless`, but `other` is computed only if some lane needs it."""
    builder, before = usual.builder, usual.builder.block
    with builder.if_then(condition.anywhere(), likely=False):
        mended, within = usual.unless(condition, other()), builder.block
    result = builder.phi(usual.value.type)
    result.add_incoming(usual.value, before)
    result.add_incoming(mended.value, within)
    return Staged(builder, result)


def _declared(module: ir.Module, signature: ir.FunctionType, name: str) -> ir.Function:
    return module.globals[name] if name in module.globals else ir.Function(module, signature, name)


def out_of_line(name: str, body: Callable[..., Staged], x: Staged, *others: Staged) -> Staged:
    """`body(x, *others)`, compiled once for all its uses in a kernel, to shorten compilation."""
    values = [operand.value for operand in (x, *others)]
    signature = ir.FunctionType(x.value.type, [value.type for value in values])
    function = _declared(x.builder.module, signature, f"vector_{name}")
    if function.is_declaration:
        function.linkage = "internal"
        function.attributes.add("noinline")
        builder = ir.IRBuilder(function.append_basic_block())
        builder.ret(body(*(Staged(builder, argument) for argument in function.args)).value)
    return Staged(x.builder, x.builder.call(function, values))
