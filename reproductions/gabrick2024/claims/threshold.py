"""Sec. III's fits of the disease-free boundary.

Verdicts rest on the Floquet threshold, which the paper's finite-time rule nears as its run
lengthens. Each detail gives what that rule yields at the paper's transient.
"""

import dataclasses
from collections.abc import Callable

import numpy as np
import xarray as xr
from scipy.optimize import curve_fit

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    Slip,
    Tolerance,
    contradicted,
    corrected,
    digits,
    reproduced,
    shared,
)
from reproductions.gabrick2024.experiments.planes import axis
from reproductions.gabrick2024.experiments.threshold import (
    crossing,
    floquet_threshold,
    invasion_rate,
    persists,
    thresholds,
)
from reproductions.gabrick2024.model import SEIRS, SIGN_CORRECTION, SLOPE_CORRECTION
from sircore import portable

DT = 0.005
RULES = ("floquet", "finite_time")
BY_RULE = "The paper's own test for extinction, in a run of finite length, gives"
TERMS: dict[str, Callable[[np.ndarray, float], np.ndarray]] = {
    "alpha": lambda x, b: 1 / (1 + b / x),
    "gamma": lambda x, b: 1 / (x + b),
    "beta0": lambda x, b: x,
    "delta": lambda x, b: x,
}
_BOUNDARY = "the least vaccination rate that ends transmission"
_PRINTED_ALPHA_A, _PRINTED_ALPHA_C = 0.7089, 0.2702
_PRINTED_BETA1_FIT = [0.4398, 0.7103, -0.8114, 1.108]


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
    return np.polyfit(TERMS[name](x.values[known], run.params(SEIRS)["b"]), v0.values[known], 1)


def fits(run: Run, name: str) -> list[np.ndarray]:
    curve = curves(run).sel(varied=name)
    return [_fit(run, name, curve["value"], curve[rule]) for rule in RULES]


def _by_rule(value: float) -> str:
    return f"{BY_RULE} {value:.5g}."


def coefficient(name: str, letter: str) -> Callable[[Run], Measured]:
    def measure(run: Run) -> Measured:
        exactly, by_rule = (fit["ac".index(letter)] for fit in fits(run, name))
        flipped = (SIGN_CORRECTION, -exactly) if (name, letter) == ("gamma", "c") else None
        return Measured(exactly, corrected=flipped, detail=_by_rule(by_rule))

    return measure


@shared
def fit_from_small_alpha(run: Run, *, seasons: bool) -> np.ndarray:
    """The α fit over a range that reaches down to b, where its a and c can be told apart."""
    alpha = axis("alpha", portable.geomspace(0.02, 200, 32))
    params = run.params(SEIRS, alpha=alpha) | ({} if seasons else {"beta1": 0.0})
    return _fit(run, "alpha", alpha, floquet_threshold(params, DT))


def _alpha_boundary(run: Run) -> tuple[xr.DataArray, xr.DataArray]:
    """The term that multiplies a, and v0."""
    curve = curves(run).sel(varied="alpha").dropna("point", subset=["floquet"])
    term = TERMS["alpha"](curve["value"].values, run.params(SEIRS)["b"])
    return curve["floquet"].copy(data=term), curve["floquet"]


def _free_alpha_fits(run: Run) -> str:
    wide, narrow = fit_from_small_alpha(run, seasons=True), fits(run, "alpha")[0]
    return (
        "This rate hardly changes with α, so it fixes little more than a + c. Fitted together, a "
        f"and c are {narrow[0]:.4f} and {narrow[1]:.4f} for α from 1, and {wide[0]:.4f} and "
        f"{wide[1]:.4f} for α from 0.02; the text does not give its range."
    )


def alpha_a(run: Run) -> Measured:
    term, v0 = _alpha_boundary(run)
    added, subtracted = (
        (term * (v0 - c)).sum() / (term**2).sum() for c in (_PRINTED_ALPHA_C, -_PRINTED_ALPHA_C)
    )
    return Measured(added, corrected=(SIGN_CORRECTION, subtracted), detail=_free_alpha_fits(run))


def alpha_c(run: Run) -> Measured:
    term, v0 = _alpha_boundary(run)
    c = (v0 - _PRINTED_ALPHA_A * term).mean()
    return Measured(c, corrected=(SIGN_CORRECTION, -c), detail=_free_alpha_fits(run))


def unforced_fit(run: Run) -> Measured:
    return Measured(
        fit_from_small_alpha(run, seasons=False),
        detail="This is the threshold of the model without seasons.",
    )


def _full_vaccination_limit(run: Run, name: str, *, endemic: float, free: float) -> Measured:
    params = run.params(SEIRS, v0=1.0, **{name: [endemic, free]})
    exactly = crossing(lambda x: invasion_rate(params | {name: x}, DT) > 0, endemic, free, 20)
    by_rule = crossing(lambda x: persists(params | {name: x}, DT), endemic, free, 16)
    return Measured(exactly, detail=_by_rule(by_rule))


def gamma_limit(run: Run) -> Measured:
    return _full_vaccination_limit(run, "gamma", endemic=20, free=200)


def beta0_slope(run: Run) -> Measured:
    (slope, _), (by_rule, _) = fits(run, "beta0")
    cut_off = np.trunc(1000 * slope) / 1000
    return Measured(
        slope,
        corrected=(SLOPE_CORRECTION, cut_off),
        detail=f"The corrected value is the slope {slope:.4f}, cut off at the printed digit. "
        f"{_by_rule(by_rule)}",
    )


def beta0_limit(run: Run) -> Measured:
    limit = _full_vaccination_limit(run, "beta0", endemic=800, free=100)
    slope, intercept = fits(run, "beta0")[0]
    from_rounded_slope = (1 - intercept) / slope.round(4)
    return dataclasses.replace(limit, corrected=(SLOPE_CORRECTION, from_rounded_slope))


def _power_fit(x: np.ndarray, a: float, c: float, d: float, e: float) -> np.ndarray:
    return a + c * x + d * x**e


def beta1_fit(run: Run) -> Measured:
    curve = curves(run).sel(varied="beta1").dropna("point", subset=RULES)
    x, v0 = curve["value"].values, curve["floquet"].values
    exactly, by_rule = (
        curve_fit(_power_fit, x, curve[rule], (0.4, 0, -0.1, 2))[0] for rule in RULES
    )
    ours, printed = (np.abs(_power_fit(x, *fit) - v0) for fit in (exactly, _PRINTED_BETA1_FIT))
    return Measured(
        exactly,
        detail=f"{BY_RULE} ({', '.join(f'{k:.4f}' for k in by_rule)}). "
        f"The printed curve is a rougher fit of the same rates: it misses by "
        f"{printed.mean():.3f} in v0 on average and by {printed.max():.3f} at "
        f"β1 = {x[printed.argmax()]:g}. The least-squares curve is within {ours.max():.3f}.",
    )


def _of_fit(letter: str, formula: str) -> str:
    return f"The coefficient {letter} in the fit v0 = {formula} of {_BOUNDARY}."


_ALPHA, _GAMMA = "a/(1 + b/α) + c", "a/(γ + b) + c"
_RANGE_OF_ALPHA = Tolerance(
    0.001, "the spread over even grids of α that start at 1 to 20 and end at 100 or 200"
)

CLAIMS = [
    Claim(
        "threshold-alpha-a", "Sec. III, Fig. 3(a)",
        f"{_of_fit('a', _ALPHA)} Fitted with c as printed.", _PRINTED_ALPHA_A, _RANGE_OF_ALPHA,
        alpha_a, corrected(0.16859, 0.70945, within=1e-4), unit="per year",
    ),
    Claim(
        "threshold-alpha-c", "Sec. III, Fig. 3(a)",
        f"{_of_fit('c', _ALPHA)} Fitted with a as printed.", _PRINTED_ALPHA_C, _RANGE_OF_ALPHA,
        alpha_c, corrected(-0.26964, 0.26964, within=1e-4), unit="per year",
    ),
    Claim(
        "threshold-unforced", "Sec. III",
        f"The coefficients a and c in v0 = {_ALPHA}, the formula that the paper takes from earlier "
        f"work for {_BOUNDARY}.",
        [0.715, -0.27], digits("0.715"), unforced_fit, reproduced(), unit="per year",
    ),
    Claim(
        "threshold-gamma-a", "Sec. III, Fig. 3(b)", _of_fit("a", _GAMMA), 70.47, error_bar(0.02),
        coefficient("gamma", "a"), contradicted(70.8455, miss="near"), unit="per year squared",
    ),
    Claim(
        "threshold-gamma-c", "Sec. III, Fig. 3(b)", _of_fit("c", _GAMMA), 0.2699, error_bar(0.0002),
        coefficient("gamma", "c"), corrected(-0.26996, 0.26996), unit="per year",
    ),
    Claim(
        "threshold-gamma-limit", "Sec. III, Fig. 3(b)",
        "The recovery rate γ below which even v0 = 1 does not end transmission.",
        56.56, digits("56.56"), gamma_limit, contradicted(55.793, miss="near"), unit="per year",
    ),
    Claim(
        "threshold-beta0-a", "Sec. III, Fig. 5(a)", _of_fit("a", "a β0 + c"), 0.002,
        error_bar(9e-7), beta0_slope, corrected(0.0026226, 0.002),
    ),
    Claim(
        "threshold-beta0-c", "Sec. III, Fig. 5(a)", _of_fit("c", "a β0 + c"), -0.2701,
        error_bar(0.0003), coefficient("beta0", "c"), reproduced(), unit="per year",
    ),
    Claim(
        "threshold-beta0-limit", "Sec. III, Fig. 5(a)",
        "The contact rate β0 from which even v0 = 1 does not end transmission.",
        488.5, digits("488.5"), beta0_limit, corrected(484.26, 488.46), unit="per year",
    ),
    Claim(
        "threshold-delta-a", "Sec. III, Fig. 5(b)", _of_fit("a", "a δ + c"), 1.6724,
        error_bar(0.0004), coefficient("delta", "a"), reproduced(),
    ),
    Claim(
        "threshold-delta-c", "Sec. III, Fig. 5(b)", _of_fit("c", "a δ + c"), 0.1848,
        error_bar(0.0001), coefficient("delta", "c"), contradicted(0.02008, miss="slip"),
        unit="per year",
        slip=Slip(
            value=0.44 - 1.6724 * 0.25, tolerance=digits("0.44"),
            evidence="The paper's own threshold of 0.44 at δ = 0.25, with its slope, puts c near "
            "0.02. A zero may have been dropped, in print or in transcription.",
        ),
    ),
    Claim(
        "threshold-beta1-fit", "Sec. III, Fig. 6(b)",
        f"The coefficients a, c, d and e in the fit v0 = a + c β1 + d β1^e of {_BOUNDARY}.",
        _PRINTED_BETA1_FIT, Tolerance(0.001, "the largest of the paper's error bars"),
        beta1_fit, contradicted([0.4474, -0.0325, -0.0970, 3.480], miss="substantive"),
    ),
]  # fmt: skip
