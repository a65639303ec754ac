"""True chaos under both readings of the death rate, and how its share settles."""

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from reproductions.audit import datasets, style
from reproductions.steklain2021.experiments.attractors import CHAOTIC_ABOVE
from reproductions.steklain2021.experiments.death_rate import PER_YEAR
from reproductions.steklain2021.experiments.transients import WINDOW
from reproductions.steklain2021.figures.shared import exponent_bar, exponent_plane, label_planes
from reproductions.steklain2021.model import R0_RANGE

_INFERRED = "The unit per year is our inference, and probably not what the authors ran. "


def draw_planes(data: xr.Dataset) -> Figure:
    last = data.isel(transient=-1)
    figure, axes = style.panels(
        data.sizes["p"], data.sizes["reading"], height=8.2, sharex=True, sharey=True
    )
    planes = [last.sel(p=p, reading=name) for p in data["p"] for name in data["reading"].values]
    for ax, one in zip(axes, planes, strict=True):
        mesh = exponent_plane(ax, one["exponent"])
        ax.set(xscale="log", xlim=R0_RANGE, yticks=[0, 0.1, 0.2])
        ax.set_xticks([1, 2, 5, 10, 20, 40], labels=["1", "2", "5", "10", "20", "40"])
        ax.xaxis.set_minor_formatter(NullFormatter())
    for ax, one in zip(axes, planes[: data.sizes["reading"]], strict=False):
        ax.text(0.5, 1.25, _reading(one), transform=ax.transAxes, ha="center", weight="bold")
    style.letter(axes, *(f"$p$ = {one['p'].item():g}: {_share(one)}" for one in planes))
    label_planes(axes)
    exponent_bar(figure, mesh, axes, aspect=45, pad=0.02)
    style.note(
        figure,
        f"{_caveat(data)}Exponents are taken after {last['transient'].item():,} infectious "
        "periods. R₀ is on a logarithmic axis, along which vaccination only shifts the pattern. "
        "Shares are of the area of Fig. 1, whose axis is linear, ± the standard error of random "
        "points.",
    )
    return figure


def draw_convergence(data: xr.Dataset) -> Figure:
    count = data.sizes["reading"] + 1
    figure, axes = style.panels(1, count, height=3.6, sharex=True)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.85, data.sizes["p"]))
    colour_of = dict(zip(data["p"].values, colours, strict=True))
    readings = [data.sel(reading=name) for name in data["reading"].values]
    for ax, one in zip(axes, readings, strict=False):
        for (p, colour), marker in zip(colour_of.items(), "osD^v", strict=True):
            look = {"color": colour, "marker": marker, "label": f"$p$ = {p:g}"}
            _curve(ax, one["area"].sel(p=p), one["area_error"].sel(p=p), look)
    for step, line in zip(data["step"].values, ("-", "--"), strict=True):
        for p in data["rate"].values:
            check = data.sel(step=step, rate=p)
            look = {"color": colour_of[p], "linestyle": line}
            _curve(axes[-1], check["checked_area"], check["checked_area_error"], look)
        axes[-1].plot([], [], line, color=style.INK, label=f"step {step:g}")
    for ax in axes:
        ax.set(xscale="log", xlabel="transient (infectious periods)", ylim=(0, None))
        ax.xaxis.set_minor_formatter(NullFormatter())
    axes[0].set_ylabel("chaotic area (% of Fig. 1)")
    axes[-1].legend(loc="upper right")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    style.letter(axes, *map(_reading, readings), "The step halved")
    style.note(
        figure,
        f"{_caveat(data)}A cell is chaotic if it has reached no stable orbit and its exponent over "
        f"the next {WINDOW:,} time units exceeds {CHAOTIC_ABOVE:g}. Bands are ± the standard "
        "error of random points; all transients share the same cells. The last panel repeats the "
        "one before it on a quarter of them. A season is "
        f"{1 / datasets.fixed_parameter(data, 'omega'):g} time units.",
    )
    return figure


def _curve(ax: Axes, share: xr.DataArray, error: xr.DataArray, look: dict[str, object]) -> None:
    [line] = ax.plot(share["transient"], 100 * share, markersize=3)
    line.set(**look)
    band = 100 * (share - error), 100 * (share + error)
    ax.fill_between(share["transient"], *band, color=line.get_color(), alpha=0.12, linewidth=0)


def _reading(data: xr.Dataset) -> str:
    name = data["reading"].item()
    return name if "=" in name else f"{name}: {data['mu'].item():g}"


def _share(data: xr.Dataset) -> str:
    share, error = (100 * data[name].item() for name in ("area", "area_error"))
    digits = 1 if share > 1 else 2
    return f"chaotic on {share:.{digits}f} ± {error:.{digits}f}%" if share else "no chaotic cell"


def _caveat(data: xr.Dataset) -> str:
    return _INFERRED if PER_YEAR in data["reading"].values else ""
