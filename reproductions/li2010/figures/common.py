"""What the figures share: the paper's statements, and names for what is found in their place."""

from collections.abc import Iterable

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import Value, fixed_parameter, style
from reproductions.li2010.model import START, start_at

FIXED_POINT, DIVERGES = "fixed point", "diverges"

# What the paper says of Fig. 1, and the claims that test it.
LANDMARKS = (
    "With b = 5 and c = 0.5, the map has period 4 at a = 0.194, period 5 at 0.355 and period 6 at "
    "0.553, and it becomes stable at 0.862."
)
LANDMARK_CLAIMS = ["period-[456]", "stable-from-0.862"]

EXPONENT = "largest Lyapunov\nexponent $\\lambda$ (per step)"
SUSCEPTIBLES = "susceptibles $S_n$"
DIVERGED = style.tint(style.NO_VALUE, strength=0.3)


def fixed_values(data: xr.Dataset, names: str) -> str:
    return ", ".join(f"{name} = {fixed_parameter(data, name):g}" for name in names)


def motion(period: Value) -> str:
    """The name of the motion with this period; None stands for an orbit that diverges."""
    return {None: DIVERGES, 0: "no period", 1: FIXED_POINT}.get(period, f"period {period}")


def note_parameters_and_start(
    figure: matplotlib.figure.Figure, data: xr.Dataset, names: str
) -> None:
    if "c" in names:
        start = "({:.3g}, {:g})".format(*start_at(fixed_parameter(data, "c")))
    else:
        start = f"{START}, with S = 1/(2c) where that is less"
    fixed = fixed_values(data, names)
    style.note(figure, f"Eq. 1.3 with {fixed}. The paper gives no start; ours is {start}.")


def legend_above(figure: matplotlib.figure.Figure, axes: Iterable[Axes], *, columns: int) -> None:
    """One legend for all the panels, with each label once."""
    entries = {
        label: handle
        for ax in axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        entries.values(), entries, loc="outside upper center", ncols=columns, frameon=False,
        fontsize=7.5, columnspacing=1.4,
    )  # fmt: skip
