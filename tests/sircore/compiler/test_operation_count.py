"""The operations in a step, from which a benchmark works out the share of the processor's peak."""

import ast
import collections
import math

import pytest
from sircore.compiler.source import advance_source

from sircore import Flow, Map
from sircore.compiler.layout import Tangents


def forced_sir(t, s, i, *, beta=3.0, strength=0.2):
    infections = beta * (1 + strength * math.cos(t)) * s * i
    return 0.02 * (1 - s) - infections, infections - i


def arithmetic_in_a_run(source, *, steps):
    """Run the kernel as plain Python, with stand-ins that only count their calls."""
    tree, calls = ast.parse(source.text), collections.Counter()
    [kernel] = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    called = {node.func.id for node in ast.walk(kernel) if isinstance(node, ast.Call)}
    namespace = {"inf": math.inf, "nan": math.nan}
    for name in called - {"range", "min", "float"}:
        namespace[name] = lambda *operands, name=name: calls.update([name])
    exec(ast.unparse(kernel), namespace)
    namespace["kernel"](None, 0, 0, steps)
    return calls.total() - calls["splat"] - calls["load"] - calls["store"]


@pytest.mark.parametrize("vectors", [0, 1, 2])
def test_the_count_is_what_one_more_step_executes(vectors):
    tangents = Tangents(vectors, (0, 1), orthogonal=True)
    source = advance_source(Flow(forced_sir, dt=0.01), flow=True, tangents=tangents, width=8)
    extra = arithmetic_in_a_run(source, steps=3) - arithmetic_in_a_run(source, steps=2)
    assert source.operations == extra > 0


def test_a_linear_map_takes_one_fused_multiply_add():
    linear = Map(lambda n, x, *, a=0.5, b=1.0: a * x + b)
    source = advance_source(linear, flow=False, tangents=Tangents(0, ()), width=8)
    assert source.operations == 1
