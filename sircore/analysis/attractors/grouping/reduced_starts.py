"""Group orbits in the variables of the reduced system, and give attractors in the user's.

A counter is then no part of the comparison, and an eliminated variable is so only by its total.
"""

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sircore import portable
from sircore.analysis.attractors.grouping.clustering import trace_of, trace_on_surface
from sircore.analysis.attractors.grouping.features import Features, in_system_logs
from sircore.analysis.attractors.grouping.labelling import Attractor, attractors_of, in_order
from sircore.analysis.attractors.limit_sets.return_maps import EXTRA_COLUMNS, with_extra_columns
from sircore.analysis.attractors.limit_sets.sampling import Sampling
from sircore.analysis.attractors.limit_sets.section_periods import sampled_in_time
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.integrate import Cells
from sircore.solvers.scaling import logarithm
from sircore.solvers.sections import read_surface
from sircore.sweep import Arrays
from sircore.systems import System
from sircore.systems.angles import distance
from sircore.systems.reduction import Reduction, logarithmic, reduced
from sircore.systems.rewriting import as_logarithms, lifted, lifting_matrix

_OF_VARIABLES = ("_end", "_is_logarithm")
_OF_COLUMNS = ("_unit", "_slack", "_turns", "_dying")
_OF_ORBITS = (
    *("_period", "_return_time", "_limit_cycle", "_on_surface"),
    *("_on_curve", "_spacing", "_step"),
)


def outputs_of(system: System, *, samples: int, on_surface: bool) -> dict[str, dict[str, int]]:
    """The axes of what a sweep keeps of each orbit."""
    state = {"variable": len(system.variables)}
    columns = {"_column": len(system.variables) + on_surface * EXTRA_COLUMNS}
    each = dict.fromkeys(_OF_VARIABLES, state) | dict.fromkeys(_OF_COLUMNS, columns)
    return {"_tail": columns | {"_sample": samples}} | each | {name: {} for name in _OF_ORBITS}


def stored(system: System, features: Features, ends: np.ndarray) -> Arrays:
    """Those outputs, padded to the user's number of variables, since reduced systems may differ."""
    arrays = {f"_{name}": value for name, value in features._asdict().items() if name != "logged"}
    arrays |= {"_end": ends, "_is_logarithm": np.tile(as_logarithms(system), (len(ends), 1))}
    if missing := len(system.coordinates.values) - len(system.state):
        for name in ("_tail", *_OF_COLUMNS, *_OF_VARIABLES):
            arrays[name] = np.pad(arrays[name], [(0, 0), (0, missing), (0, 0)][: arrays[name].ndim])
    return arrays


class ReducedStarts:
    """The starts of one set of parameters. They share a reduced system, but for its logarithms."""

    def __init__(self, sampling: Sampling, cells: Cells, reduction: Reduction) -> None:
        system = sampling.system
        (self._part,) = reduced(system, cells.starts, cells.parameters, reduction)
        self._starts, self._reduction, self._sampling = cells.starts, reduction, sampling
        self._kept = np.isin(system.variables, self._part.system.variables)
        self._fixed = ~self._kept & ~system.structure.counters
        self._turns = system.structure.turns(cells.parameters[:1])[0]
        self._system_log = np.isin(system.variables, system.log)[self._kept]

    def attractors(
        self, outputs: Arrays, *, settled: np.ndarray, log: Sequence[str], tolerance: float
    ) -> list[Attractor]:
        """The attractors of the orbits at the positions `settled`, in the order of their labels."""
        system, parameters = self._part.system, self._part.parameters
        missing = np.count_nonzero(~self._kept)
        own = {x: y[:, : y.shape[1] - missing] if y.ndim > 1 else y for x, y in outputs.items()}
        logged = np.isin(system.variables, log) & ~self._system_log
        compared = with_extra_columns(logged, True) if self._sampling.section else logged
        features = Features._make(
            compared if x == "logged" else own[f"_{x}"] for x in Features._fields
        )
        trace = functools.partial(self._trace, own)
        if system.origin:  # so that the order of the starts does not decide whose totals are given
            settled = settled[np.lexsort(parameters[settled].T)]
        # Crossings are not compared with samples in time. Nor is a cycle of crossings with chaos,
        # which may pass within the step's error of it.
        kinds = features.on_surface[settled] * (1 + (features.period[settled] > 0))
        found = [
            self._lifted(attractor._replace(on_surface=bool(kind)), logged=logged)
            for kind in np.unique(kinds)
            for alike in self._with_equal_totals(settled[kinds == kind], tolerance=tolerance)
            for attractor in attractors_of(features, alike, trace, tolerance)
        ]
        return in_order(found, self._turns)

    def _with_equal_totals(self, orbits: np.ndarray, *, tolerance: float) -> Iterator[np.ndarray]:
        """Groups of orbits whose totals agree to the tolerance, as a share of their terms."""
        if not self._fixed.any():
            yield orbits
            return
        system, starts, parameters, _ = self._part
        totals = lifted(system, np.zeros_like(starts), parameters)[:, self._fixed]
        terms = np.abs(self._starts) + (self._weights * np.abs(starts)[:, None]).sum(axis=2)
        allowed = max(tolerance, ACCUMULATED_ROUNDING) * terms[:, self._fixed]
        while orbits.size:
            gaps = distance(totals[orbits], totals[orbits[0]], self._turns[self._fixed])
            alike = (gaps <= allowed[orbits[0]]).all(axis=1)
            yield orbits[alike]
            orbits = orbits[~alike]

    @functools.cached_property
    def _weights(self) -> np.ndarray:
        """How far each of the user's variables moves with each that is kept."""
        system, _, parameters, _ = self._part
        return np.abs(lifting_matrix(system, self._part.starts[:1], parameters[:1])[0])

    def _trace(self, outputs: Arrays, orbit: int) -> np.ndarray:
        """More samples of one orbit, from the very system that it was run in."""
        names = itertools.compress(self._part.system.variables, outputs["_is_logarithm"][orbit])
        (run,) = logarithmic(self._part.of_cells(np.array([orbit])), (*names,), self._reduction)
        schedule, section = self._sampling.schedule, self._sampling.section
        end = schedule.start(run.system, Cells(outputs["_end"][[orbit]], run.parameters))
        end = replace(end, step=int(outputs["_step"][orbit]))
        if not section:
            samples = trace_of(end)
        elif outputs["_on_surface"][orbit]:
            surface = read_surface(run.system, section["surface"], section["direction"])
            samples = trace_on_surface(end, surface, longest=outputs["_tail"][orbit, -1].max())
        else:
            samples = with_extra_columns(trace_of(sampled_in_time(end)).T).T
        return in_system_logs(run.system, samples)

    def _lifted(self, attractor: Attractor, *, logged: np.ndarray) -> Attractor:
        own = slice(len(logged))  # without the speed and the time of a crossing
        attractor = attractor._replace(place=attractor.place[own], slack=attractor.slack[own])
        point = _from_logs(attractor.point[own], self._system_log)
        if self._kept.all():
            return attractor._replace(point=point)
        logged = logged | self._system_log
        plain = _from_logs(attractor.place, logged)
        parameters = self._part.parameters[attractor.members[:1]]
        point, place = lifted(self._part.system, np.array([[point, plain]]), parameters)[0]
        slack = (self._weights * attractor.slack * np.where(logged, plain, 1)).sum(axis=1)
        place[~self._fixed] = 0
        place[self._kept], slack[self._kept] = attractor.place, attractor.slack
        return attractor._replace(point=point, place=place, slack=slack)


def _from_logs(state: np.ndarray, logged: np.ndarray) -> np.ndarray:
    """The inverse of `in_logs`, which gives 0 a finite logarithm."""
    if not logged.any():
        return state
    return np.where(logged, portable.exp(state) * (state > logarithm(np.zeros(1))), state)
