"""The one place where a result becomes a Dataset, with its status, settings and warnings."""

import itertools
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore.core.errors import warn
from sircore.core.status import Status, note_messages
from sircore.sweep.folding import folded
from sircore.sweep.schedule import Schedule
from sircore.systems import Flow, System

FORMAT_VERSION = 1


def assemble(
    analysis: str,
    system: System,
    variables: Mapping[str, Any],
    *,
    coords: Mapping[Any, Any],
    status: xr.Variable,
    settings: Mapping[str, Any],
    notes: np.ndarray,
    inputs: Mapping[str, Any] | None = None,
    warnings: Sequence[str] = (),
) -> xr.Dataset:
    """The result of an analysis. `inputs` and `settings` become attributes that netCDF can hold."""
    status.attrs = {
        "flag_values": np.array(list(Status), np.int8),
        "flag_meanings": " ".join(code.name.lower() for code in Status),
    }
    fixed = {**(inputs or {}), **settings}["parameters"]
    variables, coords, fixed = folded(system, {**variables, "status": status}, coords, fixed)
    attributes = {"format_version": FORMAT_VERSION, "analysis": analysis, "equations": str(system)}
    step = {"dt": system.dt} if isinstance(system, Flow) else {}
    step |= {"t0": system.t0} if system.t0 else {}
    recorded = {**(inputs or {}), **step, **system.declarations, **settings, "parameters": fixed}
    for name, setting in recorded.items():
        if isinstance(setting, Schedule):
            attributes |= setting.attributes()
        else:
            scalar = isinstance(setting, int | float | str) and not isinstance(setting, bool)
            attributes[name] = setting if scalar else as_json(setting)
    result = xr.Dataset(variables, coords, attributes)
    if messages := [*warnings, *(f"{analysis}: {text}" for text in note_messages(notes))]:
        result.attrs["warnings"] = "\n".join(messages)
    for message in messages:
        warn(message)
    return result


def set_aside(system: System, eliminated: np.ndarray) -> dict[str, list[str]]:
    """The attributes that name any variables which the analysis has looked past."""
    if not eliminated.any():
        return {}
    counters = system.structure.counters
    groups = {"counters": eliminated & counters, "fixed_by_totals": eliminated & ~counters}
    return {x: [*itertools.compress(system.variables, y)] for x, y in groups.items() if y.any()}


def as_json(settings: Any) -> str:
    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray | np.generic) else vars(value)

    return json.dumps(settings, default=plain)
