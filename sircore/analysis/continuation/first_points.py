"""The first point of each branch, from the starts that a user gives."""

import functools
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sircore.analysis.continuation.branch_dataset import Curve
from sircore.analysis.continuation.corrector import Point, first_point
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.family_setup import (
    cycle_period,
    family_of,
    first_sizes,
    forcing_repeats,
    holding_totals,
)
from sircore.analysis.continuation.residuals import residuals_at
from sircore.analysis.continuation.segments import in_segments, is_steep, segments_needed
from sircore.analysis.continuation.thresholds import FirstPoint
from sircore.analysis.continuation.unstable_cycles import cycles_near, offset
from sircore.analysis.equilibria.fixed_points import fixed_points
from sircore.core.checks import whole_number
from sircore.core.errors import AccuracyWarning, InputError, warn
from sircore.core.status import Status, first_failure
from sircore.integrate import Cells, Ensemble
from sircore.solvers.shooting import shoot
from sircore.sweep import Grid, checked_time
from sircore.sweep.schedule import forcing_periods
from sircore.systems import Flow, System

Seed = Point | Curve  # a Curve without points stands for a start that led nowhere


def checked_cycles(system: System, grid: Grid, cycles: int | None, *, along: str) -> int:
    """The period to look for, or 0 for a flow's equilibria."""
    if not isinstance(system, Flow) or system.period is not None:
        if system.period is not None:
            forcing_periods(system, grid)
        return whole_number("cycles", 1 if cycles is None else cycles)
    if grid.first_forced(varying=[along]) is not None:
        raise InputError(
            "the flow depends on time, so declare the period of its forcing, as in "
            'Flow(..., period=1) or period="2*pi/omega"'
        )
    if cycles is not None:
        raise InputError(
            "continuation follows the equilibria of a flow without a forcing period, so leave out "
            "`cycles`; `floquet` finds such a flow's cycles"
        )
    return 0


def first_points(
    system: System,
    grid: Grid,
    *,
    limits: dict[str, tuple[float, float]],
    cycles: int,
    transient: float,
    log: list[str],
) -> list[Seed]:
    cells = grid.cells(0, grid.size)
    transient = checked_time(system, "transient", transient, positive=False)
    if cycles:
        guesses, solutions, status = _cycles(system, cells, cycles, transient, log)
    else:
        solutions, status = _equilibria(system, cells, transient, grid.fixed)
    found: list[Seed] = []
    for k, parameters in enumerate(cells.parameters):
        family_at = functools.partial(
            family_of, system, parameters=parameters, limits=limits, cycles=cycles, log=log
        )
        sought = f"cycle of period {cycles}" if cycles else "equilibrium"
        cause = f"no {sought} was found from start {k} ({Status(status[k]).name})"
        start, solved = cells.starts[k], [] if status[k] else [solutions[k]]
        for states in _candidates(family_at, solved, guesses[k], start) if cycles else solved:
            try:
                found.append(_first(family_at(states), states, start=start))
                break
            except LostError as failure:
                cause = str(failure)
        else:
            found.append(Curve.missing(cause, cycles, status[k] or Status.SINGULAR))
    return found


def _candidates(
    family_at: Callable[[np.ndarray], Family],
    shot: list[np.ndarray],
    guess: np.ndarray,
    start: np.ndarray,
) -> Iterator[np.ndarray]:
    """The cycle that single shooting found, if any, and those that it may have run away from."""
    if shot and offset(shot[0], guess) < FirstPoint.on_cycle:
        yield shot.pop()
    if not np.isfinite(guess).all():
        return
    family = family_at(guess[None])
    if shot and family.system.period is None:  # a map's step cannot be cut
        yield shot.pop()
    resting = family.pack(np.tile(guess, (family.length, 1)), family.parameters)
    family = holding_totals(family, resting, start)
    others = sorted(cycles_near(family, guess), key=lambda states: offset(states, guess))
    reach = min(FirstPoint.near_cycle, offset(shot[0], guess) / 2) if shot else 0
    yield from (states for states in others if offset(states, guess) < reach)
    yield from shot
    yield from (states for states in others if offset(states, guess) >= reach)


def _first(family: Family, states: np.ndarray, start: np.ndarray) -> Point:
    cycles, parameters = family.cycles, family.parameters
    unknowns = family.pack(states, parameters)
    family = holding_totals(family, unknowns, start if family.present.all() else states[0])
    if cycles and not forcing_repeats(family, unknowns, cycles):
        raise InputError(
            f"the model's forcing does not repeat after cycles = {cycles} for every "
            f"{family.names[0]} between the limits; give a multiple of its period, or declare that "
            'as in Flow(..., period="2*pi/omega")'
        )
    if cycles and is_steep(family, residuals_at(family, unknowns[None]).blocks[0]):
        segments = segments_needed(family, unknowns, enough=family.segments)
        family, unknowns = family.with_segments(segments), in_segments(family, unknowns, segments)
    sizes = first_sizes(family, unknowns)
    if (period := cycle_period(family, unknowns, sizes)) < cycles:
        warn(f"continuation: the cycle that was found has period {period}, not {cycles}")
        (table, free), family = family.split(unknowns), family.with_cycles(period)
        unknowns = np.append(table[: family.length], free)
    return first_point(DefiningSystem(family), unknowns, sizes)


def _cycles(
    system: System, cells: Cells, cycles: int, transient: float, log: list[str]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The transients' ends, the cycles (start, period, variable) shot from them, and statuses."""
    start = Ensemble.of(system, cells)
    steps = cycles * int(np.max(start.interval))
    guess = start.after(math.ceil(int(np.max(start.clock.covering(transient))) / steps) * steps)
    logged = np.isin(system.variables, log) & (guess.states != 0).all(axis=0)
    guess = replace(guess, step=0, interval=steps)
    found = shoot(guess, logged=logged, tolerance=FirstPoint.tolerance)
    found.states[~logged & (np.abs(found.states) < FirstPoint.vanished * np.abs(guess.states))] = 0
    run, _ = found.record(wait=0, every=steps // cycles, samples=cycles)
    return guess.states, run.states, found.status


def _equilibria(
    system: System, cells: Cells, transient: float, params: dict[str, float]
) -> tuple[np.ndarray, np.ndarray]:
    """The equilibria (start, 1, variable) that Newton's method finds, and each start's status."""
    guess = Ensemble.of(system, cells).after(round(transient / system.dt))
    starts = np.where(guess.status[:, None], cells.starts, guess.states)
    # A start that leads nowhere is announced as a branch without a first point.
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        found = fixed_points(system, starts, params=params)
    states = np.stack([found[name].values for name in system.variables], axis=-1)
    return states[:, None], first_failure(guess.status, found["status"].values)
