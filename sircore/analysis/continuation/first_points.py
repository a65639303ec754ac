"""The first point of each branch, from the starts that a user gives."""

import functools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.branch_dataset import Curve
from sircore.analysis.continuation.corrector import Point, first_point
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import Family, LostError, is_unforced
from sircore.analysis.continuation.family_setup import (
    Solution,
    SoughtBranch,
    cycle_period,
    family_of,
    first_sizes,
    forcing_repeats,
    reduced_family,
)
from sircore.analysis.continuation.phases import part_way
from sircore.analysis.continuation.residuals import residuals_at
from sircore.analysis.continuation.segments import in_segments, is_steep, segments_needed
from sircore.analysis.continuation.thresholds import FirstPoint
from sircore.analysis.continuation.unstable_cycles import cycles_near, offset
from sircore.analysis.equilibria.stability import find_points
from sircore.analysis.periodic.cycle_search import cycles_of_laps
from sircore.core.checks import whole_number
from sircore.core.errors import InputError, warn
from sircore.core.status import ADVICE, Status, first_failure
from sircore.integrate import Cells, Ensemble
from sircore.integrate.underflow import underflow_status
from sircore.solvers.monodromy import column_tangents
from sircore.solvers.sections import MAX_CROSSINGS
from sircore.solvers.shooting import shoot
from sircore.sweep import Arrays, Grid, checked_time
from sircore.sweep.reduced_runs import measure_reduced
from sircore.sweep.schedule import forcing_periods
from sircore.sweep.step_advice import step_advice
from sircore.sweep.step_check import StepCheck
from sircore.systems import Flow, System
from sircore.systems.rewriting import lifting_matrix, still_plain

Seed = Point | Curve  # a Curve without points stands for a start that led nowhere


class _Failure(NamedTuple):
    status: int
    cause: str  # if a solution was found, but no branch begins there


def checked_cycles(system: System, grid: Grid, cycles: int | None, *, along: str) -> int:
    """The period to look for, or 0 for a flow's equilibria."""
    if not is_unforced(system):
        if system.period is not None:
            forcing_periods(system, grid)
        return whole_number("cycles", 1 if cycles is None else cycles)
    if grid.first_forced(varying=[along]) is not None:
        raise InputError(
            "the flow depends on time, so declare the period of its forcing, as in "
            'Flow(..., period=1) or period="2*pi/omega"'
        )
    return 0 if cycles is None else whole_number("cycles", cycles, maximum=MAX_CROSSINGS)


def first_points(
    system: System, grid: Grid, sought: SoughtBranch, *, transient: float
) -> list[Seed]:
    cells = grid.cells(0, grid.size)
    transient = checked_time(system, "transient", transient, positive=False)
    if sought.cycles:
        search = _limit_cycles if is_unforced(system) else _cycles
        measure = functools.partial(search, sought=sought, transient=transient)
        found = list(measure_reduced(measure, system, cells, sought.reduction())["_seed"])
    else:
        found = _equilibria(system, cells, sought, transient)
    return [
        x if isinstance(x, Point) else _missing(system, grid, k, x, sought.cycles)
        for k, x in enumerate(found)
    ]


def _missing(system: System, grid: Grid, start: int, failure: _Failure, cycles: int) -> Curve:
    sought = f"cycle of period {cycles}" if cycles else "equilibrium"
    sought = "limit cycle" if cycles and is_unforced(system) else sought
    cause = f"no {sought} was found from start {start} ({Status(failure.status).name})"
    if failure.status == Status.UNDERFLOW:
        cause += f"; {ADVICE[Status.UNDERFLOW]}"
    if failure.status == Status.STEP_TOO_LARGE and isinstance(system, Flow):
        trial = functools.partial(_coarseness, grid.cells(start, start + 1), system.dt)
        cause += f"; {step_advice(system, math.inf, trial)}"
    return Curve.missing(failure.cause or cause, cycles, failure.status)


def _coarseness(cell: Cells, dt: float, finer: Flow) -> float:
    """That of a finer step, over the time that the check of a step of `dt` would cover."""
    check, start = StepCheck.of(1, column_tangents(finer.positions(None))), Ensemble.of(finer, cell)
    end = start.after(round(check.stretch * dt / finer.dt))
    if end.status.any():
        return math.inf
    steps = np.full(1, end.step)
    return float(check.coarseness(start, steps, ends=(end.states, steps)).max())


def _equilibria(
    system: System, cells: Cells, sought: SoughtBranch, transient: float
) -> list[Point | _Failure]:
    """The equilibria that Newton's method finds from where the transients end."""

    def run(flow: System, some: Cells) -> Arrays:
        return Ensemble.of(flow, some).after(round(transient / flow.dt)).outcome

    status = np.zeros(len(cells.starts), np.int8)
    if transient:
        ends = measure_reduced(run, system, cells, sought.reduction())
        status = ends["status"]
        cells = replace(cells, starts=np.where(status[:, None], cells.starts, ends["_state"]))
    points, solved = find_points(system, cells)
    return [
        _seed(system, [] if code else [Solution(point[None], {})], parameters, sought, code)
        for point, parameters, code in zip(
            points, cells.parameters, first_failure(status, solved), strict=True
        )
    ]


def _after_transient(
    start: Ensemble, steps: int, sought: SoughtBranch
) -> tuple[Ensemble, np.ndarray]:
    """The guesses for shooting, and which variables it solves for by their logarithms."""
    guess = start.after(steps)
    logged = still_plain(start.system, sought.log) & (guess.states != 0).all(axis=0)
    # A transient that has underflowed would lead to the cycle without infection.
    return replace(guess, status=underflow_status(start, guess)), logged


def _cycles(system: System, cells: Cells, sought: SoughtBranch, transient: float) -> Arrays:
    """The "_seed" of each start of a reduced system, by shooting from where its transient ends."""
    start, user = Ensemble.of(system, cells), system.coordinates.user
    steps = sought.cycles * int(np.max(start.interval))
    whole = math.ceil(int(np.max(start.clock.covering(transient))) / steps)
    guess, logged = _after_transient(start, whole * steps, sought)
    guess = replace(guess, step=0, interval=steps)
    found = shoot(guess, logged=logged, tolerance=FirstPoint.tolerance)
    found = _without_vanished(found, guess, logged)
    run, _ = found.record(wait=0, every=steps // sought.cycles, samples=sought.cycles)
    seeds = np.empty(len(start), object)
    for k, status in enumerate(first_failure(guess.status, found.status)):
        state, parameters = guess.states[k], cells.parameters[k]
        family = family_of(system, state[None], parameters, sought)
        shot = [] if status else [run.states[k]]
        cycles = () if guess.status[k] else _candidates(family, shot, state)
        solutions = (_solution(system, states, parameters) for states in cycles)
        seeds[k] = _seed(user, solutions, parameters[: len(user.parameters)], sought, status)
    return _as_arrays(seeds)


def _limit_cycles(system: System, cells: Cells, sought: SoughtBranch, transient: float) -> Arrays:
    """The same for an autonomous flow, whose cycles are sought as `floquet` seeks them."""
    start, user = Ensemble.of(system, cells), system.coordinates.user
    guess, logged = _after_transient(start, round(transient / system.dt), sought)
    found, laps = cycles_of_laps(
        guess, sought.cycles, tolerance=FirstPoint.tolerance, logged=logged
    )
    found, seeds = _without_vanished(found, guess, logged), np.empty(len(start), object)
    for k, status in enumerate(found.status):
        own, parameters = sought._replace(cycles=int(laps[k])), cells.parameters[k]
        if sought.cycles not in (1, own.cycles):
            _warn_of_period(own.cycles, sought.cycles)
        solutions = []
        if not status:
            family = family_of(system, found.states[k, None], parameters, own)
            states = _spaced(found[np.array([k])], own.cycles * family.least_segments)
            solutions.append(_solution(system, states, parameters, abs(found.interval_time[k])))
        seeds[k] = _seed(user, solutions, parameters[: len(user.parameters)], own, status)
    return _as_arrays(seeds)


def _spaced(cycle: Ensemble, count: int) -> np.ndarray:
    """So many states of one limit cycle. One that was closed backwards is run backwards."""
    states = part_way(cycle[np.zeros(count, int)], np.arange(count) / count)
    return states if cycle.interval_time[0] > 0 else states[::-1]


def _without_vanished(found: Ensemble, guess: Ensemble, logged: np.ndarray) -> Ensemble:
    vanished = ~logged & (np.abs(found.states) < FirstPoint.vanished * np.abs(guess.states))
    return found.moved_to(np.where(vanished, 0, found.states))


def _as_arrays(seeds: np.ndarray) -> Arrays:
    failures = [seed.status if isinstance(seed, _Failure) else Status.OK for seed in seeds]
    return {"_seed": seeds, "status": np.array(failures, np.int8)}


def _warn_of_period(found: int, sought: int) -> None:
    warn(f"continuation: the cycle that was found has period {found}, not {sought}")


def _candidates(family: Family, shot: list[np.ndarray], guess: np.ndarray) -> Iterator[np.ndarray]:
    """The cycle that single shooting found, if any, and those that it may have run away from."""
    # A map's step cannot be cut, so there multiple shooting has little to add.
    if shot and (family.system.period is None or offset(shot[0], guess) < FirstPoint.on_cycle):
        yield shot.pop()
    others = sorted(cycles_near(family, guess), key=lambda states: offset(states, guess))
    reach = min(FirstPoint.near_cycle, offset(shot[0], guess) / 2) if shot else 0
    yield from (states for states in others if offset(states, guess) < reach)
    yield from shot
    yield from (states for states in others if offset(states, guess) >= reach)


def _solution(
    system: System, states: np.ndarray, parameters: np.ndarray, duration: float | None = None
) -> Solution:
    """The lifted cycle. What shooting leaves of a total less all the other variables is 0."""
    solution = Solution.of(system, states, parameters, duration)
    if system.origin:
        slopes = lifting_matrix(system, states, np.tile(parameters, (len(states), 1)))
        parts = np.abs(slopes * states[:, None]).sum(axis=2)
        solution.states[:, (np.abs(solution.states) < FirstPoint.vanished * parts).all(axis=0)] = 0
    return solution


def _seed(
    system: System,
    solutions: Iterable[Solution],
    parameters: np.ndarray,
    sought: SoughtBranch,
    status: int,
) -> Point | _Failure:
    """The first of the solutions at which a branch can begin. `status` is that of the search."""
    cause = ""
    for solution in solutions:
        try:
            return _first(*reduced_family(system, solution, parameters, sought))
        except LostError as failure:
            cause = str(failure)
    return _Failure(status or Status.SINGULAR, cause)


def _first(family: Family, unknowns: np.ndarray) -> Point:
    cycles = family.cycles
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
        _warn_of_period(period, cycles)
        (table, shared), family = family.split(unknowns), family.with_cycles(period)
        unknowns = np.append(table[: family.length], family.repeated(shared, period / cycles))
    return first_point(DefiningSystem(family), unknowns, sizes)
