"""What the check of the step costs. Only its silence at a sound step is asserted."""

import time

import numpy as np
import pytest

from sircore import axis, execution, lyapunov, orbit, periods
from sircore.sweep import run
from sircore.sweep.step_check import StepCheck
from tests.support.systems import lorenz, sir

pytestmark = pytest.mark.benchmarks

PLANE = {
    "beta0": axis("beta0", np.linspace(500, 1500, 64)),
    "beta1": axis("beta1", np.linspace(0, 0.2, 64)),
}
SEASONAL = {"system": sir.with_period(1), "start": (0.06, 1e-3), "transient": 200, "duration": 64}
BRIEF = {"system": lorenz, "start": (1, 1, 1), "duration": 10}
CALLS = {
    "lyapunov, a plane": (lyapunov, SEASONAL | {"params": PLANE}),
    "lyapunov with settle, a plane": (lyapunov, SEASONAL | {"params": PLANE, "settle": True}),
    "periods, a plane": (periods, SEASONAL | {"params": PLANE}),
    "lyapunov, brief runs": (lyapunov, BRIEF | {"params": {"rho": np.linspace(1, 40, 300_000)}}),
    "lyapunov, one cell": (lyapunov, SEASONAL),
    "orbit, one cell": (orbit, SEASONAL),
}


@pytest.mark.parametrize("name", CALLS)
def test_share_of_a_call(show, monkeypatch, name):
    """The check's own parts are timed, since a difference of two runs would be lost in noise."""
    spent = []

    def timed(function):
        def call(*arguments):
            begin = time.thread_time()
            result = function(*arguments)
            spent.append(time.thread_time() - begin)
            return result

        return call

    for owner, part in [(StepCheck, "of_tile"), (run, "tile_cells"), (run, "sweep_advice")]:
        monkeypatch.setattr(owner, part, timed(getattr(owner, part)))
    analysis, arguments = CALLS[name]
    with execution(threads=1, cache=False):
        analysis(**arguments)  # compiles
        spent.clear()
        begin = time.process_time()
        result = analysis(**arguments)
        whole = time.process_time() - begin
    assert "too coarse" not in result.attrs.get("warnings", "")
    show(f"\nstep check; {name}: {1e3 * sum(spent):.1f} ms, {sum(spent) / whole:.1%} of the call")
