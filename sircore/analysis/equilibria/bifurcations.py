"""Locate the bifurcation of a flow's equilibrium that is nearest in a parameter.

The eigenvalue nearest to the imaginary axis is no guide: in an epidemic that is the death rate,
which never crosses. So Newton's method aims at each eigenvalue in turn, and at the determinant.
"""

import numpy as np

from sircore.analysis.centre_manifold import classify
from sircore.analysis.equilibria.autonomy import without_time
from sircore.analysis.equilibria.expansion import FlowExpansion, Pull
from sircore.analysis.equilibria.rates import Rates
from sircore.analysis.equilibria.search import search
from sircore.analysis.equilibria.stability import fastest_rate
from sircore.analysis.equilibria.terms import Totals
from sircore.analysis.newton import Linearised, newton
from sircore.errors import InputError
from sircore.systems import System

# A start this near to its equilibrium is no second place to search from.
_SAME_START = 0.05
# An eigenvalue that only tends to the axis draws the search beyond this many times the guess.
_RUNAWAY = 1e6
# Searches often end at one point, so another counts only within this share of its distance.
_NEARER = 1 - 1e-6
_MOST_STRAYS = 10


def locate_in_flow(
    system: System, along: str, guess: np.ndarray, others: np.ndarray
) -> FlowExpansion | None:
    """`guess` holds the state and then the parameter `along`, and `others` the other parameters."""
    system, column = without_time(system), list(system.defaults).index(along)
    start, value = guess[:-1], guess[-1]
    rates = Rates(system, start[None], np.insert(others, column, value)[None])
    pull = _pull(rates, along, column)
    [state], [exists] = search(rates)
    nearest = None
    if exists:
        nearest = _nearest(FlowExpansion(system, along, np.append(state, value), others, pull))
    if nearest is not None and _apart(state, start) <= _SAME_START:
        return nearest
    # Beyond a fold there is no equilibrium, or only a far one on another branch.
    within = np.inf if nearest is None else abs(nearest.point[-1] - value)
    other = _nearest(FlowExpansion(system, along, guess, others, pull), within)
    if other is None or nearest is None:
        return other or nearest
    return other if _apart(other.point[:-1], start) < _apart(state, start) else nearest


def _apart(state: np.ndarray, start: np.ndarray) -> float:
    """From 0 to 1, in any units. A variable that starts at 0 gives no scale to judge by."""
    return np.max(
        np.abs(state - start) / (np.abs(state) + np.abs(start)), where=start != 0, initial=0
    )


def _nearest(origin: FlowExpansion, within: float = np.inf) -> FlowExpansion | None:
    """Of the bifurcations reached from here, the nearest in the parameter, if it is `within`."""
    nearest, value = None, origin.point[-1]
    for mode in (None, *origin.modes) if np.isfinite(origin.matrix).all() else ():
        within *= _NEARER
        at = _aim(origin.following(mode, origin.point), at_determinant=mode is None, within=within)
        if at is None or abs(at.point[-1] - value) >= within:
            continue
        if 0 < _RUNAWAY * abs(value) < abs(at.point[-1]) and classify(at).kind == "degenerate":
            continue
        nearest, within = at, abs(at.point[-1] - value)
    return nearest


def _pull(rates: Rates, along: str, column: int) -> Pull:
    """For the totals that are conserved at any value of the parameter."""
    trials = np.repeat(rates.parameters, 2, axis=0)
    trials[:, column] = (trials[0, column] or 1) * np.array([0.9371, 0.8713])
    weights = rates.terms.weights(trials)
    shared = Totals.of(np.concatenate(list(weights), axis=1)[None])
    if Totals.of(weights).fixed.sum(axis=1).min() > shared.fixed.sum():
        raise InputError(
            f"normal_form cannot hold a conserved total whose weights change with {along}; use "
            "that total to remove one variable from the model"
        )
    # Faster than any other rate, so that it is never taken for the critical one.
    rate = 2 * fastest_rate(rates.jacobian_sizes(rates.starts, np.arange(1)))[0]
    return Pull(-(rate if 0 < rate < np.inf else 1) * shared.weights[0], rates.starts[0])


def _aim(first: FlowExpansion, *, at_determinant: bool, within: float) -> FlowExpansion | None:
    """Newton's method, given up if it stays farther than `within` from the parameter's guess."""
    # A double eigenvalue has no gradient, so a guess that already has one is left alone.
    if len(first.critical) > (2 if first.multiplier.imag else 1) and first.is_nearly_critical():
        return first
    at, strays = first, 0

    def move(point: np.ndarray) -> FlowExpansion:
        nonlocal at
        at = at.following(None, point) if at_determinant else at.moved_to(point)
        return at

    def linearise(points: np.ndarray, _: np.ndarray) -> Linearised:
        nonlocal strays
        strays += abs(points[0, -1] - first.point[-1]) > within
        moved = move(points[0])
        equations = moved.linearised_determinant() if at_determinant else moved.linearised()
        if strays > _MOST_STRAYS:  # Newton's method ends at NaN
            return equations._replace(residuals=equations.residuals * np.nan)
        return equations

    [point], [found] = newton(linearise, first.point[None], first.circumferences[None])
    if found and move(point).is_nearly_critical():
        return at
    return first if first.is_nearly_critical() else None
