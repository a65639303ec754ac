"""Fig. 13: the heights of the outbreaks on coexisting attractors."""

from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reproductions.audit import Figure, digits, style
from reproductions.gabrick2024.experiments.outbreaks import BIN_WIDTH, outbreaks
from reproductions.gabrick2024.figures import outbreak_times
from reproductions.gabrick2024.figures.campaign_labels import (
    ONCE_CORRECTED,
    keys_under_titles,
    seasonalities,
)
from reproductions.gabrick2024.model import FLOOR

# The highest maximum as printed, and whether its digits are cut off instead of rounded.
_QUOTED_PEAKS = {
    0.18: {"chaotic": ("0.017", False), "periodic": ("0.025", True)},
    0.36: {"chaotic": ("0.041", False), "periodic": ("0.0484", False)},
}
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


def _finish(figure: matplotlib.figure.Figure, axes: list[Any], data: xr.Dataset) -> None:
    for ax in axes:
        ax.set(xlabel=r"local maximum of the infectious share, $i_\mathrm{max}$", yscale="log")
        ax.set_ylim(8e-3, 2)
    axes[0].set_ylabel("relative frequency")
    style.letter(axes, *seasonalities(data))
    keys_under_titles(axes)
    keys = [
        Patch(color=style.CHAOTIC, label="chaotic attractor"),
        Line2D([], [], color=style.REGULAR, marker="o", label="periodic attractor"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=2, frameon=False)


def _mark_peaks(ax: Any, panel: xr.Dataset) -> None:
    quoted = _QUOTED_PEAKS[float(panel["beta1"])]
    for marker, (attractor, (printed, truncated)) in zip("vD", quoted.items(), strict=True):
        top = float(panel["top_i"].sel(attractor=attractor))
        holds = abs(top - float(printed)) <= digits(printed, truncated).value
        said = style.paper_says(f"{attractor} up to {printed}", holds=holds)
        ax.plot(
            float(printed),
            _MARK_HEIGHT,
            marker,
            color=style.PRINTED,
            label=f"{said}; here {top:.3g}",
        )
        ax.axvline(float(printed), color=style.PRINTED, linewidth=0.6, zorder=0)


def draw_peaks(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 2, height=3.4, sharey=True)
    edges = BIN_WIDTH * np.arange(data.sizes["peak"] + 1)
    for k, ax in enumerate(axes):
        _histograms(ax, data["count"][k], edges, joined=_BINS_IN_A_BAR)
        _mark_peaks(ax, data.isel(beta1=k))
    _finish(figure, axes, data)
    return figure


def _mark_floor(ax: Any, chaos: xr.Dataset) -> None:
    reaches, reaches_if_cut = (
        bool(abs(chaos[name] - FLOOR) <= FLOOR / 2) for name in ("least_peak", "least_visible_peak")
    )
    said = style.paper_says(
        "chaotic down to $10^{-6}$",
        holds=reaches,
        otherwise=ONCE_CORRECTED if reaches_if_cut else "not so",
    )
    ax.plot(FLOOR, _MARK_HEIGHT, "v", color=style.PRINTED, label=said)
    hidden = f"left out of Fig. 13: {float(chaos['hidden_share']):.0%} of the chaotic maxima"
    ax.axvspan(ax.get_xlim()[0], FLOOR, color=style.PALE, linewidth=0, zorder=0, label=hidden)


def draw_all_peaks(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(1, 2, height=3.4, sharey=True)
    edges = 10 ** np.append(data["exponent"], 0)
    for k, ax in enumerate(axes):
        ax.set(xscale="log", xlim=(2e-14, 0.2))
        _histograms(ax, data["log_count"][k], edges)
        _mark_floor(ax, data.isel(beta1=k).sel(attractor="chaotic"))
    _finish(figure, axes, data)
    return figure


FIGURES = [
    Figure(
        name="fig13",
        caption="Outbreak sizes on coexisting attractors. The local maxima of the infectious share i "
        "over 200 years on the chaotic and on the periodic attractor of Fig. 11(b) and (c), under "
        f"constant vaccination. Bars are {BIN_WIDTH * _BINS_IN_A_BAR:g} wide, and each attractor "
        "is scaled to its own commonest value. Maxima below 10⁻⁶ are left out, as the paper's "
        "ranges imply. Its 0.025 is taken as cut off, not rounded.",
        experiment=outbreaks,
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
        experiment=outbreaks,
        draw=draw_all_peaks,
        says="The chaotic maxima reach down to 10⁻⁶. The cycle has one maximum at β₁ = 0.18; at "
        "β₁ = 0.36 it has two, the smaller 2 × 10⁻⁶, and the epidemic recurs every two years.",
        claims=["peak-lowest-chaotic", "peak-small-0.36", "peaks-in-a-cycle", "outbreaks-biennial"],
    ),
    outbreak_times.FIGURE,
]
TABLES = [outbreak_times.TABLE]
