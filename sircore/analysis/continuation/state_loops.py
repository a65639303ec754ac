"""From unknowns to states, and from their images to gaps: compiled, as `bordered_systems` is.

Variables with `signs` are taken in logarithms. `exp` and `log` are the addresses of their kernels.
"""

import math

import numpy as np

from sircore.integrate.drivers import call_kernel
from sircore.jit.shared_loops import SharedLoop
from sircore.portable.functions import FARTHEST_POWER, WIDTH


@SharedLoop
def unpack_rows(
    unknowns: np.ndarray,
    kept: np.ndarray,
    signs: np.ndarray,
    fixed: np.ndarray,
    free: np.ndarray,
    exp: int,
    states: np.ndarray,
    parameters: np.ndarray,
) -> None:
    """Fill in the `kept` variables of states (run, state, variable), and the parameters."""
    runs, count, _ = states.shape
    own = count * len(kept)
    rows = -(-runs * own // WIDTH)
    sizes = np.zeros(rows * WIDTH)
    for run in range(runs):
        for k in range(own):
            sizes[run * own + k] = unknowns[run, k]
        for k in range(len(fixed)):
            parameters[run, k] = fixed[k]
        for k in range(len(free)):
            parameters[run, free[k]] = unknowns[run, k - len(free)]
    call_kernel(exp, sizes, 0, 0, rows)
    for run in range(runs):
        for k in range(own):
            i = kept[k % len(kept)]
            value = signs[i] * sizes[run * own + k] if signs[i] else unknowns[run, k]
            states[run, k // len(kept), i] = value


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
    derivative as a `ScaledMatrix`.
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
