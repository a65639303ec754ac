"""Where a stable cycle coexists with another attractor, and what ends that range of beta1."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import xarray as xr

from reproductions.gabrick2024.experiments.cycle_branches import Stretch, state_of
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.experiments.threshold import Params
from reproductions.gabrick2024.model import season
from sircore import Flow, lyapunov, orbit

FOLD, CRISIS, NOT_LOCATED = "fold", "boundary crisis", "not located"
# A pass can cling to the ghost of an attractor, but not for this far in beta1.
_OVERSHOOT = 0.005
_FIRST_STEP, _LAST_STEP = 2e-3, 2e-6
# How far inside an end the other attractor is examined: half a unit of the fourth decimal.
_INSIDE = 5e-5


class End(NamedTuple):
    """An end of a range, and the other attractor just inside it (period 0 for none)."""

    beta1: float
    cause: str
    other_period: float = math.nan
    other_exponent: float = math.nan


@dataclass(frozen=True)
class Search:
    """Finds the range that a cycle shares with the attractor of the forward pass.

    Attributes:
        forward: the forward pass's section, along "beta1" and "time".
        probes: orbits that test whether chaos survives.
        years: how long each of them must survive.
    """

    flow: Flow
    params: Params
    forward: xr.Dataset
    probes: int
    years: int

    def ends(self, cycle: Stretch, stretches: list[Stretch]) -> tuple[End, End] | None:
        """None unless a fold creates the cycle beside another attractor."""
        if cycle.causes[0] != FOLD:
            return None
        lower = self._examined(cycle, cycle.beta1[0], FOLD, inward=1)
        if lower is None:
            return None
        return lower, self._upper_end(cycle, stretches) or End(math.nan, NOT_LOCATED)

    def _upper_end(self, cycle: Stretch, stretches: list[Stretch]) -> End | None:
        values, i = self.forward["beta1"].values, self.forward["i"].values
        jump = next((x for x, row in zip(values, i, strict=True) if cycle.holds(x, row)), None)
        if jump is None:  # the other attractor outlasts the cycle
            folds = cycle.causes[1] == FOLD
            return self._examined(cycle, cycle.beta1[-1], FOLD, inward=-1) if folds else None
        for other in stretches:
            if other.causes[1] == FOLD and jump - _OVERSHOOT < other.beta1[-1] < jump:
                end = self._examined(cycle, other.beta1[-1], FOLD, inward=-1)
                if end and end.other_period == other.cycles:
                    return end
        beta1 = self.last_survival(cycle, below=jump - _OVERSHOOT)
        end = None if math.isnan(beta1) else self._examined(cycle, beta1, CRISIS, inward=-1)
        return end if end and end.other_exponent > CHAOTIC else None

    def last_survival(self, cycle: Stretch, *, below: float) -> float:
        """The greatest beta1 at which no probe leaves the forward pass's attractor for the cycle.

        The probes are carried upwards from `below`, and the step is halved whenever one leaves.
        So a probe that too long a step throws out of the basin costs time, but decides nothing.
        The result is NaN unless they both survive and leave where the cycle is stable.
        """
        section = self._forward_below(below)
        probes = section.isel(time=slice(-self.probes, None)).rename(time="probe")
        first = beta1 = float(section["beta1"])
        step = _FIRST_STEP
        while step >= _LAST_STEP:
            trial = beta1 + step
            later = self._kept(cycle, probes, trial) if trial < cycle.beta1[-1] else None
            if later is None:
                step /= 2
            else:
                probes, beta1 = later, trial
        inside = max(first, cycle.beta1[0]) < beta1 < cycle.beta1[-1] - _INSIDE
        return beta1 if inside else math.nan

    def _kept(self, cycle: Stretch, probes: xr.Dataset, beta1: float) -> xr.Dataset | None:
        """The probes after the wait, or None if any has failed or reached the cycle."""
        later = self._run(probes, beta1, cycle.cycles)
        left = cycle.holds(beta1, later["i"].transpose("probe", "time").values)
        return None if left.any() or later["status"].any() else later.isel(time=-1, drop=True)

    def _examined(self, cycle: Stretch, at: float, cause: str, *, inward: int) -> End | None:
        """The end, or None if the forward pass's attractor does not last just inside it."""
        beta1 = at + inward * min(_INSIDE, (cycle.beta1[-1] - cycle.beta1[0]) / 2)
        later = self._run(self._forward_below(beta1).isel(time=-1), beta1, cycle.cycles)
        if later["status"] or cycle.holds(beta1, later["i"].values):
            return None
        other = lyapunov(
            self.flow, [float(x[-1]) for x in state_of(later)], duration=self.years, settle=True,
            params={**self.params, "beta1": beta1},
        )  # fmt: skip
        return End(float(at), cause, float(other["period"]), float(other["exponents"][0]))

    def _forward_below(self, beta1: float) -> xr.Dataset:
        return self.forward.sel(beta1=max(beta1, self.forward["beta1"].values[0]), method="pad")

    def _run(self, states: xr.Dataset, beta1: float, seasons: int) -> xr.Dataset:
        """The section over a few seasons after the wait."""
        start = tuple(x.reset_coords(drop=True) for x in state_of(states))
        params = {**self.params, "beta1": beta1}
        duration = seasons * season(params)
        return orbit(self.flow, start, transient=self.years, duration=duration, params=params)
