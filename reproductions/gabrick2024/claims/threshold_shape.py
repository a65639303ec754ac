"""The abstract and Sec. III on the shape of the disease-free boundary, whatever its fits."""

import numpy as np

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    below,
    digits,
    exact,
    reproduced,
)
from reproductions.gabrick2024.claims.threshold import BY_RULE, DT, RULES, TERMS, curves
from reproductions.gabrick2024.experiments.threshold import floquet_threshold
from reproductions.gabrick2024.model import SEIRS


def _worst_miss(run: Run, name: str, *, straight: bool) -> float:
    """How far in v0 the boundary strays from its best straight line, or from the paper's form."""
    curve = curves(run).sel(varied=name).dropna("point", subset=["floquet"])
    x, v0 = curve["value"].values, curve["floquet"].values
    if len(x) < 3:
        return np.nan
    term = x if straight else TERMS[name](x, run.params(SEIRS)["b"])
    return np.abs(np.polyval(np.polyfit(term, v0, 1), term) - v0).max()


def straightness(run: Run) -> list[float]:
    return [_worst_miss(run, name, straight=True) for name in ("beta0", "delta")]


def gamma_form(run: Run) -> Measured:
    return Measured(
        _worst_miss(run, "gamma", straight=False),
        detail=f"The best straight line misses by {_worst_miss(run, 'gamma', straight=True):.2f}.",
    )


def alpha_influence(run: Run) -> Measured:
    curve = curves(run).sel(varied="alpha")
    level = curve["floquet"].where(curve["value"] > 5)
    small = floquet_threshold(run.params(SEIRS, alpha=0.1), DT)
    return Measured(
        level.max() - level.min(),
        detail=f"It stays near {level.mean():.3f} there, and falls to {small:.3f} at α = 0.1.",
    )


def omega_threshold(run: Run) -> Measured:
    exactly, by_rule = (curves(run)[rule].sel(varied="omega") for rule in RULES)
    return Measured(
        [exactly.min(), exactly.max()],
        detail=f"{BY_RULE} {by_rule.min():.4f} to {by_rule.max():.4f}.",
    )


def beta1_bend(run: Run) -> Measured:
    curve = curves(run).sel(varied="beta1")
    none, half, full = np.interp([0, 0.5, 1], curve["value"], curve["floquet"])
    gap = abs(curve["slow_season"] - curve["floquet"]).max()
    return Measured(
        bool(half - full > none - half > 0),
        detail=f"The threshold is {none:.4f}, {half:.4f} and {full:.4f} at β1 = 0, 0.5 and 1. "
        "The paper leaves its formula open. Ours, which takes the seasons to be slow beside an "
        f"infection, is within {gap:.4f} of it.",
    )


_LAST_DIGIT = exact("our bound is the last digit of the paper's threshold of 0.44")

CLAIMS = [
    Claim(
        name="threshold-straight", where="Abstract; Sec. III, Fig. 5",
        statement="The disease-free boundary, the least vaccination rate v0 that ends "
        "transmission, is a straight line in β0 and in δ. Compared: how far in v0 it strays from "
        "the best line in each.",
        printed=InWords("linear", test=[0.0, 0.0]),
        tolerance=Tolerance(1e-5, "the accuracy of the computed threshold"),
        measure=straightness, expected=reproduced(), unit="per year",
    ),
    Claim(
        name="threshold-gamma-form", where="Abstract; Sec. III, Fig. 3(b)",
        statement="The disease-free boundary is not linear in γ, but goes as its inverse. "
        "Compared: how far in v0 it strays from the best curve a/(γ + b) + c.",
        printed=InWords("inverse in γ", test=below(0.01)), tolerance=_LAST_DIGIT,
        measure=gamma_form, expected=reproduced(0.000616, relative=0.01), unit="per year",
    ),
    Claim(
        name="threshold-alpha-influence", where="Sec. III, Fig. 3(a)",
        statement="Only small α moves the disease-free boundary. Compared: its range in v0 over α "
        "from 5 to 200.",
        printed=InWords("no influence unless α is small", test=below(0.01)), tolerance=_LAST_DIGIT,
        measure=alpha_influence, expected=reproduced(0.003463, relative=0.01), unit="per year",
    ),
    Claim(
        name="threshold-omega", where="Sec. III, Fig. 6(a)",
        statement="The vaccination rate that ends transmission does not depend on the seasons' "
        "frequency ω. Compared: its least and greatest value over ω from 0.1π to 4π.",
        printed=[0.44, 0.44], tolerance=digits("0.44"),
        measure=omega_threshold, expected=reproduced(), unit="per year",
    ),
    Claim(
        name="threshold-beta1-bend", where="Abstract; Sec. III, Fig. 6(b)",
        statement="Strong seasons lower the vaccination rate that ends transmission, and not in "
        "proportion. Tested: whether it falls further from β1 = 0.5 to 1 than from 0 to 0.5.",
        printed=True, tolerance=exact(), measure=beta1_bend, expected=reproduced(),
    ),
]  # fmt: skip
