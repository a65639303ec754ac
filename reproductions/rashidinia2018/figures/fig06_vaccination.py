"""Fig. 6: the mean positive exponent as more newborns are vaccinated."""

import matplotlib.figure
import numpy as np
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.rashidinia2018.experiments import vaccination
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.model import INFERRED_ALPHA
from reproductions.rashidinia2018.printed import THRESHOLD

MEAN = r"\bar{\lambda}^+"


def mean_exponents(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=2, height=3.2)
    means, slopes = axes
    for epsilon in data["epsilon"].values:
        curve, colour = data.sel(epsilon=epsilon), common.SEASON_COLOURS[epsilon]
        label = rf"$\varepsilon$ = {epsilon:g}"
        means.plot(data["v0"], curve["mean"], color=colour, linewidth=1.4, label=label)
        slopes.plot(data["v0"], curve["slope"], color=colour, linewidth=1.4, label=label)
        if np.isfinite(found := float(curve["threshold"])):
            means.plot(
                found,
                curve["mean"].sel(v0=found, method="nearest"),
                "o",
                color=colour,
                zorder=3,
                markeredgecolor=style.INK,
                markeredgewidth=0.5,
                label=f"mean below {CHAOTIC_ABOVE:g}\nfrom $v_0$ = {found:g}",
            )
    means.legend(loc="upper right", frameon=False)
    slopes.legend(loc="lower right", frameon=False)
    statement = f"the threshold is $v_0$ = {THRESHOLD:g}"
    said = style.paper_says(statement, data=data, claims=["vaccination-threshold"])
    for ax in axes:
        ax.axhline(0, color=style.GREY, linewidth=0.5, zorder=0)
        style.mark_printed(ax, THRESHOLD, label=said)
        ax.set_xlabel(labels.VACCINATED)
        ax.margins(x=0)
    means.set_ylabel(f"mean ${MEAN}$ (per step)")
    slopes.set_ylabel(f"slope $d{MEAN}/dv_0$ (per step)")
    common.legend_above(figure, data, common.handles_of(slopes)[-1:], columns=1)
    style.letter(axes, "Mean positive Lyapunov exponent", "Its slope, smoothed")
    labels.note_alpha(figure, data, labels.period_text(data))
    return figure


FIGURE = Figure(
    name="fig06",
    caption=f"Vaccination removes chaos from the paper's range of steps h, with {INFERRED_ALPHA}. "
    "(a) The largest Lyapunov exponent λ, averaged over the values of h at which it is positive, "
    f"for weak and stronger seasons ε. (b) Its slope, smoothed within {vaccination.SLOPE_REACH:g} "
    "of each v₀, which rounds off the bend. Both curves have lost most of their height by the "
    "printed threshold, as the paper reads them. The stronger seasons leave a tail of weak chaos "
    "beyond it.",
    experiment=vaccination.mean_exponents,
    draw=mean_exponents,
    says="Vaccinating a share v₀ = 0.02 of newborns seems to act as a threshold, from which chaos "
    "is suppressed.",
    claims=["vaccination-threshold", "chaos-suppressed"],
)
