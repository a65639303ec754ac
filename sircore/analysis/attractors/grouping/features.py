"""The features of each orbit's limit set, by which it is compared with the others."""

from typing import NamedTuple

import numpy as np

from sircore.analysis.attractors.limit_sets.classifier import LimitSets
from sircore.analysis.attractors.limit_sets.criteria import TOLERANCES_TO_LIMIT
from sircore.analysis.attractors.limit_sets.return_maps import with_extra_columns
from sircore.analysis.attractors.limit_sets.stationarity import coordinates, own_spacing
from sircore.core.status import Status
from sircore.integrate import Ensemble
from sircore.solvers.scaling import in_logs
from sircore.systems import Flow, System
from sircore.systems.rewriting import still_plain


class Features(NamedTuple):
    """Where orbits end, with one orbit in each row.

    The variables are those of the reduced system. Those in its `log` are held as logarithms, even
    for an orbit that was run without. With a surface, the speed of each crossing and the time
    since the last count as two more, since under a forcing the state alone does not tell the phase.
    """

    tail: np.ndarray  # (orbit, variable, sample)
    unit: np.ndarray  # (orbit, variable)
    slack: np.ndarray  # (orbit, variable): how far from its cycle the orbit may be
    turns: np.ndarray  # (orbit, variable)
    dying: np.ndarray  # (orbit, variable)
    period: np.ndarray  # in samples; for a limit cycle that is sampled in time, no whole number
    return_time: np.ndarray
    limit_cycle: np.ndarray  # whether it is such a cycle; its tail is then one point
    on_surface: np.ndarray  # whether its samples are crossings
    on_curve: np.ndarray
    spacing: np.ndarray  # the median distance between neighbouring samples, if it does not repeat
    logged: np.ndarray  # (variable,)

    @classmethod
    def of(
        cls, found: LimitSets, orbits: Ensemble, logged: np.ndarray, tolerance: float
    ) -> "Features":
        tail, unit, system = found.tail, found.allowed / tolerance, orbits.system
        compared = logged & ~np.isin(system.variables, system.log)
        turns = orbits.turns
        if tail.shape[1] > len(logged):
            logged, compared = (with_extra_columns(x, True) for x in (logged, compared))
            turns = with_extra_columns(turns)
        slack = TOLERANCES_TO_LIMIT * found.allowed + found.remaining
        if found.dying.any():
            left = np.where(found.dying & ~logged, np.abs(tail).max(axis=-1), 0)
            tail = np.where(found.dying[..., None], 0, tail)
            slack, unit = slack + left, unit + left / tolerance
        limit_cycle = np.isfinite(found.return_time) & ~found.on_surface
        ratio = found.return_time / orbits.interval_time
        ratio = np.where(np.abs(ratio - ratio.round()) <= tolerance * ratio, ratio.round(), ratio)
        period = np.where(limit_cycle, ratio, found.period)
        in_step = (period > 0) & ~(orbits.autonomous & isinstance(system, Flow)) & ~found.on_surface
        features = cls(
            tail=in_system_logs(system, tail),
            unit=unit,
            slack=slack,
            turns=turns,
            dying=found.dying,
            period=period,
            return_time=np.where(in_step, period * orbits.interval_time, found.return_time),
            limit_cycle=limit_cycle,
            on_surface=found.on_surface,
            on_curve=found.on_curve,
            spacing=np.zeros(len(tail)),
            logged=compared,
        )
        if (loose := (found.status == Status.OK) & (period == 0)).any():
            samples = features.compared(features.tail[loose])
            points = coordinates(samples, unit[loose], turns[loose])
            features.spacing[loose] = own_spacing(points)
        return features

    def compared(self, samples: np.ndarray) -> np.ndarray:
        """Samples (..., variable, sample), with logarithms where they were asked for."""
        return in_logs(samples, self.logged)


def in_system_logs(system: System, samples: np.ndarray) -> np.ndarray:
    """Samples (..., variable, sample) of a run, as `Features` holds them."""
    logged = still_plain(system, system.log)
    return in_logs(samples, np.pad(logged, (0, samples.shape[-2] - len(logged))))
