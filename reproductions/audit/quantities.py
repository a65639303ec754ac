"""What a stored variable is, and how far other rounding may move it."""

import fnmatch
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import xarray as xr

Entry = TypeVar("Entry")

# Large arrays are stored to 1e-7, and long regular orbits gather rounding errors.
ROUNDING = 1e-5
# Of the array's largest value, or of 1: below this, a value that should be 0 is rounding error.
_NEGLIGIBLE = 1e-10
_FEW = 3


@dataclass(frozen=True)
class Quantity:
    """The `long_name` and `units` of a netCDF variable. "1" is the unit of a pure number."""

    long_name: str
    units: str = "1"


@dataclass(frozen=True, kw_only=True)
class Noise:
    """How far an array may move when chaotic orbits part ways, as they do under other rounding.

    Attributes:
        share: of the values that may move at all, beyond rounding.
        within: how far they may move, in the array's units.
        strays: the share of all values that may move further, as when one lands in another basin.
        mean_within: how far the values may move on average, since noise has no direction.
        mean_over: a dimension of samples of one orbit; only their mean is compared.
        found_list: the rows are things found, of which a few may come or go. They are only counted.
    """

    share: float = 1.0
    within: float = 0.0
    strays: float = 0.0
    mean_within: float | None = None
    mean_over: str | None = None
    found_list: bool = False

    def excess(self, old: xr.DataArray, new: xr.DataArray) -> str:
        """How two arrays differ beyond this noise; empty if they do not."""
        if self.found_list and old.dims == new.dims and old.shape[1:] == new.shape[1:]:
            fewer, more = sorted((len(old), len(new)))
            similar = more - fewer <= _FEW + more / 4
            return "" if similar else f"it has {len(new)} entries in place of {len(old)}"
        if old.sizes != new.sizes:
            return "it has another shape"
        new = new.transpose(*old.dims)
        if self.mean_over:
            old, new = old.mean(self.mean_over), new.mean(self.mean_over)
        moved = _apart(old.values, new.values, 0)
        if moved > self.share:
            return f"{_percent(moved)} of its values moved (noise: {_percent(self.share)})"
        strayed = _apart(old.values, new.values, self.within)
        if strayed > self.strays:
            how = f" by over {self.within:g}" if self.within else ""
            return f"{_percent(strayed)} of its values moved{how} (noise: {_percent(self.strays)})"
        if self.mean_within is not None:
            shift = float((new - old).where(np.isfinite(old) & np.isfinite(new)).mean())
            if abs(shift) > self.mean_within:
                return f"its mean moved by {shift:.2g} (noise: {self.mean_within:g})"
        return ""


NO_NOISE = Noise(share=0)


def look_up(table: Mapping[str, Entry], item: str, variable: str) -> Entry | None:
    """The first entry whose key, "variable" or "item/variable" with * for any text, matches."""
    for key, entry in table.items():
        if fnmatch.fnmatchcase(f"{item}/{variable}", key if "/" in key else f"*/{key}"):
            return entry
    return None


def _apart(old: np.ndarray, new: np.ndarray, distance: float) -> float:
    """The share of the values that are further apart than the distance, rounding aside."""
    if old.size == 0:
        return 0.0
    if old.dtype.kind not in "fi" or new.dtype.kind not in "fi":
        return float(np.mean(old != new))
    old, new = old.astype(float), new.astype(float)
    floor = _NEGLIGIBLE * min(1, np.abs(old[np.isfinite(old)]).max(initial=0))
    close = np.isclose(new, old, rtol=ROUNDING, atol=distance + floor, equal_nan=True)
    return float(np.mean(~close))


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
