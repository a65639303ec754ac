"""The model along the growth rate r: its bifurcation diagram, and one orbit from each regime."""

import string

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.selvam_praveen.experiments import REGIMES
from reproductions.selvam_praveen.figures import marks
from reproductions.selvam_praveen.model import CHAOTIC, START

SHOWN_STEPS = 150


def bifurcations(data: xr.Dataset) -> Figure:
    figure, [top, bottom] = style.panels(2, height=4.9, sharex=True, height_ratios=[2.2, 1])
    r, chaotic = data["r"], data["exponent"] > CHAOTIC
    free = (r < data["invasion"]) & (r > 1) & (data["invasion"] > 1)
    style.orbit_diagram(top, data["S"].where(free), "r", markersize=0.9)
    kinds = ("regular", style.REGULAR, ~chaotic & ~free), ("chaotic", style.CHAOTIC, chaotic)
    for label, colour, shown in kinds:
        style.orbit_diagram(top, data["S"].where(shown), "r", color=colour, markersize=0.9)
        top.plot([], [], "o", color=colour, markersize=3, label=f"{label} orbit")
    bottom.plot(r, data["exponent"], color=style.INK, linewidth=0.8)
    bottom.axhline(0, color=style.GREY, linewidth=0.4, zorder=0.5)
    onsets = {
        "transcritical": (float(data["invasion"]), "$R_0 = 1$"),
        "Neimark-Sacker": (float(data["neimark_sacker"]), "Neimark-Sacker point"),
    }
    for kind, (at, label) in onsets.items():
        if 1 <= at <= 4:
            S = np.interp(at, r, data["S"].mean("time"))
            top.plot(at, S, label=f"{label}, $r$ = {at:.2f}", **style.bifurcation_mark(kind))
            bottom.plot(at, 0, **style.bifurcation_mark(kind))
    for ax in (top, bottom):
        style.shade(ax, r, free, "disease-free", facecolor=style.DISEASE_FREE)
        diverged = to_rgba(style.NO_VALUE, 0.3)
        style.shade(ax, r, data["status"] != 0, "orbit diverges", facecolor=diverged)
    top.set(ylabel=marks.SUSCEPTIBLES, xlim=(1, 4))
    panels = [f"6{letter}" for letter in string.ascii_lowercase[: len(REGIMES)]]
    above = top.secondary_xaxis("top")
    above.set_xticks(REGIMES, panels)
    bottom.set(xlabel="growth rate $r$", ylabel="largest Lyapunov\nexponent $\\lambda$ (per step)")
    figure.legend(
        *top.get_legend_handles_labels(),
        ncols=5,
        columnspacing=1,
        handletextpad=0.4,
        **marks.LEGEND_ABOVE,
    )
    style.letter([top, bottom])
    style.note(figure, _assumed(data))
    return figure


def regimes(data: xr.Dataset) -> Figure:
    """Each time plot stands over its attractor."""
    figure, axes = style.panels(4, 3, height=7.0, height_ratios=(1, 1.9) * 2, sharey="row")
    series, portraits = axes[:3] + axes[6:9], axes[3:6] + axes[9:]
    cases = [data.sel(r=r) for r in data["r"].values]
    for ax, portrait, one in zip(series, portraits, cases, strict=True):
        ax.plot(one["time"], one["S"], color=_colour(one), linewidth=0.7)
        ax.set(xlabel=marks.STEP, xlim=(0, SHOWN_STEPS))
        _attractor(portrait, one)
    for row in (portraits[:3], portraits[3:]):
        for portrait in row[1:]:
            portrait.sharex(row[0])
        row[0].set_ylabel(marks.INFECTIVES)
    for ax in series[::3]:
        ax.set_ylabel("$S(n)$")
    style.letter(series, *(f"$r$ = {one['r']:g}: {_regime(one)}" for one in cases))
    style.note(figure, _assumed(data))
    return figure


def _attractor(ax: Axes, one: xr.Dataset) -> None:
    # Files of earlier releases hold only the first steps, of which the later half has to do.
    late = one.isel(time=slice(one.sizes["time"] // 2, None))
    S, I = (one.get(f"portrait_{name}", late[name]) for name in "SI")
    size = 4 if one["period"] > 0 else 0.9
    ax.plot(S, I, "o", color=_colour(one), markersize=size, markeredgewidth=0, rasterized=True)
    ax.set_xlabel(marks.SUSCEPTIBLES)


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


def _assumed(data: xr.Dataset) -> str:
    values = marks.held(data, "beta", "gamma", "mu", "alpha")
    return f"The paper gives no parameters here. Assumed: {values} and the start {START[:2]}."
