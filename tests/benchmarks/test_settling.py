"""What early ending saves on the endemic cells of Gabrick's Fig. 5(a), from the paper's start.

Only the answers are asserted. Steps and tolerances are the loosest that leave every regular cell
good to 1e-3, when it is run from its attractor.
"""

import functools
from dataclasses import replace

import numpy as np
import pytest

from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.experiments.threshold import RANGES, invasion_rate
from reproductions.gabrick2024.model import PAPER_STEP, SEIRS
from tests.benchmarks.work import (
    TOLERANCES,
    TimedCells,
    error,
    loosest,
    loosest_step,
    microseconds,
    regular_cells,
    sircore_plane,
    sircore_scan,
    trial,
    versus,
)

pytestmark = pytest.mark.benchmarks


def endemic(rows, columns):
    axes = {"v0": np.linspace(0, 1, rows), "beta0": np.linspace(*RANGES["beta0"], columns)}
    plane = TimedCells.from_the_papers_start(**axes)
    return plane[invasion_rate(SEIRS.defaults | plane.params, PAPER_STEP).values > 0]


def kept_class(scan, exponents):
    return np.mean((scan["exponents"].values[:, 0] > CHAOTIC) == (exponents > CHAOTIC))


@pytest.fixture(scope="module")
def plane(show):
    return replace(endemic(48, 64), transient=500, duration=500)


@pytest.fixture(scope="module")
def cycles(plane):
    """(the regular cells on their attractors, their converged exponents)"""
    arrived = replace(plane, transient=100, duration=400).moved_to_attractors()
    return regular_cells(arrived, settle=True)


@pytest.fixture(scope="module")
def settling(show, plane, cycles):
    """(the step, microseconds per cell and year, the scan)"""
    dt = loosest_step(cycles, settle=True)
    worst = error(functools.partial(sircore_plane, dt=dt, settle=True), cycles)
    show(f"\n{len(plane)} cells, 500 + 500 years; at dt {dt} the largest error is {worst:.1e}")
    return dt, *microseconds(functools.partial(sircore_scan, dt=dt, settle=True), plane, repeats=5)


def test_against_full_runs(show, plane, settling):
    dt, own, scan = settling
    full, expected = microseconds(lambda cells: sircore_plane(cells, dt), plane)
    kept = kept_class(scan, expected)
    assert kept > 0.99
    show(versus(f"full runs, {kept:.2%} in the same class", full, own))


def test_against_heyoka(show, plane, cycles, settling):
    pytest.importorskip("heyoka")
    from tests.benchmarks.peers.with_heyoka import Heyoka

    _, own, scan = settling
    # An average over 400 years is up to 1e-2 from a cycle's exponent, so it is held to an average.
    regular = cycles[0], sircore_plane(cycles[0], PAPER_STEP / 4, threads=None)
    tried = functools.cache(lambda tool: trial(tool, regular))

    def fit(batch):
        # The faster formulation, and the only one that can start from e = 0.
        tools = (Heyoka("e/i, ln i", batch, tolerance) for tolerance in TOLERANCES)
        return loosest(tools, lambda tool: tried(tool)[1])

    tool = min(map(fit, (8, 16)), key=tried)
    cost, expected = microseconds(tool, plane, repeats=2)
    kept = kept_class(scan, expected)
    assert kept > 0.99
    show("\n" + versus(f"heyoka ({tool.label}), {kept:.2%} in the same class", cost, own))
