"""Find a cycle that is too unstable for single shooting, from one state on or near it."""

import contextlib

import numpy as np

from sircore import portable
from sircore.analysis.continuation.corrector import length
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.family_setup import first_sizes
from sircore.analysis.continuation.residuals import residuals_at
from sircore.analysis.continuation.segments import (
    along_orbits,
    in_segments,
    most_segments,
    segments_needed,
)
from sircore.analysis.continuation.thresholds import FirstPoint, Segments
from sircore.solvers.monodromy import leading_multipliers


def cycles_near(family: Family, state: np.ndarray) -> list[np.ndarray]:
    """The cycles (state, variable) that multiple shooting finds, where errors grow too fast.

    The orbit from the state soon leaves such a cycle. So each guess follows it for a share of the
    cycle only, and returns along a straight line.
    """
    resting = family.pack(np.tile(state, (family.length, 1)), family.parameters)
    finest = family.with_segments(most_segments(family, resting))
    orbit, free = finest.split(along_orbits(finest, state[None], family.parameters))
    found = []
    for share in FirstPoint.followed_shares:
        kept = max(round(share * len(orbit)), 1)
        back = np.arange(1, len(orbit) - kept + 1)[:, None] / (len(orbit) - kept + 1)
        guess = np.append(
            np.vstack([orbit[:kept], orbit[kept - 1] + back * (orbit[0] - orbit[kept - 1])]), free
        )
        with contextlib.suppress(LostError):
            found.append(_cycle_from(finest, guess))
            if offset(found[-1], state) < FirstPoint.on_cycle:
                break
    return found


def offset(states: np.ndarray, state: np.ndarray) -> float:
    """How far a cycle begins from a state, as a share of each variable's size."""
    sizes = np.maximum(np.abs(states).max(axis=0), np.abs(state))
    return float(np.max(np.abs(states[0] - state) / sizes, where=sizes != 0, initial=0))


def _cycle_from(finest: Family, guess: np.ndarray) -> np.ndarray:
    segments = segments_needed(finest, guess, enough=1)
    if segments == 1:
        _, growth = leading_multipliers(residuals_at(finest, guess[None]).blocks[0])
        if not growth.max() > portable.log(Segments.growth):
            raise LostError("single shooting would have served")
    family = finest.with_segments(min(FirstPoint.finer * segments, finest.segments))
    unknowns = _damped_newton(family, in_segments(finest, guess, family.segments))
    fewer = family.with_segments(segments_needed(family, unknowns, enough=1))
    [states], _ = fewer.unpack(in_segments(family, unknowns, fewer.segments)[None])
    return states


def _damped_newton(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The solution for fixed parameters. A step that does not lower the residual is halved."""
    sizes = first_sizes(family, unknowns)
    linearise, units = DefiningSystem(family).near(unknowns, sizes), family.units(sizes)
    step, least, free = np.zeros(len(unknowns)), np.inf, len(family.free)
    for _ in range(FirstPoint.max_iterations):
        trial, step = unknowns - step * units, step / 2
        with contextlib.suppress(LostError):
            at = linearise(trial)
            if (miss := length(at.residuals)) < FirstPoint.tolerance:
                return trial
            if miss < least:
                unknowns, least = trial, miss
                step[:-free] = portable.solve(at.matrix[:, :-free], at.residuals)
        if not length(step) > 0:
            break
    raise LostError("Newton's method does not converge")
