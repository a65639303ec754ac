"""Sec. II on the model and its solutions."""

import numpy as np

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Slip,
    Tolerance,
    contradicted,
    exact,
    reproduced,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.time_series import flow_rates
from reproductions.gabrick2024.model import SEIRS, START
from sircore import maxima, orbit


def fig2_period(run: Run) -> Measured:
    params = run.params(SEIRS, **printed.FIG2_PARAMETERS)
    found = maxima(SEIRS, START, variable="i", transient=10, duration=10, params=params)
    peaks = unflagged(found).dropna("peak")
    heights = peaks["maxima"]
    if heights.size < 2:
        return Measured(None, detail="The solution does not oscillate.")
    return Measured(
        peaks["times"].diff("peak").mean(),
        detail=f"The ten years hold {heights.size} peaks, equal to within "
        f"{heights.max() / heights.min() - 1:.2%}.",
    )


def bounded(run: Run) -> Measured:
    shares = np.vstack([np.eye(4), np.random.default_rng(0).dirichlet(np.full(4, 0.3), 60)])
    series = orbit(SEIRS, shares[:, :3], duration=10, params=run.params(SEIRS))
    states = unflagged(series)[list(SEIRS.variables)].to_dataarray()
    return Measured(
        bool(((states >= 0) & (states <= 1)).all()),
        detail=f"Over {len(shares)} starts, some with everyone in one compartment, the least "
        f"value is {states.min():.3g} and the greatest s + e + i is "
        f"{states.sum('variable').max():.6g}.",
    )


def newborns(run: Run) -> Measured:
    rates = flow_rates(run)
    share = rates["vaccinated_births"] / (rates["vaccinated_births"] + rates["susceptible_births"])
    return Measured(share, detail="By Eqs. 1-3, with r = 1 - s - e - i and b = μ.")


CLAIMS = [
    Claim(
        name="vaccinated-newborns", where="Sec. II, Fig. 1",
        statement="Vaccinated newborns join the recovered. Compared: their share of births, at the "
        "paper's p = 0.25.",
        printed=InWords("the share p", test=0.25),
        tolerance=Tolerance(1e-9, "rounding"), measure=newborns, expected=reproduced(),
    ),
    Claim(
        name="solutions-bounded", where="Sec. II",
        statement="If the initial shares sum to 1, then s, e and i stay between 0 and 1.",
        printed=True, tolerance=exact(), measure=bounded, expected=reproduced(),
    ),
    Claim(
        name="fig2-period", where="Sec. II, Fig. 2",
        statement="The solution shown has the period 2π.",
        printed=printed.FIG2_PERIOD, tolerance=Tolerance(1e-3, "the integration step"),
        measure=fig2_period, expected=contradicted(1.0, miss="slip"), unit="years",
        slip=Slip(
            value=1.0,
            evidence="2π is the caption's angular frequency ω, so the paper's own rule, 2π/ω, "
            "gives one year.",
        ),
    ),
]  # fmt: skip
