"""The smaller alignment index of Skokos (J. Phys. A 34, 10029, 2001)."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import xarray as xr

from sircore.analysis.chaos.alignment import (
    alignment_index,
    checked_opening,
    checked_pair,
    launched,
    reduction_for,
    through_opening,
)
from sircore.core.checks import require_unused
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.integrate import Cells, Clock, Tangents
from sircore.integrate.underflow import tangent_status
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, checked_time, sweep
from sircore.sweep.step_check import stretches
from sircore.systems import Flow, System

CHAOTIC_BELOW, REGULAR_ABOVE = 1e-8, 1e-4  # the customary limits
CLASSES = ("regular", "inconclusive", "chaotic")


@public_analysis
def sali(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    every: float | None = None,
    variables: Sequence[str] | None = None,
    vectors: Any = None,
    opening: tuple[float, float] | None = None,
    params: Params | None = None,
) -> xr.Dataset:
    """The smaller alignment index (SALI): how nearly two tangent vectors have lined up.

    The vectors are launched at the end of the transient. With u and v their directions, SALI is the
    smaller of the lengths of u + v and u - v [1]_. It tells chaos from order in conservative
    systems only.

    Parameters
    ----------
    system : Map or Flow
        The model, with at least two variables.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    transient : float, default 0
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time for which the vectors are carried, counted in the same way.
    every : float, optional
        The time between samples, a whole number of steps. By default only the value at the end is
        given.
    variables : sequence of str, optional
        The variables that carry the tangent vectors, at least two; by default all.
    vectors : array_like, shape (2, variables), optional
        The two vectors at launch, with entries in the model's order. By default they are orthogonal
        and along no axis.
    opening : (float, float), optional
        A pair (time, dt) that takes a flow through a fast beginning, such as a first epidemic wave,
        with that smaller step; by default there is none. It needs a run with no transient, and must
        end by the first sample after 0. If the flow has a `period`, the time is rounded up to whole
        periods.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        sali : (...), or with `every` (..., time)
            From 0 for parallel vectors to sqrt(2) for orthogonal ones. Rounding stops its fall near
            1e-16.
        kind : the same
            The customary class of each value: 0 regular (above 1e-4), 1 inconclusive, 2 chaotic
            (below 1e-8).
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

    Notes
    -----
    In a conservative system, SALI falls exponentially on chaotic orbits alone. On the regular
    orbits of a two-dimensional map it falls as a power law.

    It misleads in dissipative systems, such as epidemic models. It falls as exp(-(l1 - l2) t),
    where l1 and l2 are the two leading Lyapunov exponents. So it also collapses on a stable orbit
    on which these differ, and during a large transient. Its value depends on the coordinates too,
    which no exponent does. Use `lyapunov` for those systems.

    Conserved totals and counters are left out, unless `variables` or `vectors` is given, or fewer
    than two variables would be left.

    References
    ----------
    .. [1] Ch. Skokos, "Alignment indices: a new, simple method for determining the ordered or
       chaotic nature of orbits", J. Phys. A 34, 10029 (2001). doi:10.1088/0305-4470/34/47/309

    Examples
    --------
    An undamped spring only turns the vectors, so they stay orthogonal.

    >>> from sircore import Flow, Map, sali
    >>> spring = Flow(lambda t, x, v, *, damping=0.0: (v, -x - damping * v), dt=0.01)
    >>> found = sali(spring, (1, 0), duration=100)
    >>> round(found["sali"].item(), 4), found["kind"].item()
    (1.4142, 0.0)

    Arnold's cat map is chaotic.

    >>> cat = Map(lambda n, x, y: ((2 * x + y) % 1, (x + y) % 1))
    >>> sali(cat, (0.1, 0.3), duration=20)["kind"].item()
    2.0
    """
    grid = Grid(system, start, params)
    if every is None:
        schedule = Schedule.single(system, grid, transient, duration)
    else:
        schedule = Schedule.of(system, grid, transient, duration, every)
    names = system.names(variables)
    require_unused("sali", ["kind"], [*grid.sizes, *grid.coords])
    settings = {
        "schedule": schedule,
        "variables": names,
        "vectors": checked_pair(vectors, len(names)),
    }
    steps = 2 * schedule.steps
    if opening is not None:
        steps += 2 * _opening_steps(system, grid, opening, schedule)
        settings["opening"] = [float(value) for value in opening]
    outputs = {"sali": {"time": schedule.samples}}
    scratch = 12 * schedule.samples * len(names)
    reduction = reduction_for(
        own_directions=vectors is not None or len(names) < len(system.variables)
    )
    analysis = Analysis(
        "sali",
        _alignment,
        settings,
        outputs,
        steps,
        scratch,
        reduction=reduction,
        tangents=Tangents(2, system.positions(names)),
    )
    result = sweep(system, grid, analysis).assign_coords(schedule.times(system, grid))
    result["kind"] = classify(result["sali"])
    return result.isel(time=-1, drop=True) if every is None else result


def classify(index: xr.DataArray) -> xr.DataArray:
    """The position in CLASSES of each SALI value; NaN stays NaN."""
    kind = (1.0 * (index <= REGULAR_ABOVE) + (index < CHAOTIC_BELOW)).where(index.notnull())
    return kind.assign_attrs(flag_values=[0, 1, 2], flag_meanings=" ".join(CLASSES))


def _opening_steps(system: System, grid: Grid, opening: Any, schedule: Schedule) -> int:
    if not isinstance(system, Flow):
        raise InputError("a map has no step to refine, so it takes no opening")
    time, dt = checked_opening(opening)
    for flow in (system, fine := system.with_step(dt)):
        checked_time(flow, "opening", time, positive=True)
    counts = schedule.counts_over(system, grid)
    if np.any(counts.transient) or np.any(counts.clock.covering(time) > counts.every):
        raise InputError("an opening needs transient = 0, and must end by the first sample after 0")
    return Schedule.single(fine, grid, transient=0, duration=time).steps


def _alignment(
    system: System,
    cells: Cells,
    schedule: Schedule,
    variables: Sequence[str],
    vectors: np.ndarray,
    opening: Sequence[float] | None = None,
) -> Arrays:
    start = schedule.start(system, cells)
    orbits = launched(start.after(start.transient), variables, vectors)
    at_launch = alignment_index(orbits, orbits)
    if opening:
        time, dt = opening
        fine = Clock.of(cast(Flow, system).with_step(dt), cells.parameters)
        steps = start.clock.covering(time)
        orbits = through_opening(orbits, steps=steps, fine=fine, fine_steps=fine.covering(time))
    wait = start.transient + start.interval - orbits.step
    run, end = orbits.record(wait=wait, samples=schedule.samples - 1)
    index = np.column_stack([at_launch, alignment_index(orbits, run)[..., 0]])
    checked = stretches((orbits, end.step - orbits.step)) if opening else {}
    return {"sali": index} | end.outcome | checked | {"status": tangent_status(end)}
