"""The birth rate of a run: the corrected one, unless the run is made as printed."""

from dataclasses import replace
from typing import Any

from reproductions.audit import Run
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, PRINTED_ALPHA, SIR, Params


def corrected_params(run: Run, **given: Any) -> Params:
    return run.params(SIR, alpha=CORRECTED_ALPHA, **given)


def as_printed(run: Run) -> Run:
    """A run in which every experiment has the printed birth rate, or the one that `--set` gives."""
    return replace(run, overrides={"alpha": PRINTED_ALPHA, **run.overrides})


def without_override(run: Run, name: str) -> Run:
    """The run without a `--set` value of this parameter, for the fixed side of a comparison."""
    return replace(run, overrides={key: x for key, x in run.overrides.items() if key != name})
