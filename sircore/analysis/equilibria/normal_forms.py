"""Locate a bifurcation of a fixed point or equilibrium, and find the normal form there."""

import functools
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.equilibria.centre_manifold import (
    RESONANCES,
    NormalForm,
    classify,
    pitchfork_centre,
)
from sircore.analysis.equilibria.fixed_points import outputs_with_state, sweep_at_rest
from sircore.analysis.equilibria.nearest_bifurcation import locate_in_flow
from sircore.analysis.equilibria.stability import STEADY, find_points
from sircore.analysis.equilibria.taylor_expansion import Expansion
from sircore.core.precision import ROUNDING
from sircore.core.progress import public_analysis
from sircore.core.status import Status
from sircore.integrate import Cells
from sircore.solvers.monodromy import STABILITY_MARGIN
from sircore.solvers.newton import newton
from sircore.sweep import Analysis, Arrays, Grid, Params
from sircore.sweep.reduced_runs import measure_reduced
from sircore.systems import Flow, System
from sircore.systems.base import parameter_position
from sircore.systems.reduction import AS_WRITTEN, reduced
from sircore.systems.rewriting import lifting_matrix

_KINDS = (
    *("", "fold", "transcritical", "flip", "neimark-sacker", "degenerate", *RESONANCES),
    *("pitchfork", "hopf"),
)
_DIRECTIONS = ("", "forward", "backward")


@public_analysis
def normal_form(
    system: System, start: Any, *, along: str, params: Params | None = None
) -> xr.Dataset:
    """Locate and name the bifurcation of a fixed point or equilibrium near a guess.

    For a map, Newton's method moves the state and one parameter from their given values until the
    multiplier nearest to the unit circle, of those that the parameter moves, lies on it. For a
    flow, up to 12 eigenvalues in turn are moved to the imaginary axis, and the bifurcation found
    nearest to the parameter's given value is kept. The model is then projected on its centre
    manifold [1]_.

    Parameters
    ----------
    system : Map or Flow
        The model. It has no pulse, and any forcing must vanish at the given parameters.
    start : float, array_like, tuple of DataArray or dict by name
        A guess of the state, with one number for each variable. A table with a state in each row
        adds the dimension "start", and DataArrays in a tuple bring their own dimensions.
    along : str
        The parameter that varies. Its value in `params`, or else its default, is the first guess.
    params : dict, optional
        Parameter values by name, in place of the model's defaults. A sequence or a DataArray is
        swept: each combination of parameters and start is one cell of the result. See `orbit`.

    Returns
    -------
    xarray.Dataset
        With "..." for the dimensions that `params` and `start` add:

        <each variable> : (...)
            Its value at the bifurcation.
        critical : (...)
            The value of `along` there.
        kind : (...)
            One of the names in the Notes, or "" for a cell that failed.
        slope, coefficient : (...)
            The two numbers of that kind's normal form.
        angle : (...)
            Only for a map: that of the critical multiplier, in radians.
        frequency : (...)
            Only for a flow: the critical eigenvalue's imaginary part, in radians per unit of time.
        unstable : (...)
            How many other directions grow.
        direction : (...)
            "forward" if what branches off exists where the point is unstable, and "backward" if
            where it is stable. At a transcritical point that is the half of the crossing branch on
            which the absent variables are positive. Otherwise, as at a fold, it is "".
        eigenvector : (..., variable)
            The critical eigenvector q, or the moduli of its entries if they are complex.
        status : (...)
            A `Status` for each cell: NOT_CONVERGED where the search fails. Where it is not 0, the
            cell's numbers are NaN.

    Notes
    -----
    With d the parameter's excess over its critical value, a map's kinds are::

        fold              u -> u + slope d + coefficient u^2
        transcritical     u -> u (1 + slope d + coefficient u)
        pitchfork         u -> u (1 + slope d + coefficient u^2)
        flip              u -> -u (1 + slope d + coefficient u^2)
        neimark-sacker    |z| -> |z| (1 + slope d + coefficient |z|^2)
        resonance 1:k     a pair of multipliers at the angles +-2 pi / k, for k from 1 to 4
        degenerate        the slope or coefficient vanishes, or more multipliers are critical

    A flow's kinds are::

        fold              du/dt = slope d + coefficient u^2
        transcritical     du/dt = u (slope d + coefficient u)
        pitchfork         du/dt = u (slope d + coefficient u^2)
        hopf              d|z|/dt = |z| (slope d + coefficient |z|^2)
        degenerate        the slope or coefficient vanishes, or more eigenvalues are critical

    The state is displaced by u q, or by 2 Re(z q), where the eigenvector q has length 1 and its
    largest entry is positive. At a Hopf point the coefficient is thus the first Lyapunov
    coefficient per unit of time, Re c1; Kuznetsov's l1 is this divided by the frequency. A
    pitchfork, flip, Neimark-Sacker or Hopf bifurcation with a negative coefficient is
    supercritical; what branches off attracts if "unstable" is 0 too.

    These forms do not hold at a strong resonance, where the slope and coefficient are NaN. A number
    vanishes if rounding, in its own terms or in the place of the bifurcation, could account for it,
    so the kind is the same in any units.

    Angles, conserved totals and counters are treated as in `fixed_points`, and their neutral
    directions do not count. On a line of equilibria, as in an epidemic without births, the start's
    point is held, and its threshold is "degenerate" because no other branch crosses there.

    References
    ----------
    .. [1] Yu. A. Kuznetsov, Elements of Applied Bifurcation Theory, 3rd ed., Springer (2004).
       doi:10.1007/978-1-4757-3978-7

    Examples
    --------
    The logistic map's fixed point doubles its period at r = 3, in a supercritical flip.

    >>> from sircore import Map, normal_form
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> found = normal_form(logistic, 0.6, along="r", params={"r": 2.8})
    >>> found["kind"].item(), round(found["critical"].item(), 6)
    ('flip', 3.0)
    >>> round(found["slope"].item(), 6), round(found["coefficient"].item(), 6)
    (1.0, -9.0)
    """
    size = len(system.variables)
    own: dict[str, Any] = {name: {} for name in _numbers(system)}
    own["eigenvector"] = {"variable": size}
    outputs = outputs_with_state("normal_form", system, own)
    parameter_position(system, along)
    analysis = Analysis(
        "normal_form", _measure, {"along": along}, outputs, 100_000 * size, reduction=AS_WRITTEN
    )
    result = sweep_at_rest(system, Grid(system, start, params), analysis)
    for name, words in (("kind", _KINDS), ("direction", _DIRECTIONS)):
        result[name] = result[name].dims, np.take(words, result[name].fillna(0).values.astype(int))
    return result.assign_coords(variable=list(system.variables))


def _numbers(system: System) -> tuple[str, ...]:
    rotation = "frequency" if isinstance(system, Flow) else "angle"
    return "critical", "kind", "slope", "coefficient", rotation, "unstable", "direction"


def _measure(system: System, cells: Cells, along: str) -> Arrays:
    wanted, starts = replace(STEADY, varying={along: None}), cells.starts.copy()
    # A guess may lead to a line of equilibria, as in an epidemic without births. Only a point of
    # that line shows which direction is neutral.
    points, _ = find_points(system, cells)
    for part in reduced(system, points, cells.parameters, wanted):
        if part.system.coordinates.on_boundary:
            starts[part.rows] = points[part.rows]
    measure = functools.partial(_normal_forms, along=along)
    return measure_reduced(measure, system, replace(cells, starts=starts), wanted)


def _normal_forms(system: System, cells: Cells, along: str) -> Arrays:
    column, size = parameter_position(system, along), len(system.coordinates.values)
    points = np.column_stack([cells.starts, cells.parameters[:, column]])
    others = np.delete(cells.parameters, column, axis=1)
    names, is_flow = _numbers(system), isinstance(system, Flow)
    locate = locate_in_flow if is_flow else _locate_in_map
    numbers, vectors = np.zeros((len(points), len(names))), np.zeros((len(points), size))
    status = np.full(len(points), Status.NOT_CONVERGED, np.int8)
    for cell, guess in enumerate(points):
        if cells.halt[0]:
            break
        if (at := locate(system, along, guess, others[cell])) is None:
            continue
        form = classify(at)
        if system.coordinates.on_boundary:  # on a line of equilibria, no other branch crosses
            form = form._replace(kind="degenerate", coefficient=0.0)
        if form.kind == "pitchfork":
            at = pitchfork_centre(at)
        points[cell], parameters = at.point, np.insert(others[cell], column, at.point[-1])
        direction = _DIRECTIONS.index(_direction(system, at, form, guess, parameters))
        lift = lifting_matrix(system, at.point[None, :-1], parameters[None])[0]
        vector = lift @ at.q[:-1]
        if system.origin:
            factor = np.linalg.norm(vector) * np.sign(vector[np.argmax(np.abs(vector))])
            form, vector = form.stretched(factor), vector / factor
        kind, slope, coefficient = form
        smooth = kind in ("degenerate", *RESONANCES) or np.isfinite([slope, coefficient]).all()
        status[cell] = Status.OK if smooth else Status.SINGULAR
        rotation = abs(at.multiplier.imag if is_flow else np.angle(at.multiplier))
        numbers[cell] = (
            at.point[-1],
            _KINDS.index(kind),
            slope,
            coefficient,
            rotation,
            at.unstable,
            direction,
        )
        vectors[cell] = abs(vector) if at.multiplier.imag else vector.real
    columns = zip((*system.variables, *names), (*points.T[:-1], *numbers.T), strict=True)
    return dict(columns) | {"eigenvector": vectors, "status": status}


def _direction(
    system: System, at: Expansion, form: NormalForm, guess: np.ndarray, parameters: np.ndarray
) -> str:
    """Whether what branches off exists where the point is unstable, or where it is stable."""
    side, state = 1.0, at.point[:-1]
    if form.kind == "transcritical":
        # Of the two halves of the crossing branch, the one with positive populations counts.
        zero = np.abs(state) <= STABILITY_MARGIN * np.abs(guess[:-1])
        entries = at.q.real[:-1][system.structure.invariant_zeros(zero, parameters)]
        signs = np.unique(
            np.sign(entries[np.abs(entries) > ROUNDING * np.abs(entries).max(initial=0)])
        )
        side = signs.item() if len(signs) == 1 else 0
    if not side or form.kind in ("fold", "degenerate", *RESONANCES):
        return ""
    return "forward" if side * form.coefficient < 0 else "backward"


def _locate_in_map(
    system: System, along: str, guess: np.ndarray, others: np.ndarray
) -> Expansion | None:
    """The nearest point at which a multiplier of the fixed point lies on the unit circle."""
    at = Expansion(system, along, guess, others)
    if at.is_multiply_critical():
        return at
    [point], [found] = newton(
        lambda points, _: at.moved_to(points[0]).linearised(),
        at.point[None],
        at.turns[None],
    )
    if found:
        return at.moved_to(point)
    return at if at.is_nearly_critical() else None
