"""A map's fixed points with their multipliers, or a flow's equilibria with their eigenvalues."""

from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.equilibria.stability import measure_stability
from sircore.core.checks import require_unused
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.sweep import Analysis, Grid, Params, sweep
from sircore.systems import Flow, Map, System
from sircore.systems.reduction import AS_WRITTEN


@public_analysis
def fixed_points(system: System, start: Any, *, params: Params | None = None) -> xr.Dataset:
    """The fixed point or equilibrium that Newton's method reaches from each start, stable or not.

    Give a table of starts to look for several. Different starts may reach the same point.
    Stability follows from the Jacobian's eigenvalues [1]_.

    Parameters
    ----------
    system : Map or Flow
        The model. It has no pulse, and any forcing must vanish at the given parameters; otherwise
        see `floquet`. A flow's step `dt` plays no part.
    start : float, array_like, tuple of DataArray or dict by name
        A guess of the state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        <each variable> : (...)
            Its value at the point.
        moduli, angles : (..., index)
            Only for a map: its multipliers, largest first, with their angles in radians.
        eigenvalues_real, eigenvalues_imag : (..., index)
            Only for a flow: its eigenvalues per unit of time, largest real part first.
        stable : (...)
            1 or 0. A map's point is stable where every modulus is below 1 - 1e-6. A flow's is
            stable where every real part is negative by more than rounding could account for, and so
            not at a centre or a fold.
        conserved : (...)
            The number of weighted sums of variables that never change, such as S + I + R.
        status : (...)
            A `Status` for each cell: NOT_CONVERGED where the start reaches no point. Where it is
            not 0, the cell's values are NaN.

    Notes
    -----
    A point is accepted when each equation holds to 1e-13 of its own terms, whatever the units.
    Angles are compared on the circle, and are given within their turn: the range of a map's own
    ``%``, or else from 0.

    The point has the start's conserved totals, and its values of any counters: variables that only
    accumulate. Each gives an eigenvalue of exactly 0 or a multiplier of 1, which "stable" leaves
    out. The attributes "fixed_by_totals" and "counters" name them.

    Where a flow keeps its variables from turning negative, an equilibrium without negative values
    is preferred, and so is one that keeps the start's populations to an unstable one that lacks
    some. So a rough start with some infection gives the endemic state above the threshold, and the
    disease-free state below it. Start without infection to get the disease-free state everywhere.
    Only the origin, where every variable is 0, is always found from a start close to it.

    References
    ----------
    .. [1] Yu. A. Kuznetsov, Elements of Applied Bifurcation Theory, 3rd ed., Springer (2004).
       doi:10.1007/978-1-4757-3978-7

    Examples
    --------
    The logistic map has the fixed points 0 and 1 - 1/r, with the multipliers r and 2 - r.

    >>> from sircore import Map, fixed_points
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> found = fixed_points(logistic, [[0.0], [0.7]], params={"r": 2.5})
    >>> found["x"].values.round(6).tolist(), found["moduli"].values.round(6).tolist()
    ([0.0, 0.6], [[2.5], [0.5]])
    >>> found["stable"].values.tolist()
    [0.0, 1.0]
    """
    size = len(system.variables)
    spectrum = {"index": size}
    if isinstance(system, Flow):
        own = {"eigenvalues_real": spectrum, "eigenvalues_imag": spectrum}
        own |= {"stable": {}, "conserved": {}}
    else:
        own = {"moduli": spectrum, "angles": spectrum, "stable": {}, "conserved": {}}
    outputs = outputs_with_state("fixed_points", system, own)
    analysis = Analysis(
        "fixed_points",
        measure_stability,
        {},
        outputs,
        1000 * size,
        scratch=40 * size**2,
        reduction=AS_WRITTEN,
    )
    result = sweep_at_rest(system, Grid(system, start, params), analysis)
    return result.assign_coords(index=np.arange(size))


def sweep_at_rest(system: System, grid: Grid, analysis: Analysis) -> xr.Dataset:
    """A sweep in which no time passes, so that the system must be autonomous and needs no step."""
    varying = [analysis.settings["along"]] if "along" in analysis.settings else []
    if (forced := grid.first_forced(varying)) is not None:
        where = [*filter(None, [grid.swept_values(forced)]), *(f"{x} varies" for x in varying)]
        raise InputError(f"{analysis.name} needs {_autonomy_advice(system, ', '.join(where))}")
    result = sweep(system, grid, analysis)
    result.attrs.pop("dt", None)
    return result


def _autonomy_advice(system: System, where: str) -> str:
    if isinstance(system, Map):
        return f"a map that does not depend on the step {system.time}"
    advice = "; a forced flow has periodic orbits in place of equilibria, and floquet finds those"
    if system.pulse:
        return f"a flow without a pulse{advice}"
    return (
        f"a flow that does not depend on the time {system.time}, but this one does"
        f"{where and ' where '}{where}. Set the forcing's amplitude to 0 in params{advice}"
    )


def outputs_with_state(analysis: str, system: System, own: dict[str, Any]) -> dict[str, Any]:
    """The outputs of an analysis: the variables, and then its `own`."""
    if not isinstance(system, Map | Flow):
        raise InputError(f"{analysis} needs a Map or a Flow, not {system!r}")
    require_unused(analysis, [*own, "status"], system.variables)
    return {name: {} for name in system.variables} | own
