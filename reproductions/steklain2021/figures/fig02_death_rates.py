"""A companion of Fig. 2: the alternative to our inference, with the death rate as printed."""

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.grids import percent
from reproductions.steklain2021.experiments.printed_death_rate import printed_rate
from reproductions.steklain2021.experiments.transients import chaotic_share
from reproductions.steklain2021.experiments.waves import CONTOUR
from reproductions.steklain2021.figures.common import (
    R0_LABEL,
    key_above,
    mark_extinction,
    panels,
    rate_note,
    rate_title,
)
from reproductions.steklain2021.figures.scales import exponent_bar, exponent_plane

_TICKS = [1, 2, 5, 10, 20, 40]


def _draw_alternative(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = panels(rows=1, columns=2, height=4.4, sharey=True)
    planes = [data.sel(p=p) for p in data["p"]]
    for ax, one in zip(axes, planes, strict=True):
        mesh = exponent_plane(ax, one)
        ax.set(xscale="log", xlabel=f"{R0_LABEL} (log scale)")
        ax.set_xticks(_TICKS, labels=map(str, _TICKS))
        ax.minorticks_off()
        extinction = mark_extinction(ax, one)
        ax.label_outer()
    exponent_bar(figure, mesh, axes, extend="min")
    key_above(axes[0], [extinction])
    shares = (f"{rate_title(x)}: {percent(chaotic_share(x).item())} chaotic" for x in planes)
    style.letter(axes, *shares)
    style.note(
        figure,
        f"Here {rate_note(data)}. The first wave's line of i = {CONTOUR} then moves by "
        f"{data['shift_with_delta'].item():.2f} in R₀ across Fig. 3(a), and by "
        f"{data['shift_with_p'].item():.2f} across Fig. 4(a), where the text calls it upright.",
    )
    return figure


FIG02_DEATH_RATES = Figure(
    name="fig02_death_rates",
    caption="The alternative to our inference: μ = 0.01 put into the equations as printed, so that "
    "people live two years. The largest Lyapunov exponent λ is positive (red) for chaos, (a) "
    "without vaccination and (b) with it. Shares are of the area of Fig. 1, whose axis of R₀ is "
    "linear. Chaos is then rare, and lies at low R₀ and strong seasonality. Measles is stable, and "
    "vaccination enlarges the chaos. We set this reading aside because it gives neither the "
    "described Fig. 1 (fig01_search) nor the upright lines of Fig. 4(a).",
    experiment=printed_rate,
    draw=_draw_alternative,
    says="The paper gives μ = 0.01 without a unit. No claim is judged under this reading of it.",
)
