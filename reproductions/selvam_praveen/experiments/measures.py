"""What experiments and claims both measure: R0, the endemic point, its bifurcation, exponents."""

from typing import Any

import sympy
import xarray as xr

from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.model import REDUCED, START
from sircore import fixed_points, largest_exponent, normal_form


def r0(params: dict[str, Any]) -> Any:
    return algebra.evaluated(algebra.reproduction_number(), params)


def threshold(parameter: sympy.Symbol, params: dict[str, Any]) -> Any:
    """The value of a parameter at which R0 = 1, with the others as given."""
    return algebra.evaluated(algebra.threshold(parameter), params)


def endemic_point(params: dict[str, Any]) -> xr.Dataset:
    guess = tuple(xr.DataArray(algebra.evaluated(x, params)) for x in algebra.equilibria().endemic)
    return fixed_points(REDUCED, guess, params=params)


def neimark_sacker(params: dict[str, Any], along: str) -> xr.Dataset:
    """The endemic point's bifurcation that is nearest to the given parameters."""
    point = endemic_point(params).fillna(0)
    return normal_form(REDUCED, (point["S"], point["I"]), along=along, params=params)


def oscillation_onset(params: dict[str, Any]) -> xr.Dataset:
    """The Neimark-Sacker point along r, sought from a value near that of Fig. 5."""
    return neimark_sacker(params | {"r": 2.5}, along="r")


def reduced_exponent(params: dict[str, Any], *, transient: int, duration: int) -> xr.DataArray:
    """Eq. 2's largest exponent. In Eq. 1, R only follows I and would add its ln(1 - lambda)."""
    return largest_exponent(
        REDUCED, START[:2], transient=transient, duration=duration, params=params
    )
