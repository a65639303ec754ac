"""What the claims of Sec. IV share."""

from collections.abc import Callable
from typing import Any

from reproductions.audit import Measured
from reproductions.gabrick2024.experiments.bands import PLANE_OF, Band

# On a linear axis, points below this share of the highest one merge into a line at zero.
VISIBLE = 0.03


def place(band: Band) -> str:
    number = PLANE_OF[band.name].number
    return f"Sec. IV {'ABC'[number - 8]}, Fig. {number}"


def with_correction(band: Band, value_at: Callable[[float], Any], detail: str = "") -> Measured:
    """A value at the band's printed frequency, and at its corrected one if it has one."""
    if band.corrected is None:
        return Measured(value_at(band.omega_v), detail=detail)
    mended = f"ω_v = {band.corrected}", value_at(band.corrected)
    return Measured(value_at(band.omega_v), corrected=mended, detail=detail)
