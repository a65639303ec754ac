"""Fig. 13: the outbreaks on coexisting attractors, and the time spent below any level."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reproductions.audit import Figure, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import outbreaks
from reproductions.gabrick2024.figures import campaign_labels as labels
from reproductions.gabrick2024.model import FLOOR

_COLOURS = {"periodic": style.REGULAR, "chaotic": style.CHAOTIC}
_BINS_IN_A_BAR = 50
_MARK_HEIGHT = 1.5  # above the highest bar, which is 1


def _histograms(ax: Any, counts: xr.DataArray) -> None:
    """Draw the peaks of chaos as bars, and the cycle's few maxima as stems."""
    edges = outbreaks.BIN_WIDTH * np.arange(counts.sizes["peak"] + 1)
    bars = counts.sel(attractor="chaotic").values.reshape(-1, _BINS_IN_A_BAR).sum(axis=1)
    if bars.max() > 0:
        used = np.flatnonzero(bars)[-1] + 1
        heights, sides = bars[:used] / bars.max(), edges[::_BINS_IN_A_BAR][: used + 1]
        ax.stairs(heights, sides, fill=True, color=style.CHAOTIC)
    stems = counts.sel(attractor="periodic").values
    if stems.max() > 0:
        places, heights = ((edges[1:] + edges[:-1]) / 2)[stems > 0], stems[stems > 0] / stems.max()
        ax.vlines(places, 0, heights, color=style.REGULAR, linewidth=1)
        ax.plot(places, heights, "o", color=style.REGULAR)


def _mark_peaks(ax: Any, panel: xr.Dataset) -> None:
    beta1 = float(panel["beta1"])
    for marker, (attractor, peak) in zip("vD", printed.HIGHEST_PEAKS[beta1].items(), strict=True):
        claims = [f"peak-{attractor}-{beta1}"]
        said = style.paper_says(f"{attractor} up to {peak}", data=panel, claims=claims)
        label = f"{said}; here {panel['top_i'].sel(attractor=attractor):.3g}"
        ax.plot(float(peak), _MARK_HEIGHT, marker, color=style.PRINTED, label=label)
        ax.axvline(float(peak), color=style.PRINTED, linewidth=0.6, zorder=0)


def draw_peaks(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=2, height=3.4, sharey=True)
    for k, ax in enumerate(axes):
        _histograms(ax, data["count"][k])
        _mark_peaks(ax, data.isel(beta1=k))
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
    return figure


def _draw_floors(ax: Any, panel: xr.Dataset) -> None:
    beta1, share = float(panel["beta1"]), outbreaks.SHARES[0]
    for attractor, colour in _COLOURS.items():
        found = panel.sel(attractor=attractor, share=share)
        years = outbreaks.below_with_floor(found).where(lambda left: left > 0)
        ax.plot(years["prevalence"], years, color=colour, linewidth=1.3, label=attractor)
    quoted = [printed.RESIDENCE_TIMES[beta1, x, share]["t_B"].value for x in _COLOURS]
    said = style.paper_says(
        "$t_B$ = {:.2f} and {:.2f}".format(*quoted),
        data=panel,
        claims=[f"time-below-50-*-{beta1}"],
        otherwise="only with a floor",
    )
    style.mark_printed(ax, *quoted, label=said, across=True)
    ax.axvline(FLOOR, color=style.GREY, linestyle=":", linewidth=0.9)
    ax.set(xlabel="floor: the level of $i$ below which time is left out", ylim=(0, 205))


def _draw_lead(ax: Any, panel: xr.Dataset) -> None:
    lead, levels = outbreaks.lead_of_chaos(panel["years_below"]), panel["prevalence"]
    for attractor, longer in [("periodic", lead < 0), ("chaotic", lead > 0)]:
        ax.fill_between(
            levels, lead, where=longer, interpolate=True, color=_COLOURS[attractor], alpha=0.35,
            linewidth=0,
        )  # fmt: skip
    ax.plot(levels, lead, color=style.INK, linewidth=0.9)
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    mean = float(panel["mean_i"].mean())
    ax.axvline(mean, color=style.GREY, linestyle=":", linewidth=0.9)
    ax.text(mean, 0.04, " mean $i$", transform=ax.get_xaxis_transform(), fontsize=7)
    said = style.paper_says(
        "chaos stays longer below thresholds", data=panel, claims=["time-below-common-threshold"]
    )
    ax.plot(
        *outbreaks.lead_at_thresholds(panel), "o", color=style.PRINTED, markeredgecolor=style.INK,
        markeredgewidth=0.4, label=said,
    )  # fmt: skip
    ax.set(xlabel="level of the infectious share $i$")


def draw_levels(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=2, columns=2, height=5.8, sharey="row")
    for k in range(data.sizes["beta1"]):
        _draw_floors(axes[k], data.isel(beta1=k))
        _draw_lead(axes[k + 2], data.isel(beta1=k))
    for ax in axes:
        ax.set(xscale="log", xlim=data["prevalence"].values[[0, -1]])
        ax.set_xticks(np.geomspace(1e-15, 1e-3, 5))
    axes[0].set_ylabel("$t_B$ at 50% (years of 200)")
    axes[2].set_ylabel("chaotic minus periodic (years)")
    style.letter(axes, *2 * labels.seasonalities(data))
    labels.keys_under_titles(axes[:2])
    labels.keys_under_titles(axes[2:])
    return figure


FIGURES = [
    Figure(
        name="fig13",
        caption="Outbreak heights on the attractors of Fig. 11(b) and (c), each scaled to its "
        f"commonest. Bars are {outbreaks.BIN_WIDTH * _BINS_IN_A_BAR:g} wide. Both attractors also "
        "have maxima below 10⁻⁶, which we omit, as the paper's ranges imply.",
        experiment=outbreaks.outbreaks,
        draw=draw_peaks,
        says="Chaotic outbreaks are lower than periodic ones, but never below 10⁻⁶. The cycle has "
        "one maximum in (a); in (b) it has two, and is biennial.",
        claims=["peak-*", "peaks-*", "outbreaks-biennial"],
    ),
    Figure(
        name="fig13_levels",
        caption="(a, b) Table I's time at low infection, omitting i below a floor. Each curve "
        "meets the paper's value at the dotted 10⁻⁶. (c, d) How much longer chaos spends below a "
        "level of i than the cycle, counting all time. Chaos leads (red) only near the peaks, at "
        "the paper's thresholds. Lower down the cycle leads (blue), through its deep troughs.",
        experiment=outbreaks.outbreaks,
        draw=draw_levels,
        says="In 200 years, chaos spends decades longer at low infection than the cycle does.",
        claims=[
            "time-below-50-*",
            "time-below-size-of-lead",
            "time-below-common-threshold",
            "time-at-low-infection",
        ],
    ),
]
