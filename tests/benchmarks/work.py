"""The work that every tool is timed on."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from reproductions.gabrick2024.model import PAPER_STEP, SEIRS, START
from sircore import Map, execution, lyapunov, orbit

TRANSIENT, DURATION = 100, 400
SWEPT = ("v0", "beta0", "beta1")
MATCHED = 1e-3
STEPS = (1 / 125, 1 / 160, 1 / 200, 1 / 250, 1 / 320, 1 / 400, 1 / 500, 1 / 1000)
TOLERANCES = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9, 2.2e-16)
HENON_START, HENON_B = (0.1, 0.1), 0.3


def henon(n, x, y, *, a=1.4, b=HENON_B):
    return 1 - a * x**2 + y, b * x


HENON = Map(henon)


@dataclass(frozen=True)
class TimedCells:
    """Cells of Gabrick's planes, and the years for which they are run."""

    v0: np.ndarray
    beta0: np.ndarray
    beta1: np.ndarray
    starts: np.ndarray
    transient: int = TRANSIENT
    duration: int = DURATION

    @classmethod
    def from_the_papers_start(cls, **axes):
        values = {name: SEIRS.defaults[name] for name in SWEPT} | axes
        columns = [column.ravel() for column in np.meshgrid(*values.values(), indexing="ij")]
        return cls(*columns, starts=np.tile(START, (len(columns[0]), 1)))

    @classmethod
    def on_attractors(cls, **axes):
        return cls.from_the_papers_start(**axes).moved_to_attractors()

    def moved_to_attractors(self):
        """After a chaotic transient, rounding alone would decide which of two attractors a tool
        reaches, and answers could not be compared.
        """
        end = orbit(SEIRS, self.starts, transient=1000, duration=0, params=self.params).isel(time=0)
        return replace(self, starts=np.column_stack([end[name] for name in SEIRS.variables]))

    def __len__(self):
        return len(self.v0)

    def __getitem__(self, cells):
        return replace(self, **{name: getattr(self, name)[cells] for name in (*SWEPT, "starts")})

    @property
    def params(self):
        return {name: xr.DataArray(getattr(self, name), dims="start") for name in SWEPT}

    @property
    def years_each(self):
        return self.transient + self.duration


def sircore_scan(plane, dt, threads=1, settle=False):
    flow, times = SEIRS.with_step(dt), {"transient": plane.transient, "duration": plane.duration}
    flow = flow.with_period(1) if settle else flow
    with execution(threads=threads):
        return lyapunov(flow, plane.starts, **times, params=plane.params, settle=settle)


def sircore_plane(plane, dt, threads=1, settle=False):
    return sircore_scan(plane, dt, threads, settle)["exponents"].values[:, 0]


def regular_cells(plane, settle=False):
    """(the regular cells, their converged exponents)"""
    reference, finer = (sircore_plane(plane, PAPER_STEP / k, None, settle) for k in (4, 8))
    cells = (reference < -0.01) & (np.abs(reference - finer) < MATCHED / 10)
    return plane[cells], reference[cells]


def trial(run, regular):
    """(microseconds per cell and year, the largest error), from one run of the regular cells."""
    cells, reference = regular
    cost, exponents = microseconds(run, cells, repeats=1)
    return cost, np.nan_to_num(np.abs(exponents - reference), nan=np.inf).max()


def error(run, regular):
    return trial(run, regular)[1]


def loosest(settings, error_of, goal=MATCHED):
    """The first of some settings, from loose to tight, that is accurate enough."""
    for setting in settings:
        if error_of(setting) < goal:
            return setting
    raise AssertionError(f"no setting comes within {goal}")


def loosest_step(regular, settle=False):
    return loosest(STEPS, lambda dt: error(partial(sircore_plane, dt=dt, settle=settle), regular))


def microseconds(run, plane, repeats=3):
    """Per cell and model year."""
    seconds, exponents = best_time(lambda: run(plane), repeats)
    return 1e6 * seconds / (len(plane) * plane.years_each), exponents


def versus(name, theirs, own):
    return f"{name}: {theirs:.4g} against {own:.3g}, {theirs / own:.4g}x"


def sircore_henon(a, iterations, count):
    with execution(threads=1):
        scan = lyapunov(HENON, HENON_START, duration=iterations, count=count, params={"a": a})
    return scan["exponents"].values


def best_time(run, repeats=3):
    """(the least of several timings, the result). The least is the one least disturbed."""
    timings = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = run()
        timings.append(time.perf_counter() - began)
    return min(timings), result
