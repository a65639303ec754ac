"""Continuation beside AUTO-07p. Only the answers are asserted.

Each tool takes its cheapest setting that finds the same bifurcations and stability as a run of
sircore at a fine step, and places them within `ACCURACY` of that run's.
"""

import itertools

import numpy as np
import pytest

from reproductions.gabrick2024.model import PAPER_STEP
from sircore import execution
from tests.benchmarks.branch_work import equilibria, flip_curve, forced_cycles
from tests.benchmarks.peers import with_auto
from tests.benchmarks.work import STEPS, best_time, loosest, versus

pytestmark = pytest.mark.benchmarks

PROBLEMS = {"equilibria": equilibria, "forced cycles": forced_cycles, "a flip curve": flip_curve}
ACCURACY = 1e-5  # of a parameter's range
LIKE = 0.1  # the share by which the tools' numbers of points may differ
INTERVALS, DEGREES = (6, 8, 10, 12, 14, 16, 20, 25, 32, 40, 50, 64, 80, 100), (3, 4, 5, 6, 7)
# AUTO's default is 1e-7, which takes twice as long as the loosest and places nothing better.
CORRECTORS = [{"EPSL": x, "EPSU": x} for x in (1e-2, 1e-3, 1e-4, 1e-5)]
REPEATS = 10


def cheapest_constants(auto, reference, *, points):
    """Of those with which AUTO is accurate enough, and takes about so many points."""
    stride = 0.1
    for _ in range(2):
        stride *= len(auto(DSMAX=stride, **with_auto.FINE, **CORRECTORS[1])[1].points) / points

    def meshes(degree):
        """The coarsest that will do, and two finer ones, which may allow a looser corrector."""

        def error_of(intervals):
            _, found = auto(DSMAX=stride, NTST=intervals, NCOL=degree, **CORRECTORS[-1])
            return found.distance(reference)

        first = INTERVALS.index(loosest(INTERVALS, error_of, ACCURACY))
        return [{"NTST": intervals, "NCOL": degree} for intervals in INTERVALS[first : first + 3]]

    tried = [x for degree in DEGREES for x in meshes(degree)] if auto.problem.flow.period else [{}]
    fit = []
    for mesh, corrector in itertools.product(tried, CORRECTORS):
        constants = {"DSMAX": stride} | mesh | corrector
        spent, found = auto(**constants)
        if found.distance(reference) < ACCURACY and abs(len(found.points) / points - 1) < LIKE:
            fit.append((spent.computing, constants))
    assert fit, "AUTO never agrees"
    # One timing each is enough to shortlist, but not to choose.
    shortlist = [constants for _, constants in sorted(fit, key=lambda trial: trial[0])[:5]]
    return min(shortlist, key=lambda x: min(auto(**x)[0].computing for _ in range(3)))


@pytest.mark.filterwarnings("ignore::sircore.AccuracyWarning")
@pytest.mark.parametrize("name", PROBLEMS)
def test_beside_auto(show, name, tmp_path):
    if reason := with_auto.missing():
        pytest.skip(reason)
    problem = PROBLEMS[name]()

    def error_of(dt):
        return problem.followed(problem.by_sircore(dt)()).distance(reference)

    with execution(threads=1, cache=False):
        reference = problem.followed(problem.by_sircore(PAPER_STEP / 2)())
        dt = loosest(STEPS, error_of, ACCURACY)
        own, result = best_time(problem.by_sircore(dt), REPEATS)
    ours = problem.followed(result)

    auto = with_auto.Auto(problem, tmp_path)
    constants = cheapest_constants(auto, reference, points=len(ours.points))
    runs = [auto(**constants) for _ in range(REPEATS)]
    spent, theirs = with_auto.Spent(*np.min([run[0] for run in runs], axis=0)), runs[0][1]
    counts = np.array([len(theirs.points), len(ours.points)])

    step = f", dt 1/{1 / dt:.0f}" if problem.flow.period else ""
    settings = ", ".join(f"{x} {y:.3g}" for x, y in constants.items())
    show(f"\nContinuation of {name}" + ("" if problem.is_curve else f": {', '.join(ours.events)}"))
    show(f"sircore: {counts[1]} points, error {ours.distance(reference):.0e}{step}")
    show(f"AUTO: {counts[0]} points, error {theirs.distance(reference):.0e}, {settings}")
    show(f"AUTO's ms to start: {1e3 * spent.on_starting:.2g}; on files: {1e3 * spent.on_files:.2g}")
    for part, seconds in (("whole process", sum(spent)), ("computing alone", spent.computing)):
        whole = 1e3 * np.array([seconds, own])
        each = versus("ms a point", *whole / counts)
        show(f"AUTO, {part}; {versus('ms', *whole)}; {each}")
