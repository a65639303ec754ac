"""Fig. 3 along the crowding parameter c, and a close-up of its route to chaos."""

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator, NullLocator

from reproductions.audit import Figure
from reproductions.li2010.experiments import scans
from reproductions.li2010.figures import common, diagrams


def draw_scan(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [top, bottom] = diagrams.scan_panels(data, "c")
    _widen_small_values(bottom, data["c"].where(data["status"] == 0))
    common.legend_above(figure, [top, bottom], columns=3)
    common.note_parameters_and_start(figure, data, "ab")
    return figure


def draw_route(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = diagrams.route_panels(data, "c")
    common.legend_above(figure, axes, columns=3)
    common.note_parameters_and_start(figure, data, "ab")
    return figure


def _widen_small_values(ax: Axes, bounded: xr.DataArray) -> None:
    """The oscillations lie just above the least c with a bounded orbit."""
    if bounded.count():
        ax.set(xscale="log", xlim=(0.92 * float(bounded.min()), ax.get_xlim()[1]))
        ax.set_xlabel(f"{ax.get_xlabel()} (logarithmic scale)")
        ax.xaxis.set(major_locator=MultipleLocator(0.1), minor_locator=NullLocator())
        ax.xaxis.set_major_formatter("{x:.1f}")


FIGURES = [
    Figure(
        name="fig03",
        caption="What the map does as the crowding parameter c rises, at the printed a and b. "
        "(a) Both Lyapunov exponents; a positive one means chaos. (b) The values that S takes in "
        "the long run. The orbit also diverges at every c to the left of the frame. A "
        "companion magnifies the oscillations.",
        experiment=scans.crowding_scan,
        draw=draw_scan,
        says="The simulations illustrate the theorems, by which the endemic point exchanges its "
        "stability where c = a√b and gives rise to an attracting closed curve where c = a√b/2.",
        claims=["theorem-2.3", "theorem-2.5"],
    ),
    Figure(
        name="fig03_route",
        caption="The route to chaos as c falls. (a) The largest Lyapunov exponent and (b) the "
        "values that S takes in the long run. At the Neimark-Sacker point the fixed point gives "
        "way to a closed curve, on which λ = 0. (c-f) The attractors at four values of c.",
        experiment=scans.crowding_route,
        draw=draw_route,
        says="An attracting closed curve grows from the endemic point, and the map is chaotic for "
        "some parameters.",
        claims=["theorem-2.5", "chaos"],
    ),
]
