"""Figs. 3 and 4: the peaks of the first wave and of the later ones."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Patch

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.waves import (
    LEAST_WAVE,
    LENGTH,
    seasonal_waves,
    vaccinated_waves,
)
from reproductions.steklain2021.figures.common import (
    DELTA_LABEL,
    RATE_LABEL,
    key_above,
    label_plane,
    linear_r0,
    logarithmic_r0,
    panels,
    parameter,
)
from sircore import portable

_PEAK_LABEL = r"peak share infected, $i_\mathrm{max}$"
_FIRST_LEVELS = [k / 10 for k in range(10)]
_ASSUMED = (
    "Assumed: the first wave is the first local maximum of i; later ones are the others in "
    f"{LENGTH:,} infectious periods."
)
_AXES = {"delta": (r"$\delta$", DELTA_LABEL), "p": ("$p$", RATE_LABEL)}


def _draw_seasonal(data: xr.Dataset) -> matplotlib.figure.Figure:
    levels = [0, 0.01, 0.0125, 0.015, 0.0175, 0.02, 0.03, 0.04, 0.06, 0.1]
    figure, _ = _draw_peaks(data, "delta", later_levels=levels)
    style.note(figure, _ASSUMED)
    return figure


def _draw_vaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    levels = [0, 0.005, 0.0075, 0.01, 0.0125, 0.015, 0.02, 0.03, 0.04, 0.06]
    figure, later = _draw_peaks(data, "p", later_levels=levels)
    law = r"threshold $p = 1 - (1 + \mu)/R_0$"
    look: dict[str, Any] = {"color": style.INK, "linestyle": "--", "path_effects": style.HALO}
    [line] = later.plot(data["R0"], data["threshold"], label=law, **look)
    later.set_ylim(0, 1)
    _cover(later, (data["later"] < LEAST_WAVE).transpose("p", "R0"))
    contained = Patch(color=style.DISEASE_FREE, label="no later peak above 10⁻⁶")
    key_above(later, [line, contained], loc="outside upper right")
    style.note(figure, f"δ = {parameter(data, 'delta'):g}. {_ASSUMED}")
    return figure


def _draw_peaks(
    data: xr.Dataset, y: str, *, later_levels: Sequence[float]
) -> tuple[matplotlib.figure.Figure, Axes]:
    """Both planes, with cuts along R0 under them. The axes returned are those of later waves."""
    figure, axes = panels(rows=2, columns=2, height=5.6, height_ratios=(5, 3))
    symbol, label = _AXES[y]
    for name, levels, plane, cuts in zip(
        ("first", "later"), (_FIRST_LEVELS, later_levels), axes[:2], axes[2:], strict=True
    ):
        # NumPy's power would move the contours by a pixel from one processor to the next.
        peak = data[name].copy(data=portable.power(10, data[name])).transpose(y, "R0")
        _banded_plane(figure, plane, peak, levels)
        label_plane(plane, label)
        _cuts(cuts, peak, symbol)
    axes[1].set_ylabel("")
    axes[3].set_ylabel("")
    axes[2].legend(loc="lower right", frameon=False)
    titles = "Peak of the first wave", "Peak of the highest later wave"
    style.letter(axes, *titles, "Cuts through (a)", "Cuts through (b)")
    return figure, axes[1]


def _banded_plane(figure: Any, ax: Axes, peak: xr.DataArray, levels: Sequence[float]) -> None:
    """Bands of colour, whose borders are whole contours. The last reaches the greatest peak."""
    y = peak[peak.dims[0]]
    ax.set_facecolor(style.NO_VALUE)
    colours = matplotlib.colormaps["viridis"]
    norm = BoundaryNorm(levels, colours.N)
    bands = ax.contourf(peak["R0"], y, peak.clip(max=levels[-1]), levels, cmap=colours, norm=norm)
    bands.set_rasterized(True)
    linear_r0(ax)
    bar = figure.colorbar(bands, ax=ax, ticks=levels, format="%g", pad=0.02)
    bar.ax.set_title(r"$i_\mathrm{max}$", pad=8)
    if peak.max() > levels[-1]:
        bar.set_ticks(levels, labels=[*(f"{x:g}" for x in levels[:-1]), f"{peak.max().item():.2g}"])


def _cover(ax: Axes, where: xr.DataArray) -> None:
    cover = ax.contourf(
        where["R0"], where["p"], where.astype(float), [0.5, 1], colors=style.DISEASE_FREE
    )
    cover.set_rasterized(True)


def _cuts(ax: Axes, peak: xr.DataArray, symbol: str) -> None:
    """Along the bottom, the middle and the top of a plane."""
    y = peak.dims[0]
    rows = np.linspace(0, peak.sizes[y] - 1, 3).astype(int)
    for row, colour, line in zip(rows, style.shades(len(rows)), ("-", "--", "-"), strict=True):
        cut = peak[row]
        label = f"{symbol} = {cut[y].item():g}"
        ax.plot(cut["R0"], cut, line, color=colour, label=label, clip_on=False, zorder=3)
    logarithmic_r0(ax)
    ax.set(ylabel=_PEAK_LABEL, ylim=(0, None))


FIG03 = Figure(
    name="fig03",
    caption="The peak share infected over R₀ and δ without vaccination, in (a) the first wave and "
    "(b) the highest later wave. The bands of colour in (b) are uneven. (c, d) The same along R₀ "
    "at three values of δ. Seasonality raises the first wave, visibly so at low R₀. At high R₀ the "
    "highest later wave comes early, and seasonality lowers it slightly; the waves that remain in "
    "the long run, not drawn, rise with δ.",
    experiment=seasonal_waves,
    draw=_draw_seasonal,
    says="The first wave is the highest, and its peak rises with R₀ and with δ. Later waves are "
    "higher at smaller R₀, and also rise with δ.",
    claims=[
        "first-wave-highest",
        "first-wave-r0",
        "first-wave-seasonality",
        "later-waves-r0",
        "later-waves-seasonality",
    ],
)
FIG04 = Figure(
    name="fig04",
    caption="The peak share infected over R₀ and the share p of newborns vaccinated, in (a) the "
    "first wave and (b) the highest later wave. The bands of colour in (b) are uneven. Above the "
    "dashed threshold, which follows from the equations, the infection dies out. (c, d) The same "
    "along R₀ at three values of p. Vaccination lowers the first wave a little, most at low R₀.",
    experiment=vaccinated_waves,
    draw=_draw_vaccinated,
    says="Vaccination has little effect on the first wave, whose peak does not visibly depend on "
    "p. Beyond a threshold, which rises with R₀, it stops all later waves.",
    claims=[
        "first-wave-little-changed",
        "first-wave-independent",
        "later-waves-contained",
        "threshold-rises",
    ],
)
