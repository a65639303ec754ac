"""The abstract and Sec. III on the total number of infections."""

import math

import numpy as np
import xarray as xr

from reproductions.audit import Claim, Expected, InWords, Measured, Run, reproduced, undetermined
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.planes import CHAOTIC, plain_exponent
from reproductions.gabrick2024.model import SEIRS, START, STEP, TRANSIENT, Params
from sircore import axis, orbit


def mean_prevalence(params: Params) -> xr.DataArray:
    """Infections over a long window are (γ + μ) times this, times its length."""
    flow = SEIRS.with_step(STEP)
    series = orbit(flow, START, transient=TRANSIENT, duration=240, every=0.05, params=params)
    return series["i"].mean("time")


def totals_across_chaos(run: Run, name: str, ends: tuple[float, float]) -> Measured:
    across, rates = axis(name, np.linspace(*ends, 64)), axis("v0", [0.05, 0.13, 0.2])
    params = run.params(SEIRS, **{name: across, "v0": rates})
    # The level without seasons takes out the direct effect of the parameter's own step.
    relative = mean_prevalence(params) / mean_prevalence(params | {"beta1": 0.0})
    chaotic = (plain_exponent(params, duration=240) > CHAOTIC).astype(int)
    gaps = abs(xr.DataArray(np.log(relative)).diff(name)).where(chaotic.diff(name) != 0)
    return Measured(
        np.expm1(gaps.mean()),
        detail=f"Over {int(gaps.count())} such pairs the largest difference is "
        f"{np.expm1(gaps.max()):.1%}.",
    )


def totals_across_omega(run: Run) -> Measured:
    omega = axis("omega", math.pi * np.linspace(0.25, 4, 64))
    mean = mean_prevalence(run.params(SEIRS, omega=omega, v0=axis("v0", [0.1, 0.2, 0.3])))
    levels = ", ".join(f"{level:.2g}" for level in mean.mean("omega").values)
    departure = abs(mean / mean.mean("omega") - 1).mean("omega")
    return Measured(
        readings={
            "the mean departure from the average": departure,
            "the greatest total against the least": mean.max("omega") / mean.min("omega") - 1,
        },
        detail=f"The mean of i is {levels} at these three rates, so v0 matters far more than ω.",
    )


def total_claim(name: str, *, plane: str, ends: tuple[float, float], expected: Expected) -> Claim:
    return Claim(
        name=name, where=f"Abstract; Sec. III, Fig. {printed.PLANE_PANELS[plane]}",
        statement="Chaotic and periodic dynamics give practically the same total of infections. "
        "Compared: the mean relative difference between the totals at neighbouring values of "
        f"{printed.PLANE_SYMBOLS[plane]}, one chaotic and one periodic.",
        printed=printed.TOTALS_ALIKE, tolerance=printed.TOTALS_TOLERANCE,
        measure=lambda run: totals_across_chaos(run, plane, ends), expected=expected,
    )  # fmt: skip


CLAIMS = [
    total_claim(
        "total-infected-alpha", plane="alpha", ends=(30, 130),
        expected=reproduced(0.0039, relative=0.45),
    ),
    total_claim(
        "total-infected-gamma", plane="gamma", ends=(60, 130),
        expected=reproduced(0.0104, relative=0.3),
    ),
    Claim(
        name="total-infected-omega", where="Sec. III, Fig. 6(a)",
        statement="The total of infections depends on v0 and not on ω. Compared: its relative "
        "spread over ω from 0.25π to 4π, at v0 = 0.1, 0.2 and 0.3.",
        printed=InWords("no dependence on ω", test=printed.TOTALS_ALIKE.test),
        tolerance=printed.TOTALS_TOLERANCE, measure=totals_across_omega,
        expected=undetermined([0.012, 0.0172, 0.0213], [0.06, 0.086, 0.123], relative=0.25),
    ),
]  # fmt: skip
