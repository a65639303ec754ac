"""Set up the family to which a known equilibrium or cycle belongs."""

import numpy as np
import sympy

from sircore.analysis.continuation.family import Family
from sircore.analysis.continuation.residuals import respond, slope_sizes
from sircore.integrate.clock import Clock
from sircore.integrate.stepper import Cells
from sircore.solvers.periodicity import forcing_differs
from sircore.solvers.shooting import Stretch
from sircore.systems import System

# A variable at or near 0 takes as its size this share of the least change that matters.
_FLOOR = 1e-2
_REPEATS = 1e-8


def family_of(
    system: System,
    states: np.ndarray,
    parameters: np.ndarray,
    *,
    limits: dict[str, tuple[float, float]],
    cycles: int,
    log: list[str],
) -> Family:
    """For states (state, variable) that are a solution, and the limits of the free parameters."""
    free = tuple(list(system.defaults).index(name) for name in limits)
    fixed = {x: parameters[k] for k, x in enumerate(system.parameters) if k not in free}
    logged = np.isin(system.variables, log) & (states * np.sign(states[0]) > 0).all(axis=0)
    return Family(
        system=system,
        parameters=parameters,
        free=free,
        limits=np.array(list(limits.values()), float),
        cycles=cycles,
        signs=logged * np.sign(states[0]),
        present=~_staying_at_zero(system, (states == 0).all(axis=0), fixed),
    )


def _staying_at_zero(
    system: System, zero: np.ndarray, fixed: dict[sympy.Symbol, float]
) -> np.ndarray:
    """Of the variables that are 0, those that stay so at any time and any free parameters.

    Leaving them out keeps the equations regular where another branch crosses, as at R0 = 1.
    """
    vanishing = {x: sympy.S.Zero for x, value in fixed.items() if value == 0}
    while zero.any():
        zeros = vanishing | dict.fromkeys(np.array(system.state)[zero], sympy.S.Zero)
        rules = zip(system.equations, system.pulse or system.equations, strict=True)
        stays = zero & [all(side.xreplace(zeros).is_zero for side in rule) for rule in rules]
        if (stays == zero).all():
            break
        zero = stays
    return zero


def first_sizes(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """Of each present variable. One that is 0 by chance gets a size from what acts on it."""
    present, spans = family.present, np.ptp(family.limits, axis=1)
    inward = np.where(family.split(unknowns)[1] < family.limits.mean(axis=1), 1e-6, -1e-6) * spans
    nudged = [unknowns + family.spread(np.zeros(present.sum()), x) for x in (0, *np.diag(inward))]
    residuals = respond(family, np.array(nudged)).residuals
    by_parameters = 1e6 * np.abs(residuals[1:] - residuals[0]).max(axis=(0, 1))[present]
    slopes = slope_sizes(family, unknowns)[present][:, present]
    sizes = family.sizes(unknowns, least=np.zeros(present.sum()))
    for _ in range(2):
        terms = slopes * np.where(family.signs[present] != 0, 1, sizes)
        others = (terms[:, None, :] * (1 - np.eye(len(sizes)))).sum(axis=2) + by_parameters[:, None]
        telling = np.where(others * slopes > 0, others / slopes, np.inf).min(axis=0, initial=np.inf)
        sizes = family.sizes(unknowns, np.maximum(sizes, _FLOOR * np.nan_to_num(telling, posinf=0)))
    return np.where(sizes > 0, sizes, 1.0)


def forcing_repeats(family: Family, unknowns: np.ndarray, cycles: int) -> bool:
    """Whether the equations repeat after so many periods, here and elsewhere within the limits."""
    system, (states, parameters) = family.system, family.unpack(np.tile(unknowns, (3, 1)))
    parameters[1:, list(family.free)] += [[0.0618], [0.382]] * (
        family.limits.mean(axis=1) + 0.1 * np.ptp(family.limits, axis=1) - family.split(unknowns)[1]
    )
    clock = Clock.of(system, parameters)
    steps = cycles * (1 if system.period is None else clock.period_steps)
    cells = Cells(states[:, 0], parameters)
    return not forcing_differs(system, cells, Stretch(clock, 0, steps)).any()


def least_period(family: Family, unknowns: np.ndarray, sizes: np.ndarray) -> int:
    """After which both the cycle and its forcing repeat."""
    for period in range(1, family.cycles):
        if family.cycles % period == 0:
            gaps = family.difference(family.shifted(unknowns, period), unknowns)
            repeats = np.abs(gaps / family.units(sizes)).max() < _REPEATS
            if repeats and forcing_repeats(family, unknowns, period):
                return period
    return family.cycles
