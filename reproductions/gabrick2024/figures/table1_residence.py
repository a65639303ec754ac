"""Table I: the times below and above the thresholds, and 1/λ, beside the printed ones."""

from typing import Any

import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import outbreaks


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
        found = outbreaks.at_fitted_maximum(data.sel(beta1=beta1, attractor=attractor))
        found = found.sel(share=share)
        for time, name, floored in [("t_B", "below", "below_visible"), ("t_A", "above", "above")]:
            row = {"beta1": beta1, "attractor": attractor, "threshold": f"{share:.0%}"}
            row |= _compared(time, times[time], found, name)
            row["with the floor"] = round(float(found[floored]), 3)
            row["with the floor and the fitted maximum"] = round(float(found[f"scan_{floored}"]), 3)
            row["fitted maximum"] = round(float(found["level"] * found["top_i"]), 5)
            rows.append(row)
    for beta1, years in printed.FORECAST_HORIZONS.items():
        row = {"beta1": beta1, "attractor": "chaotic"}
        rows.append(row | _compared("1/lambda", years, data.sel(row), "horizon"))
    return pd.DataFrame(rows)


TABLES = [
    Table(
        name="table1",
        caption="Years out of 200 below (t_B) and above (t_A) thresholds on e and i, and the "
        "horizon 1/λ. “Computed” counts every step and uses the attractor's own maxima. The last "
        "columns show how the printed times arise.",
        experiment=outbreaks.outbreaks,
        tabulate=tabulate_times,
        says="Chaos spends longer below its thresholds than the cycle, and less above, by these "
        "times. It can be forecast for about three years.",
        claims=[
            "time-*-0.18",
            "time-*-0.36",
            "time-*-in-chaos",
            "time-below-size-of-lead",
            "time-sum",
            "time-same-for-periodic-starts",
            "horizon-*",
        ],
    )
]
