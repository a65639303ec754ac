"""Figs. 3 and 4, and the troughs between the waves."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from reproductions.audit import datasets, style
from reproductions.steklain2021.experiments.waves import LEAST_WAVE, LENGTH
from reproductions.steklain2021.figures.shared import DELTA_LABEL, RATE_LABEL, label_planes
from sircore import portable

# At lower R0 the later peaks vary too finely for contour lines.
_SMOOTH_FROM = 7
_WAVES = (
    "Assumed: the first wave is the first local maximum of i, and (b) shows the highest of the "
    f"others in a run of {LENGTH:,} infectious periods. Lines join equal peaks, in (b) above "
    f"R₀ = {_SMOOTH_FROM}."
)


def draw_seasonal_waves(data: xr.Dataset) -> Figure:
    figure, axes = _peak_planes(data, "delta", span=(5e-3, 0.1), levels=[0.0125, 0.015, 0.02])
    label_planes(axes, DELTA_LABEL)
    style.note(figure, f"{_WAVES} Pale grey: no later peak above 10⁻⁶.")
    return figure


def draw_vaccinated_waves(data: xr.Dataset) -> Figure:
    figure, axes = _peak_planes(data, "p", span=(5e-4, 0.06), levels=[0.01, 0.02])
    law = "threshold $p = 1 - (1 + \\mu)/R_0$"
    [line] = axes[1].plot(data["R0"], data["threshold"], "--", color=style.VERMILION, label=law)
    contained = Patch(color=style.PALE, label="no later peak above 10⁻⁶")
    figure.legend(handles=[line, contained], loc="outside upper right", ncols=2, frameon=False)
    axes[1].set_ylim(0, 1)
    label_planes(axes, RATE_LABEL)
    style.note(figure, f"δ = {datasets.fixed_parameter(data, 'delta'):g}. {_WAVES}")
    return figure


def _peak_planes(
    data: xr.Dataset, y: str, span: tuple[float, float], levels: list[float]
) -> tuple[Figure, list[Any]]:
    figure, axes = style.panels(1, 2, height=4.0, sharey=True)
    # NumPy's power would move the contour lines by a pixel from one processor to the next.
    first, later = (data[x].copy(data=portable.power(10, data[x])) for x in ("first", "later"))
    meshes = [
        style.plane(axes[0], first, "R0", y, vmin=0, vmax=1),
        style.plane(axes[1], later.clip(span[0] / 2), "R0", y, norm=LogNorm(*span)),
    ]
    none = (data["later"] < LEAST_WAVE).transpose(y, "R0")
    cover = np.ma.masked_equal(none.values.astype(float), 0)
    pale = {"cmap": ListedColormap([style.PALE]), "vmin": 0, "vmax": 1, "rasterized": True}
    axes[1].pcolormesh(data["R0"], data[y], cover, **pale)
    for ax, mesh, values, lines, extend in zip(
        axes,
        meshes,
        (first, later.where(data["R0"] > _SMOOTH_FROM)),
        (np.arange(4, 9) / 10, levels),
        ("neither", "both"),
        strict=True,
    ):
        drawn = ax.contour(
            data["R0"], data[y], values.transpose(y, "R0"), lines, colors=style.INK, linewidths=0.4
        )
        ax.clabel(drawn, fmt="%g", fontsize=6)
        label = "peak share infected, $i_\\mathrm{max}$"
        figure.colorbar(mesh, ax=ax, location="bottom", label=label, extend=extend, pad=0.03)
    style.letter(axes, "First wave", "Later waves")
    return figure, axes


def draw_troughs(data: xr.Dataset) -> Figure:
    figure, [ax] = style.panels(height=3.2)
    for p in data["p"].values:
        ax.plot(data["time"], data["log_i"].sel(p=p), label=f"$p$ = {p:g}")
    ax.axhline(-10, color=style.GREY, linestyle=":", label="one person in ten billion")
    ax.set(xlabel="time (infectious periods)", ylabel="log₁₀ of the share infected, $i$")
    ax.set(xlim=(0, data["time"].max().item()), ylim=(-70, 2))
    ax.legend(loc="lower right")
    R0, delta = (datasets.fixed_parameter(data, name) for name in ("R0", "delta"))
    ax.set_title(
        f"$R_0$ = {R0:g}, $\\delta$ = {delta:g}: threshold $p$ = {data['threshold'].item():.3f}"
    )
    style.note(figure, "The equations are integrated in ln i, so that no trough can underflow.")
    return figure
