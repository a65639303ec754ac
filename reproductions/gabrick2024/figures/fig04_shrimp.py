"""Fig. 4: a shrimp, its periods, and the search that found it."""

from collections import Counter
from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MultipleLocator

from reproductions.audit import Figure, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.shrimp import shrimp
from reproductions.gabrick2024.figures import plane_axes

# So many of the commonest cycles get a colour of their own.
_CYCLES_NAMED = 4
_ISLANDS_NAMED = 2
_OTHER_CYCLE = style.BACKDROP


def _commonest_cycles(data: xr.Dataset) -> list[tuple[int, int]]:
    """The window's cycles as (period, yearly points above the floor), the commonest first."""
    periodic = data["period"].values > 0
    counts = (data[name].values[periodic].tolist() for name in ("period", "above_floor"))
    return [cycle for cycle, _ in Counter(zip(*counts, strict=True)).most_common(_CYCLES_NAMED)]


def _classes(ax: Any, classes: xr.DataArray, colours: list[Any], x: str, y: str) -> None:
    style.plane(ax, classes, x, y, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(colours) - 0.5)


def _periods(ax: Any, data: xr.Dataset) -> list[Patch]:
    """Colour the window by its cycles, and return the key."""
    cycles = sorted(_commonest_cycles(data))
    colours = style.shades(len(cycles))
    classes, key = (data["period"] > 0).astype(int), []
    for k, (period, above) in enumerate(cycles):
        own = (data["period"] == period) & (data["above_floor"] == above)
        classes = classes.where(~own, 2 + k)
        key.append(Patch(color=colours[k], label=f"{period} years ({above})"))
    _classes(ax, classes, ["white", _OTHER_CYCLE, *colours], "alpha", "v0")
    none = Patch(facecolor="white", edgecolor=style.GREY, linewidth=0.5, label="none found")
    return [*key, Patch(color=_OTHER_CYCLE, label="any other"), none]


def _search(ax: Any, data: xr.Dataset) -> None:
    _classes(ax, data["searched"] > 0, ["white", _OTHER_CYCLE], "searched_alpha", "searched_v0")
    box = plane_axes.outline_shrimp(ax, label="our window")
    ax.legend(handles=[box], loc="lower right", fontsize=7, handlelength=1.2)
    matching = data["islands"].sel(fact="above_floor").values == printed.SHRIMP_PERIOD
    for _, alpha, v0, period, above in data["islands"].values[matching][:_ISLANDS_NAMED]:
        ax.annotate(
            f"{period:.0f} years ({above:.0f})", (alpha, v0), (20, -9), textcoords="offset points",
            size=7, va="center", path_effects=style.HALO,
            arrowprops={"arrowstyle": "-", "lw": 0.6, "relpos": (0, 0.5), "shrinkB": 0},
        )  # fmt: skip


def _state_period(ax: Any, data: xr.Dataset) -> None:
    """Label the shrimp's body, if there is one, with its period beside the paper's."""
    if not (cycles := _commonest_cycles(data)):
        return
    period, above = cycles[0]
    body = ((data["period"] == period) & (data["above_floor"] == above)).transpose("alpha", "v0")
    place = np.quantile(body["alpha"].values[np.nonzero(body.values)[0]], 0.2)
    column = body.sel(alpha=place, method="nearest")
    verdict = style.paper_says(
        f"period {printed.SHRIMP_PERIOD}", data=data, claims=["shrimp-period"]
    )
    ax.annotate(
        f"{verdict}\nhere: period {period}, with {above} yearly\npoints above $i = 10^{{-6}}$",
        (place, float(column["v0"].where(column).median())), (0.03, 0.05),
        textcoords="axes fraction", linespacing=1.3,
        bbox={"facecolor": "white", "edgecolor": style.PRINTED, "pad": 4},
        arrowprops={"arrowstyle": "-|>", "color": style.INK, "path_effects": style.HALO},
    )  # fmt: skip


def draw_shrimp(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 7.4))
    rows = figure.add_gridspec(nrows=2, height_ratios=[1.75, 1])
    upper, lower = (figure.add_subfigure(rows[k]) for k in (0, 1))
    main, (periods, search) = upper.subplots(), lower.subplots(ncols=2)
    mesh = plane_axes.draw_exponents(main, data["exponent"], "alpha", "v0")
    plane_axes.exponent_bar(figure, mesh, main)
    _state_period(main, data)
    periods.legend(
        handles=_periods(periods, data), loc="center left", bbox_to_anchor=(1, 0.5), frameon=False,
        title="period (and its\nyearly points\nabove $i = 10^{-6}$)", alignment="left",
        fontsize=7.5, handlelength=1.2,
    )  # fmt: skip
    _search(search, data)
    for ax in (main, periods, search):
        ax.set(xlabel=plane_axes.LABELS["alpha"], ylabel=plane_axes.RATE_LABEL)
    for ax in (main, periods):
        ax.xaxis.set_major_locator(MultipleLocator(5))
        ax.yaxis.set_major_locator(MultipleLocator(0.005))
    style.letter([main, periods, search], "a shrimp", "its periods", "its place in Fig. 3(a)")
    style.note(
        figure,
        "We chose this window to match the paper's count, so the match does not confirm it.",
    )
    return figure


FIGURES = [
    Figure(
        name="fig04",
        caption="A shrimp, a periodic island in the chaos of Fig. 3(a). (a) The largest Lyapunov "
        "exponent λ. We add (b) the period and, in brackets, the yearly points with i above 10⁻⁶; "
        "the others merge with zero on a linear axis. (c) Our search, with cycles in grey, names "
        "the two largest islands with five such points. We chose ours to match the paper's count; "
        "its shrimp may be another.",
        experiment=shrimp,
        draw=draw_shrimp,
        says="The plane holds shrimps, and the magnified one's main body has period 5.",
        claims=["shrimps-exist", "shrimp-period"],
    )
]
