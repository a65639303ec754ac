"""Fig. 13: the outbreaks on coexisting attractors, and the time spent below any level."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reproductions.audit import Figure, digits, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import outbreaks
from reproductions.gabrick2024.figures import campaign_labels as labels
from reproductions.gabrick2024.model import FLOOR

_COLOURS = {"periodic": style.REGULAR, "chaotic": style.CHAOTIC}
_BINS_IN_A_BAR = 50
_MARK_HEIGHT = 1.5  # above the highest bar, which is 1


def _histograms(ax: Any, counts: xr.DataArray, edges: np.ndarray, joined: int = 1) -> None:
    """Chaos as bars of `joined` bins, and the cycle as a stem for each of its few maxima."""
    bars = counts.sel(attractor="chaotic").values.reshape(-1, joined).sum(axis=1)
    if bars.max() > 0:
        used = np.flatnonzero(bars)[-1] + 1
        heights, sides = bars[:used] / bars.max(), edges[::joined][: used + 1]
        ax.stairs(heights, sides, fill=True, color=style.CHAOTIC)
    stems = counts.sel(attractor="periodic").values
    if stems.max() > 0:
        places, heights = ((edges[1:] + edges[:-1]) / 2)[stems > 0], stems[stems > 0] / stems.max()
        ax.vlines(places, 0, heights, color=style.REGULAR, linewidth=1)
        ax.plot(places, heights, "o", color=style.REGULAR)


def _label_histograms(figure: matplotlib.figure.Figure, axes: list[Any], data: xr.Dataset) -> None:
    for ax in axes:
        ax.set(xlabel=r"local maximum of the infectious share, $i_\mathrm{max}$", yscale="log")
        ax.set_ylim(8e-3, 2)
    axes[0].set_ylabel("relative frequency")
    style.letter(axes, *labels.seasonalities(data))
    labels.keys_under_titles(axes)
    keys = [
        Patch(color=style.CHAOTIC, label="chaotic attractor"),
        Line2D([], [], color=style.REGULAR, marker="o", label="periodic attractor"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=2, frameon=False)


def _mark_peaks(ax: Any, panel: xr.Dataset) -> None:
    quoted = printed.HIGHEST_PEAKS[float(panel["beta1"])]
    for marker, (attractor, peak) in zip("vD", quoted.items(), strict=True):
        top, height = float(panel["top_i"].sel(attractor=attractor)), float(peak.digits)
        holds = abs(top - height) <= digits(peak.digits, truncated=peak.truncated).value
        said = style.paper_says(f"{attractor} up to {peak.digits}", holds=holds)
        ax.plot(height, _MARK_HEIGHT, marker, color=style.PRINTED, label=f"{said}; here {top:.3g}")
        ax.axvline(height, color=style.PRINTED, linewidth=0.6, zorder=0)


def draw_peaks(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=2, height=3.4, sharey=True)
    edges = outbreaks.BIN_WIDTH * np.arange(data.sizes["peak"] + 1)
    for k, ax in enumerate(axes):
        _histograms(ax, data["count"][k], edges, joined=_BINS_IN_A_BAR)
        _mark_peaks(ax, data.isel(beta1=k))
    _label_histograms(figure, axes, data)
    return figure


def _mark_floor(ax: Any, chaos: xr.Dataset) -> None:
    reaches, reaches_if_cut = (
        bool(abs(chaos[name] - FLOOR) <= FLOOR / 2) for name in ("least_peak", "least_visible_peak")
    )
    said = style.paper_says(
        "chaotic down to $10^{-6}$",
        holds=reaches,
        otherwise=labels.ONCE_CORRECTED if reaches_if_cut else "not so",
    )
    ax.plot(FLOOR, _MARK_HEIGHT, "v", color=style.PRINTED, label=said)
    hidden = f"left out of Fig. 13: {float(chaos['hidden_share']):.0%} of the chaotic maxima"
    ax.axvspan(ax.get_xlim()[0], FLOOR, color=style.PALE, linewidth=0, zorder=0, label=hidden)


def draw_all_peaks(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=2, height=3.4, sharey=True)
    edges = 10 ** np.append(data["exponent"], 0)
    for k, ax in enumerate(axes):
        ax.set(xscale="log", xlim=(2e-14, 0.2))
        _histograms(ax, data["log_count"][k], edges)
        _mark_floor(ax, data.isel(beta1=k).sel(attractor="chaotic"))
    _label_histograms(figure, axes, data)
    return figure


def _draw_lead(ax: Any, panel: xr.Dataset) -> None:
    lead, levels = outbreaks.lead_of_chaos(panel["years_below"]), panel["prevalence"]
    for attractor, longer in [("periodic", lead < 0), ("chaotic", lead > 0)]:
        ax.fill_between(
            levels, lead, where=longer, interpolate=True, color=_COLOURS[attractor], alpha=0.35,
            linewidth=0,
        )  # fmt: skip
    ax.plot(levels, lead, color=style.INK, linewidth=0.9)
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    ax.set(xlabel="level of the infectious share $i$")

    low = lead.sel(prevalence=slice(FLOOR, float(panel["mean_i"].mean())))
    said = style.paper_says("chaos stays longer at low levels", holds=bool((low > 0).any()))
    ax.plot(low["prevalence"], np.zeros(low.size), color=style.PRINTED, linewidth=3.5, label=said)
    thresholds, there = outbreaks.lead_at_thresholds(panel)
    said = style.paper_says("chaos stays longer below thresholds", holds=bool((there > 0).all()))
    ax.plot(
        thresholds, there, "o", color=style.PRINTED, markeredgecolor=style.INK,
        markeredgewidth=0.4, label=said,
    )  # fmt: skip


def draw_levels(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=2, columns=2, height=5.4, sharex=True, sharey="row")
    for k in range(data.sizes["beta1"]):
        panel = data.isel(beta1=k)
        for attractor, colour in _COLOURS.items():
            years = panel["years_below"].sel(attractor=attractor)
            axes[k].plot(years["prevalence"], years, color=colour, linewidth=1.3, label=attractor)
        _draw_lead(axes[k + 2], panel)
        axes[k].legend(loc="upper left", frameon=False, ncols=2, columnspacing=1)
        mean = float(panel["mean_i"].mean())
        for ax in axes[k::2]:
            ax.axvline(mean, color=style.GREY, linestyle=":", linewidth=0.9)
            ax.text(mean, 0.04, " mean $i$", transform=ax.get_xaxis_transform(), fontsize=7)
            ax.set(xscale="log", xlim=data["prevalence"].values[[0, -1]])
    axes[0].set_ylabel(f"time below the level (years of {data['years'].max():.0f})")
    axes[2].set_ylabel("chaotic minus periodic (years)")
    style.letter(axes, *2 * labels.seasonalities(data))
    labels.keys_under_titles(axes[2:])
    return figure


FIGURES = [
    Figure(
        name="fig13",
        caption="Outbreak sizes on coexisting attractors. The local maxima of the infectious share "
        "i over 200 years on the chaotic and on the periodic attractor of Fig. 11(b) and (c), "
        f"under constant vaccination. Bars are {outbreaks.BIN_WIDTH * _BINS_IN_A_BAR:g} wide, and "
        "each attractor is scaled to its own commonest value. Maxima below 10⁻⁶ are left out, as "
        "the paper's ranges imply. Its 0.025 is taken as cut off, not rounded.",
        experiment=outbreaks.outbreaks,
        draw=draw_peaks,
        says="Chaotic outbreaks are lower than periodic ones: at most 0.017 against 0.025 at "
        "β₁ = 0.18, and 0.041 against 0.0484 at β₁ = 0.36. The commonest chaotic maxima are below "
        "10⁻⁵.",
        claims=["peak-periodic-*", "peak-chaotic-*", "peak-commonest-*", "peaks-lower-in-chaos"],
    ),
    Figure(
        name="fig13_all_maxima",
        caption="All the local maxima of the infectious share i, on a logarithmic axis. Both "
        "attractors also have maxima below 10⁻⁶; the correction is to leave them out, as Fig. 13 "
        "does. The cycle of (b) has one maximum a year, so its one large outbreak comes every "
        "four years.",
        experiment=outbreaks.outbreaks,
        draw=draw_all_peaks,
        says="The chaotic maxima reach down to 10⁻⁶. The cycle has one maximum at β₁ = 0.18; at "
        "β₁ = 0.36 it has two, the smaller 2 × 10⁻⁶, and the epidemic recurs every two years.",
        claims=["peak-lowest-chaotic", "peak-small-0.36", "peaks-in-a-cycle", "outbreaks-biennial"],
    ),
    Figure(
        name="fig13_levels",
        caption="Time at low infection, by one yardstick for both attractors. (a, b) The years "
        "spent with the infectious share i below a level, against that level. (c, d) Their "
        "difference: blue where the cycle spends longer below, and red where chaos does. The "
        "cycle leads by far at low levels, taken as 10⁻⁶ up to the mean of i, because of the deep "
        "troughs between its outbreaks. Chaos leads only near the peaks, where the paper sets its "
        "thresholds: 50% and 75% of each attractor's highest i.",
        experiment=outbreaks.outbreaks,
        draw=draw_levels,
        says="Chaos spends more time at low levels of infection than the coexisting cycle does, "
        "and more time below a given threshold.",
        claims=["time-at-low-infection", "time-below-common-threshold"],
    ),
]
