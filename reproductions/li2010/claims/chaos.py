"""Chaos, and what Section 4 says that it does to the population."""

from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    below,
    exact,
    reproduced,
    shared,
)
from reproductions.li2010.experiments.scans import axis
from reproductions.li2010.experiments.starts import viable_starts
from reproductions.li2010.model import CHAOTIC, EPIDEMIC
from sircore import lyapunov, orbit

STARTS, STEPS = 32, 20_000


@shared
def exponents(run: Run) -> xr.DataArray:
    """Each start's largest exponent, from before the circle is born to past its quoted end."""
    params = run.params(EPIDEMIC, a=axis("a", np.arange(440, 571) / 1000))
    starts = viable_starts(params, STARTS)
    spectrum = lyapunov(EPIDEMIC, starts, transient=STEPS, duration=STEPS, count=2, params=params)
    return spectrum["exponents"].sel(index=0, drop=True)


def chaos(run: Run) -> Measured:
    typical = exponents(run).dropna("a", how="all").median("start")
    if not typical.size:
        return Measured(np.nan, detail="Every orbit diverges.")
    return Measured(typical.max(), detail=f"It is reached at a = {float(typical.idxmax()):.3f}.")


@shared
def chaos_over_cycle(run: Run) -> xr.Dataset:
    """Ratios of the extremes, at each a where some starts are chaotic and others periodic."""
    params = run.params(EPIDEMIC, a=axis("a", np.arange(505, 531) / 1000))
    # The cycle draws few starts, so this takes more of them.
    starts = viable_starts(params, 4 * STARTS)
    common: dict[str, Any] = {"transient": STEPS, "duration": 2_000, "params": params}
    largest = lyapunov(EPIDEMIC, starts, **common)["exponents"].sel(index=0, drop=True)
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
        name="chaos",
        where="Abstract, Fig. 1(a)",
        statement=(
            "The map is chaotic for some a. Compared: the greatest Lyapunov exponent along a."
        ),
        printed=InWords("chaos", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC, "well above the exponent's error on an invariant circle"),
        measure=chaos,
        expected=reproduced(0.174, relative=0.03),
        headline=True,
        unit="per step",
    ),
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
