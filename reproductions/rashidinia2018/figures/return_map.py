"""Fig. 2, and beside it the return map of every maximum and the entropy along alpha."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.audit.datasets import fixed_parameter
from reproductions.rashidinia2018.experiments.birth_rate import CLOSE_ALPHAS, WIDE_ALPHAS
from reproductions.rashidinia2018.experiments.return_map import BANDS
from reproductions.rashidinia2018.figures.common import (
    INFECTED,
    STEP,
    SUSCEPTIBLE,
    legend,
    note_alpha,
)
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, PRINTED_ALPHA
from reproductions.rashidinia2018.printed import EXAMPLE_ENTROPY

_STEPS_SHOWN = 70
_LABEL_GAP = 0.075
_MARGIN = 0.0007  # keeps the marks at the end of M off the frame


def return_map(data: xr.Dataset) -> Figure:
    figure = Figure(figsize=(style.PAGE_WIDTH, 6.6))
    places = figure.subplot_mosaic("abc;ddd;eee", height_ratios=(1, 1, 1.2))
    phase, series, returns, diagram, entropy = axes = list(places.values())
    phase.plot(data["S"], data["I"], "o", markersize=0.8, markeredgewidth=0, rasterized=True)
    phase.set(xlabel=SUSCEPTIBLE, ylabel=INFECTED)
    series.plot(data["S"].values[:_STEPS_SHOWN], "o-", markersize=1.8, linewidth=0.5)
    series.set(xlabel="step $n$ after the transient", ylabel=SUSCEPTIBLE)
    _pairs(returns, data["example_peaks"].values, "peak")
    style.orbit_diagram(diagram, data["peaks"], "h")
    diagram.set(xlabel=STEP, ylabel=r"peak $S^{\max}$")
    _entropy(entropy, data)
    example = float(data["example_h"])
    for ax in (diagram, entropy):
        style.mark_printed(ax, example, label=f"$h$ = {example:g} of (a)–(c)")
        ax.set_xlim(float(data["h"][0]), float(data["h"][-1]) + _MARGIN)
    legend(entropy, "upper left")
    titles = "Attractor", "Series", "Return map", "Orbit diagram of the peaks"
    style.letter(axes, *titles, "Topological entropy of the return map")
    note_alpha(figure, data, "Also corrected: a peak is every second local maximum of S.")
    return figure


def successive_maxima(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(1, 2, height=3.3)
    _pairs(axes[0], data["example_maxima"].values, "maximum")
    _pairs(axes[1], data["example_peaks"].values, "peak")
    style.letter(axes, "Every local maximum, as in the text", "Every second one")
    note_alpha(figure, data, f"The step is h = {float(data['example_h']):g}.")
    return figure


def entropy_along_alpha(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(1, 2, height=3.2)
    for ax, ends in zip(axes, (WIDE_ALPHAS, CLOSE_ALPHAS), strict=True):
        entropy = data["entropy"].sel(alpha=slice(*ends))
        ax.plot(entropy["alpha"], entropy, color=style.INK, label="the model")
        style.mark_printed(ax, EXAMPLE_ENTROPY, label="the paper's worked example", across=True)
        ax.axvline(CORRECTED_ALPHA, color=style.GREEN, linewidth=0.9, label="the correction")
        style.shade(ax, entropy["alpha"], entropy.isnull(), "no map with one hump")
        ax.set(xlim=ends, xlabel=r"birth rate $\alpha$ (per year)")
        ax.set_ylabel("entropy (per seven steps)")
        ax.ticklabel_format(useOffset=False)
        ax.locator_params(axis="x", nbins=4)
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    style.letter(axes, "Entropy of the return map", "The same, enlarged")
    style.note(
        figure,
        f"The step is h = {fixed_parameter(data, 'h'):g}, and the map is that of every second "
        f"maximum. The printed α = {PRINTED_ALPHA:g} lies far to the left.",
    )
    return figure


def _pairs(ax: Axes, values: np.ndarray, name: str) -> None:
    ax.set(xlabel=rf"{name} $S^{{\max}}_k$", ylabel=rf"next {name} $S^{{\max}}_{{k+1}}$")
    if np.isnan(values).all():
        ax.text(0.5, 0.5, "S has no maxima", ha="center", transform=ax.transAxes)
        return
    ax.plot(values[:-1], values[1:], "o", markersize=0.9, markeredgewidth=0, rasterized=True)
    ends = np.nanmin(values), np.nanmax(values)
    ax.plot(ends, ends, color=style.GREY, linewidth=0.5)


def _entropy(ax: Axes, data: xr.Dataset) -> None:
    h = data["h"].values
    stretching = (BANDS * data["exponent"]).clip(0)
    ax.plot(h, stretching, color=style.SKY, linewidth=0.6, label=r"$7\lambda_{\max}$, if positive")
    ax.plot(h, data["entropy"], color=style.INK, label="entropy, from the orbit's kneading word")
    style.shade(
        ax, h, data["entropy"].isnull(), "no map with one hump", edgecolor=style.PALE, linewidth=2
    )
    words = data[["centre", "word_entropy"]].dropna("word")
    look = {"color": style.VERMILION, "markersize": 3.5, "label": "words of Table 1 and Eq. 20"}
    ax.plot(words["centre"], words["word_entropy"], "o", **look)  # type: ignore[arg-type]
    height = 0.0
    for word, centre, entropy in zip(*(words[k].values for k in ("word", *words)), strict=True):
        height = max(entropy + 0.07, height + _LABEL_GAP if entropy else 0)
        ax.annotate(
            word, (centre, entropy), (centre - 0.002, height), ha="right", fontsize=6.5,
            color=style.VERMILION,
            arrowprops={"arrowstyle": "-", "linewidth": 0.4, "color": style.VERMILION,
                        "relpos": (1, 0.5), "shrinkA": 0},
        )  # fmt: skip
    ax.set(xlabel=STEP, ylabel="entropy (per seven steps)", ylim=(-0.04, 0.95))
