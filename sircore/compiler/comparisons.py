"""Compiled loops that compare each sample with its neighbours, and each orbit with the others."""

import math

import numpy as np

from sircore.compiler.health import helper, inner


@inner
def _short_way(difference: float, turn: float) -> float:
    return difference - turn * np.rint(difference / turn) if turn > 0 else difference


@helper
def sum_misses(
    values: np.ndarray,
    turns: np.ndarray,
    rows: np.ndarray,
    previous: np.ndarray,
    following: np.ndarray,
    weights: np.ndarray,
    misses: np.ndarray,
) -> None:
    """Add up how far values (cell, variable, sample) lie from the line between two other samples.

    Those, and the weight of the second, are in tables (row, sample). `rows` has each cell's row.
    """
    for cell in range(len(values)):
        row = rows[cell]
        for variable in range(values.shape[1]):
            series, turn, total = values[cell, variable], turns[cell, variable], 0.0
            for k in range(weights.shape[1]):
                back = _short_way(series[previous[row, k]] - series[k], turn)
                ahead = _short_way(series[following[row, k]] - series[k], turn)
                total += abs((1 - weights[row, k]) * back + weights[row, k] * ahead)
            misses[cell, variable] = total


@inner
def _gap(states: np.ndarray, units: np.ndarray, turns: np.ndarray, one: int, other: int) -> float:
    """The widest over the variables, in the smaller of the two orbits' units."""
    widest = 0.0
    for k in range(states.shape[1]):
        gap = abs(_short_way(states[one, k] - states[other, k], turns[one, k]))
        if gap > 0:
            unit = min(units[one, k], units[other, k])
            widest = max(widest, gap / unit if unit > 0 else math.inf)
    return widest


@helper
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
