"""Set up the family to which a known equilibrium or cycle belongs."""

from dataclasses import replace

import numpy as np

from sircore.analysis.continuation.family import Family
from sircore.analysis.continuation.residuals import residuals_at, slope_sizes
from sircore.analysis.continuation.thresholds import FirstPoint
from sircore.integrate import Cells, Ensemble
from sircore.solvers.periodicity import forcing_differs
from sircore.systems import System
from sircore.systems.base import parameter_position
from sircore.systems.conservation import TRIAL_SHARES


def family_of(
    system: System,
    states: np.ndarray,
    parameters: np.ndarray,
    *,
    limits: dict[str, tuple[float, float]],
    cycles: int,
    log: list[str],
) -> Family:
    """The family of a solution's states (state, variable), within the free parameters' limits."""
    free = tuple(parameter_position(system, name) for name in limits)
    logged = np.isin(system.variables, log) & (states * np.sign(states[0]) > 0).all(axis=0)
    return Family(
        system=system,
        parameters=parameters,
        free=free,
        limits=np.array(list(limits.values()), float),
        cycles=cycles,
        segments=max(len(states) // max(cycles, 1), 1),
        signs=logged * np.sign(states[0]),
        # Leaving these out keeps the equations regular where another branch crosses, as at R0 = 1.
        present=~system.structure.invariant_zeros((states == 0).all(axis=0), parameters, [*limits]),
    )


def holding_totals(family: Family, unknowns: np.ndarray, anchor: np.ndarray) -> Family:
    """The family whose conserved totals are those of the state `anchor`."""
    trials = np.tile(family.parameters, (len(TRIAL_SHARES), 1))
    low, high = family.limits.T
    trials[:, list(family.free)] = low + TRIAL_SHARES[:, None] * (high - low)
    term = family.system.structure.restoring_term(
        trials, varying=family.names, anchor=anchor, present=family.present
    )
    if not term.matrix.any():
        return family
    term = term if family.cycles else term.outrunning(slope_sizes(family, unknowns))
    return replace(family, restoring=term)


def first_sizes(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The size of each present variable. One that is 0 by chance takes it from what acts on it."""
    present, spans = family.present, np.ptp(family.limits, axis=1)
    inward = np.where(family.split(unknowns)[1] < family.limits.mean(axis=1), 1, -1)
    inward = inward * FirstPoint.difference * spans
    nudged = [unknowns + family.spread(np.zeros(present.sum()), x) for x in (0, *np.diag(inward))]
    residuals = residuals_at(family, np.array(nudged)).residuals
    by_parameters = np.abs(residuals[1:] - residuals[0]).max(axis=(0, 1))[present]
    by_parameters *= 1 / FirstPoint.difference
    slopes = slope_sizes(family, unknowns)[present][:, present]
    sizes = family.sizes(unknowns, least=np.zeros(present.sum()))
    for _ in range(2):
        terms = slopes * np.where(family.signs[present] != 0, 1, sizes)
        others = (terms[:, None, :] * (1 - np.eye(len(sizes)))).sum(axis=2) + by_parameters[:, None]
        matters = np.where(others * slopes > 0, others / slopes, np.inf).min(axis=0, initial=np.inf)
        least = FirstPoint.least_size * np.nan_to_num(matters, posinf=0)
        sizes = family.sizes(unknowns, np.maximum(sizes, least))
    return np.where(sizes > 0, sizes, 1.0)


def forcing_repeats(family: Family, unknowns: np.ndarray, cycles: int) -> bool:
    """Whether the equations repeat after so many periods, here and elsewhere within the limits."""
    system, (states, parameters) = family.system, family.unpack(np.tile(unknowns, (3, 1)))
    parameters[1:, list(family.free)] += [[0.0618], [0.382]] * (
        family.limits.mean(axis=1) + 0.1 * np.ptp(family.limits, axis=1) - family.split(unknowns)[1]
    )
    orbits = Ensemble.of(system, Cells(states[:, 0], parameters))
    return not forcing_differs(replace(orbits, interval=cycles * orbits.interval)).any()


def cycle_period(family: Family, unknowns: np.ndarray, sizes: np.ndarray) -> int:
    """The least period after which both the cycle and its forcing repeat."""
    for period in range(1, family.cycles):
        if family.cycles % period == 0:
            gaps = family.difference(family.shifted(unknowns, period), unknowns)
            repeats = np.abs(gaps / family.units(sizes)).max() < FirstPoint.repeats
            if repeats and forcing_repeats(family, unknowns, period):
                return period
    return family.cycles
