"""Coexisting attractors, and the share of the starts that each one draws."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.attractors.grouping.features import Features
from sircore.analysis.attractors.grouping.reduced_starts import ReducedStarts, outputs_of, stored
from sircore.analysis.attractors.limit_sets.classifier import Classifier
from sircore.analysis.attractors.limit_sets.criteria import Crossing
from sircore.analysis.attractors.limit_sets.sampling import Sampling, classified
from sircore.analysis.attractors.limit_sets.section_periods import sampled_in_time
from sircore.core.checks import positive_number, require_unused
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.core.status import Status
from sircore.integrate import Cells
from sircore.sweep import Arrays, Grid, Params, Schedule, sweep
from sircore.systems import System
from sircore.systems.rewriting import still_plain

_LEAST_SAMPLES = 5  # so that a cycle of period 2 can be seen to repeat


@public_analysis
def basins(
    system: System,
    start: Any,
    *,
    transient: float,
    duration: float,
    every: float | None = None,
    surface: str | None = None,
    direction: str = "up",
    tolerance: float = 1e-6,
    log: Sequence[str] = (),
    params: Params | None = None,
) -> xr.Dataset:
    """Find the attractors that many starts reach, and the share of the starts that each draws.

    This is done separately for each set of parameters. Orbits are sampled and compared as in
    `periods`.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : array_like, tuple of DataArray or dict by name
        Many first states. A table with a state in each row adds the dimension "start". A tuple
        with an entry for each variable may hold DataArrays, which bring their own dimensions, so
        ``(axis("x0", xs), axis("y0", ys))`` is a grid of starts.
    transient : float
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time sampled, counted in the same way. It is at least 4 times `every`, or holds three
        crossings of the `surface`. With `every`, give chaotic attractors a hundred samples or more.
    every : float, optional
        The time between samples, a whole number of steps. It defaults to one step of a map, or to a
        flow's `period`. Any other flow needs either this or `surface`.
    surface : str, optional
        In place of `every`: an expression that is 0 on a surface, such as "y", or an equation, as
        for `poincare`. Orbits are then classified and grouped by their crossings of it.
    direction : {"up", "down", "both"}, default "up"
        Which crossings of the `surface` count. At "up", its expression rises.
    tolerance : float, default 1e-6
        By how much a variable may differ and still repeat, as a share of its own scale: its size,
        or the ground that it has covered since the start if that is less.
    log : sequence of str, default ()
        Variables to compare by their logarithms, as a prevalence must be: 1e-30 and 1e-12 are
        different points of an attractor, though both are nothing beside an outbreak.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` adds, and <starts> for those of `start`:

        label : (..., <starts>)
            The attractor that each start reaches. Labels count from 0, whatever the order of the
            starts: cycles of points and then limit cycles, each by period, and the non-repeating
            last. Cycles that cross a `surface` follow those that miss it. Ties go by position, in
            which angles come last among the variables.
        period : (..., attractor)
            Each attractor's period in samples or crossings, or 0 if it does not repeat, as chaos
            and tori do not. An equilibrium has 1. With `every`, the limit cycle of an unforced flow
            has ``return_time / every``, which need not be a whole number. A cycle that misses the
            `surface` has NaN.
        return_time : (..., attractor)
            Its period in time. NaN if it does not repeat, or is an unforced flow's equilibrium.
        fraction : (..., attractor)
            Its share of all the starts, those that failed included.
        point : (..., attractor, variable)
            One state on it, and on the `surface` if it crosses that. Angles are between 0 and one
            turn. A counter is left as at one of the starts, or has the value that a conserved total
            gives it.
        status : (..., <starts>)
            A `Status` for each start. Where it is not 0, the label is NaN.

        Where a set of parameters has fewer attractors than another, its list is padded with NaN.

    Notes
    -----
    Counters, such as cumulative cases, are not compared. Two orbits share an attractor if their
    conserved totals, such as S + I + R, agree to the tolerance, and

    - one repeats and the other ends within ten tolerances of one of its points, in any phase; or
    - shooting closes both on limit cycles that agree as well, but for the step's error; or
    - one ends on the invariant curve or torus that a long trace of the other fills in. Curves 2%
      apart are two; or
    - both are chaotic and their samples mingle: the median distance from the samples of one to the
      nearest of the other's is at most three times that within either. Groups grow by this rule
      until no orbit joins, so chaotic attractors are told apart if the gap between them is wider
      than the gaps between samples.

    An orbit that may still be on its way is followed further, and counts for the attractor that it
    then reaches. If it reaches none, its status is NOT_CONVERGED: lengthen the transient. A start
    on an invariant set reports that set, stable or not. An orbit that seems to be on a limit cycle
    which cannot be closed is NOT_CONVERGED too: give a `surface`, or reduce dt.

    With a `surface`, cycles of up to 128 crossings are found, and an orbit that does not repeat is
    followed for at least 256. An orbit that stops crossing is sampled in time instead, so
    equilibria and attractors off the surface are listed too. One that does cross, but under three
    times in the duration, is NOT_CONVERGED.

    References
    ----------
    The rules for grouping orbits are this library's own. For random starts, the fraction is the
    basin stability of [1]_.

    .. [1] P. J. Menck, J. Heitzig, N. Marwan and J. Kurths, "How basin stability complements the
       linear-stability paradigm", Nature Physics 9, 89-92 (2013). doi:10.1038/nphys2516

    Examples
    --------
    Negative starts of this flow go to -1, and positive ones to 1.

    >>> from sircore import Flow, basins
    >>> bistable = Flow(lambda t, x, *, h=0.0: h + x - x**3, dt=0.01)
    >>> found = basins(bistable, [[-2], [0.5], [1.5], [2]], transient=30, duration=8, every=1)
    >>> found["label"].values.tolist(), found["fraction"].values.tolist()
    ([0.0, 1.0, 1.0, 1.0], [0.25, 0.75])
    >>> found["point"].values.round(6).tolist()
    [[-1.0], [1.0]]

    Rössler's flow has a limit cycle of two loops at c = 3.5, and chaos at 5.7.

    >>> rossler = Flow(lambda t, x, y, z, *, c: (-y - z, x + y / 5, 0.2 + z * (x - c)), dt=0.02)
    >>> run = {"transient": 300, "duration": 300, "params": {"c": [3.5, 5.7]}}
    >>> found = basins(rossler, [[0, 1, 0], [3, 0, 0]], surface="y", **run)
    >>> found["period"].values.tolist(), found["return_time"].values.round(3).tolist()
    ([[2.0], [0.0]], [[11.545], [nan]])
    """
    grid = Grid(system, start, params)
    tolerance = positive_number("tolerance", tolerance)
    sampling = Sampling.of(
        "basins", system, grid, transient, duration, every, surface=surface, direction=direction
    )
    schedule = sampling.schedule
    samples = _samples(schedule, sampling.section)
    if samples < _LEAST_SAMPLES:
        raise InputError(f"duration must be at least {_LEAST_SAMPLES - 1} times `every`")
    swept = {
        dim for name in system.defaults if name in grid.coords for dim in grid.coords[name].dims
    }
    outer = {dim: size for dim, size in grid.sizes.items() if dim in swept}
    if len(outer) == len(grid.sizes):
        raise InputError("basins needs many starts: a table with one state in each row")
    require_unused(
        "basins",
        ("label", "period", "return_time", "fraction", "point", "attractor"),
        [*grid.sizes, *grid.coords],
    )

    names = system.names(log)
    outputs = outputs_of(system, samples=samples // 2 + 1, on_surface=surface is not None)
    # Orbits on a boundary are compared with those that end there, so all need the same variables.
    analysis = sampling.analysis(
        _measure, tolerance=tolerance, log=names, outputs=outputs, copies=6, boundary=False
    )
    orbits = sweep(system, grid, analysis).transpose(*outer, ...)

    cells = math.prod(outer.values())
    columns = {
        name: orbits[name].values.reshape(cells, -1, *axes.values())
        for name, axes in outputs.items()
    }
    settled = orbits["status"].values.reshape(cells, -1) == Status.OK
    places = xr.Variable(tuple(grid.sizes), np.arange(grid.size).reshape(*grid.sizes.values()))
    found = [
        ReducedStarts(sampling, grid.cells_at(starts), analysis.reduction).attractors(
            {name: column[cell] for name, column in columns.items()},
            settled=np.flatnonzero(settled[cell]),
            log=names,
            tolerance=tolerance,
        )
        for cell, starts in enumerate(places.transpose(*outer, ...).values.reshape(cells, -1))
    ]
    most = max(1, *map(len, found))
    label = np.full(settled.shape, np.nan)
    table = np.full((cells, most, 3 + len(system.variables)), np.nan)
    for cell, coexisting in enumerate(found):
        for k, attractor in enumerate(coexisting):
            label[cell, attractor.members] = k
            share = len(attractor.members) / label.shape[1]
            time = attractor.return_time
            misses = surface is not None and not attractor.on_surface and math.isfinite(time)
            table[cell, k] = math.nan if misses else attractor.period, time, share, *attractor.point

    each, listed = orbits["status"], (*outer, "attractor")
    table = table.reshape(*outer.values(), most, -1)
    variables = {
        "label": (each.dims, label.reshape(each.shape)),
        "period": (listed, table[..., 0]),
        "return_time": (listed, table[..., 1]),
        "fraction": (listed, table[..., 2]),
        "point": ((*listed, "variable"), table[..., 3:]),
        "status": each.variable,
    }
    axes = {"attractor": np.arange(most), "variable": list(system.variables)}
    return orbits.assign(variables)[list(variables)].assign_coords(axes)


def _samples(schedule: Schedule, section: dict[str, str]) -> int:
    return Crossing.located if section else schedule.samples


def _measure(
    system: System,
    cells: Cells,
    schedule: Schedule,
    tolerance: float,
    log: Sequence[str],
    **section: str,
) -> Arrays:
    # An orbit that is run without a logarithm must still be compared with those that have it.
    logged = still_plain(system, (*log, *system.log))
    start = schedule.start(system, cells)
    classifier = Classifier(
        samples=_samples(schedule, section), tolerance=tolerance, logged=logged, locating=True
    )
    found = classified(start, classifier, **section)
    in_time = sampled_in_time(start) if section else start
    return (
        stored(system, Features.of(found, in_time, logged, tolerance), found.state) | found.outcome
    )
