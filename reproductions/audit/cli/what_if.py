"""`--set`: read the overrides, keep their results apart, and say what they changed."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from reproductions.audit.cli.assignments import read
from reproductions.audit.cli.console import print_wrapped
from reproductions.audit.model import Paper, datasets
from sircore.core.errors import InputError

Overrides = Mapping[str, float]


def parse_overrides(assignments: Sequence[str], papers: Iterable[Paper]) -> dict[str, float]:
    known = sorted({name for paper in papers for name in (*paper.parameters, *paper.aliases)})
    overrides: dict[str, float] = {}
    for assignment in assignments:
        name, value = read(assignment, known)
        if overrides.setdefault(name, value) != value:
            raise InputError(f"--set gives {name} two values, {overrides[name]:g} and {value:g}")
    return dict(sorted(overrides.items()))


def for_paper(overrides: Overrides, paper: Paper) -> dict[str, float]:
    """The overrides that concern a paper, under its model's own names."""
    own = {name: value for name, value in overrides.items() if name in paper.parameters}
    for alias, name in paper.aliases.items():
        if alias in overrides and own.setdefault(name, overrides[alias]) != overrides[alias]:
            raise InputError(
                f"--set gives {name} and {alias} two values; {paper.id} has them equal"
            )
    return dict(sorted(own.items()))


def describe_overrides(overrides: Overrides, papers: Iterable[Paper]) -> list[str]:
    lines = []
    for paper in {paper.id: paper for paper in papers}.values():
        for name, value in for_paper(overrides, paper).items():
            default = paper.parameters[name]
            before = "" if default is None else f" (the model's default is {default:g})"
            lines.append(f"{paper.id}: {name} = {value:g} wherever it is held fixed{before}")
    return lines


def print_remarks(lines: Iterable[str], *, aside: bool) -> None:
    """Print remarks; if `aside`, to stderr, away from output that a program reads."""
    for line in lines:
        if aside:
            print(line, file=sys.stderr)
        else:
            print_wrapped(line, lead="  " if line.startswith(" ") else "")


def destination(out: Path | None, overrides: Overrides, *, exporting: bool = False) -> Path:
    """The output folder: `out`, unless overrides could replace results computed without any.

    Exports always could, since their files do not tell how they were computed.
    """
    if not overrides:
        return out or Path()
    if out is not None and not exporting and not _holds_plain_results(out):
        return out
    label = ",".join(f"{name}={value!r}" for name, value in overrides.items())
    return (out or Path()) / "what-if" / label


def describe_change(before: xr.Dataset, after: xr.Dataset) -> str:
    changes = []
    for name, new in after.data_vars.items():
        if name not in before or before[name].shape != new.shape:
            changes.append(f"{name} has another shape")
        elif share := _share_changed(before[name].values, new.values):
            changes.append(f"{100 * share:.3g}% of {name}")
    return f"changed: {', '.join(changes)}" if changes else "no value changed"


def _share_changed(old: np.ndarray, new: np.ndarray) -> float:
    if not new.size:
        return 0.0
    numeric = old.dtype.kind == new.dtype.kind == "f"
    same = np.isclose(old, new, rtol=1e-5, atol=0, equal_nan=True) if numeric else old == new
    return 1 - float(np.mean(same))


def _holds_plain_results(out: Path) -> bool:
    stored = list(out.glob("data/*/*.nc"))
    if not stored:
        return any(out.glob("figures/*/*.png"))
    try:
        return any(not datasets.overrides_of(datasets.load(path)) for path in stored)
    except (InputError, KeyError):
        return True
