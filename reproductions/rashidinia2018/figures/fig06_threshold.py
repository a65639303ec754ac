"""The companion of Fig. 6: what the vaccination threshold depends on."""

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.rashidinia2018.experiments import threshold
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.model import INFERRED_ALPHA
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON, H_RANGE, THRESHOLD, last_digit

_FIRST_STEP_SHOWN = 3.15


def threshold_sensitivity(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 5.8))
    upper, lower = figure.subfigures(2, squeeze=False).flat
    plane, (tops, levels) = upper.subplots(), lower.subplots(1, 2, sharey=True)
    exponent = data["exponent"].sel(h=slice(_FIRST_STEP_SHOWN, None))
    mesh = style.exponent_plane(plane, exponent, x="h", y="v0", limit=common.COLOUR_LIMIT)
    upper.colorbar(mesh, ax=plane, label=labels.EXPONENT_ON_TWO_LINES, extend="both", pad=0.02)
    plane.set(xlabel=labels.STEP, ylabel="vaccinated share $v_0$")
    statement = f"the threshold is $v_0$ = {THRESHOLD:g}, for $h$ up to {H_RANGE[1]:g}"
    said = style.paper_says(statement, data=data, claims=["vaccination-threshold"])
    style.mark_printed(plane, THRESHOLD, across=True, label=said)
    style.mark_printed(plane, H_RANGE[1], label="")
    common.outline_lines(plane)
    _by_top(tops, data)
    _by_level(levels, data)
    handles = common.handles_of(plane) + common.divergence_legend(exponent)
    common.legend_above(figure, data, handles, columns=2)
    style.letter(
        [plane, tops, levels],
        rf"The exponent at $\varepsilon$ = {EXAMPLE_EPSILON:g}",
        "The threshold by the range of $h$",
        "The threshold by the level",
    )
    labels.note_alpha(figure, data, labels.period_text(data))
    return figure


def _by_top(ax: Axes, data: xr.Dataset) -> None:
    label = rf"$\varepsilon$ = {EXAMPLE_EPSILON:g}, level {CHAOTIC_ABOVE:g}"
    colour = common.SEASON_COLOURS[EXAMPLE_EPSILON]
    ax.plot(data["top"], data["threshold_by_top"], "o-", color=colour, markersize=2.5, label=label)
    style.mark_printed(ax, H_RANGE[1], label="")
    _mark_threshold(ax, label="")
    ax.set(xlabel="top of the range of $h$ (years)", ylabel="threshold of $v_0$", ylim=(0, 0.045))
    ax.locator_params(axis="x", nbins=5)
    ax.legend(loc="lower right", frameon=False)


def _by_level(ax: Axes, data: xr.Dataset) -> None:
    thresholds = data["threshold_by_level"]
    for epsilon, marker in zip(data["epsilon"].values, "so^D", strict=True):
        ax.plot(
            data["level"],
            thresholds.sel(epsilon=epsilon),
            marker=marker,
            markersize=2.5,
            color=common.SEASON_COLOURS[epsilon],
            label=rf"$\varepsilon$ = {epsilon:g}",
        )
    ax.add_artist(ax.legend(loc="upper right", ncols=2, frameon=False))
    statement = rf"{THRESHOLD:g} for other $\varepsilon$ too"
    said = style.paper_says(statement, data=data, claims=["threshold-independence"])
    _mark_threshold(ax, label=said)
    ax.legend(handles=common.handles_of(ax)[-1:], loc="lower left", frameon=False)
    ax.set_xlabel("level that counts as no chaos (per step)")


def _mark_threshold(ax: Axes, *, label: str) -> None:
    unit = last_digit(THRESHOLD).value
    ax.axhspan(THRESHOLD - unit / 2, THRESHOLD + unit, **common.PRINTED_BAND)
    style.mark_printed(ax, THRESHOLD, label=label, across=True)


FIGURE = Figure(
    name="fig06_threshold",
    caption=f"What the vaccination threshold depends on, with {INFERRED_ALPHA}. The threshold is "
    "the least v₀ from which the mean positive exponent of Fig. 6 stays below a chosen level. (a) "
    "Vaccination moves the chaos, in red, to longer steps. (b) So the threshold rises with the "
    "upper end of the range of h; the paper's value holds for its own range and those near it. (c) "
    "At levels near the bend of the curves in Fig. 6, the threshold is about the same for all "
    "strengths ε of the seasons, as the paper says. At lower levels it rises with ε. Values in the "
    "shaded band give the paper's 0.02 when rounded or cut off.",
    experiment=threshold.threshold_sensitivity,
    draw=threshold_sensitivity,
    says="The vaccination threshold is v₀ = 0.02, and seems not to depend on the strength of the "
    "seasons.",
    claims=["vaccination-threshold", "threshold-independence"],
)
