"""Compiled loops that compare each sample with its neighbours, and each orbit with the others."""

import math

import numpy as np

from sircore.jit.shared_loops import SharedLoop, helper, inner

_LEAST_GAP = 2.0**-52  # between phases, so that equal ones give no 0 / 0


@inner
def _short_way(difference: float, turn: float) -> float:
    return difference - turn * np.rint(difference / turn) if turn > 0 else difference


@helper
def _neighbours(
    phases: np.ndarray, order: np.ndarray, sides: np.ndarray, weights: np.ndarray, curves: int
) -> None:
    """Find the two samples beside each in phase on its curve, and the weight of the later one."""
    ring = np.empty(len(order), np.int64)
    for curve in range(curves):
        count = 0
        for sample in order:
            if sample % curves == curve:
                ring[count] = sample
                count += 1
        for place in range(count):
            before, own, after = ring[(place - 1) % count], ring[place], ring[(place + 1) % count]
            behind = max(phases[own] - phases[before] + math.tau * (place == 0), _LEAST_GAP)
            ahead = max(phases[after] - phases[own] + math.tau * (place == count - 1), _LEAST_GAP)
            sides[own, 0], sides[own, 1], weights[own] = before, after, behind / (behind + ahead)


@SharedLoop
def sum_roughness(
    values: np.ndarray,
    turns: np.ndarray,
    rows: np.ndarray,
    phases: np.ndarray,
    orders: np.ndarray,
    misses: np.ndarray,
) -> None:
    """Add up how far values (cell, variable, sample) lie from the line between their neighbours.

    `rows` has each cell's row in `phases` and in their `orders`. `misses` is (curves - 1, cell,
    variable), for samples that visit one curve, two in turn, and so on.
    """
    samples = phases.shape[1]
    sides, weights = np.empty((samples, 2), np.int64), np.empty(samples)
    for curves in range(1, len(misses) + 1):
        for cell in range(len(values)):
            if cell == 0 or rows[cell] != rows[cell - 1]:
                _neighbours(phases[rows[cell]], orders[rows[cell]], sides, weights, curves)
            for variable in range(values.shape[1]):
                turn, total = turns[cell, variable], 0.0
                for k in range(samples):
                    own = values[cell, variable, k]
                    back = _short_way(values[cell, variable, sides[k, 0]] - own, turn)
                    ahead = _short_way(values[cell, variable, sides[k, 1]] - own, turn)
                    total += abs((1 - weights[k]) * back + weights[k] * ahead)
                misses[curves - 1, cell, variable] = total


@inner
def _gap(states: np.ndarray, units: np.ndarray, turns: np.ndarray, one: int, other: int) -> float:
    """The widest gap between two orbits over the variables, in the smaller of their units."""
    widest = 0.0
    for k in range(states.shape[1]):
        gap = abs(_short_way(states[one, k] - states[other, k], turns[one, k]))
        if gap > 0:
            unit = min(units[one, k], units[other, k])
            widest = max(widest, gap / unit if unit > 0 else math.inf)
    return widest


@SharedLoop
def find_leaders(
    order: np.ndarray,
    groups: np.ndarray,
    keys: np.ndarray,
    reach: np.ndarray,
    states: np.ndarray,
    units: np.ndarray,
    turns: np.ndarray,
    near: float,
    rounding: float,
    chance: float,
    leaders: np.ndarray,
) -> None:
    """Give each orbit the first leader of its group that it is closing in on, or else itself.

    `states` and `units` are (look, orbit, variable), for the last look and this one. `order` sorts
    the orbits by group and then by key, and two that are near differ in key by at most `reach`.
    """
    found, count = np.empty(len(order), np.int64), 0
    for orbit in order:
        leaders[orbit] = orbit
        for place in range(count - 1, -1, -1):
            other = found[place]
            if groups[other] != groups[orbit] or keys[orbit] - keys[other] > reach[orbit]:
                break
            now = _gap(states[1], units[1], turns, orbit, other)
            if now <= near:
                before = _gap(states[0], units[0], turns, orbit, other)
                if now <= rounding or (now <= before / 2 and now * before <= chance):
                    leaders[orbit] = other
                    break
        if leaders[orbit] == orbit:
            found[count] = orbit
            count += 1
