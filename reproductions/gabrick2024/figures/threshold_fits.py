"""The paper's fits of the disease-free boundary, and whether each follows the computed one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import xarray as xr

from reproductions.audit import NEAR_SHARE, style

Curve = Callable[[Any], Any]


@dataclass(frozen=True, kw_only=True)
class Fit:
    """One of the paper's fits, with the correction that its own numbers imply, if it needs one."""

    text: str
    printed: Curve
    correction: str = ""
    corrected: Curve | None = None


# The paper's threshold of 0.44 at δ = 0.25, with its slope in δ.
_IMPLIED_INTERCEPT = 0.44 - 1.6724 * 0.25
FITS = {
    "alpha": Fit(
        text=r"0.7089\,/\,(1 + b/\alpha) + 0.2702",
        printed=lambda x: 0.7089 / (1 + 0.02 / x) + 0.2702,
        correction="0.2702 subtracted",
        corrected=lambda x: 0.7089 / (1 + 0.02 / x) - 0.2702,
    ),
    "gamma": Fit(
        text=r"70.47\,/\,(\gamma + b) + 0.2699",
        printed=lambda x: 70.47 / (x + 0.02) + 0.2699,
        correction="0.2699 subtracted",
        corrected=lambda x: 70.47 / (x + 0.02) - 0.2699,
    ),
    "beta0": Fit(
        text=r"0.002\,\beta_0 - 0.2701",
        printed=lambda x: 0.002 * x - 0.2701,
        correction="slope 0.0026",
        corrected=lambda x: 0.0026 * x - 0.2701,
    ),
    "delta": Fit(
        text=r"1.6724\,\delta + 0.1848",
        printed=lambda x: 1.6724 * x + 0.1848,
        correction=f"intercept {_IMPLIED_INTERCEPT:.2f}",
        corrected=lambda x: 1.6724 * x + _IMPLIED_INTERCEPT,
    ),
    "omega": Fit(text="0.44", printed=lambda x: 0.44 + 0 * x),
    "beta1": Fit(
        text=r"0.4398 + 0.7103\,\beta_1 - 0.8114\,\beta_1^{1.108}",
        printed=lambda x: 0.4398 + 0.7103 * x - 0.8114 * x**1.108,
    ),
}


def judged(fit: Fit, curves: xr.Dataset) -> str:
    """A fit holds if it nowhere strays by more than a near miss of the highest threshold."""
    statement = f"$v_0 = {fit.text}$"
    if curves["floquet"].isnull().all():
        return style.paper_says(statement, holds=False, otherwise="no threshold here")

    def miss(curve: Curve) -> float:
        return float(abs(curve(curves["value"]) - curves["floquet"]).max())

    allowed = NEAR_SHARE * float(curves["floquet"].max())
    if fit.corrected and miss(fit.corrected) <= allowed:
        otherwise = f"holds once corrected: {fit.correction}"
    else:
        otherwise = f"not so: off by up to {miss(fit.printed):.2g}"
    return style.paper_says(statement, holds=miss(fit.printed) <= allowed, otherwise=otherwise)
