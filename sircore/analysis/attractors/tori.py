"""Periods of a stroboscopic section that a second, incommensurate forcing smears into curves."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.attractors.invariant_curves.counting import CurveCounter
from sircore.analysis.attractors.invariant_curves.merged_counting import count_with_merging
from sircore.analysis.attractors.invariant_curves.roughness import gaps_between
from sircore.analysis.attractors.limit_sets.binary_collapse import collapse_notes
from sircore.core.checks import positive_number, real_array, true_or_false, whole_number
from sircore.core.errors import InputError, ignoring_float_errors
from sircore.core.progress import public_analysis
from sircore.integrate import Cells
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, sweep
from sircore.systems import Flow, System
from sircore.systems.base import parameter_position
from sircore.systems.reduction import without_neutral
from sircore.systems.rewriting import still_plain

# With fewer samples, even a sinusoid bends away from their chords by about 5% on average.
_LEAST_ON_A_CURVE = 16
# Enough cells for the few that last to fill their blocks.
_MERGED_TILE = 4096


@public_analysis
def torus_periods(
    system: System,
    start: Any,
    *,
    frequency: str,
    most: int,
    transient: float,
    duration: float,
    every: float | None = None,
    tolerance: float = 0.01,
    log: Sequence[str] = (),
    merge: bool = False,
    params: Params | None = None,
) -> xr.Dataset:
    """The number of closed curves that an orbit under two forcings visits in turn.

    The orbit is sampled once in each period of the first forcing. As the second sets in, a stable
    cycle of period q becomes q invariant curves, on each of which the state is a smooth function of
    the second forcing's phase. This finds q.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    frequency : str
        The name of the parameter that is the second forcing's angular frequency, in radians per
        unit of time.
    most : int
        The largest number of curves to look for.
    transient : float
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time sampled, counted in the same way. It must hold at least ``16 * most`` samples.
    every : float, optional
        The period of the first forcing, a whole number of steps. It defaults to one step of a map,
        or to a flow's `period`. Any other flow needs it.
    tolerance : float, default 0.01
        How far the samples may lie from smooth curves on average, as a share of each variable's
        scale. Scales and angles count as in `periods`. Allow for the bend of a curve between its
        samples.
    log : sequence of str, default ()
        Variables to compare by their logarithms, as a prevalence must be: 1e-30 and 1e-12 are
        different points of an attractor, though both are nothing beside an outbreak.
    merge : bool, default False
        Whether starts that share their parameters follow one leader once they have closed in to
        0.3% of the tolerance. This saves most of the work when there are many starts.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        period : (...)
            The number of curves, or 0 for chaos and for more than `most` curves.
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

    Notes
    -----
    Every q-th sample is sorted by the second phase, and compared with the line between its two
    neighbours. The least q for which they differ on average by at most `tolerance` is the period.

    Near a resonance the phases bunch (see `phase_gap`), and several curves can pass for one. An
    orbit that looks smooth is then counted again in a further run of up to eight durations. If that
    cannot tell either, the status is NOT_CONVERGED: lengthen the run, or at an exact resonance use
    `periods`.

    With `merge`, an orbit that draws no other gets period 0 as soon as it has missed the curves by
    more than the whole duration allows, so a later divergence goes unseen. A start's result can
    then depend on the other starts, though on no other set of parameters. Compare a sample with the
    plain run. docs/methods.md defines the further runs and the merging.

    Examples
    --------
    A slight shaking of r turns the logistic map's cycles of 1, 2 and 4 into as many curves.

    >>> from sympy import cos
    >>> from sircore import Map, torus_periods
    >>> def shaken(n, x, *, r=3.2, w=2.4):
    ...     return (r + 0.001 * cos(w * n)) * x * (1 - x)
    >>> found = torus_periods(
    ...     Map(shaken), 0.3, frequency="w", most=4, transient=2000, duration=400,
    ...     params={"r": [2.8, 3.2, 3.5, 3.9]},
    ... )
    >>> found["period"].values.tolist()
    [1.0, 2.0, 4.0, 0.0]
    """
    grid = Grid(system, start, params)
    parameter_position(system, frequency)
    if every is None and isinstance(system, Flow) and system.period is None:
        raise InputError("torus_periods of a flow needs `every`, the period of its first forcing")
    merge = true_or_false("merge", merge)
    tolerance = positive_number("tolerance", tolerance)
    schedule = Schedule.of(system, grid, transient, duration, every)
    most = whole_number("most", most)
    if schedule.samples < _LEAST_ON_A_CURVE * most:
        raise InputError(f"most = {most} needs a duration of {_LEAST_ON_A_CURVE * most} samples")
    logged = system.names(log)
    settings = {"schedule": schedule, "frequency": frequency, "most": most}
    settings |= {"tolerance": tolerance, "log": logged}
    scratch = 6 * schedule.samples * len(system.variables)
    analysis = Analysis(
        "torus_periods",
        _measure,
        settings,
        {"period": {}},
        schedule.steps,
        scratch,
        reduction=without_neutral(small=tuple(logged)),
    )
    if merge:
        analysis = replace(
            analysis,
            settings=settings | {"merged_starts": grid.starts_together},
            steps=schedule.steps // 3,
            scratch=scratch // 3,
            least_tile=_MERGED_TILE,
            together=grid.starts_together,
        )
    return sweep(system, grid, analysis)


@ignoring_float_errors
def phase_gap(advance: Any, samples: int, most: int) -> np.ndarray:
    """How unevenly the samples of a run cover the phases of a second forcing.

    Use it to choose frequencies for `torus_periods` away from resonances, where the phases bunch.
    It runs no model.

    Parameters
    ----------
    advance : float or array_like
        The second phase's gain from one sample to the next, in radians: its angular frequency times
        the time between samples.
    samples : int
        The number of samples in the run, at least 1.
    most : int
        The largest number of curves to allow for, at least 1. With q curves, each gets every q-th
        sample.

    Returns
    -------
    ndarray or numpy.float64
        In the shape of `advance`: the widest gap between the phases on one curve, divided by their
        mean gap, at the worst q from 1 to `most`. An even cover gives 1. Above 4,
        `torus_periods` needs a further run. An advance of NaN gives NaN.

    Raises
    ------
    InputError
        If `advance` is not real numbers, or `samples` or `most` is not a whole number from 1.

    References
    ----------
    The ratio is this library's own. The gaps that it compares are those of the three-distance
    theorem [1]_.

    .. [1] P. Alessandri and V. Berthé, "Three distance theorems and combinatorics on words",
       L'Enseignement Mathématique 44, 103-132 (1998).

    Examples
    --------
    Sixty steps of a sixtieth of a turn cover the circle evenly. Steps of a sixth of a turn meet
    only six phases, whose gaps are ten times the mean.

    >>> import numpy as np
    >>> from sircore import phase_gap
    >>> phase_gap([2 * np.pi / 60, 2 * np.pi / 6], samples=60, most=1).round(6).tolist()
    [1.0, 10.0]
    """
    advance = real_array("advance", advance)
    samples, most = whole_number("samples", samples), whole_number("most", most)
    widest = [
        gaps_between(np.multiply.outer(advance, np.arange(0, samples, period)))
        for period in range(1, most + 1)
    ]
    return np.max([gaps.max(axis=-1) / gaps.mean(axis=-1) for gaps in widest], axis=0)


def _measure(
    system: System,
    cells: Cells,
    schedule: Schedule,
    frequency: str,
    most: int,
    tolerance: float,
    log: Sequence[str],
    merged_starts: int = 0,
) -> Arrays:
    start = schedule.start(system, cells)
    counter = CurveCounter(
        frequency=parameter_position(system, frequency),
        max_curves=most,
        samples=schedule.samples,
        tolerance=tolerance,
        logged=still_plain(system, log),
    )
    if merged_starts and _in_groups(cells.parameters, size=merged_starts):
        return count_with_merging(start, counter, merged_starts)
    samples, end = start.sample(wait=start.transient, samples=schedule.samples)
    period, status = counter.confirm(start, end, counter.count(start, end, samples))
    notes = end.notes | collapse_notes(start, end)
    return end.outcome | {"period": period, "status": status, "_notes": notes}


def _in_groups(parameters: np.ndarray, size: int) -> bool:
    """Whether so many cells in a row are alike. Reduced ones may differ in their totals."""
    return len(parameters) % size == 0 and bool(
        (parameters == parameters[::size].repeat(size, axis=0)).all()
    )
