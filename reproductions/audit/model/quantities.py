"""What a stored variable is, and how far other rounding may move it."""

import fnmatch
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import xarray as xr

from reproductions.audit.values.fields import checked

Entry = TypeVar("Entry")

# Large arrays are stored to 1e-7, and long regular orbits gather rounding errors.
ROUNDING = 1e-5
# Of the array's largest value, or of 1: below this, a value that should be 0 is rounding error.
_NEGLIGIBLE = 1e-10
_FEW = 3  # things found that may come or go by chance, even in a short list


@checked()
@dataclass(frozen=True)
class Quantity:
    """What a stored variable or a symbol of the equations is, and its unit.

    Parameters
    ----------
    long_name : str
        What it is, in a few words. For a stored variable, the netCDF attribute of that name.
    units : str, default "1"
        Likewise its unit. "1" is that of a pure number.

    Examples
    --------
    >>> from reproductions.audit import Quantity
    >>> Quantity(long_name="growth rate")
    Quantity(long_name='growth rate', units='1')
    >>> Quantity(long_name="largest Lyapunov exponent", units="1/year").units
    '1/year'
    """

    long_name: str
    units: str = "1"


@checked()
@dataclass(frozen=True, kw_only=True)
class Noise:
    """How far an array may move when chaotic orbits part ways, as they do under other rounding.

    It serves the comparison of fresh results with the committed ones, and plays no part in any
    verdict. A change of up to a relative 1e-5 is rounding, and does not count as a move.

    Parameters
    ----------
    share : float, default 1
        Of the values that may move at all, beyond rounding.
    within : float, default 0
        How far they may move, in the array's units.
    strays : float, default 0
        The share of all values that may move further, as when one lands in another basin.
    mean_within : float, optional
        How far the mean of the values may move, since noise has no direction.
    mean_over : str, optional
        A dimension of samples of one orbit; only their mean is compared.
    found_list : bool, default False
        Whether the rows are things found, of which a few may come or go. They are then only
        counted, and the counts may differ by 3 and a quarter of the greater.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import Noise
    >>> noise = Noise(share=0.5, within=0.1)
    >>> old = xr.DataArray([1.0, 2.0, 3.0, 4.0])
    >>> noise.excess(old=old, new=old + [0, 0, 0, 0.05])
    ''
    >>> noise.excess(old=old, new=old + [0, 0, 0, 0.5])
    '25% of its values moved by over 0.1 (noise: 0%)'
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
        moved = _apart(old.values, new.values, distance=0)
        if moved > self.share:
            return f"{_percent(moved)} of its values moved (noise: {_percent(self.share)})"
        strayed = _apart(old.values, new.values, distance=self.within)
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


def _apart(old: np.ndarray, new: np.ndarray, *, distance: float) -> float:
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
