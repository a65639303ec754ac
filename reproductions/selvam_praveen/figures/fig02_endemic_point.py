"""Beside Fig. 2: the printed endemic point against the one that Example 2 reaches."""

from typing import Any

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, fixed_parameter, style
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.experiments import examples
from reproductions.selvam_praveen.figures import common
from reproductions.selvam_praveen.model import START

GIVEN = "r", "beta", "gamma", "mu"
STEPS = 200


def draw_endemic_point(data: xr.Dataset) -> matplotlib.figure.Figure:
    one = data.isel(case=0).sel(time=slice(0, STEPS))
    params = {name: fixed_parameter(data, name) for name in GIVEN} | {"alpha": float(one["alpha"])}
    figure, axes = style.panels(rows=1, columns=2, height=3.8)
    points = algebra.read_all(printed.E1), algebra.read_all(printed.E1_REWRITTEN, mended=True)
    for ax, name, *formulas in zip(axes, "SI", *points, strict=True):
        as_printed, mended = (algebra.evaluated(x, params) for x in formulas)
        ax.plot(one["time"], one[name], color=style.INK, linewidth=1.2, zorder=3)
        ax.axhline(as_printed, color=style.PRINTED, linestyle="--", linewidth=2)
        ax.axhline(mended, color=style.REGULAR, linewidth=5, alpha=0.35)
        says = style.paper_says(
            f"its formula gives ${name} = {as_printed:.2f}$",
            data=data,
            claims=["endemic-point"],
        )
        _label(
            ax,
            says.replace(" (", "\n("),
            level=as_printed,
            bbox=style.PAPER_BOX | {"facecolor": "white"},
        )
        _label(ax, f"once corrected:\n${name} = {mended:.2f}$", level=mended, color=style.REGULAR)
        ax.set(xlabel=common.STEP, xlim=(0, STEPS), ymargin=0.07)
        bottom, top = ax.get_ylim()
        ax.set_ylim(top=max(top, mended + 0.24 * (top - bottom)))
        _shade_negative(ax)
    axes[0].set_ylabel(common.SUSCEPTIBLES)
    axes[1].set_ylabel(common.INFECTIVES)
    style.letter(
        axes, "Susceptibles: orbit and endemic point", "Infectives: orbit and endemic point"
    )
    style.note(
        figure,
        f"Example 2. Given: {common.fixed_values(data, *GIVEN)}. "
        f"Assumed: α = {params['alpha']:g} and the start {START}.",
    )
    return figure


def _label(ax: Axes, text: str, *, level: float, **look: Any) -> None:
    ax.annotate(
        text, (STEPS, level), xytext=(-7, 8), textcoords="offset points", ha="right", va="bottom",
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


FIGURES = [
    Figure(
        name="fig02_endemic_point",
        caption="The endemic equilibrium, where the infection persists at a steady level. The "
        "orbit of Example 2 (black), with Example 4's α, beside the paper's formula (dashed) for "
        "(a) the susceptibles and (b) the infectives. As printed, both are negative. With the sign "
        "of A changed, and r − 1 for 1 + r (blue), they are the values on which the orbit settles.",
        experiment=examples.example_2,
        draw=draw_endemic_point,
        says="The endemic equilibrium has S = K/A and I = (1 + r)/A − rK/A², where K = μ + γ and "
        "A = αK − β.",
        claims=["endemic-point"],
    ),
]
