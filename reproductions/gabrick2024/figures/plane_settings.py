"""The table that holds our settings for Figs. 3 to 6 against the paper's."""

from typing import Any

import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.gabrick2024.experiments.step_check import CLASSES, step_check


def tabulate_step_check(data: xr.Dataset) -> pd.DataFrame:
    def row(name: str, cells: xr.Dataset) -> dict[str, Any]:
        differ, control = (cells[other] != cells["paper"] for other in ("standard", "control"))
        periodic = (cells["standard"] == CLASSES.index("periodic")) & ~differ
        gaps = abs(cells["standard_exponent"] - cells["paper_exponent"]).where(periodic)
        return {
            "figure": name,
            "cells": differ.size,
            **{kind: int((cells["paper"] == k).sum()) for k, kind in enumerate(CLASSES)},
            "disagreements": int(differ.sum()),
            "disagreement (%)": round(100 * float(differ.mean()), 2),
            "by rounding alone (%)": round(100 * float(control.mean()), 2),
            "median exponent gap of periodic cells": float(f"{float(gaps.median()):.1e}"),
        }

    rows = [row(panel, data.sel(panel=panel)) for panel in data["panel"].values]
    return pd.DataFrame([*rows, row("all", data)])


TABLES = [
    Table(
        name="table_plane_settings",
        caption="Standard quality against the paper's settings in Figs. 3-6. Random cells of each "
        "plane, counted by their class under the paper's step, transient and disease-free rule, "
        "and how many our standard settings class otherwise. For comparison, the share that "
        "changes class at the paper's settings when v₀ moves by 10⁻¹³.",
        experiment=step_check,
        tabulate=tabulate_step_check,
        says="With a step of 0.001 years and a transient of 500 years, each plane holds both "
        "chaotic and periodic regions.",
        claims=["planes-hold-chaos-and-cycles"],
    )
]
