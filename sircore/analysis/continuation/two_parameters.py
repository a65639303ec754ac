"""Follow bifurcations as two parameters change."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sircore.analysis.continuation.arclength import StepLimits, branch_through
from sircore.analysis.continuation.branch_dataset import Curve, branch_dataset, require_free_names
from sircore.analysis.continuation.corrector import Point, first_point
from sircore.analysis.continuation.defining_system import PAIRS, DefiningSystem
from sircore.analysis.continuation.family import LostError, is_unforced
from sircore.analysis.continuation.family_setup import (
    Solution,
    SoughtBranch,
    first_sizes,
    forcing_repeats,
    reduced_family,
)
from sircore.analysis.continuation.limits import checked_limits, checked_stepping
from sircore.analysis.continuation.segments import lies_on
from sircore.analysis.continuation.thresholds import Detection
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.sweep.folding import flat_parameters, flat_states
from sircore.systems import System

_FOLLOWED = ("fold", "flip", "branch", *PAIRS)


class _Start(NamedTuple):
    kind: str
    cycles: int
    solution: Solution
    params: dict[str, float]
    log: list[str]


@public_analysis
def bifurcation_curves(
    system: System,
    found: xr.Dataset | Sequence[xr.Dataset],
    *,
    between: Mapping[str, Sequence[float]],
    step: float = 0.02,
    most: int = 2000,
) -> xr.Dataset:
    """Follow the bifurcations that `continuation` found, as two parameters change.

    Each traces a curve in the plane of those parameters. Folds, flips, Hopf and Neimark-Sacker
    points are followed, those of limit cycles too. So is a "branch" point at which variables leave
    0, such as the threshold of infection.

    Parameters
    ----------
    system : Map or Flow
        The model that `continuation` was given.
    found : xarray.Dataset or sequence of them
        One or several results of `continuation`, which also supply the other parameters' values. To
        follow only some of the bifurcations, select them first, as in
        ``found.isel(bifurcation=[0, 2])``.
    between : dict
        The limits of both parameters, as in ``{"a": (0, 2), "b": (-1, 1)}``. They must enclose the
        bifurcations.
    step : float, default 0.02
        The most that a parameter moves at once, as a share of its range, up to 0.25.
    most : int, default 2000
        The most points in each direction. A curve that needs more ends as "lost".

    Returns
    -------
    xarray.Dataset
        What lies along "point" is NaN after a curve's last point.

        <both parameters> : (curve, point)
            Their values along the curve.
        <each variable> : (curve, point), or for cycles (curve, point, phase)
            The equilibrium, or the cycle's state at each of its whole periods.
        period, minimum, maximum : (curve, point) and (curve, point, variable)
            Only with limit cycles, as in `continuation`.
        multipliers_real, multipliers_imag : (curve, point, index)
            A cycle's multipliers. Equilibria have eigenvalues_real and eigenvalues_imag instead.
        unstable : (curve, point)
            The number of directions that grow besides the critical ones. Where it is 0, the curve
            bounds a stable solution.
        kind, cycles : (curve)
            The kind of bifurcation, and the period of its orbit, which is 0 for an equilibrium.
        status : (curve)
            A `Status`, which is not 0 for a bifurcation that could not be followed at all.
        ending, reason : (curve, end)
            How the curve ends, and in words where and why. The endings are those of `continuation`,
            and "real" where a complex pair becomes real.

    Notes
    -----
    Bifurcations on one curve give that curve once. Points where curves meet, such as cusps, are
    passed but not marked. A curve that is lost gives an `AccuracyWarning`. Totals and counters are
    treated as in `continuation`.

    References
    ----------
    Pseudo-arclength continuation, with one more equation which says that a bordered matrix is
    singular [1]_.

    .. [1] Yu. A. Kuznetsov, Elements of Applied Bifurcation Theory, 3rd ed., Springer (2004).
       doi:10.1007/978-1-4757-3978-7

    Examples
    --------
    The Henon map's fixed point flips on the curve a = 3 (1 - b)^2 / 4.

    >>> from sircore import Map, bifurcation_curves, continuation
    >>> henon = Map(lambda n, x, y, *, a=1.4, b=0.3: (1 - a * x**2 + y, b * x))
    >>> found = continuation(henon, (1, 0.3), along="a", between=(0.1, 1), params={"a": 0.2})
    >>> curves = bifurcation_curves(henon, found, between={"a": (0.1, 1), "b": (0.1, 0.5)})
    >>> curves["kind"].values.tolist()
    ['flip']
    >>> abs(curves["a"] - 0.75 * (1 - curves["b"]) ** 2).max().item() < 1e-8
    True
    """
    if not isinstance(between, Mapping) or len(between) != 2:
        raise InputError('between must give two parameters, as in {"a": (0, 2), "b": (-1, 1)}')
    limits = {name: checked_limits(system, name, ends) for name, ends in between.items()}
    stepping = checked_stepping(step, most)
    results: list[Any] = list(found) if isinstance(found, list | tuple) else [found]
    starts = [start for result in results for start in _bifurcations(system, result)]
    fixed = _shared_parameters(starts, limits)
    of_cycles = any("phase" in result.dims for result in results)
    of_equilibria = any("eigenvalues_real" in result for result in results)
    unforced = is_unforced(system)
    require_free_names("bifurcation_curves", system, [*limits], limit_cycles=of_cycles and unforced)
    table = np.array([[start.params[name] for name in system.defaults] for start in starts])
    if starts and unforced and not system.structure.is_autonomous(table, [*limits]).all():
        raise InputError(f"the flow depends on time when {' and '.join(limits)} vary")

    curves: list[tuple[str, Curve]] = []
    for start in starts:
        try:
            problem, point = _first(system, start, limits)
        except LostError as failure:
            curves.append((start.kind, Curve.missing(str(failure), start.cycles)))
            continue
        alike = (curve for kind, curve in curves if kind == start.kind)
        if not any(lies_on(point, curve.points, start.kind) for curve in alike):
            curves.append((start.kind, _curve(problem, point, stepping)))
    result = branch_dataset(
        "bifurcation_curves",
        system,
        [curve for _, curve in curves],
        axis="curve",
        free=list(limits),
        of_cycles=of_cycles,
        of_equilibria=of_equilibria,
        settings={"parameters": fixed, "between": limits} | stepping._asdict(),
    )
    return result.assign(kind=("curve", np.array([kind for kind, _ in curves], str)))


def _bifurcations(system: System, found: xr.Dataset) -> Iterator[_Start]:
    if not isinstance(found, xr.Dataset) or found.attrs.get("analysis") != "continuation":
        raise InputError("bifurcation_curves needs a result of `continuation`, or a list of them")
    model = found.attrs["equations"], found.attrs.get("forcing_period"), found.attrs.get("t0", 0)
    if model != (str(system), system.declarations.get("forcing_period"), system.t0):
        raise InputError(f"the branches were computed for another model than {system!r}")
    if not {"branch", "point"} <= set(found.dims) or "kind" not in found:
        raise InputError("select from the result of `continuation` along `bifurcation` only")
    columns = ("kind", "critical", "critical_cycles", "on_branch", "at_point")
    rows = zip(*(np.atleast_1d(found[name].values) for name in columns), strict=True)
    stored = json.loads(found.attrs.get("critical_solutions", "{}"))
    for kind, critical, cycles, branch, point in rows:
        if branch not in found["branch"]:
            continue
        table = flat_states(system, found.sel(branch=branch))
        table = table.reshape(len(table), -1, len(system.variables))
        states = table[point, : max(int(cycles), 1)]
        states, logs, *duration = stored.get(f"{branch} {point}", (states, {}))
        states, logs = np.array(states), {name: np.array(x) for name, x in logs.items()}
        log = json.loads(found.attrs["log"])
        if kind == "branch":
            # The crossing is followed on the other branch, where these variables stay at 0.
            zero = np.abs(states) < Detection.zero * np.nanmax(np.abs(table), axis=(0, 1))
            if 0 < point < np.isfinite(table[:, 0, 0]).sum() - 1:
                # Short of the branch's ends, a tiny variable in logarithms is only in a trough.
                zero &= ~np.isin(system.variables, [*log, *logs])
            states[zero] = 0
            logs = {x: y for x, y in logs.items() if not zero[:, system.variables.index(x)].all()}
        yield _Start(
            kind=str(kind),
            cycles=int(cycles),
            solution=Solution(states, logs, *duration),
            params=flat_parameters(system, found) | {found.attrs["along"]: float(critical)},
            log=log,
        )


def _shared_parameters(
    starts: list[_Start], limits: dict[str, tuple[float, float]]
) -> dict[str, float]:
    """The parameters that stay fixed, once every bifurcation is known to lie in the one plane."""
    fixed: dict[str, float] = {}
    for start in starts:
        for name, value in start.params.items():
            if name in limits and not limits[name][0] <= value <= limits[name][1]:
                raise InputError(
                    f"a {start.kind} lies at {name} = {value:g}, outside the limits; widen them, "
                    "or select the other bifurcations with found.isel(bifurcation=...)"
                )
            if name not in limits and fixed.setdefault(name, value) != value:
                raise InputError(f"the bifurcations differ in {name}, which is not in `between`")
    return fixed


def _first(
    system: System, start: _Start, limits: dict[str, tuple[float, float]]
) -> tuple[DefiningSystem, Point]:
    parameters = np.array([start.params[name] for name in system.defaults])
    sought = SoughtBranch(limits, start.cycles, start.log)
    family, unknowns = reduced_family(system, start.solution, parameters, sought)
    if start.cycles and not forcing_repeats(family, unknowns, start.cycles):
        raise InputError(
            f"the model's forcing does not repeat after {start.cycles} of its periods when "
            f'{" and ".join(limits)} vary; declare the period as in period="2*pi/omega"'
        )
    if start.kind not in _FOLLOWED:
        raise LostError(f"the {start.kind} point at {family.place(unknowns)} cannot be followed")
    if start.kind == "branch" and family.present.all():
        raise LostError(
            f"the branch point at {family.place(unknowns)} cannot be followed, as no variable "
            "leaves 0 there"
        )
    problem = DefiningSystem(family, start.kind)
    return problem, first_point(problem, unknowns, first_sizes(family, unknowns))


def _curve(problem: DefiningSystem, start: Point, stepping: StepLimits) -> Curve:
    points, endings = branch_through(problem, start, stepping)
    critical = 2 if problem.kind in PAIRS else 1
    unstable = []
    for found in (point.spectrum for point in points):
        others = np.argsort(np.abs(found.growth), kind="stable")[critical:]
        unstable.append(int((found.growth > found.noise)[others].sum()))
    return Curve(points, endings, problem.family.cycles, unstable)
