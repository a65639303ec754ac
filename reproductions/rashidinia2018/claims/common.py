"""What the claims share: bounds, and measuring with the printed birth rate and the corrected."""

import math
from collections.abc import Callable

import xarray as xr

from reproductions.audit import Measured, Run, Tolerance, Value, above, exact, shared, shown
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE, exponent_from_start
from reproductions.rashidinia2018.experiments.window import DOUBLINGS, H_GRID, follow_window
from reproductions.rashidinia2018.model import (
    ALPHA_AND_PEAK_CORRECTION,
    ALPHA_CORRECTION,
    CORRECTED_ALPHA,
    PEAK_CORRECTION,
    PRINTED_ALPHA,
    SIR,
)
from reproductions.rashidinia2018.printed import H_RANGE

ALPHAS = (PRINTED_ALPHA, CORRECTED_ALPHA)
BOUND = exact("the statement is an inequality")
POSITIVE = above(0, strict=True)
ZERO_EXPONENT = Tolerance(
    CHAOTIC_ABOVE, "five times what 20,000 steps leave of an exponent that is 0"
)
ROUNDING = Tolerance(1e-12, "rounding error")

LONG_RUN = 1_000_000


def with_both_alphas(measure: Callable[[float], Value], *, detail: str = "") -> Measured:
    """A `--set` value of alpha replaces both, since every measurement goes through run.params."""
    as_printed, mended = map(measure, ALPHAS)
    return Measured(as_printed, corrected=(ALPHA_CORRECTION, mended), detail=detail)


def with_both_corrections(run: Run, *, as_printed: Value, mended: Value, detail: str) -> Measured:
    """For the return map. Where `--set` gives alpha, only the choice of maxima is corrected."""
    name = PEAK_CORRECTION if "alpha" in run.overrides else ALPHA_AND_PEAK_CORRECTION
    return Measured(as_printed, corrected=(name, mended), detail=detail)


def number_text(value: Value, *, digits: int = 3) -> str:
    """A number for a sentence; "none" where nothing was found."""
    return "none" if math.isnan(value) else shown(float(f"{float(value):.{digits}g}"))


@shared
def window_of_period_7(run: Run, alpha: float) -> xr.Dataset | None:
    return follow_window(run.params(SIR, alpha=alpha, h=H_RANGE), doublings=DOUBLINGS)


@shared
def exponent_along_h(run: Run, alpha: float, epsilon: float = 0.0) -> xr.DataArray:
    params = run.params(SIR, alpha=alpha, epsilon=epsilon, h=H_GRID)
    return exponent_from_start(params, transient=20_000, duration=100_000)
