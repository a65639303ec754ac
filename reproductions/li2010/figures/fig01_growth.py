"""Fig. 1 along the growth parameter a, and a close-up of its route to chaos."""

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Figure, style
from reproductions.li2010.experiments import scans
from reproductions.li2010.figures import common, diagrams
from reproductions.li2010.model import PERIOD_AT, QUASI_PERIODIC, STABLE_FROM

QUASI_PERIODICITY = "From a = 0.503 to 0.557 it passes through quasi-periodic motion and locking."


def draw_scan(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [top, bottom] = style.panels(rows=2, height=5.2, sharex=True, height_ratios=(1, 2))
    diagrams.scan_panels(top, bottom, data, "a")
    style.letter([top, bottom])
    _compare_with_paper(bottom, data)
    common.legend_above(figure, [top, bottom], columns=3)
    common.note_parameters_and_start(figure, data, "bc")
    return figure


def draw_route(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [top, bottom] = diagrams.route_panels(data)
    _mark_quasi_periodic(bottom, data)
    common.legend_above(figure, [top, bottom], columns=3)
    common.note_parameters_and_start(figure, data, "bc")
    return figure


def _compare_with_paper(ax: Axes, data: xr.Dataset) -> None:
    ax.set_xlim(left=0)
    for period, a in PERIOD_AT.items():
        says = style.paper_says(
            f"period {period}\nat $a$ = {a:.3f}", data=data, claims=[f"period-{period}"],
            otherwise=lambda found: f"not so:\n{common.motion(found)}",
        )  # fmt: skip
        _quote(ax, a, says)
    says = style.paper_says(
        f"stable\nat $a$ = {STABLE_FROM:.3f}", data=data, claims=["stable-from-*"],
        otherwise="not so:\nunstable",
    )  # fmt: skip
    _quote(ax, STABLE_FROM, says)
    _mark_quasi_periodic(ax, data)


def _quote(ax: Axes, a: float, says: str) -> None:
    """A line at one of the paper's values, under a box with what it says there."""
    ax.axvline(
        a, color=style.PRINTED, linestyle="--", linewidth=1.3, zorder=1.5, path_effects=style.HALO
    )
    ax.annotate(
        says.replace(" (", "\n("), (a, 1), xycoords=ax.get_xaxis_transform(), xytext=(0, 3),
        textcoords="offset points", ha="center", va="bottom", bbox=style.PAPER_BOX,
    )  # fmt: skip


def _mark_quasi_periodic(ax: Axes, data: xr.Dataset) -> None:
    label = style.paper_says(
        "quasi-periodic, $a$ = {:.3f} to {:.3f}".format(*QUASI_PERIODIC),
        data=data,
        claims=["quasi-periodic-*"],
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
        "what the paper reports, with what is found there from many starts. A companion "
        "magnifies the oscillations.",
        experiment=scans.growth_scan,
        draw=draw_scan,
        says=f"{common.LANDMARKS} {QUASI_PERIODICITY}",
        claims=[*common.LANDMARK_CLAIMS, "quasi-periodic-*"],
    ),
    Figure(
        name="fig01_route",
        caption="The route to chaos as a rises. (a) The largest Lyapunov exponent λ and (b) the "
        "values that S takes in the long run. At the Neimark-Sacker point the fixed point gives "
        "way to a closed curve, on which the motion is quasi-periodic and λ = 0. (c-f) The curve "
        "grows, locks into a cycle and gives way to chaos. In the range that the paper calls "
        "quasi-periodic, the orbit is mostly chaotic or diverges.",
        experiment=scans.growth_route,
        draw=draw_route,
        says=f"The map is chaotic for some a. {QUASI_PERIODICITY}",
        claims=["chaos", "quasi-periodic-*"],
    ),
]
