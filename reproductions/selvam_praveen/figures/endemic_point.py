"""The printed endemic point against the one that the orbit of Example 2 reaches."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.audit.datasets import fixed_parameter
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.claims.comparing import read_all
from reproductions.selvam_praveen.figures import marks
from reproductions.selvam_praveen.model import START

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
        ax.axhline(corrected, color=style.REGULAR, linestyle=":", linewidth=3.5)
        says = style.paper_says(
            f"${name} = {as_printed:.2f}$",
            holds=bool(np.isclose(as_printed, true)),
            otherwise="not so as printed",
        )
        _label(ax, says, at=as_printed, bbox=marks.PAPER_BOX | {"facecolor": "white"})
        _label(ax, f"sign corrected: ${name} = {corrected:.2f}$", at=corrected, color=style.REGULAR)
        ax.set(xlabel=marks.STEP, xlim=(0, STEPS), ymargin=0.14)
        _shade_negative(ax)
    axes[0].set_ylabel(marks.SUSCEPTIBLES)
    axes[1].set_ylabel(marks.INFECTIVES)
    style.letter(axes, "Susceptibles, and their equilibrium", "Infectives, and their equilibrium")
    style.note(
        figure,
        f"Example 2. Given: {marks.held(data, *GIVEN)}. Assumed: α = {params['alpha']:g} and the "
        f"start {START}.",
    )
    return figure


def _label(ax: Axes, text: str, *, at: float, **look: Any) -> None:
    ax.annotate(
        text, (STEPS, at), xytext=(-7, 8), textcoords="offset points", ha="right", va="bottom",
        fontsize=10, **look,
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
