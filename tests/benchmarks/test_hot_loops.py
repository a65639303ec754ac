"""The hot loops, through the public functions on one thread. `make bench` times them."""

import numpy as np
import pytest

from reproductions.gabrick2024.model import SEIRS, START, seirs
from sircore import Flow, basins, execution, lyapunov, maxima, orbit, poincare, sali
from tests.benchmarks.work import HENON, HENON_START

pytestmark = pytest.mark.benchmarks

MAP = {"start": HENON_START, "duration": 50_000, "params": {"a": np.linspace(1, 1.4, 1024)}}
FLOW = {"start": START, "duration": 50, "params": {"beta1": np.linspace(0, 1, 256)}}
STARTS = [(1 - i, 0, i) for i in np.linspace(0.001, 0.9, 256)]
PERIODS = FLOW | {"params": {"omega": np.linspace(5, 8, 256)}}


def in_term_time(t, s, e, i, *, beta1=0.28):
    day = 365 * (t % 1)
    holidays = [(0, 6), (100, 115), (200, 251), (300, 307), (356, 365)]
    closed = sum((first <= day) & (day < last) for first, last in holidays)
    return seirs(t, s, e, i, beta0=270 * np.where(closed, 1 - beta1, 1 + beta1), beta1=0)


SCHOOL = Flow(in_term_time, dt=SEIRS.dt)

LOOPS = {
    "map": lambda: orbit(HENON, every=50_000, **MAP),
    "map-tangent": lambda: lyapunov(HENON, **MAP),
    "map-spectrum": lambda: lyapunov(HENON, count=2, **MAP),
    "rk4": lambda: orbit(SEIRS, every=50, **FLOW),
    "rk4-tangent": lambda: lyapunov(SEIRS, **FLOW),
    "rk4-spectrum": lambda: lyapunov(SEIRS, count=3, **FLOW),
    "rk4-tangent-periods": lambda: lyapunov(SEIRS.with_period("2*pi/omega"), **PERIODS),
    "rk4-tangent-school": lambda: lyapunov(SCHOOL, **FLOW),
    "sali": lambda: sali(SEIRS, **FLOW),
    "maxima": lambda: maxima(SEIRS, variable="i", **FLOW),
    "poincare": lambda: poincare(SEIRS, surface="i = e", **FLOW),
    "basins": lambda: basins(
        SEIRS, STARTS, transient=200, duration=24, every=1, log=("e", "i"), params={"beta1": 0.07}
    ),
}


@pytest.mark.parametrize("loop", LOOPS)
def test_hot_loop(benchmark, loop):
    with execution(threads=1):
        LOOPS[loop]()  # compiles
        result = benchmark(LOOPS[loop])
    assert not result["status"].any()
