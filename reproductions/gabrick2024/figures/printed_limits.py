"""The limits that the text quotes for Figs. 5 to 7, each held against the data."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.patches import Rectangle

from reproductions.audit import NEAR_SHARE, digits, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.planes import CHAOTIC, largest_patch

_TEX = {
    "beta0": r"\beta_0",
    "delta": r"\delta",
    "omega": r"\omega",
    "beta1": r"\beta_1",
    "v0": "v_0",
}


def _limits(name: str) -> list[printed.ChaosLimit]:
    return [limit for limit in printed.CHAOS_LIMITS.values() if limit.plane == name]


def _unit(limit: printed.ChaosLimit) -> float:
    return math.pi if limit.along == "omega" else 1


def _excess(limit: printed.ChaosLimit, chaotic: xr.DataArray) -> xr.DataArray:
    """How far each chaotic cell lies beyond the limit, in printed units; NaN for the others."""
    gap = chaotic[limit.along] / _unit(limit) - limit.value
    return (gap if limit.upper else -gap).where(chaotic)


def _breaches(limit: printed.ChaosLimit, chaotic: xr.DataArray) -> xr.DataArray:
    return _excess(limit, chaotic) > digits(str(limit.value)).value


def _limit_label(limit: printed.ChaosLimit, chaotic: xr.DataArray) -> str:
    side, pi = ">" if limit.upper else "<", r"\pi" * (limit.along == "omega")
    near = NEAR_SHARE * limit.value
    if _excess(limit, chaotic).max() <= near:
        otherwise = "nearly"
    elif abs(_excess(limit, largest_patch(chaotic)).max()) <= near:
        otherwise = "nearly;\nthin bands go further"
    else:
        otherwise = "not so"
    statement = f"no chaos for ${_TEX[limit.along]} {side} {limit.value}{pi}$"
    return style.paper_says(
        statement, holds=not _breaches(limit, chaotic).any(), otherwise=otherwise
    )


def mark_limits(ax: Any, exponent: xr.DataArray, name: str) -> list[Any]:
    """Draw the plane's limits, and return their lines for a legend."""
    look = {"color": style.PRINTED, "linewidth": 1.2, "path_effects": style.HALO, "zorder": 4}
    lines = []
    for limit in _limits(name):
        line = ax.axvline if limit.along == name else ax.axhline
        label = _limit_label(limit, exponent > CHAOTIC)
        lines.append(line(limit.value * _unit(limit), dashes=(4, 3), label=label, **look))
    return lines


def mark_breaches(ax: Any, exponent: xr.DataArray, name: str) -> list[Any]:
    """Dot the chaotic cells beyond the limits, which are too pale or too few to be seen."""
    marks = []
    for limit in _limits(name):
        across, up = np.nonzero(_breaches(limit, exponent > CHAOTIC).transpose(name, ...).values)
        if across.size:
            marks = ax.plot(
                exponent[name][across], exponent["v0"][up], "o", color=style.CHAOTIC,
                markersize=1.3, markeredgewidth=0, zorder=3, rasterized=True,
            )  # fmt: skip
    return marks


def mark_chaos_at_high_rates(ax: Any, exponent: xr.DataArray) -> None:
    left, right = printed.CHAOS_BETA0_RANGE
    bottom, top = printed.CHAOS_HIGH_V0, float(exponent["v0"].max())
    inside = exponent.sel(beta0=slice(left, right), v0=slice(bottom, None))
    box = Rectangle(
        (left, bottom), right - left, top - bottom, fill=False, edgecolor=style.PRINTED,
        linewidth=1.4, path_effects=style.HALO, zorder=5, clip_on=False,
    )  # fmt: skip
    ax.add_patch(box)
    statement = f"chaos even\nfor $v_0 > {bottom}$"
    ax.annotate(
        style.paper_says(statement, holds=bool((inside > CHAOTIC).any())),
        (left, (bottom + top) / 2), (0.025, 0.975), textcoords="axes fraction", va="top",
        size=8.5, zorder=5, bbox={"facecolor": "white", "edgecolor": style.PRINTED, "pad": 2.5},
        arrowprops={"arrowstyle": "-|>", "color": style.PRINTED, "lw": 1.4, "relpos": (1, 0.8)},
    )  # fmt: skip


def mark_range_ends(ax: Any, **options: Any) -> None:
    style.mark_printed(ax, *(float(end) for ends in printed.FIG7_RANGES for end in ends), **options)


def range_label(ends: tuple[str, str], found: Sequence[float] | None) -> str:
    """The label of one of the paper's ranges, given the ends that were found for it, if any."""
    statement = " to ".join(ends)
    if found is None:
        return style.paper_says(statement, holds=False)
    gaps = {text: abs(float(text) - end) for text, end in zip(ends, found, strict=True)}
    missed = [text for text, gap in gaps.items() if not gap <= digits(text).value]
    near = all(gaps[text] <= NEAR_SHARE * float(text) for text in missed)
    return style.paper_says(statement, holds=not missed, otherwise="nearly" if near else "not so")
