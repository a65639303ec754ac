"""The troughs between the waves, on either side of the threshold of Fig. 4."""

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.waves import troughs
from reproductions.steklain2021.figures.common import key_above, panels, parameter


def _draw_troughs(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [ax] = panels(rows=1, columns=1, height=3.2)
    threshold = data["threshold"].item()
    for p, colour in zip(data["p"].values, style.shades(data.sizes["p"]), strict=True):
        look = {"color": colour, "linestyle": "--" if p > threshold else "-", "linewidth": 1.3}
        ax.plot(data["time"], data["log_i"].sel(p=p), label=f"$p$ = {p:g}", **look)
    ax.axhline(-10, color=style.GREY, linestyle=":", label="one person in ten billion")
    ax.set(xlabel="time (infectious periods)", ylabel=r"share infected, $\log_{10} i$")
    ax.set(xlim=(0, data["time"].max().item()), ylim=(-45, 1))
    key_above(ax, list(ax.lines))
    ax.set_title(
        rf"$R_0$ = {parameter(data, 'R0'):g} and $\delta$ = {parameter(data, 'delta'):g}, where "
        f"the threshold is $p$ = {threshold:.3f}"
    )
    style.note(figure, "The equations are integrated in ln i, so that no trough can underflow.")
    return figure


FIG04_TROUGHS = Figure(
    name="fig04_troughs",
    caption="The share infected over time, when a share p of newborns is vaccinated. Above the "
    "threshold (dashed) the infection dies out. Below it the infection always returns, however "
    "deep the trough. Near the threshold that trough lies far under one person in any real "
    "population, so those later waves belong to the equations alone.",
    experiment=troughs,
    draw=_draw_troughs,
    says="Once vaccination reaches a threshold, later waves are fully contained.",
    claims=["later-waves-contained"],
)
