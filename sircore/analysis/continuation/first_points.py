"""The first point of each branch, from the starts that a user gives."""

import math

import numpy as np

from sircore.analysis.branches.totals import holding_totals
from sircore.analysis.continuation.branch_dataset import Line
from sircore.analysis.continuation.corrector import Point, first_point
from sircore.analysis.continuation.defining_system import Problem
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.family_setup import (
    family_of,
    first_sizes,
    forcing_repeats,
    least_period,
)
from sircore.analysis.equilibria.fixed_points import fixed_points
from sircore.core.checks import whole_number
from sircore.core.errors import InputError, warn
from sircore.core.status import Status
from sircore.integrate.clock import Clock
from sircore.integrate.stepper import Cells, stepper
from sircore.solvers.shooting import Stretch, shoot
from sircore.sweep.grid import Grid
from sircore.sweep.schedule import checked_time, forcing_periods
from sircore.systems import Flow, System

Seed = Point | Line  # a Line stands for a start that led nowhere

_TOLERANCE = 1e-10
# A variable that Newton's method shrinks by this factor is on its way to 0.
_VANISHED = 1e-9


def checked_cycles(system: System, grid: Grid, cycles: int | None, *, along: str) -> int:
    """The period to look for, or 0 for a flow's equilibria."""
    if not isinstance(system, Flow) or system.period is not None:
        if system.period is not None:
            forcing_periods(system, grid)
        return whole_number("cycles", 1 if cycles is None else cycles)
    if depends_on_time(system, {x: v for x, v in grid.fixed.items() if x != along}):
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


def depends_on_time(system: System, fixed: dict[str, float]) -> bool:
    zeros = {x: 0 * x for x in system.parameters if fixed.get(x.name) == 0}
    return any(rate.xreplace(zeros).has(system.time) for rate in system.equations)


def seeds(
    system: System,
    grid: Grid,
    *,
    limits: dict[str, tuple[float, float]],
    cycles: int,
    transient: float,
    log: list[str],
) -> list[Seed]:
    cells, transient = grid.cells(0, grid.size), checked_time(system, "transient", transient, False)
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
            found.append(Line.missing(str(failure), cycles, status[k] or Status.SINGULAR))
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
    if (period := least_period(family, unknowns, sizes)) < cycles:
        warn(f"continuation: the cycle that was found has period {period}, not {cycles}")
        family = family.with_cycles(period)
        unknowns = family.pack(states[:period], parameters)
    return first_point(Problem(family), unknowns, sizes)


def _cycles(
    system: System, cells: Cells, cycles: int, transient: float, log: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """States (start, period, variable), and each start's status."""
    clock, run = Clock.of(system, cells.parameters), stepper(system)
    steps = 1 if system.period is None else int(np.max(clock.period_steps))
    wait = math.ceil(int(np.max(clock.covering(transient))) / (cycles * steps)) * cycles * steps
    guesses, status = cells.starts, np.zeros(len(cells.starts), np.int8)
    if wait:
        settled = run.record(cells, clock, wait, 1, 1)
        guesses, status = settled.states[:, 0], settled.status
    logged, stretch = np.isin(system.variables, log), Stretch(clock, 0, cycles * steps)
    logged &= (guesses != 0).all(axis=0)
    points, found = shoot(system, Cells(guesses, cells.parameters), stretch, logged, _TOLERANCE)
    points[~logged & (np.abs(points) < _VANISHED * np.abs(guesses))] = 0
    states = run.record(Cells(points, cells.parameters), clock, 0, steps, cycles).states
    return states, np.where(status, status, found)


def _equilibria(
    system: System, cells: Cells, transient: float, params: dict[str, float]
) -> tuple[np.ndarray, np.ndarray]:
    guesses, status = cells.starts, np.zeros(len(cells.starts), np.int8)
    if transient:
        settled = stepper(system).record(cells, system.dt, round(transient / system.dt), 1, 1)
        status = settled.status
        guesses = np.where(status[:, None], guesses, settled.states[:, 0])
    found = fixed_points(system, guesses, params=params)
    states = np.stack([found[name].values for name in system.variables], axis=-1)
    return states[:, None], np.where(status, status, found["status"].values)
