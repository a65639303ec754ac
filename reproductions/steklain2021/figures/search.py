"""How the SALI planes depend on the settings that the paper omits."""

import functools

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from reproductions.audit import datasets, style
from reproductions.steklain2021.experiments.alignment import CHOSEN_LENGTH, CHOSEN_TANGENTS
from reproductions.steklain2021.figures.shared import drawn_sali, sali_bar, sali_plane, swings_note

_LAUNCH = (
    "The vectors start along the first two axes or, where called oblique, along no axis. Times are "
    "in infectious periods."
)
_FRAME = "The green frame marks the reading of Figs. 1 and 2."
_YEARLY = (
    "Only the row (s, ln i) is safe from underflow. In the others i is lost in the first trough "
    "at the lowest R₀, as it is whenever the printed equations are run in double precision."
)


def _draw_planes(data: xr.Dataset, which: int, yearly: bool = False) -> Figure:
    data = data.isel(p=which)
    shortest = [1000, 5000] if yearly else [200, 1000]
    lengths = [*shortest, CHOSEN_LENGTH, data["length"].max().item()]
    readings = [(name, length) for name in data["tangents"].values for length in lengths]
    figure, axes = style.panels(
        data.sizes["tangents"], len(lengths), height=7.0, sharex=True, sharey=True
    )
    titles = []
    for ax, (name, length) in zip(axes, readings, strict=True):
        one = data.sel(tangents=name, length=length)
        mesh = sali_plane(ax, drawn_sali(one))
        titles.append(f"$t$ = {length:,.0f}: {one['share'].item():.0%}")
        ax.set(xlabel="$R_0$", ylabel=f"{name}\n$\\delta$", xticks=[1, 10, 20, 30, 40])
        ax.label_outer()
        if not yearly and (name, length) == (CHOSEN_TANGENTS, CHOSEN_LENGTH):
            ax.spines[:].set(color=style.GREEN, linewidth=2.5)
    style.letter(axes, *titles)
    sali_bar(figure, mesh, axes, aspect=45, pad=0.02)
    style.note(
        figure,
        f"μ = {datasets.fixed_parameter(data, 'mu'):g} and p = {data['p'].item():g}, on the "
        f"search's grid of {data.sizes['R0']} × {data.sizes['delta']} cells. Each row names the "
        "variables that carry the vectors, and each title a time and the share with SALI below "
        f"10⁻⁸ then.{swings_note(data)} "
        f"{_LAUNCH} {_YEARLY if yearly else _FRAME}",
    )
    return figure


draw_unvaccinated_readings = functools.partial(_draw_planes, which=0)
draw_vaccinated_readings = functools.partial(_draw_planes, which=-1)
draw_yearly_readings = functools.partial(_draw_planes, which=0, yearly=True)


def draw_search(data: xr.Dataset) -> Figure:
    figure, [left, right, below, spare] = style.panels(2, 2, height=5.4, height_ratios=(5, 4))
    spare.remove()
    below.set_subplotspec(below.get_gridspec()[1, :])
    names, lengths = list(data["tangents"].values), list(data["length"].values)
    for ax, p in zip((left, right), data["p"], strict=True):
        for name, marker in zip(names, "osD^v", strict=True):
            share = 100 * data["share"].sel(p=p, tangents=name)
            ax.semilogx(lengths, share, marker=marker, markersize=3, label=name)
        ax.set(xlabel="run length (infectious periods)", ylim=(-3, 103))
        ax.set_ylabel("cells with SALI < 10⁻⁸ (%)")
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=len(names))

    seen = data["seen"].transpose("feature", "tangents", "length").values
    colours = ListedColormap([style.PALE, style.BLUE])
    below.pcolormesh(
        seen.reshape(len(seen), -1), cmap=colours, vmin=0, vmax=1, edgecolors="white", linewidth=0.4
    )
    borders = len(lengths) * np.arange(len(names))
    below.vlines(borders[1:], 0, len(seen), color=style.INK, linewidth=0.8)
    chosen = borders[names.index(CHOSEN_TANGENTS)] + lengths.index(CHOSEN_LENGTH)
    frame = below.axvspan(chosen, chosen + 1, fill=False, color=style.GREEN, linewidth=1.5)
    below.set_xticks(borders + len(lengths) / 2, names)
    below.set_yticks(np.arange(len(seen)) + 0.5, data["feature"].values)
    below.set(
        ylim=(len(seen), 0), xlabel="in each block, the run lengths of (a) from left to right"
    )
    below.tick_params(length=0)
    below.legend(
        [Patch(color=style.BLUE), Patch(color=style.PALE), frame],
        ["seen", "not seen", "Figs. 1 and 2"],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        frameon=False,
        borderaxespad=0,
    )
    titles = (f"$p$ = {p:g}" for p in data["p"].values)
    style.letter([left, right, below], *titles, "What the text describes")
    style.note(figure, _LAUNCH)
    return figure
