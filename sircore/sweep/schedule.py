"""Times as users give them, checked and turned into whole numbers of steps."""

import math
import numbers
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import sympy
import xarray as xr

from sircore.core.checks import non_negative_number, positive_number
from sircore.core.errors import InputError
from sircore.integrate import Cells, Clock, Count, Ensemble
from sircore.integrate.clock import is_whole
from sircore.sweep.grid import Grid
from sircore.symbolic.numerics import numeric
from sircore.systems import Flow, System

MAX_STEPS = 10**15  # a double still counts so many exactly
_TRIAL_SAMPLES = 1024  # enough for any analysis of samples to work


class Counts(NamedTuple):
    """A schedule in steps: numbers, or for a flow with a period, arrays over the cells."""

    clock: Clock
    transient: Count
    duration: Count
    every: Count

    @property
    def steps(self) -> Count:
        return self.transient + self.duration


@dataclass(frozen=True)
class Schedule:
    """Discard a transient, and then take `samples` samples at even intervals.

    Attributes:
        transient_time, duration_time: as the user gave them.
        every_time: the same; None for one period, or one step where there is no period.
        steps: of the longest cell.
        at_the_ends: whether the only two samples are at the ends of the duration.
        stride: where each step is asked for, only one in so many is sampled.
    """

    transient_time: float
    duration_time: float
    every_time: float | None
    samples: int
    steps: int
    at_the_ends: bool = False
    stride: int = 1

    @classmethod
    def of(
        cls,
        system: System,
        grid: Grid,
        transient: float,
        duration: float,
        every: float | None = None,
        allow_instant: bool = False,
    ) -> "Schedule":
        """The schedule of evenly spaced samples. A duration of 0 needs `allow_instant`."""
        if every is not None:
            every = checked_time(system, "every", every, positive=True)
        elif system.period is None:
            every = float(system.dt)
        schedule = cls(
            checked_time(system, "transient", transient, positive=False),
            checked_time(system, "duration", duration, positive=not allow_instant),
            every,
            samples=0,
            steps=0,
        )
        counts = schedule.counts_over(system, grid)
        if system.period is None and counts.duration % counts.every:
            raise InputError(f"duration = {duration} is not a whole multiple of every = {every}")
        intervals = int(np.max(-(-counts.duration // counts.every)))
        steps = np.max(counts.transient + float(intervals) * counts.every)
        _require_few_enough_steps(f"duration = {duration}", steps - np.max(counts.transient))
        return replace(schedule, samples=intervals + 1, steps=int(steps))

    @classmethod
    def single(cls, system: System, grid: Grid, transient: float, duration: float) -> "Schedule":
        """A schedule of one interval, so that each cell's duration fits its own period."""
        schedule = cls(
            checked_time(system, "transient", transient, positive=False),
            checked_time(system, "duration", duration, positive=True),
            every_time=float(duration),
            samples=2,
            steps=0,
            at_the_ends=True,
        )
        return replace(schedule, steps=int(np.max(schedule.counts_over(system, grid).steps)))

    def counts(self, system: System, parameters: np.ndarray) -> Counts:
        """The schedule in steps, for parameters (cell, parameter)."""
        return self._counts(system, Clock.of(system, parameters))

    def counts_over(self, system: System, grid: Grid) -> Counts:
        """The schedule in steps, along the axes of the grid that the period depends on."""
        if system.period is None:
            return self._counts(system, Clock(system.dt))
        period = forcing_periods(system, grid).values.ravel()
        longest = max(self.transient_time, self.duration_time, self.every_time or 0, period.max())
        _require_few_enough_steps(f"a time of {longest:g}", longest / min(system.dt, period.min()))
        return self._counts(system, Clock.fitted(period, largest_step=system.dt))

    def start(self, system: System, cells: Cells) -> Ensemble:
        """The cells at step 0, with this transient and this interval between samples."""
        clock, transient, _, every = self.counts(system, cells.parameters)
        return Ensemble.of(system, cells, clock=clock, transient=transient, interval=every)

    def times(
        self, system: System, grid: Grid, renamed: Mapping[Hashable, str] | None = None
    ) -> dict[str, Any]:
        """The coordinate "time" or, if the cells' times differ, "sample_time"."""
        counts = self.counts_over(system, grid)
        dt, transient, every = (
            np.reshape(x, (-1, 1)) for x in (counts.clock.dt, counts.transient, counts.every)
        )
        steps = transient + every * np.arange(self.samples)
        if not isinstance(system, Flow):
            return {"time": steps[0]}
        times = steps * dt
        if (times == times[0]).all():
            # Rounded, so that run.sel(time=0.3) finds 300 steps of 0.001, and 1944.3 likewise.
            span = dt[0, 0] * (self.steps + 1)
            elapsed = _rounded(times[0], digits=13, size=span)
            return {"time": _rounded(system.t0 + elapsed, digits=15, size=abs(system.t0) + span)}
        period = forcing_periods(system, grid)
        dims = [(renamed or {}).get(dim, dim) for dim in period.dims]
        return {"sample_time": ((*dims, "time"), system.t0 + times.reshape(*period.shape, -1))}

    @property
    def whole_time(self) -> float:
        return self.transient_time + self.duration_time

    def for_trial(self, flow: Flow, finer: Flow, share: float) -> "Schedule":
        """The schedule for a finer step, with only a share of the transient and the duration."""
        samples = math.ceil(max(self.samples * share, min(self.samples, _TRIAL_SAMPLES)))
        sampled = share if self.at_the_ends else samples / self.samples
        shortened = replace(
            self,
            transient_time=share * self.transient_time,
            duration_time=sampled * self.duration_time,
            samples=samples,
        )
        if self.every_time != flow.dt:
            return shortened
        # The user will sample each of the finer steps, but a trial need not hold them all.
        return replace(shortened, every_time=finer.dt, stride=round(flow.dt / finer.dt))

    def attributes(self) -> dict[str, float]:
        given = zip(
            ("transient", "duration", "every"),
            (self.transient_time, self.duration_time, self.every_time),
            strict=True,
        )
        return {name: float(f"{time:.14g}") for name, time in given if time is not None}

    def _counts(self, system: System, clock: Clock) -> Counts:
        transient, duration = map(clock.covering, (self.transient_time, self.duration_time))
        every = duration if self.at_the_ends else self._interval(system, clock)
        return Counts(clock, transient, duration, every)

    def _interval(self, system: System, clock: Clock) -> Count:
        if self.every_time is None:
            return clock.period_steps
        if system.period is None:
            return clock.covering(self.every_time) * self.stride
        exact = np.asarray(self.every_time / clock.dt)
        if self.every_time == system.dt:
            return np.full(exact.shape, self.stride, np.int64)
        if (uneven := ~is_whole(exact)).any():
            raise InputError(
                f"every = {self.every_time:g} is not a whole number of the steps of "
                f"{np.asarray(clock.dt)[uneven][0]:.6g} that fit the period; leave it out to "
                f"sample once a period, or give every = dt = {system.dt:g} for each step"
            )
        return exact.round().astype(np.int64)


def _rounded(times: np.ndarray, *, digits: int, size: float) -> np.ndarray:
    return times.round(digits - math.ceil(math.log10(size)))


def forcing_periods(system: System, grid: Grid) -> xr.Variable:
    """A flow's period along the axes that it depends on."""
    assert system.period is not None
    symbols = tuple(sympy.ordered(system.period.free_symbols))
    values = [
        xr.Variable((), grid.fixed[x.name]) if x.name in grid.fixed else grid.coords[x.name]
        for x in symbols
    ]
    sizes = {dim: n for dim, n in grid.sizes.items() if any(dim in v.dims for v in values)}
    table = np.empty((math.prod(sizes.values()), len(values)))
    for k, value in enumerate(values):
        table[:, k] = value.to_base_variable().set_dims(sizes).values.ravel()
    period = numeric(symbols, (system.period,))(table)[:, 0].astype(float)
    for cell in np.flatnonzero(~((period > 0) & (period < math.inf)))[:1]:
        where = ", ".join(f"{x} = {value:g}" for x, value in zip(symbols, table[cell], strict=True))
        raise InputError(
            f"the period {system.period} must be positive, but is {period[cell]:g} at {where}"
        )
    return xr.Variable(tuple(sizes), period.reshape(tuple(sizes.values())))


def checked_time(system: System, name: str, time: float, positive: bool) -> float:
    """A time from the user. Without a period, it must be a whole number of steps."""
    exact = (positive_number if positive else non_negative_number)(name, time) / system.dt
    _require_few_enough_steps(f"{name} = {time}", exact)
    if system.period is None and not is_whole(exact):
        step = f" of dt = {system.dt}" if isinstance(system, Flow) else ""
        raise InputError(f"{name} = {time} is not a whole number of steps{step}")
    return float(time)


def time_since_t0(system: System, name: str, moment: float) -> float:
    """How long after the start of a run a moment from the user lies."""
    if not system.t0:
        return checked_time(system, name, moment, positive=True)
    if not (isinstance(moment, numbers.Real) and moment > system.t0):
        raise InputError(f"{name} must be a number after t0 = {system.t0:.15g}, not {moment!r}")
    return checked_time(system, name, moment - system.t0, positive=True)


def _require_few_enough_steps(what: str, steps: float) -> None:
    if steps > MAX_STEPS:
        raise InputError(f"{what} is {steps:.3g} steps; the limit is {MAX_STEPS:.0e}")
