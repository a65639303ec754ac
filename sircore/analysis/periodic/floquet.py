"""Periodic orbits, stable or not, by Newton shooting, and their Floquet multipliers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import xarray as xr

from sircore.analysis.periodic.cycle_search import CycleSearch, own_surfaces
from sircore.analysis.periodic.limit_cycles import (
    missed_cycle_notes,
    section_settings,
    trivial_multiplier_notes,
)
from sircore.core.checks import positive_number, require_unused, whole_number
from sircore.core.errors import InputError, warn
from sircore.core.progress import public_analysis
from sircore.core.status import first_failure
from sircore.integrate import Cells, Ensemble
from sircore.integrate.clock import is_whole
from sircore.integrate.underflow import underflow_status
from sircore.solvers.monodromy import (
    column_tangents,
    log_multipliers,
    multipliers_from_logs,
    stored_entries,
    with_neutral_logs,
)
from sircore.solvers.periodicity import forcing_differs
from sircore.solvers.sections import read_surface, require_no_direction
from sircore.solvers.shooting import shoot
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, checked_time, sweep
from sircore.sweep.schedule import MAX_STEPS, forcing_periods
from sircore.sweep.step_check import stretches
from sircore.systems import Flow, Map, System
from sircore.systems.reduction import without_neutral
from sircore.systems.rewriting import in_logs_of, lifted, still_plain

_SPECTRUM = ("multipliers_real", "multipliers_imag", "exponents")
# A limit cycle's period is not known beforehand, so its search is reckoned as this many steps. Most
# of its time is Python's, which a large tile spreads.
_SEARCH_STEPS, _SEARCH_TILE = 200_000, 256
_SHOTS = 8  # about how often Newton's method goes round a cycle


@public_analysis
def floquet(
    system: System,
    start: Any,
    *,
    period: float | None = None,
    cycles: int | None = None,
    surface: str | None = None,
    direction: str = "up",
    transient: float = 0,
    variables: Sequence[str] | None = None,
    log: Sequence[str] = (),
    tolerance: float = 1e-10,
    params: Params | None = None,
) -> xr.Dataset:
    """A periodic orbit, stable or not, and its Floquet multipliers.

    The orbit is sought by Newton shooting [1]_ from where the transient ends. For a map or a forced
    flow, say how long it lasts with `cycles` or `period`. For an autonomous flow leave `period`
    out, and it is sought too.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    period : float, optional
        The time after which the orbit repeats: a whole multiple of the forcing period. A forced
        flow that declares no period needs it. It is held fixed, so for an autonomous flow it finds
        only equilibria, with a warning if the start was circling one.
    cycles : int, optional
        In place of `period`: a number of a map's steps, or of a flow's declared forcing periods,
        which may differ between cells; by default 1. With a `surface`, it is the number of
        crossings that the cycle makes: by default one, or two for "both" unless the surface is on
        an angle.
    surface : str, optional
        For an autonomous flow: an expression that is 0 on a surface, such as "y", or an equation,
        as for `poincare`. With neither this nor `cycles`, the cycle is the one through the orbit's
        first near return, given at a maximum of the first variable that has any.
    direction : {"up", "down", "both"}, default "up"
        Which crossings of the `surface` count. At "up", its expression rises.
    transient : float, default 0
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    variables : sequence of str, optional
        The variables that carry the tangent vectors; by default all. Naming some restricts the
        Jacobian to their block, which measures growth across an invariant set, such as that of an
        infection at a disease-free state.
    log : sequence of str, default ()
        Variables that keep their sign and are solved for by their logarithms, as a prevalence that
        falls to 1e-30 between outbreaks should be.
    tolerance : float, default 1e-10
        The orbit is accepted when it closes, or Newton's step falls, to within this share of each
        variable's size, in any unit. Angles close on the circle, to within that share of a turn.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        <each variable> : (...)
            The orbit's point at the end of the transient or on the surface, after any pulse and
            with angles within their turn.
        multipliers_real, multipliers_imag : (..., index)
            The multipliers, with the largest modulus first. A modulus above 1 makes the orbit
            unstable. Each conserved total gives a 1. So does each counter, at the end.
        exponents : (..., index)
            The natural log of each modulus, divided by the orbit's period in time.
        period : (...)
            Only where it was sought, for an autonomous flow: the cycle's length in time. One of the
            multipliers is then 1.
        status : (...)
            A `Status` for each cell: NOT_CONVERGED where the search fails. Where it is not 0, the
            cell's values are NaN.

    Notes
    -----
    The orbit found may be unstable, and its least period may divide the one asked for. Where the
    period is sought, an equilibrium is never taken for a cycle. The orbit has the start's conserved
    totals, and its values of any counters: variables that only accumulate.

    An exponent is accurate even where its multiplier underflows, and is -inf for a direction that a
    pulse or a map's step wipes out. An orbit on which a flow's rates jump with its state gives an
    `AccuracyWarning`, as does a multiplier along an autonomous cycle that is over 0.001 from 1.

    References
    ----------
    .. [1] T. S. Parker and L. O. Chua, Practical Numerical Algorithms for Chaotic Systems, Springer
       (1989).

    Examples
    --------
    The logistic map's cycle of period 2 has the multiplier 4 + 2 r - r^2. It is stable at r = 3.2,
    and unstable at 3.5.

    >>> from sircore import Flow, Map, floquet
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> cycle = floquet(logistic, 0.82, cycles=2, params={"r": [3.2, 3.5]})
    >>> cycle["multipliers_real"].values.round(6).tolist()
    [[0.16], [-1.25]]

    Van der Pol's oscillator has a limit cycle of period 6.6633 and amplitude 2.0086.

    >>> oscillator = Flow(lambda t, x, v: (v, (1 - x**2) * v - x), dt=0.01)
    >>> cycle = floquet(oscillator, (2, 0), transient=20)
    >>> round(cycle["period"].item(), 4), round(cycle["x"].item(), 4)
    (6.6633, 2.0086)
    """
    grid = Grid(system, start, params)
    if surface is None:
        require_no_direction(direction)
    names = system.names(variables)
    if not names:
        raise InputError("floquet needs at least one name in `variables`")
    tolerance = positive_number("tolerance", tolerance)
    require_unused("floquet", [*_SPECTRUM, "status"], system.variables)
    settings: dict[str, Any] = {"variables": names, "log": system.names(log)}
    settings["tolerance"] = tolerance
    outputs: dict[str, dict[str, int]] = {name: {} for name in system.variables}
    outputs |= {name: {"index": len(names)} for name in _SPECTRUM}
    size, untimed = len(system.variables), period is None and system.period is None
    is_flow, reduction = isinstance(system, Flow), without_neutral(small=tuple(settings["log"]))
    tangents = column_tangents(system.positions(names))
    if surface is not None or (is_flow and untimed and grid.first_forced() is None):
        if is_flow and grid.first_forced() is not None:
            raise InputError(
                "a forced flow's cycles last a whole number of forcing periods, so floquet takes "
                "`period` or `cycles` for it, and no `surface`"
            )
        settings |= section_settings(system, surface, direction, period=period, cycles=cycles)
        system = cast(Flow, system).with_period(None)
        require_unused("floquet", ["period"], system.variables)
        transient = checked_time(system, "transient", transient, positive=False)
        if surface:
            reduction = replace(
                reduction, needed=read_surface(system, surface, direction).variables
            )
        analysis = Analysis(
            "floquet",
            _limit_cycles,
            {"transient": transient, **settings},
            outputs | {"period": {}},
            steps=round(transient / system.dt) + _SEARCH_STEPS,
            scratch=8 * size * (64 + settings.get("cycles", 0)) + 32 * size**2,
            least_tile=_SEARCH_TILE,
            reduction=reduction,
            tangents=tangents,
        )
        return sweep(system, grid, analysis).assign_coords(index=np.arange(len(names)))

    if period is None and cycles is None:
        cycles = 1
    schedule = Schedule.single(system, grid, transient, _longest(system, grid, period, cycles))
    timing: dict[str, Any] = {"schedule": schedule}
    if cycles is not None and system.period is not None:
        timing["cycles"] = int(cycles)
    _check_forcing(system, grid, **timing)
    steps = int(np.max(schedule.counts_over(system, grid).duration))
    work = schedule.steps + _SHOTS * steps * size
    scratch = 4 * stored_entries(system, steps, len(names)) + 16 * size**2
    analysis = Analysis(
        "floquet",
        _forced_cycles,
        timing | settings,
        outputs,
        work,
        scratch,
        reduction=reduction,
        tangents=tangents,
    )
    return sweep(system, grid, analysis).assign_coords(index=np.arange(len(names)))


def _longest(system: System, grid: Grid, period: float | None, cycles: int | None) -> float:
    """The longest period of any cell's orbit, once it is known to fit the forcing."""
    if period is None:
        assert cycles is not None
        cycles = whole_number("cycles", cycles, maximum=MAX_STEPS)
        if isinstance(system, Map):
            return cycles
        if system.period is None:
            raise InputError(
                "floquet needs the orbit's `period`, unless the Flow declares its forcing period"
            )
        return cycles * float(forcing_periods(system, grid).max())
    if cycles is not None:
        raise InputError("give floquet either `period`, a time, or `cycles`, a count, but not both")
    period = checked_time(system, "period", period, positive=True)
    if system.period is not None:
        forcing = forcing_periods(system, grid).values.ravel()
        ratios = period / forcing
        for uneven in forcing[~is_whole(ratios)][:1]:
            raise InputError(
                f"period = {period:.13g} is not a whole number of forcing periods of "
                f"{uneven:.13g}; give their number instead, as in cycles=2"
            )
    return period


def _start(system: System, cells: Cells, schedule: Schedule, cycles: int | None) -> Ensemble:
    """The cells at step 0, with the period of the orbit that is sought as their interval."""
    start = schedule.start(system, cells)
    return start if cycles is None else replace(start, interval=cycles * start.clock.period_steps)


def _check_forcing(
    system: System, grid: Grid, schedule: Schedule, cycles: int | None = None
) -> None:
    """Refuse a period after which the equations do not repeat."""
    for cells in grid.chunks():
        start = _start(system, cells, schedule, cycles)
        for cell in np.flatnonzero(forcing_differs(replace(start, step=start.transient)))[:1]:
            swept = grid.swept_values(cells.parameters[cell])
            hint = ', or declare that as in Flow(..., period="2*pi/omega")'
            message = (
                f"the model's forcing does not repeat after {start.interval_time[cell]:.10g}"
                f"{swept and ' at '}{swept}; give a period that is a multiple of the forcing's"
                f"{hint if isinstance(system, Flow) else ''}"
            )
            if system.period is not None:
                raise InputError(message)
            # Without a declared period, the nearest whole number of steps may be what was meant.
            warn(message)
            return


def _forced_cycles(
    system: System,
    cells: Cells,
    schedule: Schedule,
    variables: Sequence[str],
    log: Sequence[str],
    tolerance: float,
    cycles: int | None = None,
) -> Arrays:
    """Measure the orbits of a known period."""
    start = _start(system, cells, schedule, cycles)
    guess = start.after(start.transient)
    orbits = shoot(guess, logged=still_plain(system, log), tolerance=tolerance)
    # A transient that has underflowed would lead to the cycle without infection.
    orbits = replace(orbits, status=first_failure(underflow_status(start, guess), orbits.status))
    results = _with_multipliers(orbits, guess, variables)
    if isinstance(system, Flow) and system.period is None and guess.autonomous.any():
        results["_notes"] |= guess.autonomous * missed_cycle_notes(guess, orbits.states)
    return results


def _limit_cycles(
    system: System,
    cells: Cells,
    transient: float,
    variables: Sequence[str],
    log: Sequence[str],
    tolerance: float,
    surface: str | None = None,
    direction: str = "up",
    cycles: int | None = None,
) -> Arrays:
    """Measure the cycles of an autonomous flow, with their periods."""
    begun = Ensemble.of(system, cells)
    start = begun.after(round(transient / system.dt))
    start = replace(start, status=underflow_status(begun, start))
    logged = still_plain(system, log)
    search = CycleSearch(start, crossings=cycles, tolerance=tolerance, logged=logged)
    search.run([read_surface(system, surface, direction)] if surface else [*own_surfaces(system)])
    periods = np.abs(search.cycles.interval_time)
    return _with_multipliers(search.cycles, start, variables, trivial=True) | {"period": periods}


def _unreduced(orbits: Ensemble) -> Ensemble:
    """The orbits with all the user's variables, of which the same ones are logarithms."""
    user, _, _, names, _ = orbits.system.coordinates
    states = lifted(orbits.system, orbits.states, orbits.parameters)
    for name in names:
        own = orbits.system.variables.index(name)
        states[:, user.variables.index(name)] = orbits.states[:, own]
    system = (
        in_logs_of(user, tuple(x for x in user.state if x.name in names), ()) if names else user
    )
    parameters = orbits.parameters[:, : len(user.parameters)]
    return replace(orbits, system=system, states=states, parameters=parameters)


def _with_multipliers(
    orbits: Ensemble, guess: Ensemble, variables: Sequence[str], *, trivial: bool = False
) -> Arrays:
    """The orbits' points, multipliers and exponents. Limit cycles have a `trivial` multiplier."""
    points = dict(zip(orbits.system.variables, orbits.states.T, strict=True))
    # Where no cycle was found, the step is checked on the guess's orbit.
    states = np.where(orbits.status[:, None], guess.states, orbits.states)
    steps = np.where(orbits.status, _SEARCH_STEPS, orbits.interval)
    checked = stretches((orbits.moved_to(states), steps)) | {"_work": _SHOTS * steps}
    whole = len(variables) == len(orbits.system.coordinates.values)
    if not whole:  # a block of the Jacobian is one of the user's own variables
        orbits = _unreduced(orbits)
    positions = orbits.system.positions(None if whole else variables)
    logs, status, notes = log_multipliers(orbits, positions=positions)
    # A cycle that was closed backwards is followed backwards, since forwards it would be lost.
    backwards = orbits.interval_time < 0
    logs[backwards] = -logs[backwards, ::-1]
    if whole and trivial:
        notes |= trivial_multiplier_notes(multipliers_from_logs(logs))
    if whole:
        logs = with_neutral_logs(orbits.system, logs, counters_last=True)
    values = multipliers_from_logs(logs)
    exponents = logs.real / np.abs(orbits.interval_time)[:, None]
    spectrum = dict(zip(_SPECTRUM, (values.real, values.imag, exponents), strict=True))
    return points | spectrum | checked | {"status": status, "_notes": notes}
