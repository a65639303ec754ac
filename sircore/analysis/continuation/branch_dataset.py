"""Lay branches or curves of different lengths out as one labelled Dataset."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sircore.analysis.continuation.corrector import Point
from sircore.analysis.continuation.endings import Ending
from sircore.analysis.continuation.spectra import reported_spectra
from sircore.core.checks import require_unused
from sircore.core.errors import warn
from sircore.core.status import Status, warn_of
from sircore.sweep.run import FORMAT_VERSION
from sircore.systems import Flow, System

_OWN_NAMES = (
    *("branch", "curve", "point", "phase", "index", "end", "bifurcation", "status", "cycles"),
    *("stable", "unstable", "ending", "reason", "kind", "critical", "critical_cycles"),
    *("on_branch", "at_point", "multipliers_real", "multipliers_imag"),
    *("eigenvalues_real", "eigenvalues_imag"),
)


class Line(NamedTuple):
    """A branch or a curve. It has no points if its start was not found."""

    points: list[Point]
    endings: tuple[Ending, Ending]
    cycles: int
    unstable: list[int]
    status: int = Status.OK

    @classmethod
    def missing(cls, cause: str, cycles: int, status: int = Status.NOT_CONVERGED) -> "Line":
        ending = Ending("lost", f"has no first point: {cause}")
        return cls([], (ending, ending), cycles, [], status)


def require_free_names(analysis: str, system: System, free: Sequence[str]) -> None:
    require_unused(analysis, _OWN_NAMES, [*system.variables, *free])


def dataset(
    analysis: str,
    system: System,
    lines: Sequence[Line],
    *,
    axis: str,
    free: Sequence[str],
    of_cycles: bool,
    settings: dict[str, Any],
) -> xr.Dataset:
    """Along `axis` and "point", with NaN after each line's last point. Lost lines give warnings."""
    size = len(system.variables)
    shape = len(lines), max((len(line.points) for line in lines), default=0)
    phases = max((max(line.cycles, 1) for line in lines), default=1)
    states = np.full((*shape, phases, size), np.nan)
    values, unstable = np.full((*shape, len(free)), np.nan), np.full(shape, np.nan)
    spectra = np.full((*shape, size), complex(np.nan, np.nan))
    for k, line in enumerate(lines):
        if count := len(line.points):
            family = line.points[0].family
            unknowns = np.array([point.unknowns for point in line.points])
            states[k, :count, : family.length] = family.unpack(unknowns)[0]
            values[k, :count], unstable[k, :count] = unknowns[:, -len(free) :], line.unstable
            spectra[k, :count] = reported_spectra(family, unknowns)

    along, spectrum = (axis, "point"), "multipliers" if of_cycles else "eigenvalues"
    flags = {
        "flag_values": np.array(list(Status), np.int8),
        "flag_meanings": " ".join(code.name.lower() for code in Status),
    }
    endings = np.array([line.endings for line in lines], str).reshape(-1, 2, 2)
    variables: dict[str, Any] = {
        **{name: (along, values[..., k]) for k, name in enumerate(free)},
        **{name: ((*along, "phase"), states[..., k]) for k, name in enumerate(system.variables)},
        "unstable": (along, unstable),
        f"{spectrum}_real": ((*along, "index"), spectra.real),
        f"{spectrum}_imag": ((*along, "index"), spectra.imag),
        "cycles": (axis, np.array([line.cycles for line in lines], np.int32)),
        "ending": ((axis, "end"), endings[..., 0]),
        "reason": ((axis, "end"), endings[..., 1]),
        "status": (axis, np.array([line.status for line in lines], np.int8), flags),
    }
    coords = {axis: np.arange(len(lines)), "index": np.arange(size), "end": ["first", "last"]}
    result = xr.Dataset(variables, coords, _attributes(analysis, system, settings))
    if messages := _warn(analysis, axis, lines):
        result.attrs["warnings"] = "\n".join(messages)
    return result if of_cycles else result.isel(phase=0)


def _attributes(analysis: str, system: System, settings: dict[str, Any]) -> dict[str, Any]:
    attributes = {"format_version": FORMAT_VERSION, "analysis": analysis, "equations": str(system)}
    if isinstance(system, Flow):
        attributes["dt"] = system.dt
    for name, setting in settings.items():
        attributes[name] = (
            setting if isinstance(setting, int | float | str) else json.dumps(setting)
        )
    return attributes | system.declarations


def _warn(analysis: str, axis: str, lines: Sequence[Line]) -> list[str]:
    messages = [
        f"{analysis}: {axis} {k} {ending.reason}"
        for k, line in enumerate(lines)
        for ending in dict.fromkeys(line.endings)
        if ending.kind == "lost"
    ]
    for message in messages:
        warn(message)
    notes = [point.notes for line in lines for point in line.points]
    return messages + warn_of(analysis, np.array(notes, np.int8))
