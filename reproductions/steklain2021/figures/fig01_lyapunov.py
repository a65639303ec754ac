"""A companion of Fig. 1: the true exponent on the same cells."""

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reproductions.audit import Figure, style
from reproductions.steklain2021.experiments.alignment import is_marked
from reproductions.steklain2021.experiments.planes import true_exponents
from reproductions.steklain2021.experiments.transients import is_chaotic
from reproductions.steklain2021.figures.common import key_above, panels
from reproductions.steklain2021.figures.scales import (
    exponent_bar,
    exponent_plane,
    no_value_key,
    sali_bar,
    sali_note,
    sali_plane,
)

# Large enough to be read when the figure is shown at half its size.
_LARGE_TYPE = 11


def _draw_both(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [left, right] = panels(rows=1, columns=2, height=4.6, sharey=True)
    below = {"location": "bottom", "aspect": 18}
    sali_bar(figure, sali_plane(left, data), [left], **below)
    exponent_bar(figure, exponent_plane(right, data), [right], **below)
    right.label_outer()
    marked, chaotic = is_marked(data["log_sali"]), is_chaotic(data)
    if marked.any():
        outline = marked.transpose("delta", "R0")
        right.contour(data["R0"], data["delta"], outline, [0.5], colors=style.INK, linewidths=0.3)
    _name(left, marked, "called chaotic")
    _name(right, marked & ~chaotic, "stable")
    _name(right, chaotic & ~marked, "chaotic")
    rule = style.paper_says(
        "SALI < 10⁻⁸ is chaos",
        data=data,
        claims=["sali-marks-chaos"],
        otherwise=lambda share: "no such cell" if share is None else f"{share:.2%} of it is",
    )
    key_above(left, [no_value_key(data), Line2D([], [], color=style.INK, lw=0.6, label=rule)])
    style.letter([left, right], "SALI, as in Fig. 1", "The Lyapunov exponent")
    style.note(figure, sali_note(data))
    return figure


def _name(ax: Axes, region: xr.DataArray, name: str) -> None:
    """Label a region at its median cell, if it is large enough to be seen behind its name."""
    if region.mean() > 0.1:
        cells = np.nonzero(region.transpose("R0", "delta").values)
        R0, delta = (
            np.median(region[x].values[k]) for x, k in zip(("R0", "delta"), cells, strict=True)
        )
        box = {"facecolor": "white", "linewidth": 0, "boxstyle": "round,pad=0.2"}
        ax.text(
            R0, delta, name.replace(" ", "\n"), size=_LARGE_TYPE, ha="center", va="center", bbox=box
        )


FIG01_LYAPUNOV = Figure(
    name="fig01_lyapunov",
    caption="What the smaller alignment index (SALI) marks as chaos in our Fig. 1 is stable. (a) "
    "That figure, with the marked cells in purple. (b) On the same cells, the largest Lyapunov "
    "exponent λ of the equations for s and i, measured after SALI's run has ended. It is positive "
    "(red) for chaos, and negative (blue) for a stable epidemic. The marked cells are outlined: "
    "the wedge is stable, and the islands are regular patches within the chaos. The speckled chaos "
    "at low R₀ is a long transient (fig02_transients).",
    experiment=true_exponents,
    draw=_draw_both,
    says="Where SALI is below 10⁻⁸, in the main region and in the islands, the system is chaotic.",
    claims=["sali-marks-chaos", "islands-are-chaotic"],
)
