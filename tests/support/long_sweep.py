"""One chaotic sweep, in which any change of rounding would show."""

import numpy as np

from sircore import execution, lyapunov
from tests.support.systems import sir


def chaotic_sweep(cells=200, duration=100, settle=False, **how):
    with execution(**how):
        params = {"beta1": np.linspace(0.2, 0.4, cells)}
        flow = sir.with_period(1) if settle else sir
        return lyapunov(flow, (0.06, 1e-3), duration=duration, params=params, settle=settle)
