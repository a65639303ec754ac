"""Sec. IV A-C: the periods T_v, in months, that the paper gives beside its frequencies."""

import dataclasses
from collections.abc import Sequence

import sympy

from reproductions.audit import Claim, Formula, Measured, Run, corrected, digits, reproduced
from reproductions.gabrick2024.claims.band_lines import place
from reproductions.gabrick2024.experiments.bands import HIGH, LOW, MEDIUM, Plane
from reproductions.gabrick2024.model import CAMPAIGN, FREQUENCY_CORRECTION

[_OMEGA_V] = [symbol for symbol in CAMPAIGN.parameters if symbol.name == "omega_v"]


def _period_in_years() -> sympy.Expr:
    """Of the model's own vaccination term."""
    [wave] = [term for term in CAMPAIGN.equations[0].atoms(sympy.cos) if term.has(_OMEGA_V)]
    return 2 * sympy.pi / wave.args[0].diff(CAMPAIGN.time)


def months(*frequencies: float) -> list[float]:
    """That period at each omega_v."""
    return [float(12 * _period_in_years().subs(_OMEGA_V, value)) for value in frequencies]


def _conversion(
    name: str, plane: Plane, frequencies: Sequence[float], printed: Sequence[float], last: str
) -> Claim:
    return Claim(
        name,
        place(plane.bands[0]),
        f"The campaign's period T_v at the frequency ω_v = {', '.join(map(str, frequencies))}.",
        list(printed),
        digits(last, truncated=True),
        lambda run: months(*frequencies),
        reproduced(),
        unit="months",
    )


def _of_bands(plane: Plane) -> Claim:
    frequencies, printed = zip(*[(band.omega_v, band.months) for band in plane.bands], strict=True)
    return _conversion(f"band-{plane.number}-months", plane, frequencies, printed, "0.01")


def _upper_limit(run: Run) -> Measured:
    printed, mended = months(1.70, 1.75)
    return Measured(
        printed,
        corrected=(FREQUENCY_CORRECTION, mended),
        detail=f"ω_v = 1.70 is {printed:.3f} months, and 1.75 is {mended:.4f}.",
    )


CLAIMS = [
    dataclasses.replace(
        _of_bands(LOW),
        formulas=[Formula(of="T_v", printed="2*pi/omega_v", derive=_period_in_years)],
    ),
    _of_bands(MEDIUM),
    _of_bands(HIGH),
    _conversion("band-9-longest-months", MEDIUM, [0.25], [301.59], "0.01"),
    Claim(
        "band-9-shortest-months",
        place(MEDIUM.bands[0]),
        "The campaign's period T_v at the frequency ω_v = 1.70, the upper end of Fig. 9(a).",
        43.084,
        digits("43.084", truncated=True),
        _upper_limit,
        corrected(44.352, 43.085),
        unit="months",
    ),
    _conversion("band-9-zoom-months", MEDIUM, [1.05, 1.6], [71.807, 47.123], "0.001"),
    _conversion("band-10-range-months", HIGH, [0.8, 2], [94.247, 37.699], "0.001"),
]
