"""Fig. 1 along the growth parameter a, and a close-up of its route to chaos."""

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.li2010.experiments import scans
from reproductions.li2010.figures import common, diagrams
from reproductions.li2010.model import CHAOTIC, QUASI_PERIODIC, READING_STEP

QUASI_PERIODICITY = "From a = 0.503 to 0.557 it passes through quasi-periodic motion and locking."


def draw_scan(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [top, bottom] = diagrams.scan_panels(data, "a")
    _compare_with_paper(bottom, data)
    common.legend_above(figure, [top, bottom], columns=3)
    common.note_parameters_and_start(figure, data, "bc")
    return figure


def draw_route(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [top, bottom] = diagrams.route_panels(data, "a")
    _mark_quasi_periodic(bottom, data)
    common.legend_above(figure, [top, bottom], columns=3)
    common.note_parameters_and_start(figure, data, "bc")
    return figure


def _compare_with_paper(ax: Axes, data: xr.Dataset) -> None:
    ax.set_xlim(left=0)
    for a, (words, meant) in common.QUOTED.items():
        S = data["S"].sel(a=a, method="nearest")
        found = common.motion(S)
        common.quote(ax, "a", a, words, holds=found == meant)
        if found == common.FIXED_POINT:
            ax.plot(a, S[-1], "o", color=style.INK, markerfacecolor="none", markersize=7)
        # Clear of the attractor, which lies to the left of where orbits diverge.
        side, offset = ("left", 4) if found == common.DIVERGES else ("right", -4)
        ax.annotate(
            f"found:\n{found}", (a, 0.74), xycoords=ax.get_xaxis_transform(), xytext=(offset, 0),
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


FIGURES = [
    Figure(
        name="fig01",
        caption="What the map does as the growth parameter a rises, at the printed b and c. "
        "(a) Both Lyapunov exponents; a positive one means chaos. (b) The values that S takes in "
        "the long run: one value is a fixed point, and period 4 would show as four. Pink marks "
        "what the paper reports, beside what is found there. A companion magnifies the "
        "oscillations.",
        experiment=scans.growth_scan,
        draw=draw_scan,
        says=f"{common.LANDMARKS} {QUASI_PERIODICITY}",
        claims=[*common.LANDMARK_CLAIMS, "quasi-periodic-*"],
    ),
    Figure(
        name="fig01_route",
        caption="The route to chaos as a rises. (a) The largest Lyapunov exponent and (b) the "
        "values that S takes in the long run. At the Neimark-Sacker point the fixed point gives "
        "way to a closed curve, on which the motion is quasi-periodic and λ = 0. (c-f) The curve "
        "grows, locks into a cycle and gives way to chaos. In the range that the paper calls "
        "quasi-periodic, the orbit is mostly chaotic or diverges.",
        experiment=scans.growth_route,
        draw=draw_route,
        says="An attracting closed curve grows from the endemic point, and the map is chaotic for "
        f"some a. {QUASI_PERIODICITY}",
        claims=["theorem-2.5", "chaos", "quasi-periodic-*"],
    ),
]
