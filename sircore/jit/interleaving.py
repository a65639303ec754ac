"""Reorder straight-line code so that long sums advance side by side. No bit of a result changes.

Each term of a sum waits for the one before it, and the processor looks only a few dozen operations
ahead. The rows of a contact matrix also share their other factor, which is then loaded once.
"""

import itertools
from collections.abc import Sequence

from sircore.jit.program import Call, Constant, Statement, reads

# Two pipelines of four cycles need so many sums to stay full. The processor overlaps shorter ones.
_SIDE_BY_SIDE = _LONG = 8
_RUNNING_TOTAL = {"fma": 2, "fnma": 2, "add": 0, "sub": 0}  # its place among the operands


def interleaved(statements: Sequence[Statement]) -> list[Statement]:
    """The long sums first, then the rest. The statements must not load what they store."""
    waiting = {x.result: x for x in statements if isinstance(x, Call | Constant)}
    sums: dict[object, list[str]] = {}  # by their last result so far
    for call in statements:
        if isinstance(call, Call) and call.operation in _RUNNING_TOTAL:
            earlier = sums.pop(call.operands[_RUNNING_TOTAL[call.operation]], [])
            sums[call.result] = [*earlier, call.result]
    long, first = [steps for steps in sums.values() if len(steps) >= _LONG], list[Statement]()
    for k in range(0, len(long), _SIDE_BY_SIDE):
        steps = itertools.chain(*itertools.zip_longest(*long[k : k + _SIDE_BY_SIDE]))
        wanted = [name for name in steps if name][::-1]
        while wanted:
            if (statement := waiting.get(wanted[-1])) is None:
                wanted.pop()
            elif needed := [x for x in reads([statement]) if isinstance(x, str) and x in waiting]:
                wanted += needed
            else:
                first.append(waiting.pop(statement.result))
    rest = (x for x in statements if not isinstance(x, Call | Constant) or x.result in waiting)
    return [*first, *rest]
