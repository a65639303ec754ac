"""Table I: the times below and above the thresholds, and 1/λ, beside the printed ones."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.outbreaks import RULES, SHARES, outbreaks


def _nearest_level(found: xr.Dataset, beta1: float, attractor: str) -> xr.Dataset:
    """The level whose two t_A are nearest to the printed ones; the middle one if several are."""
    above = [printed.RESIDENCE_TIMES[beta1, attractor, share]["t_A"].value for share in SHARES]
    miss = np.abs(found["scan_above"].values.T - above).sum(axis=1)
    best = np.flatnonzero(~(miss > np.min(miss) + 1e-9))
    return found.isel(level=best[len(best) // 2])


def _compared(quantity: str, years: printed.Years, found: xr.Dataset, name: str) -> dict[str, Any]:
    return {
        "quantity": f"{quantity} (years)",
        "printed": years.value,
        "printed error": years.error,
        "computed": round(float(found[name]), 3),
        "deviation between starts": round(float(found[f"{name}_spread"]), 3),
    }


def tabulate_times(data: xr.Dataset) -> pd.DataFrame:
    rows = []
    for (beta1, attractor, share), times in printed.RESIDENCE_TIMES.items():
        found = data.sel(beta1=beta1, attractor=attractor)
        fitted = _nearest_level(found, beta1, attractor).sel(share=share)
        found = found.sel(share=share, rule=RULES[0])
        for time, name in {"t_B": "below_visible", "t_A": "above"}.items():
            row = {"beta1": beta1, "attractor": attractor, "threshold": f"{share:.0%}"}
            row |= _compared(time, times[time], found, name)
            without_floor = found[name.removesuffix("_visible")]
            row["computed without the floor"] = round(float(without_floor), 3)
            row["computed with the fitted maximum"] = round(float(fitted[f"scan_{name}"]), 3)
            row["fitted maximum"] = round(float(fitted["level"] * found["top_i"]), 5)
            rows.append(row)
    for beta1, years in printed.FORECAST_HORIZONS.items():
        row = {"beta1": beta1, "attractor": "chaotic"}
        rows.append(row | _compared("1/lambda", years, data.sel(row), "horizon"))
    return pd.DataFrame(rows)


TABLES = [
    Table(
        name="table1",
        caption="Years out of 200 spent below (t_B) and above (t_A) thresholds on e and i, and "
        "the horizon 1/λ. The computed t_B leaves out the time with i below 10⁻⁶, and the "
        "thresholds are shares of the attractor's own maxima of e and i. The last two columns use "
        "one maximum for both, fitted to each attractor's two printed t_A; they show how near the "
        "rule can come and are not an independent result.",
        experiment=outbreaks,
        tabulate=tabulate_times,
        says="Over 200 years, chaos spends longer below its thresholds and less time above them "
        "than the cycle does, by the times tabulated. It can be forecast for about three years.",
        claims=[
            "time-*-0.18",
            "time-*-0.36",
            "time-*-in-chaos",
            "time-sum",
            "time-same-for-periodic-starts",
            "horizon-*",
        ],
    )
]
