"""What the figures share: the paper's statements, and names for what is found in their place."""

from collections.abc import Iterable
from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from reproductions.audit import fixed_parameter, style
from reproductions.li2010.model import PERIOD_AT, STABLE_FROM, START

FIXED_POINT, DIVERGES, NO_PERIOD = "fixed point", "diverges", "no short period"
# Each a that the paper reads off Fig. 1(b): its words, and the motion that they stand for.
QUOTED = {a: (f"period {period}",) * 2 for period, a in PERIOD_AT.items()}
QUOTED[STABLE_FROM] = "stable", FIXED_POINT

# What the paper says of Fig. 1, and the claims that test it.
LANDMARKS = (
    "With b = 5 and c = 0.5, the map has period 4 at a = 0.194, period 5 at 0.355 and period 6 at "
    "0.553, and it becomes stable at 0.862."
)
LANDMARK_CLAIMS = ["period-[456]", "stable-from-0.862"]

EXPONENT = "largest Lyapunov\nexponent $\\lambda$ (per step)"
SUSCEPTIBLES = "susceptibles $S_n$"
STEP = "step $n$"

SERIES: dict[str, Any] = {"color": style.INK, "marker": "o", "linewidth": 0.6}
DIVERGED = style.tint(style.NO_VALUE, strength=0.3)


def fixed_values(data: xr.Dataset, names: str) -> str:
    return ", ".join(f"{name} = {fixed_parameter(data, name):g}" for name in names)


def motion(S: xr.DataArray) -> str:
    """What one stored orbit does in its last steps."""
    last = S.values[-48:]
    if np.isnan(last).any():
        return DIVERGES
    for period in range(1, len(last) // 2):
        if np.allclose(last[period:], last[:-period], rtol=0, atol=1e-5):
            return FIXED_POINT if period == 1 else f"period {period}"
    return NO_PERIOD


def quote(ax: Axes, name: str, value: float, words: str, **verdict: Any) -> None:
    """A line at one of the paper's values, under a box with what it says and whether that holds."""
    ax.axvline(
        value,
        color=style.PRINTED,
        linestyle="--",
        linewidth=1.3,
        zorder=1.5,
        path_effects=style.HALO,
    )
    text = style.paper_says(f"{words}\nat ${name}$ = {value:.3g}", **verdict).replace(" (", "\n(")
    ax.annotate(
        text, (value, 1), xycoords=ax.get_xaxis_transform(), xytext=(0, 3),
        textcoords="offset points", ha="center", va="bottom", bbox=style.PAPER_BOX,
    )  # fmt: skip


def note_parameters_and_start(
    figure: matplotlib.figure.Figure, data: xr.Dataset, names: str
) -> None:
    fixed = fixed_values(data, names)
    style.note(figure, f"Eq. 1.3 with {fixed}. The paper gives no start; ours is {START}.")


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
