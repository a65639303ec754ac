"""Evaluate many expressions level by level, with one call of NumPy for all like nodes of a level.

The Jacobian of a model in age classes has thousands of nodes, of a dozen kinds.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import sympy

Evaluator = Callable[..., np.ndarray]

_MOST_VALUES = 2**21  # that are held at once: 16 MB


def by_levels(
    symbols: Sequence[sympy.Symbol],
    expressions: Sequence[sympy.Expr],
    as_function: Callable[[tuple[sympy.Symbol, ...], sympy.Basic], Evaluator],
) -> Evaluator:
    """As `numeric`. Each kind of node is evaluated by `as_function` of its operands."""
    places = {symbol: (k, 0) for k, symbol in enumerate(symbols)}  # a row of values, and a level
    groups: dict[tuple[int, object, int], list[list[int]]] = defaultdict(list)
    constants: dict[int, float] = {}

    def place(node: sympy.Expr) -> tuple[int, int]:
        if node in places:
            return places[node]
        if not node.args:
            constants[len(places)] = float(node)
            return places.setdefault(node, (len(places), 0))
        kind, operands = _kind(node)
        rows, levels = zip(*map(place, operands), strict=True)
        groups[1 + max(levels), kind, len(rows)].append([len(places), *rows])
        return places.setdefault(node, (len(places), 1 + max(levels)))

    # By identity, since most entries of a Jacobian are the same 0, and SymPy is slow to hash it.
    found = {key: place(x)[0] for key, x in {id(x): x for x in expressions}.items()}
    results, height = np.array([found[id(x)] for x in expressions]), len(places)
    steps: list[tuple[Evaluator, np.ndarray, np.ndarray]] = []
    for (_, kind, count), nodes in sorted(groups.items(), key=lambda group: group[0][0]):
        function = _FOLDS.get(kind) or as_function(tuple(map(_operand, range(count))), kind)
        table = np.array(nodes).T
        steps.append((function, table[0], table[1:]))

    def of_some_cells(columns: list[np.ndarray]) -> np.ndarray:
        values = np.empty((height, columns[0].shape[1]), np.result_type(float, *columns))
        values[: len(symbols)] = np.concatenate(columns)
        values[list(constants)] = np.array(list(constants.values()))[:, None]
        for function, rows, operands in steps:
            values[rows] = function(*map(_real_if_possible, values[operands]))
        return np.ascontiguousarray(values[results].T)

    def evaluate(*tables: np.ndarray) -> np.ndarray:
        [cells], most = np.broadcast_shapes(*(x.shape[:1] for x in tables)), _MOST_VALUES // height
        columns = [np.broadcast_to(table, (cells, table.shape[1])).T for table in tables]
        spans = (slice(k, k + most + 1) for k in range(0, max(cells, 1), most + 1))
        with np.errstate(all="ignore"):
            return np.concatenate([of_some_cells([x[:, span] for x in columns]) for span in spans])

    return evaluate


_FOLDS: dict[object, Callable[..., np.ndarray]] = {
    sympy.Add: lambda first, *others: sum(others, first),
    sympy.Mul: lambda first, *others: math.prod(others, start=first),
}


def _kind(node: sympy.Expr) -> tuple[object, Sequence[sympy.Expr]]:
    """A sum's or a product's class, or else the node as a formula in its operands; and those."""
    if node.func in _FOLDS:
        return node.func, node.args
    operands = list(dict.fromkeys(_operands(node))) or node.args[:1]
    return node.xreplace({x: _operand(k) for k, x in enumerate(operands)}), operands


def _operands(node: sympy.Basic) -> Iterator[sympy.Expr]:
    """What a node is computed from. Numbers and the conditions of a choice are part of its kind."""
    for part in node.args:
        if not isinstance(part, sympy.Expr):
            yield from _operands(part)
        elif not part.is_Number:
            yield part


@functools.cache
def _operand(number: int) -> sympy.Symbol:
    return sympy.Symbol(f"operand {number}", real=True)


def _real_if_possible(values: np.ndarray) -> np.ndarray:
    """Complex directions make the table complex, but they enter only sums and products."""
    is_complex = np.iscomplexobj(values) and np.nan_to_num(values.imag).any()
    return values if is_complex else values.real
