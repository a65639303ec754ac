"""Locate the bifurcation of a flow's equilibrium that is nearest in a parameter."""

import numpy as np

from sircore.analysis.equilibria.autonomy import without_time
from sircore.analysis.equilibria.direct_method import nearest_from
from sircore.analysis.equilibria.flow_expansion import FlowExpansion, Pull
from sircore.analysis.equilibria.root_search import search
from sircore.analysis.equilibria.stability import fastest_rate
from sircore.analysis.equilibria.vector_field import Rates
from sircore.core.errors import InputError
from sircore.systems import System
from sircore.systems.angles import on_circle
from sircore.systems.conservation import Totals

# A start this near to its equilibrium is no second place to search from.
_SAME_START = 0.05
# Shares of the way to a bifurcation, at which to look at the equilibrium.
_WAY = (0.25, 0.5, 0.75, 0.9, 0.99, 0.999)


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
        origin = FlowExpansion(system, along, np.append(state, value), others, pull)
        nearest = nearest_from(origin)
        if nearest is not None and not _leads_to(origin, nearest, rates, column):
            # The search has leapt to another branch, as it can from a backward bifurcation's.
            nearest = nearest_from(origin, cautious=True) or nearest
    if nearest is not None and _apart(state, start) <= _SAME_START:
        return nearest
    # Beyond a fold there is no equilibrium, or only a far one on another branch.
    within = np.inf if nearest is None else abs(nearest.point[-1] - value)
    other = nearest_from(FlowExpansion(system, along, guess, others, pull), within, cautious=exists)
    if other is None or nearest is None:
        return other or nearest
    return other if _apart(other.point[:-1], start) < _apart(state, start) else nearest


def _apart(state: np.ndarray, start: np.ndarray) -> float:
    """From 0 to 1, in any units. A variable that starts at 0 gives no scale to judge by."""
    return np.max(
        np.abs(state - start) / (np.abs(state) + np.abs(start)), where=start != 0, initial=0
    )


def _leads_to(origin: FlowExpansion, end: FlowExpansion, rates: Rates, column: int) -> bool:
    """Whether the equilibrium closes in on the bifurcation as the parameter does."""
    states, parameters = [origin.point[:-1]], rates.parameters.copy()
    for share in _WAY:
        parameters[0, column] = origin.point[-1] + share * (end.point[-1] - origin.point[-1])
        there = Rates(rates.system, rates.starts, parameters)
        [state], [found] = there.roots(states[-1][None], np.arange(1))
        states += [state] if found else []
    gaps = np.abs(on_circle(np.array(states) - end.point[:-1], rates.turns.full))
    return bool((gaps[-1] <= gaps.max(axis=0) / 4 + _SAME_START * np.abs(states[-1])).all())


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
