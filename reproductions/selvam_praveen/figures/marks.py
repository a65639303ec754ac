"""What the figures share."""

from typing import Any

import xarray as xr
from matplotlib.colors import to_rgba

from reproductions.audit import style
from reproductions.audit.datasets import fixed_parameter

SIGNS = {"r": "r", "beta": "β", "alpha": "α", "gamma": "γ", "mu": "μ", "lambda_": "λ"}
STEP, SUSCEPTIBLES, INFECTIVES = "step $n$", "susceptibles $S(n)$", "infectives $I(n)$"

PAPER_BOX = {
    "boxstyle": "square,pad=0.3",
    "facecolor": to_rgba(style.PRINTED, 0.2),
    "edgecolor": style.PRINTED,
    "linewidth": 0.8,
}
LEGEND_ABOVE: dict[str, Any] = {"loc": "outside upper center", "frameon": False, "fontsize": 7.5}


def held(data: xr.Dataset, *names: str) -> str:
    return ", ".join(f"{SIGNS[name]} = {fixed_parameter(data, name):g}" for name in names)
