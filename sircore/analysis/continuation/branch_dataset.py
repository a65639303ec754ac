"""Lay branches or curves of different lengths out as one labelled Dataset."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np
import xarray as xr

from sircore.analysis.continuation.corrector import Point
from sircore.analysis.continuation.endings import Ending
from sircore.analysis.continuation.family import is_unforced
from sircore.analysis.continuation.phases import extremes
from sircore.analysis.continuation.residuals import arcs_of
from sircore.analysis.continuation.spectra import reported_spectra
from sircore.core.checks import require_unused
from sircore.core.status import Status
from sircore.solvers.monodromy import column_tangents
from sircore.sweep.assembly import assemble, set_aside
from sircore.sweep.folding import names_in_results
from sircore.sweep.step_advice import coarse_step_messages, step_advice
from sircore.sweep.step_check import StepCheck, spread
from sircore.systems import Flow, System
from sircore.systems.rewriting import lifted

_OWN_NAMES = (
    *("branch", "curve", "point", "phase", "index", "end", "bifurcation", "status", "cycles"),
    *("stable", "unstable", "ending", "reason", "kind", "critical", "critical_cycles"),
    *("on_branch", "at_point", "multipliers_real", "multipliers_imag"),
    *("eigenvalues_real", "eigenvalues_imag"),
)
_OF_LIMIT_CYCLES = ("period", "minimum", "maximum", "variable")
# The step's error changes slowly along a curve, so these few have it checked, with both its ends.
_CHECKED_POINTS, _CHECKED_PHASES = 8, 4


class Curve(NamedTuple):
    """A branch or a curve. It has no points if its start was not found."""

    points: list[Point]
    endings: tuple[Ending, Ending]
    cycles: int
    unstable: list[int]
    status: int = Status.OK

    @classmethod
    def missing(cls, cause: str, cycles: int, status: int = Status.NOT_CONVERGED) -> "Curve":
        ending = Ending("lost", f"has no first point: {cause}")
        return cls([], (ending, ending), cycles, [], status)


def require_free_names(
    analysis: str, system: System, free: Sequence[str], *, limit_cycles: bool
) -> None:
    own = _OWN_NAMES + _OF_LIMIT_CYCLES * limit_cycles
    require_unused(analysis, own, [*names_in_results(system), *free])


def branch_dataset(
    analysis: str,
    system: System,
    curves: Sequence[Curve],
    *,
    axis: str,
    free: Sequence[str],
    of_cycles: bool,
    of_equilibria: bool,
    settings: dict[str, Any],
) -> xr.Dataset:
    """Lay curves out along `axis` and "point", padded with NaN. Lost ones give warnings."""
    size = len(system.variables)
    shape = len(curves), max((len(curve.points) for curve in curves), default=0)
    phases = max((max(curve.cycles, 1) for curve in curves), default=1)
    states = np.full((*shape, phases, size), np.nan)
    values, unstable = np.full((*shape, len(free)), np.nan), np.full(shape, np.nan)
    spectra = np.full((*shape, size), complex(np.nan, np.nan))
    eliminated = np.zeros(size, bool)
    for k, curve in enumerate(curves):
        if count := len(curve.points):
            family = curve.points[0].family
            unknowns = np.array([point.unknowns for point in curve.points])
            own, parameters = family.unpack(unknowns)
            whole_periods = own[:, :: family.segments]
            states[k, :count, : family.periods] = lifted(family.system, whole_periods, parameters)
            eliminated |= ~np.isin(system.variables, family.system.variables)
            values[k, :count], unstable[k, :count] = unknowns[:, -len(free) :], curve.unstable
            spectra[k, :count] = reported_spectra(family, unknowns, curve.points[-1].sizes)

    along, cyclic = (axis, "point"), np.array([curve.cycles > 0 for curve in curves], bool)
    kinds = {"multipliers": cyclic} if of_cycles else {}
    kinds |= {"eigenvalues": ~cyclic} if of_equilibria or not cyclic.all() else {}
    endings = np.array([curve.endings for curve in curves], str).reshape(-1, 2, 2)
    variables: dict[str, Any] = {
        **{name: (along, values[..., k]) for k, name in enumerate(free)},
        **{name: ((*along, "phase"), states[..., k]) for k, name in enumerate(system.variables)},
        "unstable": (along, unstable),
        **{
            f"{name}_{part}": ((*along, "index"), np.where(own[:, None, None], table, np.nan))
            for name, own in kinds.items()
            for part, table in (("real", spectra.real), ("imag", spectra.imag))
        },
        "cycles": (axis, np.array([curve.cycles for curve in curves], np.int32)),
        "ending": ((axis, "end"), endings[..., 0]),
        "reason": ((axis, "end"), endings[..., 1]),
    }
    coords = {axis: np.arange(len(curves)), "index": np.arange(size), "end": ["first", "last"]}
    if of_cycles and is_unforced(system):
        variables |= _periods_and_extremes(curves, along, shape=(*shape, size))
        coords["variable"] = list(system.variables)
    lost = [
        f"{analysis}: {axis} {k} {ending.reason}"
        for k, curve in enumerate(curves)
        for ending in dict.fromkeys(curve.endings)
        if ending.kind == "lost"
    ]
    result = assemble(
        analysis,
        system,
        variables,
        coords=coords,
        status=xr.Variable(axis, np.array([curve.status for curve in curves], np.int8)),
        settings=settings | set_aside(system, eliminated),
        notes=np.array([point.notes for curve in curves for point in curve.points], np.int8),
        warnings=[*lost, *_step_warnings(analysis, system, curves)],
    )
    return result if of_cycles else result.isel(phase=0)


def _periods_and_extremes(
    curves: Sequence[Curve], along: tuple[str, str], *, shape: tuple[int, int, int]
) -> dict[str, Any]:
    periods, (least, greatest) = np.full(shape[:2], np.nan), np.full((2, *shape), np.nan)
    for k, curve in enumerate(curves):
        for j, point in enumerate(curve.points):
            least[k, j], greatest[k, j] = extremes(point.family, point.unknowns)
            periods[k, j] = point.family.duration(point.unknowns) or np.nan
    each = (*along, "variable")
    return {"period": (along, periods), "minimum": (each, least), "maximum": (each, greatest)}


def _step_warnings(analysis: str, system: System, curves: Sequence[Curve]) -> list[str]:
    """Check the step at a few points of each curve of cycles."""
    checked = [curve.points for curve in curves if curve.points and curve.cycles]
    if not checked or not isinstance(system, Flow):
        return []

    def coarseness(flow: Flow) -> np.ndarray:
        return np.concatenate([_coarseness(points, dt=flow.dt) for points in checked])

    if not (found := coarseness(system)).max() > 1:
        return []
    advice = step_advice(system, found.max(), lambda finer: coarseness(finer).max())
    return coarse_step_messages(analysis, system, found, np.zeros(0, np.int8), advice, "points")


def _coarseness(points: list[Point], *, dt: float) -> np.ndarray:
    """That of a few points, segment by segment, since a run would leave an unstable cycle."""
    family = points[0].family
    family = replace(family, system=cast(Flow, family.system).with_step(dt))
    unknowns = spread(np.array([point.unknowns for point in points]), _CHECKED_POINTS)
    arcs = arcs_of(family, *family.unpack(unknowns), family.duration(unknowns))
    places = np.arange(len(arcs)).reshape(len(unknowns), family.periods, family.segments)
    arcs = arcs[places[:, spread(np.arange(family.periods), _CHECKED_PHASES)].ravel()]
    user = family.system.coordinates.user
    check = StepCheck.of(len(arcs), column_tangents(user.positions(family.system.variables)))
    found = check.coarseness(arcs, np.asarray(arcs.interval))
    return np.asarray(found.reshape(len(unknowns), -1).max(axis=1))
