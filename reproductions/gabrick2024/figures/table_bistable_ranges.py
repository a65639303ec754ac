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
        caption="The ends of Fig. 7's bistable ranges. A fold creates or removes a cycle, and a "
        "boundary crisis ends chaos. Both passes can miss a cycle between two folds. We seek only "
        "ranges with a cycle of period 1 to 4.",
        experiment=bistability,
        tabulate=tabulate_ranges,
        says="Two attractors coexist in three ranges of β₁, with the printed ends.",
        claims=["bistable-range-[12]", "bistable-range-3-*"],
    )
]
