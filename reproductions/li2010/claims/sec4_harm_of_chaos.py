"""Section 4: an aside on the harm of chaos, for which the paper names no measure."""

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
    shared,
    undetermined,
)
from reproductions.li2010.claims.causes import UNSTATED_MEASURE
from reproductions.li2010.experiments.starts import viable_starts
from reproductions.li2010.model import CHAOTIC, EPIDEMIC
from sircore import axis, largest_exponent, orbit

# The cycle draws few starts.
STARTS = 128
DIRECTION = exact("the paper gives only a direction")


@shared
def chaos_over_cycle(run: Run) -> xr.Dataset:
    """Ratios of chaotic to periodic levels, at each a that has both. Other starts diverge."""
    params = run.params(EPIDEMIC, a=axis("a", np.arange(505, 531) / 1000))
    starts = viable_starts(params, STARTS)
    common: dict[str, Any] = {"transient": 20_000, "duration": 2_000, "params": params}
    largest = largest_exponent(EPIDEMIC, starts, **common)
    states = orbit(EPIDEMIC, starts, **common)
    population = states["S"] + states["I"]
    levels = xr.Dataset(
        {
            "the least S + I": population.min("time"),
            "the mean S + I": population.mean("time"),
            "the greatest I": states["I"].max("time"),
            "the mean I": states["I"].mean("time"),
        }
    )
    chaotic, periodic = (levels.where(sign * largest > CHAOTIC).mean("start") for sign in (1, -1))
    return (chaotic / periodic).dropna("a")


def typical_ratios(run: Run, *levels: str) -> Measured:
    ratio = chaos_over_cycle(run)
    if not ratio.sizes["a"]:
        return Measured(None, detail="Chaos and a cycle coexist at none of the values of a.")
    return Measured(
        readings={f"by {level}": ratio[level].median() for level in levels},
        detail=(
            f"These are medians over a from {ratio['a'].min():.3f} to {ratio['a'].max():.3f}. They "
            "compare the sizes of two oscillations, and say nothing of unpredictability."
        ),
    )


CLAIMS = [
    Claim(
        name="chaos-deepens-troughs",
        where="Section 4",
        statement=(
            "Chaos can bring the population nearer to extinction. Compared: S + I on a chaotic "
            "orbit, divided by S + I on a cycle with the same parameters."
        ),
        printed=InWords("a higher risk of extinction", test=below(1, strict=True)),
        tolerance=DIRECTION,
        measure=lambda run: typical_ratios(run, "the least S + I", "the mean S + I"),
        expected=undetermined(0.31, 1.04, within=0.06),
        cause=UNSTATED_MEASURE,
    ),
    Claim(
        name="chaos-raises-peaks",
        where="Section 4",
        statement=(
            "Chaos can let the infection get out of hand. Compared: I on a chaotic orbit, divided "
            "by I on a cycle with the same parameters."
        ),
        printed=InWords("infection may escape control", test=above(1, strict=True)),
        tolerance=DIRECTION,
        measure=lambda run: typical_ratios(run, "the greatest I", "the mean I"),
        expected=undetermined(1.21, 0.83, within=0.02),
        cause=UNSTATED_MEASURE,
    ),
]
