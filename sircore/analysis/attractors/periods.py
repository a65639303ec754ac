"""The period of an orbit, or of its stroboscopic section."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sircore.analysis.attractors.limit_sets.classifier import Classifier
from sircore.analysis.attractors.limit_sets.sampling import Sampling, classified
from sircore.analysis.periodic.verification import shortest_repeat
from sircore.core.checks import non_negative_number, positive_number, real_array
from sircore.core.errors import InputError, ignoring_float_errors
from sircore.core.progress import public_analysis
from sircore.integrate import Cells
from sircore.solvers.scaling import logarithm
from sircore.sweep import Arrays, Grid, Params, Schedule, sweep
from sircore.systems import System
from sircore.systems.rewriting import still_plain


@public_analysis
def periods(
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
    """The least number of samples after which the orbit repeats, all through the duration.

    The samples are taken at even intervals or, for a flow that is not forced, where it crosses a
    surface.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    transient : float
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time in which the orbit must repeat, counted in the same way. Periods up to half the
        number of samples can be found.
    every : float, optional
        The time between samples, a whole number of steps. It defaults to one step of a map, or to a
        flow's `period`. Any other flow needs either this, set to the period of its forcing, or
        `surface`.
    surface : str, optional
        In place of `every`: an expression that is 0 on a surface, such as "y", or an equation, as
        for `poincare`. The samples are then the flow's crossings of it.
    direction : {"up", "down", "both"}, default "up"
        Which crossings of the `surface` count. At "up", its expression rises.
    tolerance : float, default 1e-6
        By how much a variable may differ and still repeat, as a share of its own scale. That is its
        size, or the ground that it has covered since the start if that is less. An angle is
        compared on the circle, and its scale is half a turn.
    log : sequence of str, default ()
        Variables to compare by their logarithms, as a prevalence must be: 1e-30 and 1e-12 are
        different points of an attractor, though both are nothing beside an outbreak.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        period : (...)
            In samples or crossings, or 0 where the orbit does not repeat.
        return_time : (...)
            Only with a `surface`: the cycle's length in time, or NaN for period 0.
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

    Notes
    -----
    Rounding noise does not count as a difference, nor does a counter, such as cumulative cases, or
    a variable that is dying out and has fallen to `tolerance` times its peak.

    A period is given only if the orbit repeats to rounding, or Newton's method closes a cycle
    nearby that does not repel it. An orbit that lingers by the ghost of a cycle, just before a
    fold, has none.

    An orbit that may still be on its way is followed further. If it does not settle then, or
    settles on a period that the duration does not yet show, its status is NOT_CONVERGED: lengthen
    the transient. Chaos that ends after the duration is not foreseen. An orbit that binary rounding
    puts on an unstable cycle, as in the tent map of slope 2, draws an `AccuracyWarning`. A cell
    that is shown to reach a stable cycle during a long transient is not run to the end.

    With a `surface`, the first 1,024 crossings of the duration are judged. The step's own error,
    which differs from crossing to crossing, is measured and added to the tolerance, up to 0.1% of
    the scale; beyond that the cell is flagged or warned of, and needs a smaller dt. An orbit with
    under three crossings, or one that spirals into an equilibrium, is NOT_CONVERGED.

    The tests for repeating and settling are defined in docs/methods.md, under "Periods and basins".

    Examples
    --------
    The logistic map doubles its period, turns chaotic, and has a window of period 3.

    >>> from sircore import Map, periods
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> grid = {"r": [2.8, 3.2, 3.5, 3.7, 3.835]}
    >>> periods(logistic, 0.3, transient=2000, duration=64, params=grid)["period"].values.tolist()
    [1.0, 2.0, 4.0, 0.0, 3.0]
    """
    grid = Grid(system, start, params)
    tolerance = positive_number("tolerance", tolerance)
    sampling = Sampling.of(
        "periods", system, grid, transient, duration, every, surface=surface, direction=direction
    )
    analysis = sampling.analysis(
        _measure,
        tolerance=tolerance,
        log=system.names(log),
        outputs={"period": {}} | ({} if surface is None else {"return_time": {}}),
        copies=4,
    )
    return sweep(system, grid, analysis)


@ignoring_float_errors
def least_period(states: np.ndarray, tolerance: float, log: Sequence[int] = ()) -> np.ndarray:
    """The least shift under which samples that you already have repeat.

    This is the bare comparison. Unlike `periods`, it runs no model, leaves the scaling of the
    states to the caller, and asks nothing about settling.

    Parameters
    ----------
    states : array_like, shape (orbits, samples, variables)
        Evenly spaced samples of any number of orbits. For one series x of one variable, give
        ``x[None, :, None]``. A failed orbit may hold NaN.
    tolerance : float
        By how much two samples may differ and still count as equal; 0 or more. It is absolute for a
        variable whose size stays within 1, and otherwise a share of its largest size in that orbit.
    log : sequence of int, default ()
        The positions of variables to compare by the logarithm of their size. For these, `tolerance`
        bounds the difference of the natural logarithms.

    Returns
    -------
    ndarray of int, shape (orbits,)
        Each orbit's period in samples, up to half their number. It is 0 where no such shift fits
        all the samples, and for an orbit that holds NaN.

    Raises
    ------
    InputError
        If `states` has another shape or holds infinity, `tolerance` is negative, or `log` holds
        anything but different positions of variables.

    Notes
    -----
    Angles are not compared on the circle. A slow drift passes for period 1 if each of its steps is
    within the tolerance.

    Examples
    --------
    >>> import numpy as np
    >>> from sircore import least_period
    >>> series = np.array([[1, 2, 1, 2, 1, 2], [1, 2, 3, 1, 2, 3], [1, 2, 3, 4, 5, 6]])
    >>> least_period(series[:, :, None], 1e-6).tolist()
    [2, 3, 0]

    Very small values differ only in their logarithms.

    >>> troughs = np.array([1e-30, 1e-12, 1e-30, 1e-12])[None, :, None]
    >>> least_period(troughs, 1e-6).tolist(), least_period(troughs, 1e-6, log=[0]).tolist()
    ([1], [2])
    """
    states = _checked_states(states)
    tolerance = non_negative_number("tolerance", tolerance)
    values = states.swapaxes(1, 2).copy()
    allowed = tolerance * np.maximum(1, np.abs(values).max(axis=-1))
    for k in _checked_positions(log, states.shape[2]):
        values[:, k], allowed[:, k] = logarithm(values[:, k]), tolerance
    return shortest_repeat(values, allowed, np.zeros_like(allowed), states.shape[1] // 2)


def _checked_states(given: ArrayLike) -> np.ndarray:
    states = real_array("states", given)
    if states.ndim != 3 or 0 in states.shape[1:]:
        raise InputError(
            f"states must have the shape (orbits, samples, variables), with at least one sample "
            f"and one variable, not {states.shape}; for one series x, give x[None, :, None]"
        )
    # It would make the allowed difference infinite too, so that any orbit seemed to repeat.
    if np.isinf(states).any():
        raise InputError("states holds infinity; mark an orbit that has failed with NaN")
    return states


def _checked_positions(log: Sequence[int], size: int) -> list[int]:
    positions = list(log) if isinstance(log, Iterable) else [None]
    valid = {
        int(k) % size for k in positions if isinstance(k, numbers.Integral) and -size <= k < size
    }
    if len(valid) != len(positions):
        raise InputError(
            f"log must list different positions of variables, from 0 to {size - 1}, as in "
            f"log=[0], not {log!r}"
        )
    return sorted(valid)


def _measure(
    system: System,
    cells: Cells,
    schedule: Schedule,
    tolerance: float,
    log: Sequence[str],
    **section: str,
) -> Arrays:
    logged = still_plain(system, log)
    classifier = Classifier(samples=schedule.samples, tolerance=tolerance, logged=logged)
    found = classified(schedule.start(system, cells), classifier, **section)
    return {"period": found.period, "return_time": found.return_time} | found.outcome
