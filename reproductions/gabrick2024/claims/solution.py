"""Sec. II on the model, and Sec. III on the total number of infections."""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Slip,
    Tolerance,
    below,
    contradicted,
    exact,
    reproduced,
    undetermined,
)
from reproductions.gabrick2024.experiments.planes import CHAOTIC, axis, plain_exponent
from reproductions.gabrick2024.experiments.solution import FIG2, flow_rates
from reproductions.gabrick2024.experiments.threshold import TRANSIENT, Params
from reproductions.gabrick2024.model import SEIRS, START
from sircore import maxima, orbit

DT = 0.005
ALIKE = InWords("practically the same", test=below(0.05))
OUR_BOUND = exact("the paper gives no figure; we take totals within 5% as alike")


def fig2_period(run: Run) -> Measured:
    peaks = maxima(
        SEIRS, START, variable="i", transient=10, duration=10, params=run.params(SEIRS, **FIG2)
    ).dropna("peak")
    heights = peaks["maxima"]
    return Measured(
        peaks["times"].diff("peak").mean(),
        detail=f"The ten years hold {heights.size} peaks, equal to within "
        f"{heights.max() / heights.min() - 1:.2%}.",
    )


def bounded(run: Run) -> Measured:
    shares = np.vstack([np.eye(4), np.random.default_rng(0).dirichlet(np.full(4, 0.3), 60)])
    series = orbit(SEIRS, shares[:, :3], duration=10, params=run.params(SEIRS))
    states = series[list(SEIRS.variables)].to_dataarray()
    return Measured(
        bool(((states >= 0) & (states <= 1)).all()),
        detail=f"Over {len(shares)} starts, including those with everyone in one compartment, the "
        f"least value is {states.min():.3g} and the greatest s + e + i is "
        f"{states.sum('variable').max():.6g}.",
    )


def newborns(run: Run) -> Measured:
    rates = flow_rates(run)
    share = rates["vaccinated_births"] / (rates["vaccinated_births"] + rates["susceptible_births"])
    return Measured(share, detail="It follows from Eqs. 1-3 with r = 1 - s - e - i and b = μ.")


def mean_prevalence(params: Params) -> xr.DataArray:
    """Infections over a long window are (γ + μ) times this, times its length."""
    flow = SEIRS.with_step(DT)
    series = orbit(flow, START, transient=TRANSIENT, duration=240, every=0.05, params=params)
    return series["i"].mean("time")


def totals_across_chaos(name: str, low: float, high: float) -> Callable[[Run], Measured]:
    def measure(run: Run) -> Measured:
        across, rates = axis(name, np.linspace(low, high, 64)), axis("v0", [0.05, 0.13, 0.2])
        params = run.params(SEIRS, **{name: across, "v0": rates})
        # The level without seasons takes out the direct effect of the parameter's own step.
        relative = mean_prevalence(params) / mean_prevalence(params | {"beta1": 0.0})
        chaotic = (plain_exponent(params, DT, TRANSIENT, 240) > CHAOTIC).astype(int)
        gaps = abs(xr.DataArray(np.log(relative)).diff(name)).where(chaotic.diff(name) != 0)
        return Measured(
            np.expm1(gaps.mean()),
            detail=f"Over {int(gaps.count())} such pairs the largest difference is "
            f"{np.expm1(gaps.max()):.1%}.",
        )

    return measure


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


def _alike(symbol: str) -> str:
    return (
        "Chaotic and periodic dynamics give practically the same total of infections. Compared: "
        f"the mean relative difference between the totals at neighbouring values of {symbol}, one "
        "chaotic and one periodic."
    )


CLAIMS = [
    Claim(
        "vaccinated-newborns", "Sec. II, Fig. 1",
        "Vaccinated newborns go straight to the recovered compartment. Compared: their share of "
        "all births, with the paper's p = 0.25.",
        InWords("the share p of the births", test=0.25), Tolerance(1e-9, "rounding"), newborns,
        reproduced(),
    ),
    Claim(
        "solutions-bounded", "Sec. II",
        "From a start whose shares add up to 1, each of s, e and i stays between 0 and 1.",
        True, exact(), bounded, reproduced(),
    ),
    Claim(
        "fig2-period", "Sec. II, Fig. 2", "The solution shown has the period 2π.",
        2 * math.pi, Tolerance(1e-3, "the integration step"), fig2_period,
        contradicted(1.0, miss="slip"), unit="years",
        slip=Slip(
            value=1.0,
            evidence="2π is the angular frequency ω in the figure's caption, and the paper's own "
            "rule for a period, 2π over the frequency, makes that one year.",
        ),
    ),
    Claim(
        "total-infected-alpha", "Abstract; Sec. III, Fig. 3(a)", _alike("α"), ALIKE, OUR_BOUND,
        totals_across_chaos("alpha", 30, 130), reproduced(0.0039, relative=0.45),
    ),
    Claim(
        "total-infected-gamma", "Abstract; Sec. III, Fig. 3(b)", _alike("γ"), ALIKE, OUR_BOUND,
        totals_across_chaos("gamma", 60, 130), reproduced(0.0104, relative=0.3),
    ),
    Claim(
        "total-infected-omega", "Sec. III, Fig. 6(a)",
        "The total of infections depends on v0 and not on ω. Compared: its relative spread over ω "
        "from 0.25π to 4π, at v0 = 0.1, 0.2 and 0.3.",
        InWords("no dependence on ω", test=ALIKE.test), OUR_BOUND, totals_across_omega,
        undetermined([0.012, 0.0172, 0.0213], [0.06, 0.086, 0.123], relative=0.25),
    ),
]  # fmt: skip
