"""Locate a bifurcation of a map's fixed point, and reduce the map to its normal form there."""

from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.centre_manifold import RESONANCES, classify
from sircore.analysis.expansion import Expansion
from sircore.analysis.fixed_points import MARGIN, outputs_with_state
from sircore.analysis.newton import newton
from sircore.compiler.health import Status
from sircore.compiler.stepper import Cells
from sircore.errors import unknown_name
from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.systems import Map, System

_KINDS = ("", "fold", "transcritical", "flip", "neimark-sacker", "degenerate", *RESONANCES)
_NUMBERS = ("critical", "kind", "slope", "coefficient", "angle", "unstable")


def normal_form(system: Map, start: Any, *, along: str, params: Params | None = None) -> xr.Dataset:
    """The bifurcation of a fixed point near `start`, as the parameter `along` varies.

    Newton's method moves the state and that parameter from their given values until the
    multiplier nearest to the unit circle lies on it; where it fails, the status is NOT_CONVERGED.
    The map is then projected on its centre manifold (Kuznetsov, Elements of Applied Bifurcation
    Theory). With d the parameter's excess over its critical value, "kind" is one of

        fold              u -> u + slope d + coefficient u^2
        transcritical     u -> u (1 + slope d + coefficient u)
        flip              u -> -u (1 + slope d + coefficient u^2)
        neimark-sacker    |z| -> |z| (1 + slope d + coefficient |z|^2)
        resonance 1:k     a pair of multipliers at the angles +-2 pi / k, for k from 1 to 4
        degenerate        the slope or coefficient vanishes, or more multipliers are critical

    The state is displaced by u q, or by 2 Re(z q), where the eigenvector q has length 1 and its
    largest entry is positive. A flip or Neimark-Sacker bifurcation with a negative coefficient is
    supercritical; its cycle or circle attracts if "unstable" is 0 too. These forms do not hold at
    a strong resonance, where the slope and coefficient are NaN. A number vanishes if rounding, in
    its own terms or in the place of the bifurcation, could account for it, so the kind is the same
    in any units. Angles are treated as in `fixed_points`.

    Returns each variable, "critical" (the parameter's value), "kind", "slope", "coefficient",
    "angle" (of the critical multiplier), "unstable" (how many multipliers lie outside the circle)
    and "eigenvector" along "variable" (q, or the moduli of its entries if they are complex).
    """
    size = len(system.variables)
    own: dict[str, Any] = {name: {} for name in _NUMBERS} | {"eigenvector": {"variable": size}}
    outputs = outputs_with_state("normal_form", system, own)
    if along not in system.defaults:
        raise unknown_name("parameter", along, system.defaults)
    analysis = Analysis("normal_form", _reduce, {"along": along}, outputs, 100_000 * size)
    result = sweep(system, Grid(system, start, params), analysis)
    kinds = np.take(_KINDS, result["kind"].fillna(0).values.astype(int))
    result["kind"] = result["kind"].dims, kinds
    return result.assign_coords(variable=list(system.variables))


def _reduce(system: System, cells: Cells, along: str) -> Arrays:
    column, size = list(system.defaults).index(along), len(system.state)
    points = np.column_stack([cells.starts, cells.parameters[:, column]])
    others = np.delete(cells.parameters, column, axis=1)
    numbers, vectors = np.zeros((len(points), len(_NUMBERS))), np.zeros((len(points), size))
    status = np.full(len(points), Status.NOT_CONVERGED, np.int8)
    for cell, guess in enumerate(points):
        if cells.halt[0]:
            break
        with np.errstate(all="ignore"):
            at = _locate(Expansion(system, along, guess, others[cell]))
            if at is None:
                continue
            kind, slope, coefficient = classify(at)
        smooth = kind in ("degenerate", *RESONANCES) or np.isfinite([slope, coefficient]).all()
        status[cell] = Status.OK if smooth else Status.SINGULAR
        angle, unstable = abs(np.angle(at.multiplier)), (abs(at.multipliers) > 1 + MARGIN).sum()
        points[cell] = at.point
        numbers[cell] = at.point[-1], _KINDS.index(kind), slope, coefficient, angle, unstable
        vectors[cell] = (abs(at.q) if at.multiplier.imag else at.q.real)[:-1]
    columns = zip((*system.variables, *_NUMBERS), (*points.T[:-1], *numbers.T), strict=True)
    return dict(columns) | {"eigenvector": vectors, "status": status}


def _locate(at: Expansion) -> Expansion | None:
    """The nearest point at which a multiplier of the fixed point lies on the unit circle."""
    # A double multiplier has no gradient, so a guess that already has one is left alone.
    if len(at.critical) > (2 if at.multiplier.imag else 1) and at.is_nearly_critical():
        return at
    [point], [found] = newton(
        lambda points, _: at.moved_to(points[0]).linearised(),
        at.point[None],
        at.circumferences[None],
    )
    if found:
        return at.moved_to(point)
    return at if at.is_nearly_critical() else None
