"""A bounded search for a misprint that would give the landmarks quoted from Fig. 1."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from sympy import Piecewise

from reproductions.audit import Run, experiment
from reproductions.li2010.experiments.starts import unit_square
from reproductions.li2010.model import EPIDEMIC, PERIOD_AT, READING_STEP, STABLE_FROM
from sircore import Map, Status, periods, portable

# A fixed point must attract this far above the quoted onset of stability, and not this far below.
STABILITY_MARGIN = 0.02
LANDMARKS = (*(f"period {period}" for period in PERIOD_AT), "becomes stable")


@dataclass(frozen=True, kw_only=True)
class MisprintSearch:
    starts: int
    offsets: int  # values tried within one reading step of each landmark
    transient: int


def _power(x: Any, exponent: Any) -> Any:
    return Piecewise((x, exponent < 1.5), (x**2, exponent < 2.5), (x**3, True))


def misprinted(
    n: Any, S: Any, I: Any, *, a: float, b: float, c: float,
    growth: float = 1, kept_S: float = 1, kept_I: float = 0,
    crowding: float = 1, crowding_power: float = 2, capacity: float = 0,
    loss: float = 1, loss_S: float = 2, loss_I: float = 1,
    gain: float = 1, gain_S: float = 2, gain_I: float = 1,
) -> tuple[Any, ...]:  # fmt: skip
    """Eq. 1.3 with a switch for each sign and exponent; the defaults give it as printed."""
    crowded = crowding * Piecewise((a / c, capacity > 0), (c, True)) * _power(S, crowding_power)
    return (
        (growth * a + kept_S) * S - crowded - loss * b * _power(S, loss_S) * _power(I, loss_I),
        gain * b * _power(S, gain_S) * _power(I, gain_I) + kept_I * I,
    )


MISPRINTED = Map(misprinted)

CHANGES: dict[str, dict[str, float]] = {
    "none": {},
    "(1 − a) S for (a + 1) S": {"growth": -1},
    "(a − 1) S for (a + 1) S": {"kept_S": -1},
    "a S for (a + 1) S": {"kept_S": 0},
    "sign of c S²": {"crowding": -1},
    "c S for c S²": {"crowding_power": 1},
    "c S³ for c S²": {"crowding_power": 3},
    "c is the capacity K": {"capacity": 1},
    "sign of the incidence in S": {"loss": -1},
    "sign of the incidence in I": {"gain": -1},
    "I added to the next I": {"kept_I": 1},
    "I taken from the next I": {"kept_I": -1},
    **{
        f"incidence {term} in {where}": {f"{side}_{variable}": power for side in sides}
        for term, variable, power in (("S I", "S", 1), ("S³ I", "S", 3), ("S² I²", "I", 2))
        for where, sides in (("S", ["loss"]), ("I", ["gain"]), ("both", ["loss", "gain"]))
    },
}


def readings(*, b: float, c: float) -> dict[str, tuple[float, ...]]:
    """Each distinct (a, b, c) with decimal points moved and places swapped; NaN is swept."""
    found = {}
    for b_factor, c_factor in itertools.product((1, 0.1, 10), repeat=2):
        for values in itertools.permutations((np.nan, b * b_factor, c * c_factor)):
            label = "a = {:g}, b = {:g}, c = {:g}".format(*values).replace("nan", "swept")
            found[label] = values
    return found


@experiment(
    draft=MisprintSearch(starts=4, offsets=1, transient=1_000),
    standard=MisprintSearch(starts=16, offsets=3, transient=1_500),
    paper=MisprintSearch(starts=128, offsets=9, transient=10_000),
    steps=lambda s: (
        5 * len(CHANGES) * len(readings(b=5, c=0.5)) * s.starts * s.offsets * s.transient
    ),
)
def misprint_search(run: Run, search: MisprintSearch) -> xr.Dataset:
    """Whether some start meets each landmark, for every change with every reading."""
    places = [*PERIOD_AT.values(), STABLE_FROM + STABILITY_MARGIN, STABLE_FROM - STABILITY_MARGIN]
    offsets = (np.arange(search.offsets) - search.offsets // 2) / max(1, search.offsets // 2)
    swept = xr.DataArray(np.add.outer(places, READING_STEP * offsets), dims=("place", "offset"))
    printed = run.params(EPIDEMIC)
    switches = {
        name: xr.DataArray([change.get(name, usual) for change in CHANGES.values()], dims="change")
        for name, usual in MISPRINTED.defaults.items()
        if usual is not None
    }
    tried = readings(b=printed["b"], c=printed["c"])
    table = xr.DataArray(list(tried.values()), dims=("reading", "name"))
    table = table.where(table.notnull(), swept)
    values = {name: table.isel(name=k) for k, name in enumerate("abc")}
    params = run.params(MISPRINTED, **switches, **values)
    # Even in the logarithm, as the readings put attractors at very different scales.
    starts = tuple(x.copy(data=0.02 * portable.power(100, x)) for x in unit_square(search.starts))
    found = periods(MISPRINTED, starts, transient=search.transient, duration=12, params=params)

    def reaches(*, place: int, period: int) -> xr.DataArray:
        return (found["period"].isel(place=place) == period).any(["offset", "start"])

    met = [reaches(place=place, period=period) for place, period in enumerate(PERIOD_AT)]
    met.append(reaches(place=-2, period=1) & ~reaches(place=-1, period=1))
    orbits = found["status"].size // len(CHANGES)
    bounded = (found["status"] != Status.DIVERGED).sum(["reading", "place", "offset", "start"])
    results = {"met": xr.concat(met, "landmark").astype(np.int8), "bounded": bounded}
    labels = {"landmark": list(LANDMARKS), "change": list(CHANGES), "reading": list(tried)}
    return xr.Dataset(results).reset_coords(drop=True).assign(orbits=orbits).assign_coords(labels)
