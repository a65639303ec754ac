"""Test by samples whether the equations repeat after the period of the orbit that is sought.

An orbit could otherwise return once and never again. `Structure.forcing_frequencies` proves that
they repeat, but only for the forms that it knows; this test can refute it for any.
"""

import numpy as np
import sympy

from sircore.core.precision import GOLDEN_SECTION, ROUNDING
from sircore.integrate import Ensemble
from sircore.symbolic.term_sizes import term_size
from sircore.systems import Flow
from sircore.systems.angles import distance
from sircore.systems.structure import Equations

# Shares of a period that spread evenly, and miss any switch at a round time.
_PHASES = GOLDEN_SECTION * np.arange(1, 17)
# Of how much an equation varies with time: the mismatch of a period typed with seven digits.
_MISMATCH = 1e-6


def forcing_differs(orbits: Ensemble) -> np.ndarray:
    """Whether each cell's equations fail to repeat one interval after its present step."""
    system, clock = orbits.system, orbits.clock
    if not sympy.Tuple(*system.equations, *(system.pulse or ())).has(system.time):
        return np.zeros(len(orbits), bool)
    start, period = (
        np.reshape(x, (-1, 1))
        for x in (orbits.step * clock.dt, 1 if system.period is None else clock.period)
    )
    span = orbits.interval_time[:, None]
    # A map and a pulse act only at whole periods.
    whole = start + period * (np.round(_PHASES * span / period) + np.arange(len(_PHASES)))
    if not isinstance(system, Flow):
        return _differs(orbits, system.equations, whole, turns=orbits.turns)
    differs = _differs(orbits, system.equations, start + _PHASES * span, turns=0 * orbits.turns)
    if system.pulse:
        differs |= _differs(orbits, system.pulse, whole, turns=orbits.turns)
    return differs


def _differs(
    orbits: Ensemble, equations: Equations, times: np.ndarray, *, turns: np.ndarray
) -> np.ndarray:
    """Whether a cell's equations at its times (cell, time) differ from those an interval later."""
    values, sizes = orbits.system.structure.values, tuple(map(term_size, equations))
    starts, span = orbits.states, orbits.interval_time[:, None]
    # The forcing may vanish at the start, as contacts do without infection, so try a generic state.
    generic = np.where(starts == 0, 0.37, starts) * (1 - np.arange(1, starts.shape[1] + 1) / 101)
    differs = np.zeros(len(times), bool)
    for states in (starts, generic):
        repeated = np.repeat(states[:, None], times.shape[1], axis=1)
        now, later = (
            values(equations, repeated, orbits.parameters, t) for t in (times, times + span)
        )
        size = values(sizes, states, orbits.parameters, times[:, -1] + span[:, 0])
        allowed = _MISMATCH * np.ptp(now, axis=1) + ROUNDING * size
        differs |= (distance(later, now, turns[:, None]).max(axis=1) > allowed).any(axis=1)
    return differs
