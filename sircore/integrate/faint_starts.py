"""Starts at which a logarithm cannot be integrated yet, as that of an empty exposed class."""

import numpy as np

from sircore.systems import System
from sircore.systems.rewriting import as_logarithms

# The steps taken in the plain variables. After them, an inflow adds 1/16 of a variable in a step.
PLAIN_STEPS = 16
# An inflow that adds more than the variable itself in one step makes RK4 err by over 0.1% of it.
_LARGEST_INFLOW = 1


def is_faint(
    system: System, states: np.ndarray, parameters: np.ndarray, *, dt: float | np.ndarray
) -> np.ndarray:
    """Whether a variable that is held as a logarithm is 0, or small beside what flows into it."""
    structure = system.structure
    logged = np.flatnonzero(as_logarithms(system))
    faint = np.asarray(np.isneginf(states[:, logged]).any(axis=1))
    if structure.continuous and logged.size:
        diagonal = tuple(structure.diagonal[k] for k in logged)
        inflows = -structure.values(diagonal, states, parameters, times=0.0).min(axis=1)
        faint |= inflows * dt > _LARGEST_INFLOW
    return faint
