"""What the claims share: bounds, and measuring with the printed birth rate and the corrected."""

import math
from collections.abc import Callable

import xarray as xr

from reproductions.audit import (
    Measured,
    Run,
    Series,
    Tolerance,
    Value,
    above,
    exact,
    shared,
    shown,
    unflagged,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.experiments.parameters import as_printed, corrected_params
from reproductions.rashidinia2018.experiments.periodic_window import bifurcation_h, follow_window
from reproductions.rashidinia2018.experiments.scans import unforced_diagram
from reproductions.rashidinia2018.model import (
    ALPHA_AND_PEAK_CORRECTION,
    ALPHA_CORRECTION,
    PEAK_CORRECTION,
)
from reproductions.rashidinia2018.printed import H_RANGE
from sircore import Status

BOUND = exact("the statement is an inequality")
POSITIVE = above(0, strict=True)
ZERO_EXPONENT = Tolerance(
    CHAOTIC_ABOVE, "a smaller exponent could be the error of a finite run on a regular orbit"
)
ROUNDING = Tolerance(1e-12, "rounding error")

LONG_RUN = 1_000_000

CHAOS = Series(
    title="Where there is chaos",
    where="Sections 1 to 4",
    statement="The paper reports chaos in each of these cases. Compared: the largest Lyapunov "
    "exponent, at whichever of the steps h makes it greatest.",
)


def with_both_alphas(run: Run, measure: Callable[[Run], Value], *, detail: str = "") -> Measured:
    """Measure with the printed birth rate and the corrected. A `--set` alpha replaces both."""
    printed = measure(as_printed(run))
    return Measured(printed, corrected=(ALPHA_CORRECTION, measure(run)), detail=detail)


def with_both_corrections(run: Run, *, printed: Value, mended: Value, detail: str) -> Measured:
    """A return map's values, printed and mended. Under a `--set` alpha only the maxima are."""
    name = PEAK_CORRECTION if "alpha" in run.overrides else ALPHA_AND_PEAK_CORRECTION
    return Measured(printed, corrected=(name, mended), detail=detail)


def bounded(values: xr.DataArray) -> xr.DataArray:
    """Exponents or states of orbits that all stayed finite; otherwise there is no verdict."""
    unflagged(xr.Dataset({"status": values.isnull() * int(Status.DIVERGED)}))
    return values


def or_none(value: Value) -> float | None:
    """The result of a search over `bounded` orbits, with None for the NaN of finding nothing."""
    return None if value is None or math.isnan(value) else float(value)


def number_text(value: Value, *, digits: int = 3) -> str:
    """A number for a sentence; "none" where nothing was found."""
    return "none" if or_none(value) is None else shown(float(f"{float(value):.{digits}g}"))


def exponent_along_h(run: Run) -> xr.DataArray:
    """The curve of Fig. 1(c)."""
    return bounded(unforced_diagram(run)["exponent"])


def window_edge(run: Run, *, kind: str, period: int = 7) -> float | None:
    """The h of that bifurcation of a stable cycle in the window of period 7."""
    return or_none(bifurcation_h(_window(run), kind=kind, period=period))


@shared
def _window(run: Run) -> xr.Dataset | None:
    branches = follow_window(corrected_params(run, h=H_RANGE), doublings=2)
    if branches is None:
        exponent_along_h(run)  # orbits that diverge would hide a window
        return None
    return unflagged(branches)
