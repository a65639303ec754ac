"""The abstract and Sec. III on the disease-free boundary: its shape, and the paper's fits.

Verdicts rest on the Floquet threshold, which the paper's finite-time rule nears as its run
lengthens. A column gives what that rule yields at the paper's transient.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    Slip,
    Tolerance,
    below,
    contradicted,
    corrected,
    digits,
    exact,
    reproduced,
    shared,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import threshold
from reproductions.gabrick2024.model import SEIRS, SIGN_CORRECTION
from sircore import axis, portable

_RULES = ("floquet", "finite_time")
_BY_RULE = "by the paper's finite-time extinction test"
_BEST_LINE = "gap to the best line"
_BOUNDARY = "the least vaccination rate that ends transmission"
_FORMS = {
    "alpha": "a/(1 + b/α) + c", "gamma": "a/(γ + b) + c", "beta0": "a β0 + c", "delta": "a δ + c",
}  # fmt: skip
_SMALL_GAP = below(0.01)
_LAST_DIGIT = exact("our bound is the last digit of the paper's threshold of 0.44")
# In v0. The boundary moves this far between the exact threshold and the paper's test for
# extinction, and its fit in α as far between the ranges that the paper may have used.
_DOUBT = 0.001

_SHAPE = Series(
    title="The disease-free boundary",
    where="Abstract; Sec. III, Figs. 3, 5 and 6",
    statement=f"This is {_BOUNDARY}. A gap is its root mean square distance from a curve.",
)
_COEFFICIENTS = Series(
    title="The boundary's fitted coefficients",
    where="Sec. III, Figs. 3 and 5",
    statement=f"The paper fits v0 as {'; '.join(_FORMS.values())}. The boundary hardly changes "
    "with α, which fixes little more than a + c, so there we fit each with the other as printed.",
)

_SHORT_SLOPE = "too few digits of the slope in β0"
CAUSES = {
    _SHORT_SLOPE: "The printed slope of the disease-free boundary, 0.002, is too short to use. The "
    "printed limit of 488.5 is where a line with the rounded slope 0.0026 reaches v0 = 1.",
}


@shared
def curves(run: Run) -> xr.Dataset:
    return threshold.thresholds(run)


def _known(run: Run, name: str, rule: str = "floquet") -> tuple[np.ndarray, np.ndarray]:
    """The values of a parameter at which the rule finds a threshold, and that threshold."""
    curve = curves(run).sel(varied=name).dropna("point", subset=[rule])
    return curve["value"].values, curve[rule].values


def _term(run: Run, name: str, x: np.ndarray) -> np.ndarray:
    return printed.THRESHOLD_TERMS[name](x, run.params(SEIRS)["b"])


def _line(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The least-squares slope and intercept, without LAPACK. NaN if the points are too few."""
    if len(x) < 3:
        return np.full(2, np.nan)
    offset = x - x.mean()
    slope = (offset * y).sum() / (offset * offset).sum()
    return np.array([slope, y.mean() - slope * x.mean()])


def _fit(run: Run, name: str, x: np.ndarray, v0: np.ndarray) -> np.ndarray:
    """a and c of v0 = a * term + c."""
    return _line(_term(run, name, x), v0)


def _rms(gaps: np.ndarray) -> float:
    """The root mean square, which judges every fit: it is all that least squares keeps small."""
    return float(np.sqrt((gaps * gaps).mean())) if gaps.size else np.nan


def _residual(run: Run, name: str, *, straight: bool) -> float:
    """How far in v0 the boundary lies from its best straight line, or from the paper's form."""
    x, v0 = _known(run, name)
    term = x if straight else _term(run, name, x)
    slope, intercept = _line(term, v0)
    return _rms(slope * term + intercept - v0)


def gamma_form(run: Run) -> Measured:
    return Measured(
        _residual(run, "gamma", straight=False),
        columns={_BEST_LINE: f"{_residual(run, 'gamma', straight=True):.2f}"},
    )


def alpha_influence(run: Run) -> Measured:
    curve = curves(run).sel(varied="alpha")
    level = curve["floquet"][curve["value"] > 5]
    small = threshold.floquet_threshold(run.params(SEIRS, alpha=0.1))
    return Measured(
        np.ptp(level.values),
        detail=f"It stays near {level.mean():.3f} there, and falls to {small:.3f} at α = 0.1.",
    )


def omega_threshold(run: Run) -> Measured:
    exactly, by_rule = (curves(run)[rule].sel(varied="omega") for rule in _RULES)
    return Measured(
        [exactly.min(skipna=False), exactly.max(skipna=False)],
        columns={_BY_RULE: f"{by_rule.min():.4f}, {by_rule.max():.4f}"},
    )


def beta1_bend(run: Run) -> Measured:
    curve = curves(run).sel(varied="beta1")
    none, half, full = np.interp([0, 0.5, 1], curve["value"], curve["floquet"])
    gap = abs(curve["slow_season"] - curve["floquet"]).max()
    return Measured(
        bool(half - full > none - half > 0) if np.isfinite(none + half + full) else np.nan,
        detail=f"It is {none:.4f}, {half:.4f} and {full:.4f} there. The paper leaves the formula "
        f"open; ours, for seasons much slower than an infection, is within {gap:.4f}.",
    )


def coefficient(run: Run, name: str, letter: str) -> Measured:
    fits = (_fit(run, name, *_known(run, name, rule)) for rule in _RULES)
    exactly, by_rule = (fit["ac".index(letter)] for fit in fits)
    flipped = (SIGN_CORRECTION, -exactly) if (name, letter) == ("gamma", "c") else None
    return Measured(exactly, corrected=flipped, columns={_BY_RULE: f"{by_rule:.5g}"})


@shared
def fit_from_small_alpha(run: Run, *, seasons: bool) -> np.ndarray:
    """The α fit over a range that reaches down to b, where its a and c can be told apart."""
    alpha = axis("alpha", portable.geomspace(0.02, 200, 32))
    params = run.params(SEIRS, alpha=alpha) | ({} if seasons else {"beta1": 0.0})
    v0 = threshold.floquet_threshold(params).dropna("alpha")
    return _fit(run, "alpha", v0["alpha"].values, v0.values)


def alpha_coefficient(run: Run, name: str, letter: str) -> Measured:
    """Fit one coefficient of the threshold in α, with the other as printed."""
    x, v0 = _known(run, name)
    term, (a, c) = xr.DataArray(_term(run, name, x)), printed.THRESHOLD_FITS[name].values()
    if letter == "a":
        added, subtracted = (
            (term * (v0 - sign * c)).sum() / (term * term).sum() for sign in (1, -1)
        )
    else:
        added = (v0 - a * term).mean()
        subtracted = -added
    fits = fit_from_small_alpha(run, seasons=True), _fit(run, name, x, v0)
    wide, narrow = (fit["ac".index(letter)] for fit in fits)
    return Measured(
        added,
        corrected=(SIGN_CORRECTION, subtracted),
        detail=f"A joint fit gives {narrow:.4f} for α from 1, and {wide:.4f} from 0.02.",
    )


def full_vaccination_limit(run: Run, name: str, *, endemic: float, free: float) -> Measured:
    params = run.params(SEIRS, v0=1.0, **{name: [endemic, free]})
    bisect = functools.partial(threshold.boundary, along=name, endemic=endemic, free=free)
    exactly = bisect(threshold.invasion_rate, params, halvings=20)
    by_rule = bisect(threshold.persistence, params, halvings=16)
    return Measured(exactly, columns={_BY_RULE: f"{by_rule:.5g}"})


def beta1_fit(run: Run) -> Measured:
    """Judge the fit in β1 by its curve, since very different coefficients give almost the same."""
    curve = curves(run).sel(varied="beta1")
    x, v0 = curve["value"].values, curve["floquet"].values
    fitted = printed.threshold_in_beta1(x, **printed.THRESHOLD_FITS["beta1"])
    worst = np.abs(fitted - v0).argmax()
    return Measured(
        _rms(fitted - v0),
        detail=f"At worst, at β1 = {x[worst]:g}, it gives {fitted[worst]:.3f} for {v0[worst]:.3f}.",
        columns={_BEST_LINE: f"{_residual(run, 'beta1', straight=True):.3f}"},
    )


def coefficient_claim(
    name: str, *, plane: str, letter: str, remark: str = "",
    measure: Callable[[Run, str, str], Measured] = coefficient, **options: Any,
) -> Claim:  # fmt: skip
    base = SEIRS.defaults
    weight = printed.THRESHOLD_TERMS[plane](base[plane], base["b"]) if letter == "a" else 1
    return Claim(
        name=name, where=f"Sec. III, Fig. {printed.PLANE_PANELS[plane]}",
        statement=f"The coefficient {letter} in the fit v0 = {_FORMS[plane]} of {_BOUNDARY}. "
        f"{remark}".strip(),
        printed=printed.THRESHOLD_FITS[plane][letter],
        tolerance=Tolerance(
            float(f"{_DOUBT / weight:.2g}"),
            f"what moves v0 by {_DOUBT}, as the paper's unstated range and test for extinction "
            "can; its error bar is smaller",
        ),
        measure=lambda run: measure(run, plane, letter), series=_COEFFICIENTS,
        row={"fit in": printed.PLANE_SYMBOLS[plane], "coefficient": letter}, **options,
    )  # fmt: skip


CLAIMS = [
    Claim(
        name="threshold-straight", where="Abstract; Sec. III, Fig. 5",
        statement="The disease-free boundary, the least vaccination rate v0 that ends "
        "transmission, is a straight line in β0 and in δ. Compared: its root mean square distance "
        "in v0 from the best line in each.",
        printed=InWords("linear", test=[0.0, 0.0]),
        tolerance=Tolerance(1e-5, "our accuracy"),
        measure=lambda run: [_residual(run, name, straight=True) for name in ("beta0", "delta")],
        expected=reproduced(), unit="per year",
        series=_SHAPE, row={"compared": "gaps to the best lines in β0 and δ"},
    ),
    Claim(
        name="threshold-gamma-form", where="Abstract; Sec. III, Fig. 3(b)",
        statement="The disease-free boundary is not linear in γ, but goes as its inverse. "
        "Compared: its root mean square distance in v0 from the best curve a/(γ + b) + c.",
        printed=InWords("inverse in γ", test=_SMALL_GAP), tolerance=_LAST_DIGIT,
        measure=gamma_form, expected=reproduced(0.000206, relative=0.01), unit="per year",
        series=_SHAPE, row={"compared": f"gap to the best {_FORMS['gamma']}"},
    ),
    Claim(
        name="threshold-alpha-influence", where="Sec. III, Fig. 3(a)",
        statement="Only small α moves the disease-free boundary. Compared: its range in v0 over α "
        "from 5 to 200.",
        printed=InWords("only small α matters", test=_SMALL_GAP), tolerance=_LAST_DIGIT,
        measure=alpha_influence, expected=reproduced(0.003463, relative=0.01), unit="per year",
        series=_SHAPE, row={"compared": "range over α from 5 to 200"},
    ),
    Claim(
        name="threshold-omega", where="Sec. III, Fig. 6(a)",
        statement="The vaccination rate that ends transmission does not depend on the seasons' "
        "frequency ω. Compared: its least and greatest value over ω from 0.1π to 4π.",
        printed=[printed.BASE_THRESHOLD] * 2, tolerance=digits("0.44", truncated=True),
        measure=omega_threshold, expected=reproduced(), unit="per year",
        series=_SHAPE, row={"compared": "least and greatest value over ω from 0.1π to 4π"},
    ),
    Claim(
        name="threshold-beta1-bend", where="Abstract; Sec. III, Fig. 6(b)",
        statement="Strong seasons lower the disease-free boundary out of proportion. Tested: "
        "whether its fall steepens over β1 = 0, 0.5 and 1.",
        printed=True, tolerance=exact(), measure=beta1_bend, expected=reproduced(),
    ),
    coefficient_claim(
        "threshold-alpha-a", plane="alpha", letter="a", remark="Fitted with c as printed.",
        measure=alpha_coefficient,
        expected=corrected(as_printed=0.16859, value=0.70945, within=1e-4), unit="per year",
    ),
    coefficient_claim(
        "threshold-alpha-c", plane="alpha", letter="c", remark="Fitted with a as printed.",
        measure=alpha_coefficient,
        expected=corrected(as_printed=-0.26964, value=0.26964, within=1e-4), unit="per year",
    ),
    Claim(
        name="threshold-unforced", where="Sec. III",
        statement=f"The coefficients a and c in v0 = {_FORMS['alpha']}, the formula that the paper "
        f"takes from earlier work for {_BOUNDARY}. Computed without seasons.",
        printed=[0.715, -0.27], tolerance=digits("0.715", truncated=True),
        measure=lambda run: fit_from_small_alpha(run, seasons=False),
        expected=reproduced(), unit="per year", series=_SHAPE,
        row={"compared": "a and c of earlier work's formula in α, without seasons"},
    ),
    coefficient_claim(
        "threshold-gamma-a", plane="gamma", letter="a",
        expected=contradicted(70.8455, within=0.01, miss="near"), unit="per year squared",
    ),
    coefficient_claim(
        "threshold-gamma-c", plane="gamma", letter="c",
        expected=corrected(as_printed=-0.26996, value=0.26996, within=1e-4), unit="per year",
    ),
    Claim(
        name="threshold-gamma-limit", where="Sec. III, Fig. 3(b)",
        statement="The recovery rate γ below which even v0 = 1 does not end transmission.",
        printed=56.56, tolerance=digits("56.56", truncated=True),
        measure=lambda run: full_vaccination_limit(run, "gamma", endemic=20, free=200),
        expected=contradicted(55.793, miss="near"), unit="per year",
        series=_SHAPE, row={"compared": "γ below which v0 = 1 is too little"},
    ),
    coefficient_claim(
        "threshold-beta0-a", plane="beta0", letter="a",
        expected=contradicted(0.0026226, within=1e-6, miss="slip"), cause=_SHORT_SLOPE,
        slip=Slip(
            value=printed.THRESHOLD_IMPLIED_BETA0_A, tolerance=digits("0.0026", truncated=True),
            evidence="The paper's own c and limit of 488.5 imply 0.0026.",
        ),
    ),
    coefficient_claim(
        "threshold-beta0-c", plane="beta0", letter="c",
        expected=reproduced(), unit="per year",
    ),
    Claim(
        name="threshold-beta0-limit", where="Sec. III, Fig. 5(a)",
        statement="The contact rate β0 from which even v0 = 1 does not end transmission.",
        printed=printed.THRESHOLD_BETA0_LIMIT, tolerance=digits("488.5", truncated=True),
        measure=lambda run: full_vaccination_limit(run, "beta0", endemic=800, free=100),
        expected=contradicted(484.26, miss="near"), unit="per year", cause=_SHORT_SLOPE,
        series=_SHAPE, row={"compared": "β0 above which v0 = 1 is too little"},
    ),
    coefficient_claim(
        "threshold-delta-a", plane="delta", letter="a",
        expected=reproduced(),
    ),
    coefficient_claim(
        "threshold-delta-c", plane="delta", letter="c",
        expected=contradicted(0.02008, within=1e-4, miss="slip"), unit="per year",
        slip=Slip(
            value=printed.THRESHOLD_IMPLIED_DELTA_C, tolerance=digits("0.44", truncated=True),
            evidence="The paper's own a and threshold of 0.44 at δ = 0.25 imply about 0.02. A zero "
            "may have been dropped, in print or in transcription.",
        ),
    ),
    Claim(
        name="threshold-beta1-fit", where="Sec. III, Fig. 6(b)",
        statement=f"The fitted curve v0 = a + c β1 + d β1^e describes {_BOUNDARY}. Compared: the "
        "root mean square gap between the two, with the printed coefficients and β1 from 0 to 1.",
        printed=InWords("it fits", test=_SMALL_GAP), tolerance=_LAST_DIGIT,
        measure=beta1_fit, expected=reproduced(0.0062, relative=0.01), unit="per year",
        series=_SHAPE, row={"compared": "gap to the printed a + c β1 + d β1^e"},
    ),
]  # fmt: skip
