"""The first point of each branch, from the starts that a user gives."""

import math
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
from sircore.analysis.continuation.thresholds import FirstPoint
from sircore.analysis.equilibria.fixed_points import fixed_points
from sircore.core.checks import whole_number
from sircore.core.errors import InputError, warn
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
        solutions, status = _cycles(system, cells, cycles, transient, log)
    else:
        solutions, status = _equilibria(system, cells, transient, grid.fixed)
    found: list[Seed] = []
    for k, (states, parameters) in enumerate(zip(solutions, cells.parameters, strict=True)):
        sought = f"cycle of period {cycles}" if cycles else "equilibrium"
        try:
            if status[k]:
                raise LostError(f"no {sought} was found from start {k} ({Status(status[k]).name})")
            family = family_of(system, states, parameters, limits=limits, cycles=cycles, log=log)
            found.append(_first(family, states, start=cells.starts[k]))
        except LostError as failure:
            found.append(Curve.missing(str(failure), cycles, status[k] or Status.SINGULAR))
    return found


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
    sizes = first_sizes(family, unknowns)
    if (period := cycle_period(family, unknowns, sizes)) < cycles:
        warn(f"continuation: the cycle that was found has period {period}, not {cycles}")
        family = family.with_cycles(period)
        unknowns = family.pack(states[:period], parameters)
    return first_point(DefiningSystem(family), unknowns, sizes)


def _cycles(
    system: System, cells: Cells, cycles: int, transient: float, log: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The cycles (start, period, variable) that shooting finds, and each start's status."""
    start = Ensemble.of(system, cells)
    steps = cycles * int(np.max(start.interval))
    guess = start.after(math.ceil(int(np.max(start.clock.covering(transient))) / steps) * steps)
    logged = np.isin(system.variables, log) & (guess.states != 0).all(axis=0)
    guess = replace(guess, step=0, interval=steps)
    found = shoot(guess, logged=logged, tolerance=FirstPoint.tolerance)
    found.states[~logged & (np.abs(found.states) < FirstPoint.vanished * np.abs(guess.states))] = 0
    return found.record(wait=0, every=steps // cycles, samples=cycles)[0].states, found.status


def _equilibria(
    system: System, cells: Cells, transient: float, params: dict[str, float]
) -> tuple[np.ndarray, np.ndarray]:
    """The equilibria (start, 1, variable) that Newton's method finds, and each start's status."""
    guess = Ensemble.of(system, cells).after(round(transient / system.dt))
    starts = np.where(guess.status[:, None], cells.starts, guess.states)
    found = fixed_points(system, starts, params=params)
    states = np.stack([found[name].values for name in system.variables], axis=-1)
    return states[:, None], first_failure(guess.status, found["status"].values)
