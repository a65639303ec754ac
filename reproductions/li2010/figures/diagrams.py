"""Exponents and orbit diagrams along one parameter."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator, NullLocator

from reproductions.audit import style
from reproductions.li2010.figures import marks
from reproductions.li2010.model import CHAOTIC, QUASI_PERIODIC, READING_STEP, START

# The range of S in the orbit diagrams, unless other parameters take the orbits higher.
LOWEST_S, HIGHEST_S = -0.04, 1.16


def scan(name: str, data: xr.Dataset) -> Figure:
    figure, [top, bottom] = style.panels(2, height=5.2, sharex=True, height_ratios=(1, 2))
    second = data["exponents"].sel(index=1)
    _exponent(top, name, data, label=r"largest exponent $\lambda$")
    top.plot(data[name], second, color=style.GREY, linewidth=0.7, zorder=1, label="second exponent")
    top.set(ylabel="Lyapunov exponents\n(per step)", ylim=(-0.5, 0.25))
    _attractor(bottom, name, data)
    if name == "a":
        _compare_with_paper(bottom, data)
    else:
        _widen_small_values(bottom, data[name].where(data["status"] == 0))
    style.letter([top, bottom])
    marks.legend_above(figure, [top, bottom], columns=3)
    _note(figure, name, data)
    return figure


def route(name: str, data: xr.Dataset) -> Figure:
    figure = Figure(figsize=(style.PAGE_WIDTH, 6.8))
    upper, lower = figure.subfigures(2, height_ratios=[2.3, 1], squeeze=False).flat
    top, bottom = upper.subplots(2, sharex=True, height_ratios=(1, 1.7))
    _exponent(top, name, data)
    top.set_ylabel(marks.EXPONENT)
    _attractor(bottom, name, data)
    if name == "a":
        _mark_quasi_periodic(bottom, data)
    portraits = list(lower.subplots(1, data.sizes["portrait"], sharex=True, sharey=True))
    titles = []
    for ax, panel, value in zip(portraits, "cdef", data["portrait"].values, strict=True):
        titles.append(f"${name}$ = {value:g}\n{_portrait(ax, data.sel(portrait=value))}")
        bottom.annotate(
            f"({panel})", (value, 1), xycoords=bottom.get_xaxis_transform(), xytext=(0, 7),
            textcoords="offset points", ha="center", fontsize=7.5,
            arrowprops={"arrowstyle": "-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0},
        )  # fmt: skip
    portraits[0].set_ylabel("infectives $I_n$")
    style.letter([top, bottom, *portraits], "", "", *titles)
    marks.legend_above(figure, [top, bottom], columns=3)
    _note(figure, name, data)
    return figure


def _exponent(ax: Axes, name: str, data: xr.Dataset, label: str | None = None) -> None:
    largest = data["exponents"].sel(index=0)
    ax.plot(data[name], largest, color=style.INK, linewidth=0.8, label=label)
    ax.axhline(0, color=style.GREY, linewidth=0.4, zorder=0.5)
    ax.plot(data["neimark_sacker"], 0, **style.bifurcation_mark("Neimark-Sacker"))
    _shade(ax, name, data)


def _disease_free(data: xr.Dataset) -> xr.DataArray:
    return (data["fixed_stable"].sel(point="E1", drop=True) == 1) & (data["status"] == 0)


def _shade(ax: Axes, name: str, data: xr.Dataset) -> None:
    style.shade(ax, data[name], _disease_free(data), "disease-free", facecolor=style.DISEASE_FREE)
    style.shade(ax, data[name], data["status"] != 0, "orbit diverges", facecolor=marks.DIVERGED)


def _attractor(ax: Axes, name: str, data: xr.Dataset) -> None:
    S, free = data["S"], _disease_free(data)
    chaotic = data["exponents"].sel(index=0, drop=True) > CHAOTIC
    style.orbit_diagram(ax, S.where(free), name, markersize=1.3)
    kinds = ("regular", style.REGULAR, ~chaotic & ~free), ("chaotic", style.CHAOTIC, chaotic)
    for label, colour, shown in kinds:
        style.orbit_diagram(ax, S.where(shown), name, color=colour, markersize=0.7)
        ax.plot([], [], "o", color=colour, markersize=3, label=f"{label} orbit")
    # A fixed point gives one dot for each value, and needs a larger one to be seen.
    resting = (S.max("time") - S.min("time") < 1e-5) & ~free
    style.orbit_diagram(ax, S[:, :1].where(resting), name, color=style.REGULAR, markersize=1.3)

    unstable = data["fixed_S"].where(data["fixed_stable"] == 0).transpose(name, "point")
    ax.plot(data[name], unstable, **style.UNSTABLE)[0].set_label("unstable fixed point")
    onset = float(data["neimark_sacker"])
    endemic = np.interp(onset, data[name], data["fixed_S"].sel(point="E2"))
    ax.plot(
        onset, endemic, label="Neimark-Sacker point", **style.bifurcation_mark("Neimark-Sacker")
    )
    _shade(ax, name, data)
    highest = max(HIGHEST_S, 1.08 * float(S.fillna(0).max()))
    ax.set(xlabel=f"${name}$", ylabel=marks.SUSCEPTIBLES, ylim=(LOWEST_S, highest))


def _widen_small_values(ax: Axes, bounded: xr.DataArray) -> None:
    """The oscillations lie just above the least c with a bounded orbit."""
    if bounded.count():
        ax.set(xscale="log", xlim=(0.92 * float(bounded.min()), ax.get_xlim()[1]))
        ax.set_xlabel(f"{ax.get_xlabel()} (logarithmic scale)")
        ax.xaxis.set(major_locator=MultipleLocator(0.1), minor_locator=NullLocator())
        ax.xaxis.set_major_formatter("{x:.1f}")


def _compare_with_paper(ax: Axes, data: xr.Dataset) -> None:
    ax.set_xlim(left=0)
    for a, (words, meant) in marks.QUOTED.items():
        S = data["S"].sel(a=a, method="nearest")
        found = marks.motion(S)
        marks.quote(ax, "a", a, words, holds=found == meant)
        if found == marks.FIXED_POINT:
            ax.plot(a, S[-1], "o", color=style.INK, markerfacecolor="none", markersize=7)
        # Clear of the attractor, which lies to the left of where orbits diverge.
        side, offset = ("left", 4) if found == marks.DIVERGES else ("right", -4)
        ax.annotate(
            f"found:\n{found}", (a, 0.54), xycoords=ax.get_xaxis_transform(), xytext=(offset, 0),
            textcoords="offset points", ha=side, va="bottom", fontsize=9, fontweight="bold",
        )  # fmt: skip
    _mark_quasi_periodic(ax, data)


def _mark_quasi_periodic(ax: Axes, data: xr.Dataset) -> None:
    """The range holds if it runs from the birth of the closed curve to its last appearance."""
    on_curve = abs(data["exponents"].sel(index=0)) < CHAOTIC / 10
    found = float(data["neimark_sacker"]), float(data["a"].where(on_curve).max())
    label = style.paper_says(
        "quasi-periodic, $a$ = {:.3f} to {:.3f}".format(*QUASI_PERIODIC),
        holds=np.allclose(found, QUASI_PERIODIC, rtol=0, atol=READING_STEP),
    )
    ax.plot(
        QUASI_PERIODIC, [0.965] * 2, transform=ax.get_xaxis_transform(), color=style.PRINTED,
        linewidth=4, solid_capstyle="butt", label=label,
    )  # fmt: skip


def _portrait(ax: Axes, one: xr.Dataset) -> str:
    """Draw the attractor, and return its name."""
    period, exponent = float(one["portrait_period"]), float(one["portrait_exponent"])
    ax.plot(
        one["portrait_S"], one["portrait_I"], "o", markersize=3 if period > 0 else 0.8,
        color=style.CHAOTIC if exponent > CHAOTIC else style.REGULAR, markeredgewidth=0,
        rasterized=True,
    )  # fmt: skip
    ax.set_xlabel("$S_n$")
    if np.isnan(exponent):
        return marks.DIVERGES
    if period > 0:
        return marks.FIXED_POINT if period == 1 else f"period {period:.0f}"
    if exponent > CHAOTIC:
        return rf"chaos, $\lambda$ = {exponent:.2f}"
    return "closed curve" if exponent > -CHAOTIC / 10 else "long cycle"


def _note(figure: Figure, name: str, data: xr.Dataset) -> None:
    fixed = marks.held(data, "abc".replace(name, ""))
    style.note(figure, f"Eq. 1.3 with {fixed}. The paper gives no start; ours is {START}.")
