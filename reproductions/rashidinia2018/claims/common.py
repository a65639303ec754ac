"""Measure with the printed birth rate and with the corrected one."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from reproductions.audit import Measured, Run, exact, shared
from reproductions.audit.values import Value, plain, shown
from reproductions.rashidinia2018.experiments.exponents import largest_exponent
from reproductions.rashidinia2018.experiments.landmarks import H_GRID
from reproductions.rashidinia2018.model import ALPHA_CORRECTION, CORRECTED_ALPHA, PRINTED_ALPHA, SIR

ALPHAS = (PRINTED_ALPHA, CORRECTED_ALPHA)
SIGN = exact("only the sign is claimed")
BOUND = exact("the statement is an inequality")

LONG_RUN = 1_000_000
# A zero exponent shows as a few units divided by the length of the run.
RESOLVED = 20 / LONG_RUN


def with_both_alphas(measure: Callable[[float], Value], detail: str = "") -> Measured:
    """A `--set` value of alpha replaces both, since every measurement goes through run.params."""
    as_printed, mended = map(measure, ALPHAS)
    return Measured(as_printed, (ALPHA_CORRECTION, mended), detail=detail)


def told(value: Value, digits: int = 3) -> str:
    """A number for a sentence; "none" where nothing was found."""
    return shown(plain(float(f"{float(value):.{digits}g}")))


@shared
def exponent_along_h(run: Run, alpha: float, epsilon: float = 0.0) -> xr.DataArray:
    params = run.params(SIR, alpha=alpha, epsilon=epsilon, h=H_GRID)
    return largest_exponent(params, 20_000, 100_000)


def weak_chaos(run: Run, ends: tuple[float, float], epsilon: float) -> Measured:
    """The share of an interval of h in which the exponent is positive beyond doubt."""
    h = np.linspace(*ends, 256)
    params = {alpha: run.params(SIR, alpha=alpha, epsilon=epsilon, h=h) for alpha in ALPHAS}
    long = {alpha: largest_exponent(params[alpha], 20_000, LONG_RUN) for alpha in ALPHAS}
    short = largest_exponent(params[CORRECTED_ALPHA], 20_000, LONG_RUN // 1000)
    return with_both_alphas(
        lambda alpha: (long[alpha] > RESOLVED).mean(),
        f"With the corrected alpha the greatest exponent there is {told(short.max(), 2)} over "
        f"{LONG_RUN // 1000:,} steps and {told(long[CORRECTED_ALPHA].max(), 2)} over {LONG_RUN:,}. "
        "A value that falls in proportion to the run's length is that of a regular orbit.",
    )
