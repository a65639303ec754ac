"""Fig. 2: the susceptibles step by step, at the printed parameters."""

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, fixed_parameter, style
from reproductions.li2010.experiments import series
from reproductions.li2010.figures import common


def draw_series(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [ax] = style.panels(height=2.8)
    shown = data["S"].sel(time=slice(0, 100))
    ax.plot(shown["time"], shown, label="orbit", markersize=2, **common.SERIES)
    endemic = fixed_parameter(data, "b") ** -0.5
    label = style.paper_says(
        rf"a fixed point at $S = 1/\sqrt{{b}}$ = {endemic:.3f}",
        holds=abs(float(data["S"][-1]) - endemic) < 1e-4,
        otherwise="not reached",
    )
    style.mark_printed(ax, endemic, label=label, across=True)
    style.shade(ax, shown["time"], shown.isnull(), "orbit diverges", facecolor=common.DIVERGED)
    ax.set(xlabel=common.STEP, ylabel=common.SUSCEPTIBLES, xlim=(-1, 100))
    common.legend_above(figure, [ax], columns=3)
    common.note_parameters_and_start(figure, data, "abc")
    return figure


FIGURES = [
    Figure(
        name="fig02",
        caption="The susceptibles step by step, at the printed parameters. Their oscillation dies "
        "away, and the orbit settles on the endemic fixed point.",
        experiment=series.base_series,
        draw=draw_series,
        says="The map has an endemic fixed point with S = 1/√b. A time series at a = 0.3 "
        "illustrates its dynamics.",
        claims=["fixed-points"],
    ),
]
