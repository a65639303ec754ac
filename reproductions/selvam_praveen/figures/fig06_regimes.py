"""Fig. 6: one orbit from each regime of the growth rate r."""

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.selvam_praveen.experiments import scans
from reproductions.selvam_praveen.figures import common
from reproductions.selvam_praveen.model import CHAOTIC

SHOWN_STEPS = 150


def draw_regimes(data: xr.Dataset) -> matplotlib.figure.Figure:
    """Draw each regime's time series above its attractor."""
    figure, axes = style.panels(
        rows=4, columns=3, height=6.4, height_ratios=(1, 1.2, 1, 2), sharey="row"
    )
    series, portraits = axes[:3] + axes[6:9], axes[3:6] + axes[9:]
    for first, *others in (portraits[:3], portraits[3:]):
        first.set_ylabel(common.INFECTIVES)
        for portrait in others:
            portrait.sharex(first)
    cases = [data.sel(r=r) for r in data["r"].values]
    for ax, portrait, one in zip(series, portraits, cases, strict=True):
        ax.plot(one["time"], one["S"], color=_colour(one), linewidth=0.7)
        ax.set(xlabel=common.STEP, xlim=(0, SHOWN_STEPS), xticks=range(0, SHOWN_STEPS + 1, 50))
        _attractor(portrait, one)
    for ax in series[::3]:
        ax.set_ylabel("$S(n)$")
    style.letter(series, *(f"$r$ = {one['r']:g}: {_regime(one)}" for one in cases))
    common.note_assumed_parameters(figure, data)
    return figure


def _attractor(ax: Axes, one: xr.Dataset) -> None:
    # Files of earlier releases hold only the first steps, of which the later half has to do.
    late = one.isel(time=slice(one.sizes["time"] // 2, None))
    S, I = (one.get(f"portrait_{name}", late[name]) for name in "SI")
    size = 4 if one["period"] > 0 else 0.9
    ax.plot(S, I, "o", color=_colour(one), markersize=size, markeredgewidth=0, rasterized=True)
    ax.set(xlabel=common.SUSCEPTIBLES, ymargin=0.08)


def _colour(one: xr.Dataset) -> str:
    if one["exponent"] > CHAOTIC:
        return style.CHAOTIC
    return style.REGULAR if one["R0"] > 1 else style.INK


def _regime(one: xr.Dataset) -> str:
    if np.isnan(one["exponent"]):
        return "diverges"
    if one["period"] == 1:
        return "disease-free" if one["R0"] < 1 else "endemic point"
    if one["period"] > 1:
        return f"period {one['period']:.0f}"
    chaos = rf"chaos, $\lambda$ = {one['exponent']:.2f}"
    return chaos if one["exponent"] > CHAOTIC else "closed curve"


FIGURES = [
    Figure(
        name="fig06",
        caption="Six values of r from Fig. 5. Each panel has the first steps of the susceptibles "
        "above, and the attractor below. The attractors tell apart a closed curve, a cycle and "
        "chaos, whose time plots are alike. λ is the largest Lyapunov exponent (per step).",
        experiment=scans.regimes,
        draw=draw_regimes,
        says="The motion of the susceptibles changes its nature from one range of r to another, "
        "and can be complex.",
        claims=["neimark-sacker", "complex-dynamics"],
    ),
]
