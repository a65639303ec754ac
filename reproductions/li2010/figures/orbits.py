"""Time series."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import fixed_parameter, style
from reproductions.li2010.figures import marks
from reproductions.li2010.model import FIG4_C, START

STEP = "step $n$"
SERIES: dict[str, Any] = {"color": style.INK, "marker": "o", "linewidth": 0.6}
# An orbit that overflows in fewer steps is drawn by its order of magnitude.
SUDDEN = 20


def base(data: xr.Dataset) -> Figure:
    figure, [ax] = style.panels(height=2.8)
    shown = data["S"].sel(time=slice(0, 100))
    ax.plot(shown["time"], shown, label="orbit", markersize=2, **SERIES)
    endemic = fixed_parameter(data, "b") ** -0.5
    label = style.paper_says(
        rf"a fixed point at $S = 1/\sqrt{{b}}$ = {endemic:.3f}",
        holds=abs(float(data["S"][-1]) - endemic) < 1e-4,
        otherwise="not reached",
    )
    style.mark_printed(ax, endemic, label=label, across=True)
    style.shade(ax, shown["time"], shown.isnull(), "orbit diverges", facecolor=marks.DIVERGED)
    ax.set(xlabel=STEP, ylabel=marks.SUSCEPTIBLES, xlim=(-1, 100))
    marks.legend_above(figure, [ax], columns=3)
    held = marks.held(data, "abc")
    style.note(figure, f"Eq. 1.3 with {held}. The paper gives no start; ours is {START}.")
    return figure


def crowded(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, 2, height=4.6)
    titles, found = [], []
    for case, ax in enumerate(axes):
        one = data.isel(case=case)
        S = one["S"]
        ax.set(xlabel=STEP, ylabel=marks.SUSCEPTIBLES)
        if S.isnull().any():
            _escape(ax, S)
        else:
            ax.plot(S["time"][:41], S[:41], markersize=2, **SERIES)
            ax.set_ylim(bottom=0)
        found.append(marks.motion(S))
        start = f"({float(S[0]):g}, {float(one['I'][0]):g})"
        titles.append(f"$c$ = {float(one['c']):g}, from {start}: {found[-1]}")
    style.letter(axes, *titles)
    says = style.paper_says(
        f"period 6 at $c$ = {FIG4_C[0]:g}",
        holds="period 6" in found[:2],
        otherwise="holds once corrected" if "period 6" in found else "not so",
    )
    axes[1].text(0.55, 0.7, says, transform=axes[1].transAxes, ha="center", bbox=style.PAPER_BOX)
    style.note(figure, f"Eq. 1.3 with {marks.held(data, 'ab')}. The paper gives no start.")
    return figure


def _escape(ax: Axes, S: xr.DataArray) -> None:
    """An orbit that leaves at once is drawn by its size; a slow one until it leaves the panel."""
    finite = int(S.count())
    if finite < SUDDEN:
        size = S.copy(data=np.log10(abs(S.values)))
        ax.plot(S["time"], size, color=style.INK, linewidth=0.6)
        ax.plot(S["time"], size.where(S > 0), "o", color=style.INK, label="$S_n > 0$")
        ax.plot(S["time"], size.where(S < 0), "v", color=style.INK, mfc="white", label="$S_n < 0$")
        ax.set_ylabel(r"$\log_{10} |S_n|$")
    else:
        ax.plot(S["time"], S.clip(-10, 10), markersize=1.2, **SERIES)
        ax.set_ylim(-1.0, 1.3)
    ax.set_xlim(-0.03 * finite, 1.1 * finite)
    style.shade(ax, S["time"], S.isnull(), f"overflows at step {finite}", facecolor=marks.DIVERGED)
    ax.legend(loc="upper left" if finite < SUDDEN else "lower left", frameon=False)
