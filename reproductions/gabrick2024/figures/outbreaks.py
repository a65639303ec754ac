"""Fig. 13 and Table I."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024.experiments.outbreaks import BIN_WIDTH, RULES, SHARES, outbreaks
from reproductions.gabrick2024.model import FLOOR
from reproductions.gabrick2024.printed_table import HORIZONS, TIMES

_QUOTED_PEAKS = {0.18: (0.017, 0.025), 0.36: (0.041, 0.0484)}
_BINS_IN_A_BAR = 50
_COLOURS = {"periodic": style.BLUE, "chaotic": style.VERMILION}
_COMPUTED = {"t_B": "below_visible", "t_A": "above"}


def _histograms(ax: Any, counts: xr.DataArray, edges: np.ndarray, joined: int = 1) -> None:
    """Chaos as bars of `joined` bins, and the cycle as a stem for each of its few maxima."""
    bars = counts.sel(attractor="chaotic").values.reshape(-1, joined).sum(axis=1)
    if bars.max() > 0:
        used = np.flatnonzero(bars)[-1] + 1
        heights, sides = bars[:used] / bars.max(), edges[::joined][: used + 1]
        ax.stairs(heights, sides, fill=True, color=style.VERMILION, label="chaotic")
    stems = counts.sel(attractor="periodic").values
    if stems.max() > 0:
        places, heights = ((edges[1:] + edges[:-1]) / 2)[stems > 0], stems[stems > 0] / stems.max()
        ax.vlines(places, 0, heights, color=style.BLUE, linewidth=1)
        ax.plot(places, heights, "o", color=style.BLUE, label="periodic")


def _finish(figure: matplotlib.figure.Figure, axes: list[Any], data: xr.Dataset) -> None:
    for ax, beta1 in zip(axes, data["beta1"].values, strict=True):
        style.mark_printed(ax, *_QUOTED_PEAKS[beta1], label="printed peaks")
        ax.set(xlabel="local maximum of the infected share, $i_{max}$", yscale="log")
        ax.set_ylim(3e-3, 1.5)
    axes[0].set_ylabel("relative frequency")
    keys = {k: h for ax in axes for h, k in zip(*ax.get_legend_handles_labels(), strict=True)}
    axes[-1].legend(keys.values(), keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    style.letter(axes, *(rf"$\beta_1$ = {beta1:g}" for beta1 in data["beta1"].values))


def draw_peaks(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 2, height=2.9, sharey=True)
    edges = BIN_WIDTH * np.arange(data.sizes["peak"] + 1)
    for ax, counts in zip(axes, data["count"], strict=True):
        _histograms(ax, counts, edges, _BINS_IN_A_BAR)
    _finish(figure, axes, data)
    style.note(
        figure,
        "Maxima below 10⁻⁶ are left out, as the paper's ranges imply. Bars are "
        f"{BIN_WIDTH * _BINS_IN_A_BAR:g} wide, and each attractor is scaled to its own commonest "
        "value.",
    )
    return figure


def draw_all_peaks(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 2, height=2.7, sharey=True)
    edges = 10 ** np.append(data["exponent"], 0)
    for ax, counts in zip(axes, data["log_count"], strict=True):
        ax.set(xscale="log", xlim=(1e-14, 0.2))
        ax.axvspan(edges[0], FLOOR, color=style.PALE, linewidth=0, zorder=0, label="below 10⁻⁶")
        _histograms(ax, counts, edges)
    _finish(figure, axes, data)
    return figure


def _draw_years_below(ax: Any, panel: xr.Dataset) -> None:
    for attractor, colour in _COLOURS.items():
        found = panel.sel(attractor=attractor)
        ax.plot(found["prevalence"], found["years_below"], color=colour, label=attractor)
        levels = float(found["top_i"]) * np.array(SHARES)
        years = np.interp(levels, found["prevalence"], found["years_below"])
        label = f"the paper's thresholds, {attractor}"
        ax.plot(levels, years, "o", color=colour, markerfacecolor="white", label=label)


def _draw_lead(ax: Any, panel: xr.Dataset) -> None:
    years = panel["years_below"]
    lead = years.sel(attractor="chaotic") - years.sel(attractor="periodic")
    for attractor, longer in [("periodic", lead < 0), ("chaotic", lead > 0)]:
        ax.fill_between(
            lead["prevalence"], lead, where=longer, interpolate=True, color=_COLOURS[attractor],
            alpha=0.3, linewidth=0, label=f"{attractor} is longer below",
        )  # fmt: skip
    ax.plot(lead["prevalence"], lead, color=style.INK, linewidth=0.9)
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    ax.set(xlabel="level of the infected share, $i$")


def draw_levels(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(2, 2, height=5, sharex=True, sharey="row")
    for k in range(data.sizes["beta1"]):
        panel = data.isel(beta1=k)
        _draw_years_below(axes[k], panel)
        _draw_lead(axes[k + 2], panel)
        for ax in axes[k::2]:
            ax.axvline(panel["mean_i"].mean(), color=style.GREY, linestyle=":", linewidth=0.9)
            ax.set(xscale="log", xlim=data["prevalence"].values[[0, -1]])
    axes[0].set_ylabel(f"years of {data['years'].max():.0f} below the level")
    axes[2].set_ylabel("chaotic minus periodic (years)")
    axes[1].legend(loc="lower right", framealpha=1)
    axes[3].legend(loc="lower right", framealpha=1)
    style.letter(axes, *2 * [rf"$\beta_1$ = {beta1:g}" for beta1 in data["beta1"].values])
    style.note(
        figure,
        "Dotted: the mean infected share. Circles: the thresholds of the paper's Table I, 50% and "
        "75% of each attractor's own highest i. There, chaos does spend longer below.",
    )
    return figure


def _nearest_level(found: xr.Dataset, beta1: float, attractor: str) -> xr.Dataset:
    """The level whose two t_A are nearest to the printed ones; the middle one if several are."""
    printed = [TIMES[beta1, attractor, share, "t_A"][0] for share in SHARES]
    miss = np.abs(found["scan_above"].values.T - printed).sum(axis=1)
    best = np.flatnonzero(~(miss > np.min(miss) + 1e-9))
    return found.isel(level=best[len(best) // 2])


def tabulate_times(data: xr.Dataset) -> pd.DataFrame:
    rows = []
    for (beta1, attractor, share, time), (printed, error) in TIMES.items():
        found, name = data.sel(beta1=beta1, attractor=attractor), _COMPUTED[time]
        fitted = _nearest_level(found, beta1, attractor).sel(share=share)
        found = found.sel(share=share, rule=RULES[0])
        row = {"beta1": beta1, "attractor": attractor, "threshold": f"{share:.0%}"}
        row |= {"quantity": f"{time} (years)", "printed": printed, "printed error": error}
        computed = {
            "computed": found[name],
            "deviation between starts": found[f"{name}_spread"],
            "computed without the floor": found[name.removesuffix("_visible")],
            "computed with the fitted maximum": fitted[f"scan_{name}"],
        }
        row |= {column: round(float(value), 3) for column, value in computed.items()}
        rows.append(row | {"fitted maximum": round(float(fitted["level"] * found["top_i"]), 5)})
    for beta1, (printed, error) in HORIZONS.items():
        found = data.sel(beta1=beta1, attractor="chaotic")
        row = {"beta1": beta1, "attractor": "chaotic", "quantity": "1/lambda (years)"}
        row |= {"printed": printed, "printed error": error}
        computed = {"computed": found.horizon, "deviation between starts": found.horizon_spread}
        rows.append(row | {column: round(float(value), 3) for column, value in computed.items()})
    return pd.DataFrame(rows)


FIGURES = [
    Figure(
        "fig13",
        "Outbreak sizes on coexisting attractors. The local maxima of i over 200 years on the "
        "chaotic and on the periodic attractor of Fig. 11(b) and (c), under constant vaccination.",
        outbreaks,
        draw_peaks,
    ),
    Figure(
        "fig13_all_maxima",
        "All the local maxima of i, on a logarithmic axis. Both attractors also have maxima below "
        "10⁻⁶, which Fig. 13 leaves out.",
        outbreaks,
        draw_all_peaks,
    ),
    Figure(
        "fig13_levels",
        "Time at low infection, by one yardstick for both attractors. (a, b) The years spent with "
        "i below a level, against that level. (c, d) Their difference. The cycle spends far longer "
        "at low levels, in the deep troughs between its outbreaks. Chaos leads only at levels near "
        "the peaks, which is where the paper sets its thresholds.",
        outbreaks,
        draw_levels,
    ),
]

TABLES = [
    Table(
        "table1",
        "Years out of 200 spent below (t_B) and above (t_A) thresholds on e and i, and the horizon "
        "1/λ. The computed t_B leaves out the time with i below 10⁻⁶, and the thresholds are "
        "shares of the attractor's own maxima of e and i. The last two columns use one maximum for "
        "both, fitted to each attractor's two printed t_A; they show how near the rule can come "
        "and are not an independent result.",
        outbreaks,
        tabulate_times,
    )
]
