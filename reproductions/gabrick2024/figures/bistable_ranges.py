"""The table of Fig. 7's bistable ranges: their ends, and the cause of each."""

import math
import string
from collections.abc import Sequence

import pandas as pd
import xarray as xr

from reproductions.audit import NEAR_SHARE, Table, digits, style
from reproductions.gabrick2024.experiments.bistability import bistability
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.printed_ranges import PRINTED_RANGES


def four_digits(beta1: float) -> str:
    return "?" if math.isnan(beta1) else f"{beta1:#.4g}"


def each_range(data: xr.Dataset) -> list[xr.Dataset]:
    return [data.isel(range=k) for k in range(data.sizes["range"])]


def panel_of(number: int) -> str:
    """The letter of the panel that magnifies this range."""
    return f"({string.ascii_lowercase[1 + number]})"


def printed_ends(found: xr.Dataset) -> tuple[str, str] | None:
    """The paper's range that holds the middle of this one."""
    middle = found["range_beta1"].mean()
    return next((ends for ends in PRINTED_RANGES if float(ends[0]) < middle < float(ends[1])), None)


def judged_range(printed: tuple[str, str], found: Sequence[float] | None) -> str:
    """The label of one of the paper's ranges, given the ends that were found for it, if any."""
    statement = " to ".join(printed)
    if found is None:
        return style.paper_says(statement, holds=False)
    gaps = {text: abs(float(text) - end) for text, end in zip(printed, found, strict=True)}
    missed = [text for text, gap in gaps.items() if not gap <= digits(text).value]
    near = all(gaps[text] <= NEAR_SHARE * float(text) for text in missed)
    return style.paper_says(statement, holds=not missed, otherwise="nearly" if near else "not so")


def _other_attractor(end: xr.Dataset) -> str:
    if end["other_period"] > 0:
        return f"a cycle of period {int(end['other_period'])}"
    return "chaos" if end["other_exponent"] > CHAOTIC else "not identified"


def tabulate_ranges(data: xr.Dataset) -> pd.DataFrame:
    rows = []
    for number, found in enumerate(each_range(data)):
        cycle = f"period {int(found['cycles'][found['range_branch']])}"
        for k, printed in enumerate(printed_ends(found) or ("not listed", "not listed")):
            end = found.isel(end=k)
            beta1, cause = four_digits(float(end["range_beta1"])), end["cause"].item()
            rows.append(
                (
                    panel_of(number),
                    end["end"].item(),
                    beta1,
                    cause,
                    cycle,
                    _other_attractor(end),
                    printed,
                )
            )
    columns = ["panel", "end", "beta1", "cause", "cycle", "coexists there with", "printed"]
    return pd.DataFrame(rows, columns=columns)


TABLES = [
    Table(
        name="table_bistable_ranges",
        caption="The ends of the bistable ranges of Fig. 7, to four digits, and their causes. The "
        "panels are those of fig07_branches. Each range begins where a fold creates the cycle. It "
        "ends where a fold removes one of the two attractors, or a boundary crisis the chaotic "
        "one. Ranges in which neither attractor has a period of 1 to 4 are not sought.",
        experiment=bistability,
        tabulate=tabulate_ranges,
        says="Two attractors coexist for β₁ from 0.06 to 0.09, from 0.17 to 0.20 and from 0.35 to "
        "0.365.",
        claims=["bistable-range-[12]", "bistable-range-3-*"],
    )
]
