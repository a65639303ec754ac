"""The table of the ends of Fig. 7's bistable ranges."""

import math

import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.bistability import bistability
from reproductions.gabrick2024.experiments.planes import CHAOTIC


def _printed_ends(found: xr.Dataset) -> tuple[str, str]:
    """The printed ends of the paper's range that holds the middle of this one."""
    middle = found["range_beta1"].mean()
    holding = (x for x in printed.FIG7_RANGES if float(x[0]) < middle < float(x[1]))
    return next(holding, ("not listed", "not listed"))


def _other_attractor(end: xr.Dataset) -> str:
    if end["other_period"] > 0:
        return f"a cycle of period {int(end['other_period'])}"
    return "chaos" if end["other_exponent"] > CHAOTIC else "not identified"


def tabulate_ranges(data: xr.Dataset) -> pd.DataFrame:
    columns = ["range", "end", "beta1", "cause", "cycle", "coexists there with", "printed"]
    rows = []
    for number in range(data.sizes["range"]):
        found = data.isel(range=number)
        cycle = f"period {int(found['cycles'][found['range_branch']])}"
        for k, quoted in enumerate(_printed_ends(found)):
            end = found.isel(end=k)
            side, beta1, cause = (end[name].item() for name in ("end", "range_beta1", "cause"))
            place = "?" if math.isnan(beta1) else f"{beta1:#.4g}"
            rows.append((number + 1, side, place, cause, cycle, _other_attractor(end), quoted))
    return pd.DataFrame(rows, columns=columns)


TABLES = [
    Table(
        name="table_bistable_ranges",
        caption="The ends of the bistable ranges of Fig. 7, to four digits, and their causes. Each "
        "range begins where a fold creates the cycle. It ends where a fold removes one of the two "
        "attractors, or a boundary crisis the chaotic one. A cycle with a fold at each end can be "
        "missed by both passes. Ranges in which neither attractor has a period of 1 to 4 are not "
        "sought.",
        experiment=bistability,
        tabulate=tabulate_ranges,
        says="Two attractors coexist for β₁ from 0.06 to 0.09, from 0.17 to 0.20 and from 0.35 to "
        "0.365.",
        claims=["bistable-range-[12]", "bistable-range-3-*"],
    )
]
