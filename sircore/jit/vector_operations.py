"""The operations of a kernel, on vectors that hold one double for each of several cells.

None of them lets LLVM reorder or fuse arithmetic, so a cell's result is the same in any lane and
at any width. `lowering` adds the two that need the block or its width: `load` and `splat`.
"""

import functools
import operator
from collections.abc import Callable

from sircore.jit import elementary
from sircore.jit.elementary import Staged
from sircore.jit.table_lookup import look_up

Operation = Callable[..., Staged]


def _comparison(relation: str) -> Operation:
    return lambda a, b: a.compare(relation, b)


_ARITHMETIC: dict[str, Operation] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
    "fma": Staged.fma,
    "fnma": lambda a, b, c: (-a).fma(b, c),
    "larger": elementary.larger,
    "flush": elementary.flush,
    "binary_exponent": elementary.binary_exponent,
    "binary_rescale": elementary.binary_rescale,
    "look_up": look_up,
}
_LOGIC: dict[str, Operation] = {
    "less": _comparison("<"),
    "at_most": _comparison("<="),
    "equal": _comparison("=="),
    "unequal": _comparison("!="),
    "both": lambda a, b: a.op("and_", b),
    "either": lambda a, b: a.op("or_", b),
    "opposite": lambda a: a.op("xor", 1),
    "select": lambda condition, a, b: b.unless(condition, a),
}
# By their names in SymPy.
_FUNCTIONS: dict[str, Operation] = {
    "Abs": lambda a: a.call("fabs"),
    "floor": lambda a: a.call("floor"),
    "sqrt": lambda a: a.call("sqrt"),
    "Mod": elementary.mod,
    "power": elementary.power,
    "exp": elementary.exp,
    "expm1": elementary.expm1,
    "log": elementary.log,
    "log1p": elementary.log1p,
    "atan2": elementary.atan2,
    **{name: functools.partial(elementary.sinusoid, name) for name in ("sin", "cos")},
    **{
        name: functools.partial(elementary.by_libm, name)
        for name in ("tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
    },
}
# On single integers, which all lanes share. A `unit` is a power of two.
_COUNTING: dict[str, Operation] = {
    "plus": lambda a, b: a.op("add", b),
    "times": lambda a, b: a.op("mul", b),
    "same": lambda a, b: a.compare_integers("==", b),
    "lesser": lambda a, b: a.unless(b.compare_integers("<", a), b),
    "is_multiple": lambda a, unit: a.op("and_", unit.op("sub", 1)).compare_integers("==", 0),
    "next_multiple": lambda a, unit: a.op("or_", unit.op("sub", 1)).op("add", 1),
}

OPERATIONS = _ARITHMETIC | _LOGIC | _FUNCTIONS | _COUNTING
# For code that seldom runs, where the time to compile matters more. The bits are the same.
COMPACT_OPERATIONS = OPERATIONS | {
    name: functools.partial(elementary.sinusoid, name, inline=False) for name in ("sin", "cos")
}
