"""The branches of periods 1 to 4 behind Fig. 7, and the ends of its bistable ranges."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.gabrick2024 import model
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.model import LOGGED, SEIRS, Params, log_prevalence, season, state_of
from sircore import Flow, continuation, hysteresis, lyapunov, orbit, periods

ASSUMPTIONS = [
    "A bistable range's ends are the model's, not a pass's: a fold is located by continuation, and "
    "a boundary crisis as the greatest β1 at which chaos holds all of 32 orbits for 2000 years.",
]

GREATEST_BETA1 = 0.45
FOLD, CRISIS, NOT_LOCATED = "fold", "boundary crisis", "not located"
_LONGEST_PERIOD = 4
# The hysteresis sweeps only supply starts and brackets, so they can be rough.
_SWEEP_TRANSIENT, _SWEEP_DURATION = 250, 47
# In ln i: above the error of interpolating a branch, and far below the gap to its saddle.
_SAME_CYCLE = 0.1
_FEWEST_VALUES = 3
# A sweep can cling to the ghost of an attractor, but not for this far in beta1.
_OVERSHOOT = 0.005
_FIRST_STEP, _LAST_STEP = 2e-3, 2e-6
# How far inside an end the other attractor is examined: half a unit of the fourth decimal.
_INSIDE = 5e-5


def _sorted_logs(i: np.ndarray) -> np.ndarray:
    return np.sort(log_prevalence(i), axis=-1)


class StableSegment(NamedTuple):
    """A stable part of a branch, in order of rising beta1, with the bifurcations that bound it."""

    branch: int
    beta1: np.ndarray
    i: np.ndarray  # for each beta1, the cycle's values on the section
    causes: tuple[str, str]  # the kind of bifurcation at each end; empty at a limit of beta1

    @property
    def cycles(self) -> int:
        return self.i.shape[1]

    def holds(self, beta1: float, i: np.ndarray) -> np.ndarray:
        """Whether each orbit ends on this cycle. The last axis of `i` is time."""
        cycle = [np.interp(beta1, self.beta1, logs) for logs in _sorted_logs(self.i).T]
        near = np.abs(_sorted_logs(i[..., -self.cycles :]) - cycle).max(axis=-1) < _SAME_CYCLE
        return near & (self.beta1[0] <= beta1 <= self.beta1[-1])


def _stable_segments(branches: list[xr.Dataset]) -> list[StableSegment]:
    segments = []
    for number, branch in enumerate(branches):
        kinds = dict(zip(branch["at_point"].values, branch["kind"].values, strict=True))
        for (inner,) in scipy.ndimage.find_objects(scipy.ndimage.label(branch["stable"] == 1)[0]):
            points = np.arange(max(inner.start - 1, 0), min(inner.stop + 1, branch.sizes["point"]))
            points = points[np.argsort(branch["beta1"].values[points])]
            part = branch.isel(point=points)
            causes = str(kinds.get(points[0], "")), str(kinds.get(points[-1], ""))
            segments.append(StableSegment(number, part["beta1"].values, part["i"].values, causes))
    return segments


def _seeds(sweeps: xr.Dataset, cycles: int) -> Iterator[xr.Dataset]:
    """Starts for continuation: the middle of each run of beta1 at which a sweep has this period."""
    for direction in ("backward", "forward"):
        section = sweeps.sel(direction=direction)
        on_cycle = (section["i"] > 0).all("time") & (section["period"] == cycles)
        for (run,) in scipy.ndimage.find_objects(scipy.ndimage.label(on_cycle)[0]):
            if run.stop - run.start >= _FEWEST_VALUES:
                yield section.isel(beta1=(run.start + run.stop) // 2, time=slice(-cycles, None))


def _follow_cycles(flow: Flow, sweeps: xr.Dataset, params: Params) -> list[xr.Dataset]:
    """Continue each short cycle that the sweeps meet, once, in order of period."""
    limits = sweeps["beta1"].values[[0, -1]].tolist()
    branches: list[xr.Dataset] = []
    for cycles in range(1, _LONGEST_PERIOD + 1):
        for seed in _seeds(sweeps, cycles):
            beta1, i = float(seed["beta1"]), seed["i"].values
            known = (part for part in _stable_segments(branches) if part.cycles == cycles)
            if any(part.holds(beta1, i) for part in known):
                continue
            # Rounding decides the phase in which a sweep meets a cycle, so begin at its highest.
            start = [float(x[i.argmax()]) for x in state_of(seed)]
            found = continuation(
                flow, start, along="beta1", between=limits, cycles=cycles, log=LOGGED,
                params={**params, "beta1": beta1},
            )  # fmt: skip
            branches.append(found.isel(branch=0, drop=True))
    return branches


class RangeEnd(NamedTuple):
    """An end of a bistable range, and the other attractor just inside it (period 0 for none)."""

    beta1: float
    cause: str
    other_period: float = math.nan
    other_exponent: float = math.nan


@dataclass(frozen=True, kw_only=True)
class RangeSearch:
    """Finds the bistable range that a cycle shares with the attractor of the forward sweep."""

    flow: Flow
    params: Params
    forward: xr.Dataset  # that sweep's section, along "beta1" and "time"
    probes: int  # orbits that test whether chaos survives
    years: int  # for which each of them must survive

    def ends(
        self, cycle: StableSegment, segments: list[StableSegment]
    ) -> tuple[RangeEnd, RangeEnd] | None:
        """Both ends of the range; None unless a fold creates the cycle beside another attractor."""
        if cycle.causes[0] != FOLD:
            return None
        lower = self._range_end(cycle, cycle.beta1[0], FOLD, inward=1)
        if lower is None:
            return None
        return lower, self._upper_end(cycle, segments) or RangeEnd(math.nan, NOT_LOCATED)

    def _upper_end(self, cycle: StableSegment, segments: list[StableSegment]) -> RangeEnd | None:
        values, i = self.forward["beta1"].values, self.forward["i"].values
        jump = next((x for x, row in zip(values, i, strict=True) if cycle.holds(x, row)), None)
        if jump is None:  # the other attractor outlasts the cycle
            folds = cycle.causes[1] == FOLD
            return self._range_end(cycle, cycle.beta1[-1], FOLD, inward=-1) if folds else None
        for other in segments:
            if other.causes[1] == FOLD and jump - _OVERSHOOT < other.beta1[-1] < jump:
                end = self._range_end(cycle, other.beta1[-1], FOLD, inward=-1)
                if end and end.other_period == other.cycles:
                    return end
        beta1 = self.last_survival(cycle, below=jump - _OVERSHOOT)
        end = None if math.isnan(beta1) else self._range_end(cycle, beta1, CRISIS, inward=-1)
        return end if end and end.other_exponent > CHAOTIC else None

    def last_survival(self, cycle: StableSegment, *, below: float) -> float:
        """The boundary crisis: the greatest beta1 at which no probe leaves chaos for the cycle.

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
            later = self._survivors(cycle, probes, trial) if trial < cycle.beta1[-1] else None
            if later is None:
                step /= 2
            else:
                probes, beta1 = later, trial
        inside = max(first, cycle.beta1[0]) < beta1 < cycle.beta1[-1] - _INSIDE
        return beta1 if inside else math.nan

    def _survivors(
        self, cycle: StableSegment, probes: xr.Dataset, beta1: float
    ) -> xr.Dataset | None:
        """The probes after the wait, or None if any has failed or reached the cycle."""
        later = self._run(probes, beta1, cycle.cycles)
        left = cycle.holds(beta1, later["i"].transpose("probe", "time").values)
        return None if left.any() or later["status"].any() else later.isel(time=-1, drop=True)

    def _range_end(
        self, cycle: StableSegment, end: float, cause: str, *, inward: int
    ) -> RangeEnd | None:
        """Describe an end; None if the forward sweep's attractor does not last just inside it."""
        beta1 = end + inward * min(_INSIDE, (cycle.beta1[-1] - cycle.beta1[0]) / 2)
        later = self._run(self._forward_below(beta1).isel(time=-1), beta1, cycle.cycles)
        if later["status"] or cycle.holds(beta1, later["i"].values):
            return None
        other = lyapunov(
            self.flow, [float(x[-1]) for x in state_of(later)], duration=self.years, settle=True,
            params={**self.params, "beta1": beta1},
        )  # fmt: skip
        return RangeEnd(float(end), cause, float(other["period"]), float(other["exponents"][0]))

    def _forward_below(self, beta1: float) -> xr.Dataset:
        return self.forward.sel(beta1=max(beta1, self.forward["beta1"].values[0]), method="pad")

    def _run(self, states: xr.Dataset, beta1: float, seasons: int) -> xr.Dataset:
        """The section over a few seasons after the wait."""
        start = tuple(x.reset_coords(drop=True) for x in state_of(states))
        params = {**self.params, "beta1": beta1}
        duration = seasons * season(params)
        return orbit(self.flow, start, transient=self.years, duration=duration, params=params)


def _both_sweeps(run: Run, values: int) -> xr.Dataset:
    """Both hysteresis sweeps with their "period", as in Fig. 7 but sampled once in each season."""
    params = run.params(SEIRS, beta1=np.linspace(0, GREATEST_BETA1, values))
    flow = SEIRS.with_step(model.STEP).with_period(season(params))
    record = _SWEEP_DURATION * season(params)
    sweeps = hysteresis(
        flow, model.START, along="beta1", transient=_SWEEP_TRANSIENT, duration=record, params=params
    )
    found = periods(
        flow, state_of(sweeps.isel(time=-1, drop=True)), transient=0, duration=record,
        tolerance=1e-2, log=LOGGED, params=params | {"beta1": sweeps["beta1"]},
    )  # fmt: skip
    return sweeps.assign(period=found["period"]).transpose("direction", "beta1", "time")


def _branch_arrays(branches: list[xr.Dataset]) -> dict[str, Any]:
    """The branches as stored arrays, padded with NaN to the longest branch and period."""
    shape = len(branches), max((branch.sizes["point"] for branch in branches), default=0)
    beta1, stable = np.full(shape, np.nan), np.full(shape, np.nan)
    states = np.full((*shape, _LONGEST_PERIOD, len(SEIRS.variables)), np.nan)
    events = []
    for k, branch in enumerate(branches):
        points, cycles = branch["i"].shape
        beta1[k, :points], stable[k, :points] = branch["beta1"], branch["stable"]
        states[k, :points, :cycles] = np.stack(state_of(branch), axis=-1)
        # The flip at which a branch begins belongs to the branch of half its period.
        own = branch.isel(bifurcation=branch["critical_cycles"] == cycles)
        columns = own["kind"].values, own["critical"].values, own["at_point"].values
        events += [(*row, k) for row in zip(*columns, strict=True)]
    names = {"bifurcation_kind": str, "critical": float, "at_point": int, "on_branch": int}
    return {
        "cycles": ("branch", np.array([branch.sizes["phase"] for branch in branches], int)),
        "branch_beta1": (("branch", "point"), beta1),
        "branch_state": (("branch", "point", "phase", "variable"), states),
        "branch_stable": (("branch", "point"), stable),
    } | {
        name: ("bifurcation", np.array([event[k] for event in events], kind))
        for k, (name, kind) in enumerate(names.items())
    }


def _range_arrays(ranges: list[tuple[StableSegment, tuple[RangeEnd, RangeEnd]]]) -> dict[str, Any]:
    def column(field: str, kind: type) -> tuple[tuple[str, str], np.ndarray]:
        values = [[getattr(end, field) for end in ends] for _, ends in ranges]
        return ("range", "end"), np.array(values, kind).reshape(-1, 2)

    return {
        "range_branch": ("range", np.array([cycle.branch for cycle, _ in ranges], int)),
        "range_beta1": column("beta1", float),
        "cause": column("cause", str),
        "other_period": column("other_period", float),
        "other_exponent": column("other_exponent", float),
    }


@dataclass(frozen=True, kw_only=True)
class BranchSettings:
    values: int  # of beta1 in each sweep
    dt: float
    probes: int  # as in RangeSearch
    years: int

    @property
    def steps(self) -> float:
        """The cost: the sweeps use one lane of 16, and each of two crises takes some 20 trials."""
        sweeps = 32 * self.values * (_SWEEP_TRANSIENT + _SWEEP_DURATION) / model.STEP
        return sweeps + (40 * self.probes + 500) * self.years / self.dt


@experiment(
    draft=BranchSettings(values=226, dt=0.004, probes=32, years=1000),
    standard=BranchSettings(values=451, dt=0.002, probes=32, years=2000),
    paper=BranchSettings(values=901, dt=model.PAPER_STEP, probes=48, years=10_000),
    steps=lambda settings: settings.steps,
)
def bistability(run: Run, settings: BranchSettings) -> xr.Dataset:
    sweeps = _both_sweeps(run, settings.values)
    params = run.params(SEIRS, beta1=sweeps["beta1"].values)
    flow = SEIRS.with_step(settings.dt).with_period(season(params))
    branches = _follow_cycles(flow, sweeps, params)

    forward = sweeps.sel(direction="forward", drop=True)
    search = RangeSearch(
        flow=flow, params=params, forward=forward, probes=settings.probes, years=settings.years
    )
    segments = sorted(_stable_segments(branches), key=lambda segment: segment.beta1[0])
    ranges = [(cycle, ends) for cycle in segments if (ends := search.ends(cycle, segments))]
    return xr.Dataset(
        {"status": sweeps["status"]} | _branch_arrays(branches) | _range_arrays(ranges),
        coords={"variable": list(SEIRS.variables), "end": ["lower", "upper"]},
    )
