"""By how much the arcs of multiple shooting fail to close, compiled as `bordered_systems` is."""

import math

import numpy as np

from sircore.integrate.drivers import call_kernel
from sircore.jit.shared_loops import SharedLoop
from sircore.portable.functions import FARTHEST_POWER, WIDTH


@SharedLoop
def find_gaps(
    states: np.ndarray,
    images: np.ndarray,
    columns: np.ndarray,
    powers: np.ndarray,
    signs: np.ndarray,
    log: int,
    gaps: np.ndarray,
    blocks: np.ndarray,
) -> None:
    """Fill in the gaps between each state's image and the next state, and their derivatives.

    `states`, `images` and `gaps` are (run, state, variable). `columns` and `powers` are the images'
    derivative as a `ScaledMatrix`. Variables with `signs` are taken in logarithms, by the kernel at
    the address `log`.
    """
    runs, count, size = states.shape
    rows = -(-states.size // WIDTH)
    ratios = np.ones(rows * WIDTH)
    for cell in range(runs * count):
        run, state = cell // count, cell % count
        for i in range(size):
            image, following = images[run, state, i], states[run, (state + 1) % count, i]
            gaps[run, state, i] = image - following
            if signs[i]:
                ratios[cell * size + i] = image / following
            for j in range(size):
                power = int(min(max(powers[cell, j], -FARTHEST_POWER), FARTHEST_POWER))
                slope = math.ldexp(columns[cell, j, i], power)
                slope = slope * states[run, state, j] if signs[j] else slope
                blocks[run, state, i, j] = slope / image if signs[i] else slope
    call_kernel(log, ratios, 0, 0, rows)
    for cell in range(runs * count):
        for i in range(size):
            if signs[i]:
                gaps[cell // count, cell % count, i] = ratios[cell * size + i]
