"""Sec. III on the disease-free boundary.

Verdicts rest on the Floquet threshold, which the paper's finite-time rule nears as its run
lengthens. Each detail gives what that rule yields at the paper's transient.
"""

from collections.abc import Callable

import numpy as np
import xarray as xr
from scipy.optimize import curve_fit

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    Tolerance,
    below,
    contradicted,
    corrected,
    digits,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024.experiments.planes import axis
from reproductions.gabrick2024.experiments.threshold import (
    crossing,
    finite_time_threshold,
    floquet_threshold,
    invasion_rate,
    persists,
    thresholds,
)
from reproductions.gabrick2024.model import SEIRS, SIGN_CORRECTION
from sircore import portable

DT = 0.005
RULES = ("floquet", "finite_time")
_TERMS: dict[str, Callable[[np.ndarray, float], np.ndarray]] = {
    "alpha": lambda x, b: 1 / (1 + b / x),
    "gamma": lambda x, b: 1 / (x + b),
    "beta0": lambda x, b: x,
    "delta": lambda x, b: x,
}


def error_bar(value: float) -> Tolerance:
    return Tolerance(value, "the paper's error bar")


@shared
def curves(run: Run) -> xr.Dataset:
    return thresholds(run)


def _fit(run: Run, name: str, x: xr.DataArray, v0: xr.DataArray) -> np.ndarray:
    """a and c of v0 = a * term + c."""
    known = v0.notnull().values
    if known.sum() < 2:
        return np.full(2, np.nan)
    return np.polyfit(_TERMS[name](x.values[known], run.params(SEIRS)["b"]), v0.values[known], 1)


def fits(run: Run, name: str) -> list[np.ndarray]:
    curve = curves(run).sel(varied=name)
    return [_fit(run, name, curve["value"], curve[rule]) for rule in RULES]


def coefficient(name: str, position: int, remark: str = "") -> Callable[[Run], Measured]:
    def measure(run: Run) -> Measured:
        exactly, by_rule = (fit[position] for fit in fits(run, name))
        detail = f"The paper's finite-time rule gives {by_rule:.5g}. {remark}".strip()
        flipped = (SIGN_CORRECTION, -exactly) if (name, position) == ("gamma", 1) else None
        return Measured(exactly, corrected=flipped, detail=detail)

    return measure


@shared
def bend_fits(run: Run) -> list[np.ndarray]:
    """The α fit over a range that reaches down to b, where its a and c can be told apart."""
    alpha = axis("alpha", portable.geomspace(0.02, 200, 32))
    params = run.params(SEIRS, alpha=alpha)
    rules = floquet_threshold, finite_time_threshold
    return [_fit(run, "alpha", alpha, rule(params, DT)) for rule in rules]


def alpha_coefficient(position: int) -> Callable[[Run], Measured]:
    def measure(run: Run) -> Measured:
        (wide, by_rule), (narrow, _) = bend_fits(run), fits(run, "alpha")
        level = float(curves(run)["floquet"].sel(varied="alpha").mean())
        return Measured(
            readings={"α from 0.02": wide[position], "α from 1": narrow[position]},
            corrected=(SIGN_CORRECTION, -wide[1]) if position else None,
            detail=f"Only a + c is well determined: the boundary's mean level is {level:.4f}, "
            "close to what the printed pair gives if c is negative. From α = 0.02 the paper's "
            f"finite-time rule gives {by_rule[position]:.2f}, since at such α the exposed outlast "
            "its transient.",
        )

    return measure


def unforced_fit(run: Run) -> Measured:
    alpha = axis("alpha", portable.geomspace(0.02, 200, 32))
    a, c = _fit(run, "alpha", alpha, floquet_threshold(run.params(SEIRS, alpha=alpha, beta1=0), DT))
    return Measured([a, c], detail="This is the threshold of the model without seasons.")


def alpha_influence(run: Run) -> Measured:
    curve = curves(run).sel(varied="alpha")
    level = curve["floquet"].where(curve["value"] > 5)
    small = floquet_threshold(run.params(SEIRS, alpha=0.1), DT)
    return Measured(
        level.max() - level.min(),
        detail=f"It stays near {level.mean():.3f} there, and falls to {small:.3f} at α = 0.1.",
    )


def full_vaccination_limit(name: str, endemic: float, free: float) -> Callable[[Run], Measured]:
    def measure(run: Run) -> Measured:
        params = run.params(SEIRS, v0=1.0, **{name: [endemic, free]})
        exactly = crossing(lambda x: invasion_rate(params | {name: x}, DT) > 0, endemic, free, 20)
        by_rule = crossing(lambda x: persists(params | {name: x}, DT), endemic, free, 16)
        return Measured(exactly, detail=f"The paper's finite-time rule gives {by_rule:.2f}.")

    return measure


def omega_threshold(run: Run) -> Measured:
    exactly, by_rule = (curves(run)[rule].sel(varied="omega") for rule in RULES)
    return Measured(
        [exactly.min(), exactly.max()],
        detail=f"The paper's finite-time rule gives {by_rule.min():.4f} to {by_rule.max():.4f}.",
    )


def _power_fit(x: np.ndarray, a: float, c: float, d: float, e: float) -> np.ndarray:
    return a + c * x + d * x**e


def beta1_fit(run: Run) -> Measured:
    curve = curves(run).sel(varied="beta1").dropna("point", subset=RULES)
    x, v0 = curve["value"].values, curve["floquet"].values
    exactly, by_rule = (
        curve_fit(_power_fit, x, curve[rule], (0.4, 0, -0.1, 2))[0] for rule in RULES
    )
    ours, printed = (
        np.abs(_power_fit(x, *fit) - v0).max()
        for fit in (exactly, (0.4398, 0.7103, -0.8114, 1.108))
    )
    return Measured(
        exactly,
        detail=f"The paper's finite-time rule gives ({', '.join(f'{k:.4f}' for k in by_rule)}). "
        f"The printed curve is a rougher fit of the same boundary: it misses by up to "
        f"{printed:.3f} in v0, and the least-squares curve by up to {ours:.3f}.",
    )


def beta1_bend(run: Run) -> Measured:
    curve = curves(run).sel(varied="beta1")
    none, half, full = np.interp([0, 0.5, 1], curve["value"], curve["floquet"])
    gap = abs(curve["slow_season"] - curve["floquet"]).max()
    return Measured(
        bool(half - full > none - half > 0),
        detail=f"The threshold is {none:.4f}, {half:.4f} and {full:.4f} at β1 = 0, 0.5 and 1. "
        f"The paper leaves its formula open; the slow-season formula is within {gap:.4f} of it.",
    )


def _of_fit(letter: str, formula: str) -> str:
    return f"The coefficient {letter} in the fit v0 = {formula} of the disease-free boundary."


_ALPHA, _GAMMA = "a/(1 + b/α) + c", "a/(γ + b) + c"
_GRIDS = "the spread of this coefficient over even and logarithmic grids that end at α = 100 or 200"

CLAIMS = [
    Claim(
        "threshold-alpha-a", "Sec. III, Fig. 3(a)", _of_fit("a", _ALPHA), 0.7089,
        Tolerance(0.005, _GRIDS), alpha_coefficient(0), undetermined(0.7062, 0.3417, within=1e-3),
    ),
    Claim(
        "threshold-alpha-c", "Sec. III, Fig. 3(a)", _of_fit("c", _ALPHA), 0.2702,
        Tolerance(0.001, _GRIDS), alpha_coefficient(1), contradicted(-0.2636, 0.0972, 0.2636),
    ),
    Claim(
        "threshold-unforced", "Sec. III",
        f"The earlier formula for the threshold, v0 = {_ALPHA}, has these a and c.",
        [0.715, -0.27], digits("0.715"), unforced_fit, reproduced(),
    ),
    Claim(
        "threshold-alpha-influence", "Sec. III, Fig. 3(a)",
        "Only small α moves the disease-free boundary. Compared: its range in v0 over α from 5 "
        "to 200.",
        below(0.01), exact("the paper gives no figure; 0.01 is the last digit of its threshold"),
        alpha_influence, reproduced(),
    ),
    Claim(
        "threshold-gamma-a", "Sec. III, Fig. 3(b)", _of_fit("a", _GAMMA), 70.47, error_bar(0.02),
        coefficient("gamma", 0, "The printed value is within 1%."), contradicted(70.8455),
    ),
    Claim(
        "threshold-gamma-c", "Sec. III, Fig. 3(b)", _of_fit("c", _GAMMA), 0.2699, error_bar(0.0002),
        coefficient("gamma", 1), corrected(-0.26996, 0.26996),
    ),
    Claim(
        "threshold-gamma-limit", "Sec. III, Fig. 3(b)",
        "The recovery rate γ below which even v0 = 1 does not end transmission.",
        56.56, digits("56.56"), full_vaccination_limit("gamma", 20, 200), contradicted(55.793),
    ),
    Claim(
        "threshold-beta0-a", "Sec. III, Fig. 5(a)", _of_fit("a", "a β0 + c"), 0.002,
        error_bar(9e-7),
        coefficient("beta0", 0, "The printed value looks cut off after its first digit."),
        contradicted(0.0026226),
    ),
    Claim(
        "threshold-beta0-c", "Sec. III, Fig. 5(a)", _of_fit("c", "a β0 + c"), -0.2701,
        error_bar(0.0003), coefficient("beta0", 1), reproduced(),
    ),
    Claim(
        "threshold-beta0-limit", "Sec. III, Fig. 5(a)",
        "The contact rate β0 from which even v0 = 1 does not end transmission.",
        488.5, digits("488.5"), full_vaccination_limit("beta0", 800, 100), contradicted(484.26),
    ),
    Claim(
        "threshold-delta-a", "Sec. III, Fig. 5(b)", _of_fit("a", "a δ + c"), 1.6724,
        error_bar(0.0004), coefficient("delta", 0), reproduced(),
    ),
    Claim(
        "threshold-delta-c", "Sec. III, Fig. 5(b)", _of_fit("c", "a δ + c"), 0.1848,
        error_bar(0.0001),
        coefficient("delta", 1, "A zero may have been dropped, in print or in transcription."),
        contradicted(0.02008),
    ),
    Claim(
        "threshold-omega", "Sec. III, Fig. 6(a)",
        "The threshold does not depend on ω. Compared: its least and greatest v0 over ω from 0.1π "
        "to 4π.",
        [0.44, 0.44], digits("0.44"), omega_threshold, reproduced(),
    ),
    Claim(
        "threshold-beta1-fit", "Sec. III, Fig. 6(b)",
        "The coefficients a, c, d and e in the fit v0 = a + c β1 + d β1^e of the disease-free "
        "boundary.",
        [0.4398, 0.7103, -0.8114, 1.108], Tolerance(0.001, "the largest of the paper's error bars"),
        beta1_fit, contradicted([0.4474, -0.0325, -0.0970, 3.480]),
    ),
    Claim(
        "threshold-beta1-bend", "Sec. III, Fig. 6(b)",
        "Strong seasons lower the threshold, and not in proportion: it falls further from β1 = 0.5 "
        "to 1 than from 0 to 0.5.",
        True, exact(), beta1_bend, reproduced(),
    ),
]  # fmt: skip
