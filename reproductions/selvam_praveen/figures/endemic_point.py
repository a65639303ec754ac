"""The printed endemic point against the one that the orbit of Example 2 reaches."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import fixed_parameter, style
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.figures import marks
from reproductions.selvam_praveen.model import START
from reproductions.selvam_praveen.printed import read_all

GIVEN = "r", "beta", "gamma", "mu"
STEPS = 200


def against_orbit(data: xr.Dataset) -> Figure:
    one = data.isel(case=int(np.argmax(data["R0"].values))).sel(time=slice(0, STEPS))
    params = {name: fixed_parameter(data, name) for name in GIVEN} | {"alpha": float(one["alpha"])}
    figure, axes = style.panels(1, 2, height=3.8)
    points = read_all(printed.E1), read_all(printed.E1_REWRITTEN), algebra.equilibria()[1]
    for ax, name, *formulas in zip(axes, "SI", *points, strict=True):
        as_printed, corrected, true = (algebra.evaluated(x, params) for x in formulas)
        ax.plot(one["time"], one[name], color=style.INK, linewidth=1.2, zorder=3)
        ax.axhline(as_printed, color=style.PRINTED, linestyle="--", linewidth=2)
        ax.axhline(corrected, color=style.REGULAR, linewidth=5, alpha=0.35)
        says = style.paper_says(
            f"its formula gives ${name} = {as_printed:.2f}$",
            holds=bool(np.isclose(as_printed, true)),
            otherwise="not so as printed",
        )
        _label(
            ax,
            says.replace(" (", "\n("),
            at=as_printed,
            bbox=style.PAPER_BOX | {"facecolor": "white"},
        )
        _label(
            ax, f"one sign changed:\n${name} = {corrected:.2f}$", at=corrected, color=style.REGULAR
        )
        ax.set(xlabel=marks.STEP, xlim=(0, STEPS), ymargin=0.07)
        bottom, top = ax.get_ylim()
        ax.set_ylim(top=max(top, corrected + 0.24 * (top - bottom)))
        _shade_negative(ax)
    axes[0].set_ylabel(marks.SUSCEPTIBLES)
    axes[1].set_ylabel(marks.INFECTIVES)
    style.letter(
        axes, "Susceptibles: orbit and endemic point", "Infectives: orbit and endemic point"
    )
    style.note(
        figure,
        f"Example 2. Given: {marks.held(data, *GIVEN)}. Assumed: α = {params['alpha']:g} and the "
        f"start {START}.",
    )
    return figure


def _label(ax: Axes, text: str, *, at: float, **look: Any) -> None:
    ax.annotate(
        text, (STEPS, at), xytext=(-7, 8), textcoords="offset points", ha="right", va="bottom",
        fontsize=9, **look,
    )  # fmt: skip


def _shade_negative(ax: Axes) -> None:
    bottom, top = ax.get_ylim()
    if bottom < 0:
        ax.axhspan(bottom, 0, facecolor=style.PALE, alpha=0.6, linewidth=0, zorder=0)
        ax.annotate(
            "negative population", (0, 0), xytext=(5, -5), textcoords="offset points", va="top",
            fontsize=9, fontstyle="italic",
        )  # fmt: skip
        ax.set_ylim(bottom, top)
