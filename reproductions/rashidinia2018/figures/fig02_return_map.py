"""Fig. 2, and beside it the return map of every maximum."""

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.rashidinia2018.experiments import return_map
from reproductions.rashidinia2018.experiments.return_map import BANDS, word_of
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.model import INFERRED_ALPHA
from reproductions.rashidinia2018.printed import CORRECTED_WORD, M_RANGE, TABLE

_STEPS_SHOWN = 6 * BANDS
_LABEL_GAP = 0.075
_MARGIN = 0.0007  # keeps the marks at the end of M off the frame


def peaks_and_entropy(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 6.8))
    places = figure.subplot_mosaic("abc;ddd;eee", height_ratios=(1, 1.1, 1.15))
    phase, series, returns, diagram, entropy = axes = list(places.values())
    _dots(phase, data["S"].values, data["I"].values)
    phase.set(xlabel=labels.SUSCEPTIBLE, ylabel=labels.INFECTED)
    _series(series, data)
    _pairs(returns, data["example_peaks"].values, name="peak")
    _partition(returns, data["example_peaks"].values)
    _peaks_across_m(diagram, data)
    _entropy(entropy, data)
    _words(entropy, data)
    for ax in (diagram, entropy):
        ax.set_xlim(M_RANGE[0], M_RANGE[1] + _MARGIN)
    statement = f"one hump up to $h$ = {M_RANGE[1]:g}"
    said = style.paper_says(statement, data=data, claims=["unimodal-range"])
    style.mark_printed(entropy, M_RANGE[1], label=said)
    entropy.legend(loc="upper left", frameon=False)
    titles = f"Attractor at $h$ = {float(data['example_h']):g}", "Its series", "Its return map"
    style.letter(axes, *titles, "Peaks across the range $M$", "Entropy of the return map")
    labels.note_alpha(figure, data, "Also corrected: a peak is every second maximum of S.")
    return figure


def successive_maxima(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=2, height=3.5)
    _pairs(axes[0], data["example_maxima"].values, name="maximum")
    _pairs(axes[1], data["example_peaks"].values, name="peak")
    style.letter(axes, "Every local maximum, as in the text", "Every second one, corrected")
    labels.note_alpha(figure, data, f"The step is h = {float(data['example_h']):g} years.")
    return figure


def _dots(ax: Axes, x: np.ndarray, y: np.ndarray) -> None:
    ax.plot(x, y, "o", color=style.INK, markersize=1, markeredgewidth=0, rasterized=True)


def _series(ax: Axes, data: xr.Dataset) -> None:
    S = data["S"].values[:_STEPS_SHOWN]
    ax.plot(S, "o-", color=style.GREY, markersize=1.6, linewidth=0.5)
    if data["example_peaks"].notnull().any():
        peaks = np.arange(np.argmax(S.reshape(-1, BANDS).mean(axis=0)), len(S), BANDS)
        ax.plot(peaks, S[peaks], "o", color=style.INK, markersize=3.5, label="peak")
        ax.set_ylim(top=S.max() + np.ptp(S) / 5)
        ax.legend(loc="upper right", frameon=False, borderpad=0, handletextpad=0)
    ax.set(xlabel="step $n$ after the transient", ylabel=labels.SUSCEPTIBLE)


def _pairs(ax: Axes, values: np.ndarray, *, name: str) -> None:
    ax.set(xlabel=rf"{name} $S^{{\max}}_k$", ylabel=rf"next {name} $S^{{\max}}_{{k+1}}$")
    if np.isnan(values).all():
        ax.text(0.5, 0.5, "$S$ has no maxima", ha="center", transform=ax.transAxes)
        return
    _dots(ax, values[:-1], values[1:])
    ends = np.nanmin(values), np.nanmax(values)
    ax.plot(ends, ends, color=style.GREY, linewidth=0.5)


def _partition(ax: Axes, peaks: np.ndarray) -> None:
    """The letters of the kneading words: left of the map's top, at it, and right of it."""
    if not word_of(peaks) or np.ptp(peaks) == 0:
        return
    turning = peaks[np.argmax(peaks[1:])]
    ax.axvline(turning, ymin=0.15, color=style.GREY, linewidth=0.7, linestyle=":")
    places = (peaks.min() + turning) / 2, turning, (turning + peaks.max()) / 2
    for letter, place in zip("LCR", places, strict=True):
        ax.text(place, 0.04, letter, ha="center", weight="bold", transform=ax.get_xaxis_transform())


def _peaks_across_m(ax: Axes, data: xr.Dataset) -> None:
    # Once the bands merge an orbit strays far below the highest, which would leave it tiny.
    if (has_hump := data["entropy"].notnull()).mean() > 0.5:
        ax.set_ylim(common.padded_range(data["peaks"].values[has_hump]))
    colours = common.regime_colours(data["exponent"])
    common.orbit_image(ax, data["peaks"], colours=colours, rows=260, full_at=7)
    ax.set_ylabel(r"peak $S^{\max}$")
    ax.tick_params(labelbottom=False)
    ax.legend(handles=common.regime_legend(), loc="upper left", ncols=2, frameon=False)


def _entropy(ax: Axes, data: xr.Dataset) -> None:
    h = data["h"].values
    ax.plot(h, data["entropy"], color=style.INK, label="topological entropy")
    ax.fill_between(
        h,
        (BANDS * data["exponent"]).clip(0),
        color=style.CHAOTIC,
        alpha=0.55,
        linewidth=0,
        label=rf"{BANDS} times the largest Lyapunov exponent $\lambda$, if positive",
        rasterized=True,
    )
    style.shade(ax, h, data["entropy"].isnull(), labels.NO_HUMP, edgecolor=style.PALE, linewidth=2)
    ax.set(xlabel=labels.STEP, ylabel=labels.ENTROPY, ylim=(-0.04, 0.95))


def _words(ax: Axes, data: xr.Dataset) -> None:
    words = data[["centre", "word_entropy"]]
    listed, example = words.sel(word=list(TABLE)), words.sel(word=CORRECTED_WORD)
    said = style.paper_says("the words of Table 1 occur", data=data, claims=["words-found"])
    marks = (listed, style.PRINTED, said), (example, "white", "the word of the example's matrix")
    for these, colour, label in marks:
        ax.plot(
            these["centre"],
            these["word_entropy"],
            "o",
            color=colour,
            label=label,
            zorder=3,
            markeredgecolor=style.INK,
            markeredgewidth=0.5,
        )
    found, height = words.dropna("word"), 0.0
    line = {"arrowstyle": "-", "linewidth": 0.4, "color": style.GREY, "relpos": (1, 0.5)}
    for word, centre, entropy in zip(*(found[k].values for k in ("word", *found)), strict=True):
        height = max(entropy + 0.07, height + _LABEL_GAP if entropy else 0)
        place = centre - 0.0015, height
        ax.annotate(word, (centre, entropy), place, ha="right", fontsize=7, arrowprops=line)


FIGURE = Figure(
    name="fig02",
    caption=f"The peaks of S follow a map with one hump, with {INFERRED_ALPHA} and every second "
    "maximum as a peak. (a) The attractor, whose seven pieces, or bands, are visited in turn, (b) "
    "S over time, (c) each peak against the one before. The letters L, C and R of the peaks that "
    "follow the top spell the map's kneading word. (d) The peaks across the paper's range M of "
    "steps. (e) The topological entropy, which follows from the kneading word. The paper's words "
    "are marked where they occur. The points do not lie exactly on one curve, so a few narrow "
    "periodic windows come out of the usual order, and there the entropy dips. At the very end of "
    "M the bands merge, and some points fall below panel (d).",
    experiment=return_map.return_map,
    draw=peaks_and_entropy,
    says="From h = 3.255 to 3.31097 successive maxima of S follow a map with one hump, which is "
    "chaotic at h = 3.31075. The map has the listed kneading words, and its entropy grows with h "
    "and is positive where there is chaos.",
    claims=[
        "chaos-at-3.31075",
        "successive-maxima",
        "family-of-maps",
        "unimodal-range",
        "entropy-increases",
        "entropy-marks-chaos",
        "words-found",
    ],
)

SUCCESSIVE_MAXIMA = Figure(
    name="fig02_successive_maxima",
    caption="Only every second maximum of S gives a map with one hump, here at h = 3.31075 with "
    f"{INFERRED_ALPHA}. (a) Each local maximum against the one before, as the paper's text "
    "prescribes. The maxima alternate between two bands, and each band gives a thin curve of its "
    "own. (b) The same for every second maximum, which comes once in seven steps and is what our "
    "Fig. 2 calls a peak. On the grey diagonal a value would repeat.",
    experiment=return_map.return_map,
    draw=successive_maxima,
    says="Each local maximum of S, plotted against the one before, falls on a thin curve with one "
    "hump, so that one maximum predicts the next.",
    claims=["successive-maxima", "peak-prediction"],
)
