"""The abstract and Sec. III on the total number of infections."""

import math

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    reproduced,
    undetermined,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import planes
from reproductions.gabrick2024.model import SEIRS, START, STEP, TRANSIENT, Params
from sircore import axis, orbit

# So many of a plane's pairs are run, at even intervals.
_PAIRS = 256

TOTALS = Series(
    title="Total infections",
    where="Abstract; Secs. III and V A, Fig. 3",
    statement="Compared: the relative difference between chaotic and periodic totals, averaged "
    "over pairs of neighbouring cells, or between coexisting attractors.",
)


def mean_prevalence(params: Params) -> xr.DataArray:
    """The time average of i. Infections in a long window are (γ + μ) times it, times the length."""
    flow = SEIRS.with_step(STEP)
    series = orbit(flow, START, transient=TRANSIENT, duration=240, every=0.05, params=params)
    return unflagged(series)["i"].mean("time")


def totals_across_chaos(run: Run, name: str) -> Measured:
    """The relative difference in infections between a chaotic cell and its periodic neighbour."""
    plane = planes.plane(run, name).transpose("v0", name, ...)
    exponent = plane["exponent"].where(plane["endemic"])
    chaotic = (exponent > planes.CHAOTIC).where(exponent.notnull())
    rows, columns = np.nonzero(abs(chaotic.diff(name)).values == 1)
    if not rows.size:
        return Measured(math.nan if plane["exponent"].isnull().any() else None)
    chosen = np.unique(np.linspace(0, rows.size - 1, _PAIRS).astype(int))
    sides = [plane[name].values[columns[chosen] + step] for step in (0, 1)]
    across = xr.DataArray(sides, dims=("side", "pair"))
    rates = xr.DataArray(plane["v0"].values[rows[chosen]], dims="pair")
    params = run.params(SEIRS, **{name: across, "v0": rates})
    # The level without seasons takes out the direct effect of the parameter's own step.
    relative = mean_prevalence(params) / mean_prevalence(params | {"beta1": 0.0})
    gaps = relative.max("side") / relative.min("side") - 1
    return Measured(
        gaps.mean(),
        columns={
            "pairs tried": f"{gaps.size} of {rows.size}",
            "largest difference": f"{gaps.max():.1%}",
        },
    )


def totals_across_omega(run: Run) -> Measured:
    omega = axis("omega", math.pi * np.linspace(0.25, 4, 64))
    mean = mean_prevalence(run.params(SEIRS, omega=omega, v0=axis("v0", [0.1, 0.2, 0.3])))
    levels = ", ".join(f"{level:.2g}" for level in mean.mean("omega").values)
    departure = abs(mean / mean.mean("omega") - 1).mean("omega")
    return Measured(
        readings={
            "mean departure from the average": departure,
            "greatest against least": mean.max("omega") / mean.min("omega") - 1,
        },
        detail=f"The mean of i there is {levels}, so v0 matters far more than ω.",
    )


def total_claim(name: str, *, plane: str, expected: Expected) -> Claim:
    return Claim(
        name=name, where=f"Abstract; Sec. III, Fig. {printed.PLANE_PANELS[plane]}",
        statement="Chaotic and periodic dynamics give practically the same total of infections. "
        "Compared: the mean relative difference between the totals at neighbouring values of "
        f"{printed.PLANE_SYMBOLS[plane]}, one chaotic and one periodic.",
        printed=printed.TOTALS_ALIKE, tolerance=printed.TOTALS_TOLERANCE,
        measure=lambda run: totals_across_chaos(run, plane), expected=expected,
        series=TOTALS, row={"between": f"neighbours in {printed.PLANE_SYMBOLS[plane]}"},
    )  # fmt: skip


CLAIMS = [
    total_claim("total-infected-alpha", plane="alpha", expected=reproduced(0.0062, relative=0.3)),
    total_claim("total-infected-gamma", plane="gamma", expected=reproduced(0.0102, relative=0.3)),
    Claim(
        name="total-infected-omega", where="Sec. III, Fig. 6(a)",
        statement="Total infections depend on v0, not ω. Compared: their relative spread "
        "over ω from 0.25π to 4π, at v0 = 0.1, 0.2 and 0.3.",
        printed=InWords("no dependence on ω", test=printed.TOTALS_ALIKE.test),
        tolerance=printed.TOTALS_TOLERANCE, measure=totals_across_omega,
        expected=undetermined([0.012, 0.0172, 0.0213], [0.06, 0.086, 0.123], relative=0.25),
    ),
]  # fmt: skip
