"""The most fused multiply-adds that one core can do, measured with the engine's own vectors."""

import numpy as np

from sircore.jit.loader import load_kernel
from sircore.jit.program import Loop, Scope, Store
from tests.benchmarks.work import best_time

CHAINS, WIDTH, ROUNDS = 12, 8, 20_000_000


def lane_fmas_per_second():
    """Twelve independent chains fill both ports; narrower processors are tried at half width."""
    return max(_rate(width) for width in (WIDTH, WIDTH // 2))


def _rate(width):
    chains = [f"chain{row}" for row in range(CHAINS)]
    outer = Scope()
    body = Scope(outer.counter)
    outer.assign(chains, [outer.call("load", row) for row in range(CHAINS)])
    body.assign(chains, [body.call("fma", x, body.number(0.5), body.number(1)) for x in chains])
    outer.statements.append(Loop("round", start=0, stop="stop", body=body.statements))
    outer.statements += [Store(row, name) for row, name in enumerate(chains)]
    spin = load_kernel(outer.statements, width).call

    memory = np.linspace(0, 1, width * CHAINS)
    seconds, _ = best_time(lambda: spin(memory.ctypes.data, 0, 0, ROUNDS), repeats=6)
    assert np.allclose(memory, 2)
    return width * CHAINS * ROUNDS / seconds
