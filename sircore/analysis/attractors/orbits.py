"""Orbits, stroboscopic sections and orbit diagrams."""

from typing import Any

import xarray as xr

from sircore.analysis.attractors.limit_sets.binary_collapse import collapse_notes
from sircore.core.progress import public_analysis
from sircore.integrate import Cells
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, sweep
from sircore.systems import System


@public_analysis
def orbit(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    every: float | None = None,
    params: Params | None = None,
) -> xr.Dataset:
    """Run a model, and sample each variable at even intervals.

    This gives a time series; with one sample in each forcing period, a stroboscopic section; and
    with a swept parameter, an orbit diagram [1]_. One call runs every combination of the parameter
    values and starts that it is given. Each such combination is a cell of the result.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, in the order of ``system.variables``. It is one of:

        - one state, such as ``(0.1, 0.2)``, or a bare number if there is one variable;
        - a table of shape (starts, variables), which adds the dimension "start". With one variable,
          two starts are thus ``[[0.1], [0.2]]``;
        - a tuple with an entry for each variable, of which at least one is a DataArray. These bring
          their own dimensions, so ``(axis("x0", xs), axis("y0", ys))`` is a grid of starts. A
          number among them holds throughout, and a 1-D sequence lies along "start";
        - a dict of such entries by name. An array variable takes a number for all of it, an array
          of its shape, or a DataArray, whose further dimensions are swept;
        - one moment of an earlier result, such as ``run.isel(time=-1)``.
    transient : float, default 0
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time from the first sample to the last, counted in the same way. It may be 0, for one
        sample. Without a `period`, it is a whole multiple of `every`.
    every : float, optional
        The time between samples, a whole number of steps. It defaults to the flow's `period`, or
        else to one step. With a period, ``every=flow.dt`` samples each step, even if the steps were
        shortened to fit.
    params : dict, optional
        Parameter values by name. A parameter that is left out keeps the model's default, and one
        without a default must be given. Each value is one of:

        - a number, which holds in every cell;
        - a 1-D sequence, which adds a dimension named for the parameter, so that two sequences give
          every pair of their values;
        - a DataArray of any shape, as from `axis`, which brings its own dimensions. DataArrays that
          share a dimension, here or in `start`, vary together along it, so their coordinates must
          agree;
        - for an array parameter, an array of its shape, or a DataArray with further dimensions to
          sweep. One entry goes by a name such as "beta[2]", and is given like any other parameter.

        The result's dimensions come in the order given here, and then those of `start`. All values,
        and all starts, must be finite.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        <each variable> : (..., time)
            Its value at the times transient, transient + every, ..., transient + duration. Angles
            keep their whole turns. An array variable has its own dimensions last.
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

        The swept values and "time" are coordinates. The equations, the fixed parameters and the
        settings are attributes.

    Notes
    -----
    Where the cells' forcing periods differ, all have as many samples as the one with the shortest.
    Their times then differ, and are in the coordinate "sample_time" in place of "time".

    An orbit that binary rounding puts on an unstable cycle, as in the tent map of slope 2, draws an
    `AccuracyWarning`. A result may take up to 4 GiB.

    References
    ----------
    .. [1] T. S. Parker and L. O. Chua, Practical Numerical Algorithms for Chaotic Systems, Springer
       (1989).

    Examples
    --------
    >>> from sircore import Map, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> orbit(logistic, 0.5, duration=3)["x"].values.tolist()
    [0.5, 1.0, 0.0, 0.0]

    Two values of r and three starts make six cells. Each ends on the fixed point 1 - 1/r.

    >>> starts = [[0.1], [0.4], [0.7]]
    >>> x = orbit(logistic, starts, transient=100, duration=0, params={"r": [2, 2.5]})["x"]
    >>> x.dims
    ('r', 'start', 'time')
    >>> x.sel(time=100).values.round(6).tolist()
    [[0.5, 0.5, 0.5], [0.6, 0.6, 0.6]]
    """
    grid = Grid(system, start, params)
    schedule = Schedule.of(system, grid, transient, duration, every, allow_instant=True)
    outputs = {name: {"time": schedule.samples} for name in system.variables}
    analysis = Analysis("orbit", _sample, {"schedule": schedule}, outputs, schedule.steps)
    return sweep(system, grid, analysis).assign_coords(schedule.times(system, grid))


def _sample(system: System, cells: Cells, schedule: Schedule) -> Arrays:
    start = schedule.start(system, cells)
    run, end = start.record(wait=start.transient, samples=schedule.samples)
    series = {name: run.states[..., k] for k, name in enumerate(system.variables)}
    return series | end.outcome | {"_notes": collapse_notes(start, end)}
