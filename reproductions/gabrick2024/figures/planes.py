"""Figs. 3 to 6, and the check of their step."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import matplotlib.figure
import pandas as pd
import xarray as xr
from matplotlib import patheffects
from matplotlib.colors import ListedColormap
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MultipleLocator

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024.experiments import planes
from reproductions.gabrick2024.experiments.shrimp import WINDOW, shrimp
from reproductions.gabrick2024.experiments.step_check import CLASSES, step_check
from reproductions.gabrick2024.figures.plane_curves import describe_curves, draw_curves

LIMIT = 0.4
RATE_LABEL = "vaccination rate $v_0$ (per year)"
EXPONENT_LABEL = r"largest Lyapunov exponent $\lambda$ (per year)"
LABELS = {
    "alpha": r"onset rate $\alpha$ (per year)",
    "gamma": r"recovery rate $\gamma$ (per year)",
    "beta0": r"mean contact rate $\beta_0$ (per year)",
    "delta": r"loss of immunity $\delta$ (per year)",
    "omega": r"seasonal frequency $\omega$ (radians per year)",
    "beta1": r"seasonality $\beta_1$",
}
# The limits of chaos that the text quotes: in the parameter, and in v0.
_QUOTED = {
    "beta0": ((604,), ()),
    "delta": ((0.624,), ()),
    "omega": ((0.48 * math.pi, 3.26 * math.pi), ()),
    "beta1": ((0.12,), (0.38,)),
}
# Where the text reports chaos at high rates of vaccination.
_CHAOS_AT_HIGH_RATES = {"beta0": (560, 614), "v0": (0.95, 1.0)}
_FREE_LABEL_AT = {"gamma": (0.72, 0.75), "beta0": (0.17, 0.85), "delta": (0.17, 0.85)}
_PERIOD_COLOURS = [*matplotlib.colormaps["Paired"](range(12)), style.GREY]


def label_parameter(ax: Any, name: str) -> None:
    ax.set_xlabel(LABELS[name])
    if name == "omega":
        ax.xaxis.set_major_locator(MultipleLocator(math.pi))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x / math.pi:g}π" if x else "0"))


def draw_planes(
    data: xr.Dataset, names: tuple[str, str], remark: str = ""
) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 2, height=4.5)
    for ax, name in zip(axes, names, strict=True):
        mesh = style.exponent_plane(ax, data[f"exponent_{name}"], name, f"v0_{name}", LIMIT)
        ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
        threshold = data[f"threshold_{name}"]
        ax.plot(data[name], threshold, ":", color="magenta", lw=1.6, label="disease-free boundary")
        x, y = _FREE_LABEL_AT.get(name, (0.5, 0.94))
        if data[f"v0_{name}"].max() * y > threshold[round(x * len(threshold))]:
            ax.text(x, y, "disease-free", color="white", ha="center", transform=ax.transAxes)
        upright, level = _QUOTED.get(name, ((), ()))
        style.mark_printed(ax, *upright, label="the paper's limit of chaos")
        style.mark_printed(ax, *level, label="the paper's limit of chaos", across=True)
        draw_curves(ax, data, name)
        if name == "alpha":
            _outline(ax, WINDOW, "cyan", label="our window for Fig. 4")
        if name == "beta0":
            _outline(ax, _CHAOS_AT_HIGH_RATES, "cyan", label="the paper's chaos above 0.95")
        label_parameter(ax, name)
        ax.set_ylabel(RATE_LABEL)
    style.letter(axes)
    figure.colorbar(mesh, ax=axes, label=EXPONENT_LABEL, extend="both", pad=0.015, aspect=30)
    entries = {line.get_label(): line for ax in axes for line in ax.get_legend_handles_labels()[0]}
    columns = 4 if len(entries) <= 4 else 3
    figure.legend(handles=list(entries.values()), loc="outside upper center", ncols=columns)
    lost = any(data[f"exponent_{name}"].isnull().any() for name in names)
    style.note(
        figure,
        "Red is chaotic. The ranges are our assumption. The boundary is where the Floquet exponent "
        f"of infection is zero. {describe_curves(data, names)} {remark}".strip()
        + lost * " Grey cells have no value: prevalence underflows, or the step is too large.",
    )
    return figure


def _outline(
    ax: Any, window: Mapping[str, tuple[float, float]], colour: str, **options: Any
) -> None:
    (left, right), (bottom, top) = window.values()
    box = Rectangle((left, bottom), right - left, top - bottom, fill=False, ec=colour, **options)
    ax.add_patch(box)


def draw_shrimp(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(2, 2, height=6.2)
    mesh = style.exponent_plane(axes[0], data["exponent"], "alpha", "v0", LIMIT)
    figure.colorbar(mesh, ax=axes[0], label=EXPONENT_LABEL, extend="both")
    top = len(_PERIOD_COLOURS)
    colours = ListedColormap(["white", *_PERIOD_COLOURS])
    counts = [data["period"], data["above_floor"], data["searched"]]
    units = ["period (years)", "points in one period", "period (years)"]
    for ax, count, unit in zip(axes[1:], counts, units, strict=True):
        y, x = sorted(map(str, count.dims), reverse=True)
        mesh = style.plane(ax, count.clip(max=top), x, y, cmap=colours, vmin=-0.5, vmax=top + 0.5)
        bar = figure.colorbar(mesh, ax=ax, label=unit)
        bar.set_ticks(range(top + 1), labels=["none", *map(str, range(1, top)), f"{top}+"])
    _outline(axes[3], WINDOW, style.INK)
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    found = data["islands"].values[data["islands"].sel(fact="above_floor").values == 5]
    for _, alpha, v0, period, _ in found[:2]:
        axes[3].annotate(
            f"period {period:.0f}", (alpha, v0), (22, -5), textcoords="offset points",
            size=7, path_effects=halo, va="top", arrowprops={"arrowstyle": "-", "lw": 0.5},
        )  # fmt: skip
    for ax in axes:
        ax.set(xlabel=LABELS["alpha"], ylabel=RATE_LABEL)
    for ax in axes[:3]:
        ax.yaxis.set_major_locator(MultipleLocator(0.005))
    style.letter(
        axes, "a shrimp", "its true period", "its yearly points above $10^{-6}$",
        "the search of Fig. 3(a)",
    )  # fmt: skip
    style.note(
        figure,
        "The text does not place the paper's shrimp, and gives its period as 5. We chose the "
        "window, boxed in (d), to match that count, so it does not confirm it. The two largest "
        "islands with five points above 1e-6 are labelled in (d) with their true periods.",
    )
    return figure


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


FIGURES = [
    Figure(
        "fig03",
        "Chaos against vaccination and the course of infection. The largest Lyapunov exponent over "
        "v0 and (a) the onset rate α, (b) the recovery rate γ, with the disease-free boundary, "
        "the main curves of period doubling and of folds, and some boundary crises.",
        planes.latency_and_recovery,
        functools.partial(draw_planes, names=("alpha", "gamma")),
    ),
    Figure(
        "fig04",
        "A shrimp in Fig. 3(a). (a) The largest Lyapunov exponent. Our additions: (b) the period "
        "of the yearly section, (c) how many of its points have i above 1e-6, and (d) the search "
        "by period that chose this window.",
        shrimp,
        draw_shrimp,
    ),
    Figure(
        "fig05",
        "Chaos against vaccination, contact and loss of immunity. As Fig. 3, over v0 and (a) the "
        "mean contact rate β0, (b) the rate δ at which immunity is lost.",
        planes.contact_and_waning,
        functools.partial(
            draw_planes,
            names=("beta0", "delta"),
            remark="The paper's chaos above 0.95 is there, and its limit in (b) holds. In (a) "
            "chaos passes its limit a little.",
        ),
    ),
    Figure(
        "fig06",
        "Chaos against vaccination and the seasons. As Fig. 3, over v0 and (a) the seasonal "
        "frequency ω, (b) the seasonality β1.",
        planes.seasonality,
        functools.partial(
            draw_planes,
            names=("omega", "beta1"),
            remark="The paper's limits hold in (b). In (a) weak chaos lies left of them, and thin "
            "bands to the right.",
        ),
    ),
]
TABLES = [
    Table(
        "table_plane_settings",
        "Standard quality against the paper's settings in Figs. 3-6. Random cells of each plane, "
        "counted by their class under the paper's step, transient and disease-free rule, and how "
        "many our standard settings class otherwise. For comparison, the share that changes class "
        "at the paper's settings when v0 moves by 1e-13.",
        step_check,
        tabulate_step_check,
    )
]
