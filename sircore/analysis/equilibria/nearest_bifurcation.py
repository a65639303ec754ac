"""Locate the bifurcation of a flow's equilibrium that is nearest in a parameter."""

import numpy as np

from sircore.analysis.equilibria.direct_method import nearest_from
from sircore.analysis.equilibria.flow_expansion import FlowExpansion
from sircore.analysis.equilibria.root_search import find_equilibria
from sircore.analysis.equilibria.vector_field import VectorField
from sircore.systems import System
from sircore.systems.angles import on_circle
from sircore.systems.base import parameter_position

# A start within about a tenth of its equilibrium would lead to the same points, so is not tried.
_SAME_START = 0.05
# Shares of the way to a bifurcation at which the equilibrium is solved for. They crowd at the end,
# since beside a fold it moves as a square root.
_WAY = (0.25, 0.5, 0.75, 0.9, 0.99, 0.999)


def locate_in_flow(
    system: System, along: str, guess: np.ndarray, others: np.ndarray
) -> FlowExpansion | None:
    """Find the bifurcation near `guess`: the state, and then the parameter `along`."""
    column = parameter_position(system, along)
    start, value = guess[:-1], guess[-1]
    field = VectorField(system, start[None], np.insert(others, column, value)[None])
    [state], [exists] = find_equilibria(field)
    nearest = None
    if exists:
        origin = FlowExpansion(system, along, np.append(state, value), others)
        nearest = nearest_from(origin)
        if nearest is not None and not _leads_to(origin, nearest, field, column):
            # The search has leapt to another branch, as it can from a backward bifurcation's.
            nearest = nearest_from(origin, damped=True) or nearest
    if nearest is not None and _apart(state, start) <= _SAME_START:
        return nearest
    # Beyond a fold there is no equilibrium, or only a far one on another branch.
    within = np.inf if nearest is None else abs(nearest.point[-1] - value)
    other = nearest_from(FlowExpansion(system, along, guess, others), within, damped=exists)
    if other is None or nearest is None:
        return other or nearest
    return other if _apart(other.point[:-1], start) < _apart(state, start) else nearest


def _apart(state: np.ndarray, start: np.ndarray) -> float:
    """A distance from 0 to 1, in any units. A variable that starts at 0 does not count."""
    return np.max(
        np.abs(state - start) / (np.abs(state) + np.abs(start)), where=start != 0, initial=0
    )


def _leads_to(origin: FlowExpansion, end: FlowExpansion, field: VectorField, column: int) -> bool:
    """Whether the equilibrium closes in on the bifurcation as the parameter does."""
    states, parameters = [origin.point[:-1]], field.parameters.copy()
    for share in _WAY:
        parameters[0, column] = origin.point[-1] + share * (end.point[-1] - origin.point[-1])
        there = VectorField(field.system, field.starts, parameters)
        [state], [found] = there.roots(states[-1][None], np.arange(1))
        states += [state] if found else []
    gaps = np.abs(on_circle(np.array(states) - end.point[:-1], field.angles.turns))
    return bool((gaps[-1] <= gaps.max(axis=0) / 4 + _SAME_START * np.abs(states[-1])).all())
