"""A companion of Fig. 2: what vaccination does to true chaos, soon and in the long run."""

from typing import Any

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.grids import percent
from reproductions.steklain2021.experiments.long_run import long_run
from reproductions.steklain2021.experiments.transients import chaotic_share
from reproductions.steklain2021.figures.common import (
    key_above,
    mark_extinction,
    parameter,
    rate_note,
    rate_title,
    tiers,
)
from reproductions.steklain2021.figures.scales import exponent_bar, exponent_plane
from reproductions.steklain2021.printed import MEASLES_R0, MIDDLE_DELTA, MIDDLE_R0, R0_RANGE


def _draw_transients(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [above, below] = tiers(height=7.2, ratios=(2, 1))
    data = data.assign_coords(years=data["transient"] * parameter(data, "omega"))
    rows, titles = above.subplots(2, 3, sharex=True, sharey=True), []
    for row, stage in zip(rows, (0, -1), strict=True):
        for ax, p in zip(row, data["p"][::2], strict=True):
            one = data.isel(transient=stage).sel(p=p)
            mesh = exponent_plane(ax, one)
            extinction = mark_extinction(ax, one)
            ax.set_xlabel("$R_0$")
            ax.label_outer()
            titles.append(f"{rate_title(one)}: {percent(chaotic_share(one).item())} chaotic")
        row[0].set_ylabel(f"after {one['years'].item():,.0f} years\n{row[0].get_ylabel()}")
        statements = _mark_statements(row[0], data)
    exponent_bar(above, mesh, list(rows.flat), aspect=26)
    key_above(rows[0, 0], [*statements, extinction], ncols=2)
    curves = below.subplots()
    _shares(curves, data)
    verdict = style.paper_says(
        "vaccination reduces chaos", data=data, claims=["vaccination-reduces-chaos"]
    )
    style.letter([*rows.flat, curves], *titles, verdict)
    style.note(figure, f"Our inference: {rate_note(data)}.")
    return figure


def _mark_statements(ax: Axes, data: xr.Dataset) -> list[Any]:
    """Mark where the paper puts the chaos."""
    corner = style.paper_says(
        r"chaos mainly at high $R_0$, low $\delta$",
        data=data,
        claims=["chaos-at-low-delta", "chaos-at-high-r0"],
    )
    box = Rectangle((MIDDLE_R0, 0), R0_RANGE[1] - MIDDLE_R0, MIDDLE_DELTA, fill=False, zorder=3)
    box.set(edgecolor=style.PRINTED, linewidth=1.2, path_effects=style.HALO, label=corner)
    ax.add_artist(box).set_clip_on(False)
    measles = style.paper_says("measles can be chaotic", data=data, claims=["measles-chaos"])
    style.mark_printed(ax, MEASLES_R0[1], label=measles)
    ax.lines[-1].set(path_effects=style.HALO)
    return [box, ax.lines[-1]]


def _shares(ax: Axes, data: xr.Dataset) -> None:
    for p, colour, marker in zip(data["p"], style.shades(data.sizes["p"]), "osD^v", strict=True):
        one = data.sel(p=p)
        look = {"color": colour, "marker": marker, "markersize": 3.5, "clip_on": False}
        ax.semilogx(data["years"], 100 * chaotic_share(one), label=rate_title(one), **look)
    ax.set(xlabel="transient (years)", ylabel="chaotic share of the plane (%)", ylim=(0, None))
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


FIG02_TRANSIENTS = Figure(
    name="fig02_transients",
    caption="True chaos when a share p of newborns is vaccinated, with the death rate per year as "
    "we infer it. (a–f) The largest Lyapunov exponent λ, which is positive (red) for chaos, after "
    "the length of SALI's run and after a very long one. The box is the quarter of Fig. 1 that we "
    "take for high R₀ and low δ, and the dashed line is measles. (g) The chaotic share against the "
    "transient, the time that is discarded before measuring. At first vaccination weakens the "
    "chaos without shrinking it. In the long run the chaos moves to higher R₀, and out of the "
    "plane.",
    experiment=long_run,
    draw=_draw_transients,
    says="Chaos lies mainly at high R₀ and low δ, so most known diseases are not chaotic, though "
    "measles can be. Vaccinating newborns makes chaotic epidemics stable, and leaves less chaos.",
    claims=[
        "chaos-at-high-r0",
        "chaos-at-low-delta",
        "known-diseases-regular",
        "measles-chaos",
        "chaotic-cases-stabilised",
        "vaccination-reduces-chaos",
    ],
)
