"""Exponents and orbit diagrams along one parameter."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.audit.datasets import fixed_parameter
from reproductions.li2010.model import PERIOD_AT, QUASI_PERIODIC, STABLE_FROM, START

QUOTED = {a: f"period {period}" for period, a in PERIOD_AT.items()} | {STABLE_FROM: "stable"}


def held(data: xr.Dataset, names: str) -> str:
    return ", ".join(f"{name} = {fixed_parameter(data, name):g}" for name in names)


def mark_quoted(ax: Axes, labelled: bool = True) -> None:
    """What the paper reads off its Fig. 1(b)."""
    low, high = ax.get_xlim()
    shown = {a: text for a, text in QUOTED.items() if low < a < high}
    style.mark_printed(ax, *shown, label="the paper's values")
    edge = ax.get_xaxis_transform()
    ax.plot(
        QUASI_PERIODIC, [0.985] * 2, transform=edge, color=style.PINK, linewidth=3,
        solid_capstyle="butt", label="the paper's range of\nquasi-periodicity",
    )  # fmt: skip
    for a, text in shown.items() if labelled else ():
        ax.annotate(
            text, (a, 0.95), xycoords=edge, xytext=(3, 0), textcoords="offset points",
            rotation=90, va="top", fontsize=7,
        )  # fmt: skip


def _pair(top: Axes, bottom: Axes, name: str, data: xr.Dataset, exponents: int) -> None:
    x = data[name]
    for k in range(exponents):
        label = ("largest exponent", "second exponent")[k]
        top.plot(x, data["exponents"].sel(index=k), color=(style.BLUE, style.SKY)[k], label=label)
    top.axhline(0, color=style.GREY, linewidth=0.5)
    top.set_ylabel("exponent (per step)")
    top.tick_params(labelbottom=False)

    style.orbit_diagram(bottom, data["S"], name, markersize=0.7)
    unstable = data["fixed_S"].where(data["fixed_stable"] == 0)
    for point, colour in (("E1", style.GREEN), ("E2", style.VERMILION)):
        label = f"$E_{point[1]}$, unstable"
        bottom.plot(x, unstable.sel(point=point), ":", color=colour, label=label)
    bottom.set(xlabel=f"${name}$", ylabel="$S_n$", ylim=(-0.05, 2.1 if exponents == 2 else 1.3))
    for ax in (top, bottom):
        ax.set_xlim(bottom.get_xlim())
        style.shade(ax, x, data["status"] != 0, "orbit diverges")
        ax.axvline(
            data["neimark_sacker"].item(), color=style.ORANGE, zorder=1, label="Neimark-Sacker"
        )
        if name == "a":
            mark_quoted(ax, labelled=ax is top)


def _finish(figure: Figure, axes: list[Axes], name: str, data: xr.Dataset) -> None:
    entries = {
        label: handle
        for ax in axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    axes[0].legend(entries.values(), entries, loc="upper left", bbox_to_anchor=(1.01, 1.02))
    fixed = held(data, "abc".replace(name, ""))
    style.note(figure, f"Eq. 1.3 with {fixed}. The paper gives no start; ours is {START}.")


def scan(name: str, data: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, height=4.8)
    _pair(axes[0], axes[1], name, data, exponents=2)
    axes[0].set_ylim(-0.5, 0.3)
    style.letter(axes)
    _finish(figure, axes, name, data)
    return figure


def route(name: str, data: xr.Dataset) -> Figure:
    figure = Figure(figsize=(style.PAGE_WIDTH, 6.2))
    upper, lower = figure.subfigures(2, height_ratios=[2.3, 1], squeeze=False).flat
    pair = list(upper.subplots(2))
    _pair(pair[0], pair[1], name, data, exponents=1)
    portraits = list(lower.subplots(1, data.sizes["portrait"], sharex=True, sharey=True))
    titles = ["", ""]
    for ax, value in zip(portraits, data["portrait"].values, strict=True):
        one = data.sel(portrait=value)
        period, exponent = float(one["portrait_period"]), float(one["portrait_exponent"])
        size = 3 if period > 0 else 0.7
        ax.plot(one["portrait_S"], one["portrait_I"], "o", ms=size, mew=0, rasterized=True)
        # Adding 0.0 turns a rounded -0.0 into 0.0.
        text = f"period {period:.0f}" if period > 0 else f"exponent {round(exponent, 3) + 0.0:.3f}"
        text = "diverges" if np.isnan(exponent) else text
        ax.text(0.96, 0.95, text, transform=ax.transAxes, ha="right", va="top", fontsize=7)
        ax.set_xlabel("$S_n$")
        titles.append(f"${name}$ = {value:g}")
    portraits[0].set_ylabel("$I_n$")
    style.letter(pair + portraits, *titles)
    _finish(figure, pair, name, data)
    return figure
