"""Fig. 4: the susceptibles step by step, where the paper reports period 6."""

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.li2010.experiments import series
from reproductions.li2010.figures import common
from reproductions.li2010.model import FIG4_C

# An orbit that overflows in fewer steps is drawn by its order of magnitude.
SUDDEN = 20


def draw_crowded_series(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=2, columns=2, height=4.6)
    titles, found = [], []
    for case, ax in enumerate(axes):
        one = data.isel(case=case)
        S = one["S"]
        ax.set(xlabel=common.STEP, ylabel=common.SUSCEPTIBLES)
        if S.isnull().any():
            _escape(ax, S)
        else:
            ax.plot(S["time"][:41], S[:41], markersize=2, **common.SERIES)
            ax.set_ylim(bottom=0)
        found.append(common.motion(S))
        start = f"({float(S[0]):g}, {float(one['I'][0]):g})"
        titles.append(f"$c$ = {float(one['c']):g}, from {start}: {found[-1]}")
    style.letter(axes, *titles)
    says = style.paper_says(
        f"period 6 at $c$ = {FIG4_C[0]:g}",
        holds="period 6" in found[:2],
        otherwise="holds once corrected" if "period 6" in found else "not so",
    )
    axes[1].text(0.55, 0.7, says, transform=axes[1].transAxes, ha="center", bbox=style.PAPER_BOX)
    style.note(figure, f"Eq. 1.3 with {common.fixed_values(data, 'ab')}. The paper gives no start.")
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
        ax.plot(S["time"], S.clip(-10, 10), markersize=1.2, **common.SERIES)
        ax.set_ylim(-1.0, 1.3)
    ax.set_xlim(-0.03 * finite, 1.1 * finite)
    style.shade(ax, S["time"], S.isnull(), f"overflows at step {finite}", facecolor=common.DIVERGED)
    ax.legend(loc="upper left" if finite < SUDDEN else "lower left", frameon=False)


FIGURES = [
    Figure(
        name="fig04",
        caption="The susceptibles step by step, where the paper reports period 6. At the printed "
        "c, the orbit (a) diverges from our usual start (S, I) and (b) settles on the "
        "disease-free point from a small one. (c, d) Moving the decimal point of c gives no cycle "
        "either.",
        experiment=series.crowded_series,
        draw=draw_crowded_series,
        says="With a = 0.3, b = 5 and c = 28, the map has a solution of period 6.",
        claims=["period-6-crowded"],
    ),
]
