"""What the figures share."""

from typing import Any

import xarray as xr

from reproductions.audit import fixed_parameter

SIGNS = {"r": "r", "beta": "β", "alpha": "α", "gamma": "γ", "mu": "μ", "lambda_": "λ"}
STEP, SUSCEPTIBLES, INFECTIVES = "step $n$", "susceptibles $S(n)$", "infectives $I(n)$"

LEGEND_ABOVE: dict[str, Any] = {"loc": "outside upper center", "frameon": False, "fontsize": 7.5}


def held(data: xr.Dataset, *names: str) -> str:
    return ", ".join(f"{SIGNS[name]} = {fixed_parameter(data, name):g}" for name in names)
