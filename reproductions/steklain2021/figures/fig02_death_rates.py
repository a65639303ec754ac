"""Companions of Fig. 2: true chaos under both readings of the death rate, and how it settles."""

from typing import Any

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import NullFormatter

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.attractors import CHAOTIC_ABOVE
from reproductions.steklain2021.experiments.cells import plane_share
from reproductions.steklain2021.experiments.death_rate import PER_YEAR
from reproductions.steklain2021.experiments.long_run import long_run
from reproductions.steklain2021.experiments.transients import WINDOW
from reproductions.steklain2021.figures.common import (
    AREA_LABEL,
    key_above,
    logarithmic_r0,
    mark_extinction,
    mark_measles,
    measles_is_chaotic,
    panels,
    parameter,
    plot_area,
    rate_title,
)
from reproductions.steklain2021.figures.scales import exponent_bar, exponent_plane
from reproductions.steklain2021.printed import DELTA_RANGE, R0_RANGE

_INFERRED = "The unit per year is our inference, and probably not what the authors ran. "


def _draw_planes(data: xr.Dataset) -> matplotlib.figure.Figure:
    last = data.isel(transient=-1)
    readings = [last.sel(reading=name) for name in data["reading"].values]
    planes = [one.sel(p=p) for p in data["p"][::2] for one in readings]
    columns = len(readings)
    figure, axes = panels(rows=len(planes) // columns + 1, columns=columns, height=8.2)
    maps, areas = axes[:-columns], axes[-columns:]
    for k, (ax, one) in enumerate(zip(maps, planes, strict=True)):
        mesh = exponent_plane(ax, one)
        logarithmic_r0(ax)
        extinction = mark_extinction(ax, one, hatched=False)
        if k % columns:
            ax.set(ylabel="", yticklabels=[])
        if k < len(maps) - columns:
            ax.set_xlabel("")
    exponent_bar(figure, mesh, maps, aspect=36)
    for top, ax, one in zip(maps, areas, readings, strict=False):
        top.text(0.5, 1.22, _reading(one), transform=top.transAxes, ha="center", size=9.5)
        plot_area(ax, one["p"], one)
        ax.set_ylabel("chaotic share (%)")
    statements = _mark_statements(maps[:columns], planes[:columns])
    key_above(axes[0], [*statements, extinction], ncols=2)
    titles = [f"{rate_title(one)}: {_share(one)}" for one in planes]
    style.letter(axes, *titles, *["The whole plane"] * columns)
    transient = f"Transient: {last['transient'].item():,} infectious periods."
    style.note(figure, _caveat(data) + transient)
    return figure


def _mark_statements(axes: list[Any], planes: list[xr.Dataset]) -> list[Any]:
    """Where the paper puts the chaos, on each reading's plane without vaccination."""
    R0, delta = sum(R0_RANGE) / 2, sum(DELTA_RANGE) / 2
    corner = (planes[0]["R0"] > R0) & (planes[0]["delta"] < delta)
    mainly = any(plane_share(x["chaotic"] * corner) > plane_share(x["chaotic"]) / 2 for x in planes)
    label = style.paper_says(r"chaos mainly at high $R_0$, low $\delta$", holds=mainly)
    measles = [measles_is_chaotic(one) for one in planes]
    otherwise = r"depends on $\mu$" if any(measles) else r"not with this $\mu$"
    for ax in axes:
        line = mark_measles(ax, holds=all(measles), otherwise=otherwise)
        box = Rectangle((R0, 0), R0_RANGE[1] - R0, delta, fill=False, clip_on=False, zorder=3)
        box.set(edgecolor=style.PRINTED, linewidth=1.2, path_effects=style.HALO, label=label)
        ax.add_artist(box)
    return [box, line]


def _draw_convergence(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = panels(rows=1, columns=data.sizes["reading"] + 1, height=3.4, sharex=True)
    *by_reading, by_step = axes
    colour_of = dict(zip(data["p"].values, style.shades(data.sizes["p"]), strict=True))
    readings = [data.sel(reading=name) for name in data["reading"].values]
    for ax, one in zip(by_reading, readings, strict=True):
        for (p, colour), marker in zip(colour_of.items(), "osD^v", strict=True):
            look = {"color": colour, "marker": marker, "label": f"$p$ = {p:g}"}
            _curve(ax, one["area"].sel(p=p), one["area_error"].sel(p=p), **look)
    for step, line in zip(data["step"].values, ("-", "--"), strict=True):
        for p in data["rate"].values:
            check = data.sel(step=step, rate=p)
            look = {"color": colour_of[p], "linestyle": line}
            _curve(by_step, check["checked_area"], check["checked_area_error"], **look)
        by_step.plot([], [], line, color=style.INK, label=f"step {step:g}")
    by_step.sharey(by_reading[-1])
    by_step.autoscale()
    for ax in axes:
        ax.set(xscale="log", xlabel="transient (infectious periods)", ylim=(0, None))
        ax.xaxis.set_minor_formatter(NullFormatter())
    axes[0].set_ylabel(AREA_LABEL)
    keys = [key for ax in (axes[0], by_step) for key in ax.get_legend_handles_labels()[0]]
    key_above(axes[0], keys, columnspacing=1.4)
    halved = f"As ({'ab'[len(readings) - 1]}), with the step halved"
    style.letter(axes, *map(_reading, readings), halved)
    style.note(
        figure,
        f"{_caveat(data)}A cell is chaotic if it has reached no stable orbit and its exponent over "
        f"the next {WINDOW:,} infectious periods exceeds {CHAOTIC_ABOVE:g}. A season lasts "
        f"{1 / parameter(data, 'omega'):g} infectious periods.",
    )
    return figure


def _curve(ax: Axes, share: xr.DataArray, error: xr.DataArray, **look: Any) -> None:
    ax.plot(share["transient"], 100 * share, markersize=3, clip_on=False, **look)
    band = 100 * (share - error), 100 * (share + error)
    ax.fill_between(share["transient"], *band, color=look["color"], alpha=0.12, linewidth=0)


def _reading(data: xr.Dataset) -> str:
    name = data["reading"].item()
    name = name if "=" in name else f"{name}: {data['mu'].item():g}"
    return name.replace("μ", r"$\mu$")


def _share(data: xr.Dataset) -> str:
    """To the digits that the claim gives."""
    share = 100 * data["area"].item()
    return f"chaotic on {share:.2g}%" if share else "no chaotic cell"


def _caveat(data: xr.Dataset) -> str:
    return _INFERRED if PER_YEAR in data["reading"].values else ""


FIG02_DEATH_RATES = Figure(
    name="fig02_death_rates",
    caption="Whether vaccinating a share p of newborns reduces chaos depends on the unit of the "
    "death rate μ. (a–f) The largest Lyapunov exponent λ, which is positive (red) for chaos. Left: "
    "as printed, a small chaotic region at low R₀ moves to higher R₀. Right: read per year, which "
    "is our inference, a large one at high R₀ moves out of the plane. Under both, chaos lies "
    "mainly at high δ; the box is the quarter of Fig. 1 that we take for high R₀ and low δ. "
    "(g, h) The chaotic share of Fig. 1, whose axis of R₀ is linear, ± the standard error of "
    "random points.",
    experiment=long_run,
    draw=_draw_planes,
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
FIG02_TRANSIENTS = Figure(
    name="fig02_transients",
    caption="The chaotic share of the plane against the transient, the time that is discarded "
    "before measuring, when a share p of newborns is vaccinated. Bands are ± the standard error of "
    "random points. (a) With μ as printed, the transient hardly matters. (b) With μ read per year, "
    "which is our inference, many runs are chaotic for thousands of seasons before they settle. "
    "The benefit of vaccination is absent at first, and grows until the shares level off. (c) On "
    "a quarter of the cells, half the integration step gives the same course.",
    experiment=long_run,
    draw=_draw_convergence,
    says="Vaccinating newborns makes fewer epidemics chaotic.",
    claims=["vaccination-reduces-chaos"],
)
