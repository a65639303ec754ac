"""`floquet` for an autonomous flow, whose cycle has a period of its own."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy
import xarray as xr

from sircore import portable
from sircore.analysis.periodic.cycle_search import CycleSearch, own_surfaces
from sircore.analysis.periodic.near_returns import Survey
from sircore.analysis.sections.closing import Cycles
from sircore.analysis.turns import Turns
from sircore.core.checks import require_unused, whole_number
from sircore.core.errors import InputError, warn
from sircore.integrate.stepper import Cells, stepper
from sircore.portable.products import MOST_BY_MINORS
from sircore.solvers.monodromy import SPECTRUM, spectrum
from sircore.solvers.sections import read_surface
from sircore.solvers.shooting import Segments, segment_steps
from sircore.sweep.backends import Arrays
from sircore.sweep.run import Analysis
from sircore.sweep.schedule import checked_time
from sircore.systems import Flow, System

_MOST_CROSSINGS = 1024
# The period is not known beforehand, so the work is reckoned as this many steps.
_USUAL_WORK = 200_000
_LEAST_TILE = 256
_MOST_HELD = 2**22
_ANGLE_ERROR = 1e-9
_TRIVIAL_MISS = 1e-3


def is_autonomous(system: System) -> bool:
    timed = sympy.Tuple(*system.equations).has(system.time)
    return isinstance(system, Flow) and not (timed or system.pulse)


def section_settings(
    system: System, surface: str | None, direction: str, period: float | None, cycles: int | None
) -> dict[str, Any]:
    """The arguments that say which cycle is meant, checked."""
    if surface is None:
        if cycles is not None:
            raise InputError(
                "`cycles` counts an autonomous flow's crossings of a surface, so give `surface` "
                "too, or leave both out"
            )
        return {}
    crossed = read_surface(system, surface, direction)
    if not is_autonomous(system):
        raise InputError(
            "a forced flow's cycles last a whole number of forcing periods, so floquet takes "
            "`period` or `cycles` for it, and no `surface`"
        )
    if period is not None:
        raise InputError("with a `surface` floquet seeks the period, so leave `period` out")
    if crossed.height.has(system.time):
        raise InputError(f"the surface of a cycle must stand still, but {surface!r} holds the time")
    there_and_back = direction == "both" and not system.angles and crossed.turn is None
    if cycles is None:
        cycles = 2 if direction == "both" and crossed.turn is None else 1
    cycles = whole_number("cycles", cycles, maximum=_MOST_CROSSINGS)
    if there_and_back and cycles % 2:
        raise InputError(
            f'a cycle comes back as often as it leaves, so with direction="both", cycles must be '
            f"even, not {cycles}"
        )
    return {"surface": surface, "direction": direction, "cycles": cycles}


def limit_cycle_analysis(
    system: System,
    transient: float,
    settings: Mapping[str, Any],
    outputs: Mapping[str, Mapping[str, int]],
) -> Analysis:
    require_unused("floquet", ["period"], system.variables)
    transient = checked_time(system, "transient", transient, positive=False)
    size = len(system.variables)
    return Analysis(
        "floquet",
        _measure,
        {"transient": transient, **settings},
        {**outputs, "period": {}},
        steps=round(transient / system.dt) + _USUAL_WORK,
        scratch=8 * size * (64 + settings.get("cycles", 0)) + 32 * size**2,
        least_tile=_LEAST_TILE,
    )


def _measure(
    system: System,
    cells: Cells,
    transient: float,
    variables: Sequence[str],
    log: Sequence[str],
    tolerance: float,
    surface: str | None = None,
    direction: str = "up",
    cycles: int | None = None,
) -> Arrays:
    steps, total = round(transient / system.dt), len(cells.starts)
    settled = stepper(system).record(cells, system.dt, steps, 1, 1)
    turns = Turns.of(system, cells.parameters)
    surfaces = [read_surface(system, surface, direction)] if surface else [*own_surfaces(system)]
    with np.errstate(all="ignore"):  # failed cells hold NaN, and a multiplier may be 0
        starts = Cells(settled.states[:, 0], cells.parameters, cells.halt)
        start = Survey(system, starts, system.dt, logged=np.isin(system.variables, log))
        search = CycleSearch(start, crossings=cycles, tolerance=tolerance, transient_steps=steps)
        search.run(surfaces)
        results: Arrays = {name: np.full((total, len(variables)), np.nan) for name in SPECTRUM}
        results["status"] = np.where(settled.status, settled.status, search.status)
        results["_notes"] = np.zeros(total, np.int8)
        for rows in _batches(system, search.cycles.steps, results["status"], len(variables)):
            found = search.cycles.of_cells(rows)
            orbits = Cells(found.points, cells.parameters[rows], cells.halt)
            for name, values in _multipliers(system, orbits, found, variables).items():
                results[name][rows] = values
        points = turns.within(search.cycles.points, error=_ANGLE_ERROR)
    results["period"] = np.abs(search.cycles.periods)
    return dict(zip(system.variables, points.T, strict=True)) | results


def _batches(system: System, steps: np.ndarray, status: np.ndarray, size: int) -> list[np.ndarray]:
    """The cells that have a cycle, in groups whose derivatives fit in memory."""
    rows = np.flatnonzero(status == 0)
    stored = steps[rows].max(initial=0) // segment_steps(system) if size > MOST_BY_MINORS else 0
    batch = max(1, _MOST_HELD // (1 + stored * size**2))
    return [rows[begin : begin + batch] for begin in range(0, len(rows), batch)]


def _multipliers(system: System, orbits: Cells, cycles: Cycles, variables: Sequence[str]) -> Arrays:
    """A cycle that was closed backwards is followed backwards, since forwards it would be lost."""
    segments = Segments(system, orbits, cycles.stretch, system.positions(variables))
    logs = portable.product_log_eigenvalues(segments)
    backwards = cycles.periods < 0
    logs[backwards] = -logs[backwards, ::-1]
    return spectrum(logs, np.abs(cycles.periods), np.zeros(len(logs), np.int8), segments)


def warn_of_trivial_multiplier(result: xr.Dataset) -> None:
    """The multiplier along a cycle is 1, so its error shows how good the others are."""
    misses = np.hypot(result["multipliers_real"].values - 1, result["multipliers_imag"].values)
    miss = misses.min(axis=-1)
    if count := np.count_nonzero(miss > _TRIVIAL_MISS):
        message = (
            f"floquet: in {count:,} of {miss.size:,} cells the multiplier along the cycle, which "
            f"should be 1, is off by up to {np.nanmax(miss):.1g}, and the others may be too; "
            "reduce dt, and smooth any kink in the rates"
        )
        warn(message)
        result.attrs["warnings"] = f"{result.attrs.get('warnings', '')}\n{message}".strip()
