"""A limit cycle between its stored states: at any phase, and at its extremes."""

from dataclasses import replace

import numpy as np

from sircore.analysis.continuation.family import Family
from sircore.analysis.continuation.residuals import arcs_of, rates_of
from sircore.integrate import Clock, Ensemble
from sircore.systems.angles import on_circle
from sircore.systems.rewriting import dropped_counters, lifted

# Gauss-Newton steps for a shift of phase, from within half a step of RK4.
_ALIGNMENTS = 3


def part_way(arcs: Ensemble, shares: np.ndarray) -> np.ndarray:
    """The states after these shares of each arc's interval, by steps no longer than its own."""
    steps = np.ceil(shares * arcs.interval).astype(np.int64)
    clock = Clock(shares * arcs.interval_time / np.maximum(steps, 1))
    return replace(arcs, clock=clock).after(steps).states


def at_phases(family: Family, unknowns: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The unknowns of the same cycle, with its states at these shares of its period."""
    states, parameters = family.unpack(unknowns[None])
    arcs = arcs_of(family, states, parameters, family.duration(unknowns[None]))
    before, left = np.divmod(phases * family.length, 1)
    moved = family.pack(part_way(arcs[before.astype(int) % family.length], left), parameters[0])
    return np.append(moved[: -len(family.free)], family.split(unknowns)[1])


def every_step(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The states (step, variable) once round."""
    arcs = arcs_of(family, *family.unpack(unknowns[None]), family.duration(unknowns[None]))
    run, _ = arcs.record(wait=0, every=1, samples=int(np.max(arcs.interval)))
    return run.states.reshape(-1, len(family.present))


def motion_of(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The derivative of the unknowns by the phase, as a share of the period."""
    rates = rates_of(family, *family.unpack(unknowns[None]))[0][:, family.present]
    return np.append(rates * family.duration(unknowns), np.zeros(family.shared))


def in_phase(
    family: Family, unknowns: np.ndarray, *, like: np.ndarray, units: np.ndarray
) -> np.ndarray:
    """The same cycle, begun where it is nearest to another. Angles are within half a turn of it."""
    orbit, [parameters] = every_step(family, unknowns), family.unpack(unknowns[None])[1]
    orbit = family.pack(orbit, parameters)[: -len(family.free)].reshape(len(orbit), -1)
    (table, _), (scales, _) = family.split(like), family.split(units)
    misses, turns = np.zeros(len(orbit)), family.turns[family.present]
    for k, state in enumerate(table):
        later = np.roll(orbit, -k * len(orbit) // family.length, axis=0)
        misses += np.square(on_circle(later - state, turns) / scales[k]).sum(axis=1)
    phases = np.argmin(misses) / len(orbit) + np.arange(family.length) / family.length
    for _ in range(_ALIGNMENTS):
        moved = at_phases(family, unknowns, phases)
        motion = motion_of(family, moved) / units
        offset = family.difference(moved, like)
        phases -= (offset / units * motion).sum() / np.square(motion).sum()
    return np.asarray(like + offset)


def extremes(family: Family, unknowns: np.ndarray) -> np.ndarray:
    """The least and the greatest value (2, variable) of each of the user's variables.

    A counter has neither. An angle that goes round has 0 and its turn.
    """
    system, ([states], parameters) = family.system, family.unpack(unknowns[None])
    user = system.coordinates.user
    orbit = states[:1] if not family.cycles else every_step(family, unknowns)
    orbit = lifted(system, orbit[None], parameters)[0]
    turns = user.structure.turns(parameters[:, : len(user.parameters)])[0]
    rises = on_circle(np.roll(orbit, -1, axis=0) - orbit, turns)
    orbit = np.where(turns > 0, orbit[0] + rises.cumsum(axis=0) - rises, orbit)
    at, each = np.array([orbit.argmin(axis=0), orbit.argmax(axis=0)]), np.arange(len(turns))
    # The vertex of the parabola through the extreme sample and its neighbours.
    before, after = rises[at - 1, each], rises[at, each]
    beyond = np.where(before * after < 0, (before + after) ** 2 / (8 * (before - after)), 0)
    found = orbit[at, each] + beyond
    if family.cycles:
        found += on_circle(found[0], turns) - found[0]
    winds = (turns > 0) & (np.abs(rises.sum(axis=0)) > turns / 2)
    found = np.where(winds, [0 * turns, turns], found)
    return np.where(dropped_counters(system), np.nan, found)
