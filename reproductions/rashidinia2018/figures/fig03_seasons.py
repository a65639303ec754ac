"""Fig. 3: the contact rate through the seasons."""

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, fixed_parameter, style
from reproductions.rashidinia2018.experiments import scans
from reproductions.rashidinia2018.figures import common, labels


def seasons(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, (ax,) = style.panels(height=2.6, width=5.0)
    mean, epsilon = (fixed_parameter(data, name) for name in ("beta0", "epsilon"))
    low, high = mean * (1 - epsilon), mean * (1 + epsilon)
    said = rf"$\beta_0(1 \mp \varepsilon)$ = {low:g} and {high:g}"
    style.mark_printed(ax, low, high, label=said, across=True)
    ax.axhline(mean, color=style.GREY, linewidth=0.6, label=rf"mean $\beta_0$ = {mean:g}")
    ax.plot(data["time"], data["beta"], color=style.INK, drawstyle="steps-post")
    ax.set(xlabel="time $t$ (years)", ylabel=r"contact rate $\beta(t)$ (per year)")
    ax.margins(x=0, y=0.12)
    common.legend_above(figure, data, common.handles_of(ax), columns=2)
    style.note(figure, labels.seasons_text(data))
    return figure


FIGURE = Figure(
    name="fig03",
    caption="The contact rate alternates between a low and a high season of equal length, with "
    "strength ε = 0.002 and a period of half a year. It is read from the equation for I, and does "
    "not depend on the birth rate.",
    experiment=scans.seasons,
    draw=seasons,
    says="The figure shows the contact rate that Eqs. 2 and 3 define. The paper states nothing of "
    "it that a computation could check.",
)
