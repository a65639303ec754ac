"""Companions of Figs. 1 and 2: SALI's classes against what each run reaches."""

import math
from typing import Any

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from reproductions.audit import Figure, ranges, style
from reproductions.steklain2021.experiments.alignment import called_chaotic
from reproductions.steklain2021.experiments.attractors import is_stable
from reproductions.steklain2021.experiments.planes import unvaccinated, vaccinated
from reproductions.steklain2021.figures.common import (
    key_above,
    label_plane,
    linear_r0,
    logarithmic_r0,
    mark_extinction,
    panels,
    rate_title,
    two_tiers,
)
from reproductions.steklain2021.figures.scales import (
    ASSUMED_READING,
    PALE_REGULAR,
    drawn_sali,
    exponent_bar,
    exponent_plane,
)
from reproductions.steklain2021.printed import DELTA_RANGE

_STABLE, _MISTAKEN, _CHAOTIC, _UNDECIDED = range(4)
_OUTCOMES = {
    "stable": PALE_REGULAR,
    "stable, but SALI < 10⁻⁸": style.FALSE_CHAOS,
    "chaotic": style.CHAOTIC,
    "undecided": style.NO_VALUE,
}
_CORNER_R0 = (1, 3)
# Large enough to be read when the figure is shown at half its size.
_LARGE_TYPE = 12
# A region is named in place only if it is this wide in R0.
_ROOM_FOR_A_NAME = 10


def _draw_unvaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, above, below = two_tiers(height=5.9, ratios=(4, 3))
    whole, (corner, exponents) = above.subplots(), below.subplots(1, 2, width_ratios=(5, 6))
    outcome = _outcomes(data)
    for ax in (whole, corner):
        _outcome_plane(ax, outcome)
    linear_r0(whole)
    _name_regions(whole, outcome)
    _point_at_chaos(whole, outcome)
    corner.set(xlim=_CORNER_R0, xticks=[1, 1.5, 2, 2.5, 3])
    exponent_bar(figure, exponent_plane(exponents, data), [exponents])
    logarithmic_r0(exponents)
    exponents.set(ylabel="", yticklabels=[])

    headline = f"In our Fig. 1, {_stable_share(data)} of what SALI calls chaotic is stable"
    style.letter(
        [whole, corner, exponents], headline, "The left edge, magnified", "Lyapunov exponent"
    )
    whole.set_title(whole.get_title("left"), size=_LARGE_TYPE, pad=6)
    whole.legend(
        handles=_outcome_keys(),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.17),
        ncols=len(_OUTCOMES),
        fontsize=9,
        frameon=False,
    )
    style.note(figure, f"{ASSUMED_READING} {_cross_check(data)}")
    return figure


def _draw_vaccinated(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = panels(rows=data.sizes["p"], columns=2, height=7.6, sharex="col", sharey=True)
    titles = []
    for p, left, right in zip(data["p"], axes[::2], axes[1::2], strict=True):
        one = data.sel(p=p)
        _outcome_plane(left, _outcomes(one))
        linear_r0(left)
        mark_extinction(left, one, hatched=True)
        mesh = exponent_plane(right, one)
        logarithmic_r0(right)
        extinction = mark_extinction(right, one, hatched=False)
        titles += [f"{rate_title(one)}: {_stable_share(one)} of “chaos” is stable", rate_title(one)]
    for ax in axes:
        ax.label_outer()
    exponent_bar(figure, mesh, axes[1::2], aspect=45)
    key_above(axes[0], [*_outcome_keys(), extinction])
    style.letter(axes, *titles)
    style.note(figure, f"{ASSUMED_READING} {_cross_check(data)}")
    return figure


def _outcomes(data: xr.Dataset) -> xr.DataArray:
    stable = xr.where(called_chaotic(drawn_sali(data)), _MISTAKEN, _STABLE)
    return xr.where(is_stable(data), stable, xr.where(data["chaotic"], _CHAOTIC, _UNDECIDED))


def _outcome_plane(ax: Axes, outcome: xr.DataArray) -> None:
    colours = ListedColormap(list(_OUTCOMES.values()))
    style.plane(ax, outcome, "R0", "delta", cmap=colours, vmin=-0.5, vmax=len(_OUTCOMES) - 0.5)
    label_plane(ax)


def _outcome_keys() -> list[Patch]:
    return [Patch(color=colour, label=name) for name, colour in _OUTCOMES.items()]


def _name_regions(ax: Axes, outcome: xr.DataArray) -> None:
    """Name the widest stretch of R0 that a class fills from bottom to top, if there is room."""
    look: dict[str, Any] = {"size": _LARGE_TYPE, "ha": "center", "va": "center", "linespacing": 1.4}
    for code, name, colour in (
        (_STABLE, "stable", style.INK),
        (_MISTAKEN, "stable too,\nbut SALI calls it\nchaotic", "white"),
    ):
        stretches = ranges(outcome["R0"], (outcome == code).all("delta"))
        low, high = max(stretches, key=lambda ends: ends[1] - ends[0], default=(0, 0))
        if high - low > _ROOM_FOR_A_NAME:
            ax.text((low + high) / 2, sum(DELTA_RANGE) / 2, name, color=colour, **look)


def _point_at_chaos(ax: Axes, outcome: xr.DataArray) -> None:
    cells = outcome.stack(cell=["R0", "delta"])
    chaotic = cells[cells.values == _CHAOTIC]
    if chaotic.size:
        ax.annotate(
            "true chaos",
            xy=(chaotic["R0"].median().item(), chaotic["delta"].median().item()),
            xytext=(0.23, 0.8),
            textcoords="axes fraction",
            size=_LARGE_TYPE,
            va="center",
            bbox={"facecolor": "white", "edgecolor": style.CHAOTIC, "boxstyle": "round,pad=0.25"},
            arrowprops={"arrowstyle": "-|>", "color": style.INK, "path_effects": style.HALO},
        )


def _stable_share(data: xr.Dataset) -> str:
    """As a bound in whole per cent, since the next digit depends on the grid."""
    share = data["stable_among_called"].item()
    return f"over {math.ceil(100 * share) - 1}%" if share > 0 else "none"


def _cross_check(data: xr.Dataset) -> str:
    averaged = "averaged" if "averaged" in data else "exponent"  # as release c38bbbd named it
    gap = abs(data[averaged] - data["floquet"])
    if not gap.count():
        return ""
    greatest = math.ceil(1e4 * gap.max().item()) / 1e4
    return (
        f"A stable cell shows its orbit's Floquet exponent. On {gap.count().item():,} of them, a "
        f"plain average along the run differs from it by at most {greatest:.4f}."
    )


_SAYS = "Where SALI is below 10⁻⁸, the system is chaotic."
_ON_THE_SHARES = (
    "Shares are of the area on a linear axis, and are rounded down because their next digit "
    "depends on the grid."
)

FIG01_LYAPUNOV = Figure(
    name="fig01_lyapunov",
    caption="With μ as printed, most of what SALI marks as chaos in our Fig. 1 is stable: the run "
    "ends on a periodic orbit that attracts its neighbours. (a) What each run reaches, with "
    "SALI's false alarms in purple. (b) The true chaos, at low R₀ and strong seasonality. (c) The "
    "largest Lyapunov exponent λ of the (s, i) equations, which is positive (red) for chaos. It "
    f"is most negative in SALI's main region. {_ON_THE_SHARES}",
    experiment=unvaccinated,
    draw=_draw_unvaccinated,
    says=_SAYS,
    claims=["sali-marks-chaos"],
)
FIG02_LYAPUNOV = Figure(
    name="fig02_lyapunov",
    caption="With μ as printed, nearly all that SALI marks as chaos in our Fig. 2 is stable, "
    "whatever share p of newborns is vaccinated. Left: what each run reaches, with SALI's false "
    "alarms in purple; in the hatched band the infection dies out. Right: the largest Lyapunov "
    f"exponent λ of the (s, i) equations, which is positive (red) for chaos. {_ON_THE_SHARES}",
    experiment=vaccinated,
    draw=_draw_vaccinated,
    says=_SAYS,
    claims=["sali-marks-chaos"],
)
