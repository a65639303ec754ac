"""The limits of chaos that the text quotes for Figs. 5 and 6, each held against its plane."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.patches import Rectangle
from scipy import ndimage

from reproductions.audit import NEAR_SHARE, digits, style
from reproductions.gabrick2024.experiments.planes import CHAOTIC


@dataclass(frozen=True, kw_only=True)
class Limit:
    """No chaos above (or below) the printed value of the coordinate `along`."""

    along: str
    symbol: str
    printed: str
    above: bool
    in_pi: bool = False

    @property
    def unit(self) -> float:
        return math.pi if self.in_pi else 1

    def excess(self, chaotic: xr.DataArray) -> xr.DataArray:
        """How far each chaotic cell lies beyond the limit, in printed units; NaN for the others."""
        gap = chaotic[self.along] / self.unit - float(self.printed)
        return (gap if self.above else -gap).where(chaotic)

    def broken_by(self, chaotic: xr.DataArray) -> xr.DataArray:
        return self.excess(chaotic) > digits(self.printed).value

    def label(self, chaotic: xr.DataArray) -> str:
        side, pi = ">" if self.above else "<", r"\pi" * self.in_pi
        near = NEAR_SHARE * float(self.printed)
        if self.excess(chaotic).max() <= near:
            otherwise = "nearly"
        elif abs(self.excess(_main_band(chaotic)).max()) <= near:
            otherwise = "nearly;\nthin bands go further"
        else:
            otherwise = "not so"
        return style.paper_says(
            f"no chaos for ${self.symbol} {side} {self.printed}{pi}$",
            holds=not self.broken_by(chaotic).any(),
            otherwise=otherwise,
        )


LIMITS = {
    "beta0": [Limit(along="beta0", symbol=r"\beta_0", printed="604", above=True)],
    "delta": [Limit(along="delta", symbol=r"\delta", printed="0.624", above=True)],
    "omega": [
        Limit(along="omega", symbol=r"\omega", printed="0.48", above=False, in_pi=True),
        Limit(along="omega", symbol=r"\omega", printed="3.26", above=True, in_pi=True),
    ],
    "beta1": [
        Limit(along="beta1", symbol=r"\beta_1", printed="0.12", above=False),
        Limit(along="v0_beta1", symbol="v_0", printed="0.38", above=True),
    ],
}
# Where the text reports chaos at high rates of vaccination.
_HIGH_RATE, _CONTACT_RANGE = 0.95, (560, 614)


def _main_band(chaotic: xr.DataArray) -> xr.DataArray:
    """The largest connected patch of chaos."""
    patches, _ = ndimage.label(chaotic.values)
    largest = np.bincount(patches[patches > 0], minlength=1).argmax()
    return chaotic & (patches == largest)


def mark_limits(ax: Any, exponent: xr.DataArray, name: str) -> list[Any]:
    """Draw the plane's limits, and return their lines for a legend."""
    chaotic, lines = exponent > CHAOTIC, []
    for limit in LIMITS.get(name, []):
        draw = ax.axvline if limit.along == name else ax.axhline
        look = {"color": style.PRINTED, "linewidth": 1.2, "path_effects": style.HALO, "zorder": 4}
        place = float(limit.printed) * limit.unit
        lines.append(draw(place, dashes=(4, 3), label=limit.label(chaotic), **look))
    return lines


def mark_breaches(ax: Any, exponent: xr.DataArray, name: str) -> list[Any]:
    """Dot the chaotic cells beyond the limits, which are too pale or too few to be seen."""
    marks = []
    for limit in LIMITS.get(name, []):
        across, up = np.nonzero(limit.broken_by(exponent > CHAOTIC).transpose(name, ...).values)
        if across.size:
            marks = ax.plot(
                exponent[name][across], exponent[f"v0_{name}"][up], "o", color=style.CHAOTIC,
                markersize=1.3, markeredgewidth=0, zorder=3, rasterized=True,
            )  # fmt: skip
    return marks


def mark_chaos_at_high_rates(ax: Any, exponent: xr.DataArray) -> None:
    (left, right), top = _CONTACT_RANGE, float(exponent["v0_beta0"].max())
    inside = exponent.sel(beta0=slice(left, right), v0_beta0=slice(_HIGH_RATE, None))
    box = Rectangle(
        (left, _HIGH_RATE), right - left, top - _HIGH_RATE, fill=False, edgecolor=style.PRINTED,
        linewidth=1.4, path_effects=style.HALO, zorder=5, clip_on=False,
    )  # fmt: skip
    ax.add_patch(box)
    statement = f"chaos even\nfor $v_0 > {_HIGH_RATE}$"
    ax.annotate(
        style.paper_says(statement, holds=bool((inside > CHAOTIC).any())),
        (left, (_HIGH_RATE + top) / 2), (0.025, 0.975), textcoords="axes fraction", va="top",
        size=8.5, zorder=5, bbox={"facecolor": "white", "edgecolor": style.PRINTED, "pad": 2.5},
        arrowprops={"arrowstyle": "-|>", "color": style.PRINTED, "lw": 1.4, "relpos": (1, 0.8)},
    )  # fmt: skip
