"""Lyapunov exponents by repeated QR factorisation of tangent vectors."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.chaos.exponents import averaged_exponents, exponents_with_early_stopping
from sircore.analysis.periodic.early_stopping import in_rounds
from sircore.core.checks import require_unused, true_or_false, whole_number
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.integrate import Cells, Tangents
from sircore.sweep import Analysis, Arrays, Grid, Params, Schedule, sweep
from sircore.sweep.step_check import reduced_tangents
from sircore.systems import Flow, System
from sircore.systems.reduction import Reduction, without_neutral
from sircore.systems.rewriting import with_neutral


@public_analysis
def lyapunov(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    count: int = 1,
    variables: Sequence[str] | None = None,
    params: Params | None = None,
    settle: bool = False,
) -> xr.Dataset:
    """The largest Lyapunov exponents: the mean rates at which nearby orbits part.

    A positive exponent on a bounded orbit marks chaos. Tangent vectors are carried along the orbit,
    and kept apart by repeated QR factorisation [1]_.

    Parameters
    ----------
    system : Map or Flow
        The model.
    start : float, array_like, tuple of DataArray or dict by name
        The first state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    transient : float, default 0
        The time to run and discard first, in the model's unit (for a map, steps). It is a whole
        number of steps or, if the flow has a `period`, is rounded up to whole periods.
    duration : float
        The time over which growth is averaged, counted in the same way.
    count : int, default 1
        How many exponents to give, up to the number of `variables`.
    variables : sequence of str, optional
        The variables that carry the tangent vectors; by default all. Naming some restricts the
        Jacobian to their block, which measures growth across an invariant set, such as that of an
        infection at a disease-free state.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.
    settle : bool, default False
        Whether to end a cell once it is shown to be on a stable cycle of up to 64 periods, and give
        that cycle's exact exponents. It needs a map, or a flow with a `period`. Any other cell gets
        the average over the duration, with tangent vectors through the last part of the transient
        only.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        exponents : (..., index)
            Largest first, in natural log per unit of time (for a map, per step).
        settled : (...)
            Only with `settle`: whether the cell ended on a stable cycle.
        settled_at : (...)
            Only with `settle`: the time at which that was shown, or else NaN.
        period : (...)
            Only with `settle`: the cycle's period in forcing periods or steps of a map, or else 0.
        status : (...)
            A `Status` for each cell. Where it is not 0, the cell's values are NaN.

    Notes
    -----
    Tangent vectors run through the transient too, so they are aligned when measuring starts. Time
    is not a variable: a forced flow has no zero exponent for it. A superstable orbit gives -inf.

    A conserved total, or a counter such as cumulative cases, has an exponent of exactly 0. That is
    given only if `count` asks for more exponents than the other variables have.

    A flow's whole spectrum must add up to its mean divergence, which is checked unless it has a
    pulse. Where RK4 adds damping of its own, which can hold an orbit that should escape, the status
    is STEP_TOO_LARGE; any other miss gives an `AccuracyWarning`. So does an orbit on which a flow's
    rates jump with its state.

    References
    ----------
    .. [1] G. Benettin, L. Galgani, A. Giorgilli and J.-M. Strelcyn, "Lyapunov characteristic
       exponents for smooth dynamical systems and for Hamiltonian systems; a method for computing
       all of them. Part 2: Numerical application", Meccanica 15, 21-30 (1980).
       doi:10.1007/BF02128237

    Examples
    --------
    The Henon map shrinks areas by b = 0.3 in each step, so its exponents add up to ln 0.3.

    >>> from sircore import Map, lyapunov
    >>> henon = Map(lambda n, x, y, *, a=1.4, b=0.3: (1 - a * x**2 + y, b * x))
    >>> exponents = lyapunov(henon, (0.1, 0.1), transient=100, duration=1e6, count=2)["exponents"]
    >>> exponents.values.round(2).tolist(), round(exponents.sum().item(), 4)
    ([0.42, -1.62], -1.204)

    At r = 3.2 the logistic map settles on a cycle of period 2 with the multiplier 0.16, whose
    exponent is ln(0.16) / 2. At r = 4 it is chaotic, with the exponent ln 2.

    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> scan = lyapunov(logistic, 0.3, duration=1e4, params={"r": [3.2, 4]}, settle=True)
    >>> scan["period"].values.tolist(), scan["exponents"].values.round(2).tolist()
    ([2.0, 0.0], [[-0.92], [0.69]])
    """
    grid = Grid(system, start, params)
    schedule = Schedule.single(system, grid, transient, duration)
    names = system.names(variables)
    count = whole_number("count", count, maximum=len(names))
    settings = {"schedule": schedule, "count": count, "variables": names}
    outputs: dict[str, dict[str, int]] = {"exponents": {"index": count}}
    # A block of the Jacobian is the user's own choice of directions.
    whole = len(names) == len(system.variables)
    reduction = without_neutral(generic=True) if whole else Reduction(totals=False, limit_set=True)
    analysis = Analysis(
        "lyapunov",
        _measure,
        settings,
        outputs,
        schedule.steps * count,
        reduction=reduction,
        tangents=Tangents(count, system.positions(names), orthogonal=True),
    )
    if not true_or_false("settle", settle):
        return sweep(system, grid, analysis).assign_coords(index=np.arange(count))

    if isinstance(system, Flow) and system.period is None:
        raise InputError(
            "settle=True needs the period of the forcing, as in Flow(..., period=1); for a flow "
            "without forcing, any time will do"
        )
    require_unused("lyapunov", ["settled"], [*grid.sizes, *grid.coords])
    outputs = outputs | {"settled_at": {}, "period": {}}
    analysis = replace(analysis, settings=settings | {"settle": True}, outputs=outputs)
    scan = sweep(system, grid, in_rounds(analysis, system, count))
    return scan.assign_coords(index=np.arange(count)).assign(settled=scan["period"] > 0)


@public_analysis
def largest_exponent(
    system: System,
    start: Any,
    *,
    transient: float = 0,
    duration: float,
    variables: Sequence[str] | None = None,
    params: Params | None = None,
    settle: bool = False,
) -> xr.DataArray:
    """The largest Lyapunov exponent alone, as one array.

    Parameters
    ----------
    system, start, transient, duration, variables, params, settle : various
        As for `lyapunov`.

    Returns
    -------
    xarray.DataArray
        The exponent in natural log per unit of time (for a map, per step), along the dimensions
        that `params` and `start` add. It is NaN where a run fails, and a warning counts those.

    Notes
    -----
    This is the first of the exponents of `lyapunov`, and has the same limits. Call that for the
    status, which says why a run failed, and for the settings as attributes.

    Examples
    --------
    The logistic map has the exponent -ln 2 at r = 2.5, and ln 2 at r = 4.

    >>> from sircore import Map, largest_exponent
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> grid = {"r": [2.5, 4]}
    >>> found = largest_exponent(logistic, 0.3, transient=100, duration=1e4, params=grid)
    >>> found.values.round(2).tolist()
    [-0.69, 0.69]
    """
    scan = lyapunov(
        system,
        start,
        transient=transient,
        duration=duration,
        variables=variables,
        params=params,
        settle=settle,
    )
    told = {name: text for name, text in scan.attrs.items() if name == "warnings"}
    return scan["exponents"].isel(index=0, drop=True).assign_attrs(told)


def _measure(
    system: System,
    cells: Cells,
    schedule: Schedule,
    count: int,
    variables: Sequence[str],
    settle: bool = False,
) -> Arrays:
    asked = Tangents(count, system.coordinates.user.positions(variables), orthogonal=True)
    tangents = reduced_tangents(system, asked)
    method = exponents_with_early_stopping if settle else averaged_exponents
    found = method(schedule.start(system, cells), tangents)
    exponents = with_neutral(system, found["exponents"], value=0)[:, :count]
    return found | {"exponents": -np.sort(-exponents)}
