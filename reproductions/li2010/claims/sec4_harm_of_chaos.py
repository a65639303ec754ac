"""Section 4: what chaos does to the population."""

from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    below,
    exact,
    reproduced,
    shared,
)
from reproductions.li2010.claims import exponents
from reproductions.li2010.experiments.starts import viable_starts
from reproductions.li2010.model import CHAOTIC, EPIDEMIC
from sircore import axis, largest_exponent, orbit


@shared
def chaos_over_cycle(run: Run) -> xr.Dataset:
    """Ratios of the extremes, at each a where some starts are chaotic and others periodic."""
    params = run.params(EPIDEMIC, a=axis("a", np.arange(505, 531) / 1000))
    # The cycle draws few starts, so this takes more of them.
    starts = viable_starts(params, 4 * exponents.STARTS)
    common: dict[str, Any] = {"transient": exponents.STEPS, "duration": 2_000, "params": params}
    largest = largest_exponent(EPIDEMIC, starts, **common)
    states = orbit(EPIDEMIC, starts, **common)
    extremes = xr.Dataset(
        {"trough": (states["S"] + states["I"]).min("time"), "peak": states["I"].max("time")}
    )
    chaotic, periodic = (extremes.where(sign * largest > CHAOTIC).mean("start") for sign in (1, -1))
    return (chaotic / periodic).dropna("a")


def typical_ratio(run: Run, extreme: str) -> Measured:
    ratio = chaos_over_cycle(run)[extreme]
    if not ratio.size:
        return Measured(np.nan, detail="Chaos and a cycle coexist at none of the values of a.")
    return Measured(
        ratio.median(),
        detail=(
            f"That is the median over a from {ratio['a'].min():.3f} to {ratio['a'].max():.3f}, "
            f"where it ranges from {ratio.min():.2f} to {ratio.max():.2f}."
        ),
    )


CLAIMS = [
    Claim(
        name="chaos-deepens-troughs",
        where="Section 4",
        statement=(
            "Chaos can bring the population nearer to extinction. Compared: the least S + I of a "
            "chaotic orbit over that of a cycle with the same parameters."
        ),
        printed=InWords("a higher risk of extinction", test=below(1, strict=True)),
        tolerance=exact("a direction"),
        measure=lambda run: typical_ratio(run, "trough"),
        expected=reproduced(0.31, relative=0.2),
    ),
    Claim(
        name="chaos-raises-peaks",
        where="Section 4",
        statement=(
            "Chaos can make outbreaks larger. Compared: the greatest I of a chaotic orbit over "
            "that of a cycle with the same parameters."
        ),
        printed=InWords("infection may escape control", test=above(1, strict=True)),
        tolerance=exact("a direction"),
        measure=lambda run: typical_ratio(run, "peak"),
        expected=reproduced(1.21, relative=0.02),
    ),
]
