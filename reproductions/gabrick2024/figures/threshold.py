"""The vaccination threshold of the forced model, which the paper leaves open."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024.experiments.threshold import RANGES, thresholds
from reproductions.gabrick2024.figures.planes import label_parameter

# The paper's fits, with c negative in the first two.
_PRINTED_FITS = {
    "alpha": lambda x: 0.7089 / (1 + 0.02 / x) - 0.2702,
    "gamma": lambda x: 70.47 / (x + 0.02) - 0.2699,
    "beta0": lambda x: 0.002 * x - 0.2701,
    "delta": lambda x: 1.6724 * x + 0.1848,
    "omega": lambda x: 0.44 + 0 * x,
    "beta1": lambda x: 0.4398 + 0.7103 * x - 0.8114 * x**1.108,
}
# The slope in β0 that the paper's limit of 488.5 implies.
_ROUNDED_SLOPE = 0.0026
_CURVES: dict[str, tuple[str, dict[str, Any]]] = {
    "floquet": ("Floquet (exact)", {"color": style.BLUE, "linewidth": 2.2}),
    "slow_season": ("slow-season formula", {"color": style.YELLOW, "linewidth": 0.7}),
    "finite_time": ("finite-time rule", {"color": style.INK, "ls": "", "marker": ".", "ms": 2}),
    "unforced": ("no seasons", {"color": style.GREY, "linestyle": ":"}),
}
_ROWS_FOR_EACH = 11


def draw_thresholds(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(2, 3, height=5.0)
    for ax, name in zip(axes, data["varied"].values, strict=True):
        curves = data.sel(varied=name)
        for key, (label, look) in _CURVES.items():
            ax.plot(curves["value"], curves[key], label=label, **look)
        x = np.linspace(*RANGES[name], 400)
        fit = np.ma.masked_outside(_PRINTED_FITS[name](x), 0, 1)
        ax.plot(x, fit, "--", color=style.PINK, label="the paper's fit")
        if name == "beta0":
            mended = np.ma.masked_outside(_ROUNDED_SLOPE * x + _PRINTED_FITS[name](0), 0, 1)
            ax.plot(x, mended, "--", color=style.PINK)
            ax.text(0.08, 0.6, f"slope\n{_ROUNDED_SLOPE}", size=7, transform=ax.transAxes)
            ax.text(0.62, 0.3, "slope 0.002,\nas printed", size=7, transform=ax.transAxes)
        label_parameter(ax, name)
        ax.xaxis.label.set_size(7.5)
    for ax in axes[::3]:
        ax.set_ylabel("threshold $v_0$ (per year)")
    style.letter(axes)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    style.note(
        figure,
        "Infection dies out above the curves. The paper's fits are close in (a) and (b), drawn "
        "with a minus sign before c, in (c) with the slope 0.0026, and in (e). In (d) its "
        "intercept is a slip, and in (f) its fit is rough. The slow-season formula sets to zero "
        "the seasonal mean of the leading eigenvalue of the (e, i) block, an elliptic integral.",
    )
    return figure


def tabulate_thresholds(data: xr.Dataset) -> pd.DataFrame:
    stride = (data.sizes["point"] - 1) // (_ROWS_FOR_EACH - 1)
    table = data.isel(point=slice(None, None, stride)).to_dataframe(["varied", "point"])
    table = table.reset_index().dropna(subset="floquet")
    pairs = zip(table["varied"], table["value"], strict=True)
    table["printed fit"] = [_PRINTED_FITS[name](value) for name, value in pairs]
    names = {"varied": "parameter"} | {key: label for key, (label, _) in _CURVES.items()}
    return table.drop(columns="point").rename(columns=names).round(5)


FIGURES = [
    Figure(
        "fig06_threshold",
        "The vaccination threshold of the seasonal model. The least v0 that stops infection from "
        "invading, against each parameter of Figs. 3, 5 and 6: by Floquet theory, by a closed "
        "formula for slow seasons, by the paper's finite-time rule, without seasons, and by the "
        "paper's fits.",
        thresholds,
        draw_thresholds,
    )
]
TABLES = [
    Table(
        "table_threshold",
        "The vaccination threshold v0, per year, of the seasonal model. One parameter varies at a "
        "time; values at which the threshold is not between 0 and 1 are left out. The printed fits "
        "in α and γ are taken with a minus sign before c.",
        thresholds,
        tabulate_thresholds,
    )
]
