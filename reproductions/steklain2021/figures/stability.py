"""Figs. 1 and 2, and beside them the exponents."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from reproductions.audit import style
from reproductions.steklain2021.experiments.alignment import called_chaotic
from reproductions.steklain2021.experiments.attractors import is_stable
from reproductions.steklain2021.figures.shared import (
    DELTA_LABEL,
    R0_LABEL,
    RATE_LABEL,
    READING,
    drawn_sali,
    exponent_bar,
    exponent_plane,
    label_planes,
    sali_bar,
    sali_plane,
    swings_note,
)
from reproductions.steklain2021.model import MEASLES_R0

_ISLANDS_R0 = (1, 8.5)
# Orange is what SALI calls chaotic, as in its own planes, and red is chaos, as in the exponents'.
_OUTCOMES = {
    "stable orbit, SALI ≥ 10⁻⁸": style.PALE,
    "stable orbit, yet SALI < 10⁻⁸": "#fdae6b",
    "chaotic": "#a50f15",
    "neither confirmed": style.INK,
}
_METHOD = (
    "Exponents are those of the (s, i) equations. Stable: the run has reached a periodic orbit "
    "whose Floquet multipliers lie inside the unit circle."
)


def draw_sali(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, 1, height=6.4)
    whole, magnified = axes
    meshes = [sali_plane(ax, drawn_sali(data)) for ax in axes]
    sali_bar(figure, meshes[0], axes, aspect=35)
    style.mark_printed(whole, MEASLES_R0[1], label="$R_0$ quoted for measles")
    whole.legend(loc="lower right")
    magnified.set_xlim(_ISLANDS_R0)
    for ax in axes:
        ax.set(xlabel=R0_LABEL, ylabel=DELTA_LABEL)
    style.letter(
        axes,
        f"SALI < 10⁻⁸ on {data['called_share'].item():.1%} of the plane",
        "The islands, magnified",
    )
    style.note(figure, f"{READING}{swings_note(data)} {_caution(data)}")
    return figure


def draw_vaccinated_sali(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, 2, height=5.4, sharex=True, sharey=True)
    planes = [data.sel(p=p) for p in data["p"]]
    meshes = [sali_plane(ax, drawn_sali(one)) for ax, one in zip(axes, planes, strict=True)]
    sali_bar(figure, meshes[0], axes, aspect=30)
    shares = (f"{_rate(one)}: SALI < 10⁻⁸ on {one['called_share'].item():.1%}" for one in planes)
    style.letter(axes, *shares)
    label_planes(axes)
    style.note(figure, f"{READING}{swings_note(data)} {_caution(data)}")
    return figure


def draw_exponents(data: xr.Dataset) -> Figure:
    figure, [top, spare, left, right] = style.panels(2, 2, height=6.0, width_ratios=(3, 2))
    spare.remove()
    top.set_subplotspec(top.get_gridspec()[0, :])
    exponent_bar(figure, exponent_plane(top, data["exponent"]), [top], fraction=0.04, pad=0.02)
    _outcomes(left, data)
    left.legend(handles=_outcome_keys(), loc="lower right")
    for ax in (top, left):
        ax.set(xlabel=R0_LABEL, ylabel=DELTA_LABEL)

    right.axline((0, 0), slope=1, color=style.GREY, linewidth=0.6, label="equality")
    averaged = "averaged" if "averaged" in data else "exponent"  # as release c38bbbd named it
    pairs = (data[name].values.ravel() for name in ("floquet", averaged))
    right.plot(*pairs, ".", markersize=1.5, color=style.BLUE, rasterized=True, label="stable cells")
    right.set(xlabel="Floquet exponent of the orbit", ylabel="average by tangent vectors")
    right.legend(markerscale=3)
    style.letter(
        [top, left, right],
        f"Chaotic on {data['chaotic_share'].item():.2%} of the plane",
        _stable_share(data),
        "The two methods compared",
    )
    style.note(figure, f"{_METHOD} {READING}")
    return figure


def draw_vaccinated_exponents(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(data.sizes["p"], 2, height=8.2, sharex=True, sharey=True)
    titles = []
    for p, left, right in zip(data["p"], axes[::2], axes[1::2], strict=True):
        one = data.sel(p=p)
        mesh = exponent_plane(left, one["exponent"])
        _outcomes(right, one)
        titles += [f"{_rate(one)}: chaotic on {one['chaotic_share'].item():.2%}"]
        titles += [_stable_share(one)]
    exponent_bar(figure, mesh, axes[::2], location="top", pad=0.01, fraction=0.04)
    figure.legend(handles=_outcome_keys(), loc="upper right", ncols=2, columnspacing=1)
    style.letter(axes, *titles)
    label_planes(axes)
    style.note(figure, f"{_METHOD} {READING}")
    return figure


def draw_true_chaos(data: xr.Dataset) -> Figure:
    figure, [left, right, below, spare] = style.panels(2, 2, height=5.4, height_ratios=(4, 3))
    spare.remove()
    below.set_subplotspec(below.get_gridspec()[1, :])
    planes = [data.sel(p=p) for p in data["p"]]
    for ax, one in zip((left, right), planes, strict=True):
        mesh = exponent_plane(ax, one["exponent"])
        ax.set(xlabel=R0_LABEL, ylabel=DELTA_LABEL)
    exponent_bar(figure, mesh, [right])

    rates = np.linspace(0, data["rate"].max().item(), 100)
    percent, error = 100 * data["area"], 100 * data["area_error"]
    law = "the area at $p = 0$, divided by $1 - p$"
    below.plot(rates, percent[0].item() / (1 - rates), color=style.GREY, label=law)
    measured = "measured, ± the standard error of random points"
    below.errorbar(data["rate"], percent, error, fmt="o", color=style.VERMILION, label=measured)
    below.set(xlabel=RATE_LABEL, ylabel="chaotic area (% of Fig. 1)", ylim=(0, None))
    below.legend(loc="upper left")
    style.letter([left, right, below], *map(_rate, planes), "Chaos in the whole plane")
    style.note(
        figure,
        "Dividing s and i by 1 − p turns the vaccinated equations into the unvaccinated ones with "
        "R₀ (1 − p) for R₀. Vaccination therefore stretches the plane along R₀.",
    )
    return figure


def _outcomes(ax: Axes, data: xr.Dataset) -> None:
    called = called_chaotic(drawn_sali(data))
    outcome = xr.where(is_stable(data), 1 * called, 3 - data["chaotic"])
    colours = ListedColormap(list(_OUTCOMES.values()))
    style.plane(ax, outcome, "R0", "delta", cmap=colours, vmin=-0.5, vmax=3.5)


def _outcome_keys() -> list[Any]:
    return [Patch(color=colour, label=name) for name, colour in _OUTCOMES.items()]


def _rate(data: xr.Dataset) -> str:
    return f"$p$ = {data['p'].item():g}"


def _stable_share(data: xr.Dataset) -> str:
    share = data["stable_among_called"].item()
    return (
        "No cell has SALI < 10⁻⁸"
        if np.isnan(share)
        else f"{share:.1%} of the “chaotic” area is stable"
    )


def _caution(data: xr.Dataset) -> str:
    share = data["stable_among_called"].min().item()
    if np.isnan(share):
        return ""
    return f"Of the “chaotic” area, {np.floor(100 * share):.0f}% or more lies on stable orbits."
