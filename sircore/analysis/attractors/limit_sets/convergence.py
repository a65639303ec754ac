"""Decide whether orbits that repeat within the tolerance have a cycle, and will stay by it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore import portable
from sircore.analysis.attractors.limit_sets.criteria import (
    TOLERANCES_TO_LIMIT,
    Converging,
    Stage,
    Stationary,
)
from sircore.analysis.attractors.limit_sets.samples import ScaledSamples, Scales
from sircore.analysis.attractors.limit_sets.stationarity import weighted_birkhoff_test
from sircore.analysis.periodic.cycle_search import nearby_limit_cycles
from sircore.analysis.periodic.verification import NearbyCycles, nearby_cycles
from sircore.core.precision import ACCUMULATED_ROUNDING, FEW_ROUNDINGS, ROUNDING
from sircore.integrate import Ensemble
from sircore.solvers.monodromy import STABILITY_MARGIN
from sircore.solvers.phase_condition import with_periods
from sircore.solvers.scaling import Extent, in_logs
from sircore.solvers.sections import Surface
from sircore.systems.angles import distance, on_circle
from sircore.systems.forcing import repeats_after


class Convergence(NamedTuple):
    holds: np.ndarray  # there is a cycle of that period close by, and the orbit stays by it
    refuted: np.ndarray  # there is none, or Newton's method would have found it
    remaining: np.ndarray  # (cell, variable): the way to it, as samples are compared

    @classmethod
    def of(
        cls,
        cycles: NearbyCycles,
        orbits: Ensemble,
        scaled: ScaledSamples,
        *,
        logged: np.ndarray,
        tolerance: float,
        laps: np.ndarray,
    ) -> "Convergence":
        """Judge the cycles of orbits that have kept to them for so many `laps`."""
        ends = (in_logs(x, logged, axis=-1) for x in (cycles.point, orbits.states))
        remaining = distance(next(ends), next(ends), scaled.turns)
        remaining[scaled.dying | ~cycles.closed[:, None]] = 0
        reach = TOLERANCES_TO_LIMIT * scaled.allowed(tolerance) + Converging.reach * scaled.unit
        exists = cycles.closed & (remaining <= reach).all(axis=1)
        repels = ~(np.maximum(cycles.radius, cycles.first_radius) <= 1 + STABILITY_MARGIN)
        # By now a saddle would have thrown off any orbit that is not confined to an invariant set.
        confined = laps * portable.log(cycles.radius) > Converging.whole_growth
        return cls(exists & (~repels | confined), cycles.smooth & ~exists, remaining)


def repeats_at_lag(scaled: ScaledSamples, allowed: np.ndarray, lag: int) -> np.ndarray:
    gaps = scaled.gaps(scaled.values[..., lag:], scaled.values[..., :-lag])
    return (gaps.max(axis=-1) <= allowed).all(axis=-1)


def keeps_period(
    samples: np.ndarray,
    scaled: ScaledSamples,
    scales: Scales,
    end: Ensemble,
    *,
    periods: np.ndarray,
    tolerance: float,
    surface: Surface | None,
    stage: Stage,
) -> tuple[np.ndarray, np.ndarray]:
    """Whether orbits that repeat will keep their periods, and the way left to their cycles."""
    exact, remaining = np.zeros(len(end), bool), np.zeros_like(scaled.unit)
    # Crossings differ by the step's error, which is far more than a ghost may show.
    for period in np.unique(periods) if surface is None else ():
        some = scaled.of_cells(periods == period)
        exact[periods == period] = repeats_at_lag(some, Converging.last_digits * some.noise, period)
    # A variable that falls towards 0 may be nearing a ghost there.
    holds = exact & ~(scaled.dying & (samples[..., -1] != 0)).any(axis=1)
    if not (cells := np.flatnonzero(~holds)).size:
        return holds, remaining

    samples, scaled = samples[cells], scaled.of_cells(cells)
    periods, end, logged = periods[cells], end[cells], scales.logged
    extent = scales.extent.of_cells(cells).including(samples)
    if surface is None:
        laps = samples.shape[-1] / periods
        proof = _in_time(
            end, periods, scaled, extent, logged=logged, tolerance=tolerance, laps=laps
        )
    else:
        proof = _on_surface(
            surface, end, samples, periods, scaled, extent, logged=logged, tolerance=tolerance
        )
    remaining[cells, : end.states.shape[1]] = proof.remaining
    holds[cells] = proof.holds | (exact[cells] & ~proof.refuted)
    undecided = ~holds[cells] & ~proof.refuted & (stage is not Stage.FIRST)
    for period in np.unique(periods[undecided]):
        chosen = undecided & (periods == period)
        holds[cells[chosen]] = _offsets_are_stationary(
            scaled.of_cells(chosen), period=period, tolerance=tolerance, stage=stage
        )
    return holds, remaining


def _offsets_are_stationary(
    scaled: ScaledSamples, *, period: int, tolerance: float, stage: Stage
) -> np.ndarray:
    """The test where Newton's method cannot tell, as under a faint second forcing."""
    cells, size, count = scaled.values.shape
    if (laps := count // period) < Stationary.least_samples:
        return np.zeros(cells, bool)
    values = scaled.values[..., -laps * period :].reshape(cells, size, laps, period)
    allowed = scaled.allowed(tolerance)
    offsets = on_circle(values - values[:, :, -1:], scaled.turns[..., None, None])
    points = (offsets / allowed[..., None, None]).swapaxes(2, 3).reshape(cells, -1, laps)
    return weighted_birkhoff_test(
        points,
        noise=(scaled.noise / allowed).max(axis=-1),
        tolerance=0,
        longest=0,
        keeps_time=True,
        may_be_chaos=True,
        must_cover=True,
        last_stage=stage is Stage.LAST,
    ).steady


def _in_time(
    orbits: Ensemble,
    lags: np.ndarray,
    scaled: ScaledSamples,
    extent: Extent,
    *,
    logged: np.ndarray,
    tolerance: float,
    laps: np.ndarray,
) -> Convergence:
    """Verify the cycles of orbits that repeat after `lags` of their intervals."""
    # A variable that is all rounding can be closed no more finely than the terms that cancel in it.
    hollow = (np.abs(orbits.states) <= scaled.noise) & ~logged & ~scaled.dying
    terms = hollow * scaled.noise / ACCUMULATED_ROUNDING
    cycles = nearby_cycles(orbits, lags, extent, strict=False, dying=scaled.dying, cancelled=terms)
    frequencies = orbits.system.structure.forcing_frequencies(orbits.parameters)
    periodic = orbits.autonomous.copy()
    if frequencies is not None:
        periodic |= repeats_after(frequencies, lags * orbits.interval_time)

    # The phase of a forcing is rounded ever more coarsely, by a few roundings in each period.
    age = np.reshape(~orbits.autonomous * orbits.step / orbits.interval, (-1, 1))
    rounding = scaled.noise + FEW_ROUNDINGS * age * scaled.unit
    # Where nothing at all damps that rounding, no step of Newton's method can take it out.
    undamped = ~cycles.closed & (np.abs(cycles.first_radius - 1) <= ROUNDING)
    for lag in np.unique(lags[undamped]):
        cells = np.flatnonzero(undamped & (lags == lag))
        cells = cells[repeats_at_lag(scaled.of_cells(cells), rounding[cells], lag)]
        cycles.closed[cells], cycles.point[cells] = True, orbits.states[cells]
        cycles.radius[cells], cycles.resolution[cells] = 1, 0

    # The cycle must not be a shorter one, as it is under a fading alternation. If the equations
    # are not known to repeat, it must also be seen to.
    asked, lasts = cycles.closed & ((lags > 1) | ~periodic), np.ones(len(lags), bool)
    for lag in np.unique(lags[asked]):
        cells = np.flatnonzero(asked & (lags == lag))
        on_cycle, unit = orbits[cells].moved_to(cycles.point[cells]), cycles.unit[cells]
        count = lag if periodic[cells].all() else Converging.laps_seen * lag + 1
        samples, _ = on_cycle.sample(wait=0, samples=count)
        gaps = distance(samples, samples[..., :1], on_cycle.turns[..., None])
        some = scaled.of_cells(cells)
        gaps[some.dying] = 0
        allowed = tolerance * some.plain_unit(on_cycle.states, logged=logged, tolerance=tolerance)
        same = np.maximum(cycles.resolution[cells, None] * unit, allowed)
        back = gaps[..., 1:lag] <= same[..., None]
        cycles.closed[cells] = ~back.all(axis=1).any(axis=-1)
        unseen = rounding[cells] * np.where(logged, np.abs(on_cycle.states), 1)
        lasts[cells] = periodic[cells] | (gaps[..., ::lag].max(axis=-1) <= unseen).all(axis=1)
    cycles = cycles._replace(closed=cycles.closed & lasts, smooth=cycles.smooth & periodic)
    return Convergence.of(cycles, orbits, scaled, logged=logged, tolerance=tolerance, laps=laps)


def _on_surface(
    surface: Surface,
    end: Ensemble,
    samples: np.ndarray,
    periods: np.ndarray,
    scaled: ScaledSamples,
    extent: Extent,
    *,
    logged: np.ndarray,
    tolerance: float,
) -> Convergence:
    """Verify the cycles of crossings, given as the samples of a `ReturnMap`."""
    size, laps = end.states.shape[1], samples.shape[-1] / periods
    scaled = ScaledSamples(*(part[:, :size] for part in scaled))
    extent, logged = Extent(*(part[:, :size] for part in extent)), logged[:size]
    times = samples[:, -1, ::-1].cumsum(axis=-1)[np.arange(len(end)), periods - 1]
    if surface.height.has(end.system.time) or not end.autonomous.all():
        steps = np.maximum(1, np.round(times / end.clock.dt)).astype(np.int64)
        lags = np.gcd(steps, periods)
        orbits = replace(end, interval=steps // lags)
        return _in_time(orbits, lags, scaled, extent, logged=logged, tolerance=tolerance, laps=laps)
    points = np.where(scaled.dying, 0, samples[:, :size, -1])
    guess = with_periods(replace(end, states=points, step=0, interval=0), times)
    unit = scaled.plain_unit(points, logged=logged, tolerance=tolerance)
    cycles, least = nearby_limit_cycles(guess, surface, crossings=periods, unit=unit)
    cycles.closed[np.round(times / least) != 1] = False
    return Convergence.of(cycles, guess, scaled, logged=logged, tolerance=tolerance, laps=laps)
