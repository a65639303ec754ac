"""The operations in a step, from which a benchmark works out the share of the processor's peak."""

import ctypes
import functools
import math

import numpy as np
import pytest
from llvmlite import ir

from sircore import Flow, InputError, Map, lyapunov
from sircore.codegen import subroutines
from sircore.codegen.block_layout import Tangents
from sircore.codegen.kernels import advance_kernel
from sircore.jit.lowering import lower
from sircore.jit.machine_code import Kernel, object_code
from sircore.jit.vector_operations import OPERATIONS


def forced_sir(t, s, i, *, beta=3.0, strength=0.2):
    infections = beta * (1 + strength * math.cos(t)) * s * i
    return 0.02 * (1 - s) - infections, infections - i


def operations_in_a_run(kernel, *, steps):
    """Run the machine code, with a call to a counter put before each operation."""
    executed = []
    counter = ctypes.CFUNCTYPE(None)(lambda: executed.append(1))
    address = ir.IntType(64)(ctypes.cast(counter, ctypes.c_void_p).value)

    def counted(operation, first, *others):
        builder, kind = first.builder, ir.FunctionType(ir.VoidType(), []).as_pointer()
        builder.call(builder.inttoptr(address, kind), [])
        return operation(first, *others)

    with pytest.MonkeyPatch.context() as patch:
        for name, operation in OPERATIONS.items():
            patch.setitem(OPERATIONS, name, functools.partial(counted, operation))
        compiled = Kernel(object_code(lower(kernel.statements, width=8)))
    block = np.zeros((kernel.rows, 8))
    compiled.call(block.ctypes.data, 0, 0, steps)
    return len(executed)


@pytest.mark.parametrize("vectors", [0, 1, 2])
def test_the_count_is_what_one_more_step_executes(vectors):
    tangents = Tangents(vectors, (0, 1), orthogonal=True)
    kernel = advance_kernel(Flow(forced_sir, dt=0.01), flow=True, tangents=tangents)
    extra = operations_in_a_run(kernel, steps=3) - operations_in_a_run(kernel, steps=2)
    assert kernel.operations == extra > 0


def test_a_linear_map_takes_one_fused_multiply_add():
    linear = Map(lambda n, x, *, a=0.5, b=1.0: a * x + b)
    assert advance_kernel(linear, flow=False, tangents=Tangents(0, ())).operations == 1


def test_a_kernel_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(subroutines, "MAX_OPERATIONS", 50)
    with pytest.raises(InputError, match=r"the limit is 50\. Simplify"):
        lyapunov(Flow(lambda t, x, y: (x * y, -x * y), dt=0.1), (1, 1), duration=1, count=2)
