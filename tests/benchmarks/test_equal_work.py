"""The engine beside its peers and beside the processor's peak, on equal work in one run.

Only the answers are asserted. Run by `make bench`; peers need the `peers` extra.
"""

import itertools
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from reproductions.gabrick2024.model import PAPER_STEP, SEIRS
from sircore.codegen.block_layout import Tangents
from sircore.integrate.stepper import stepper
from tests.benchmarks.fma_peak import lane_fmas_per_second
from tests.benchmarks.work import (
    DURATION,
    MATCHED,
    TOLERANCES,
    TimedCells,
    best_time,
    error,
    loosest_step,
    microseconds,
    regular_cells,
    sircore_henon,
    sircore_plane,
    trial,
    versus,
)

pytestmark = pytest.mark.benchmarks


@pytest.fixture(scope="module")
def plane(show):
    return TimedCells.on_attractors(v0=np.linspace(0, 0.3, 16), beta1=np.linspace(0, 1, 32))


@pytest.fixture(scope="module")
def regular(plane):
    return regular_cells(plane)


def ours(plane, dt):
    return microseconds(lambda cells: sircore_plane(cells, dt), plane, repeats=5)[0]


@pytest.fixture(scope="module")
def at_paper_step(plane):
    return ours(plane, PAPER_STEP)


def test_heyoka(show, plane, regular, at_paper_step):
    pytest.importorskip("heyoka")
    from tests.benchmarks.peers.with_heyoka import FORMULATIONS, Heyoka

    paper_error = error(lambda cells: sircore_plane(cells, PAPER_STEP), regular)
    assert paper_error < MATCHED
    dt = loosest_step(regular)
    show(f"\nMicroseconds per cell and year; {len(regular[0])} of {len(plane)} cells are regular")
    show(f"sircore at dt {PAPER_STEP}: largest error {paper_error:.1e}")

    def trials(formulation, tolerances):
        settings = itertools.product((8, 16), tolerances)
        tools = (Heyoka(formulation, batch, tolerance) for batch, tolerance in settings)
        return [(*trial(tool, regular), tool) for tool in tools]

    # The first formulation takes 1.6 times as long, so only the second is worth tuning.
    plain, rewritten = (trials(formulation, TOLERANCES[-1:]) for formulation in FORMULATIONS)
    tuned = rewritten + trials(FORMULATIONS[-1], TOLERANCES[:-1])
    for goal, tried, allowed, own in (
        ("its default tolerance", plain, MATCHED, at_paper_step),
        ("its default tolerance", rewritten, MATCHED, at_paper_step),
        (f"as accurate as dt {PAPER_STEP}", tuned, paper_error, at_paper_step),
        (f"within {MATCHED}, as is dt {dt}", tuned, MATCHED, ours(plane, dt)),
    ):
        fit = [(cost, tool) for cost, largest, tool in tried if largest <= allowed]
        assert fit, f"heyoka never agrees: {goal}"
        _, tool = min(fit, key=lambda pair: pair[0])
        show(versus(f"heyoka, {goal} ({tool.label})", microseconds(tool, plane)[0], own))


@pytest.mark.parametrize("peer", ["jitcode", "pynamicalsys"])
def test_serial_peers(show, regular, at_paper_step, peer):
    pytest.importorskip(peer)
    if peer == "jitcode":
        from tests.benchmarks.peers.with_jitcode import Jitcode

        tool = Jitcode(1e-6)
    else:
        from tests.benchmarks.peers.with_pynamicalsys import Pynamicalsys

        tool = Pynamicalsys(PAPER_STEP)
    cells, _ = regular
    few = cells[np.linspace(0, len(cells) - 1, 4).astype(int)]
    cost, exponents = microseconds(tool, few, repeats=2)
    # These two measure from time 0, with a tangent vector of their own choosing.
    expected = sircore_plane(replace(few, transient=0, duration=few.years_each), PAPER_STEP)
    np.testing.assert_allclose(exponents, expected, atol=5 / DURATION)
    show("\n" + versus(f"{peer} ({tool.label})", cost, at_paper_step))


@pytest.mark.parametrize("count", [1, 2])
def test_henon_sweep(show, count):
    pytest.importorskip("pynamicalsys")
    from tests.benchmarks.peers.with_pynamicalsys import henon_sweep

    a, iterations, stride = np.linspace(1, 1.4, 4096), 100_000, 256
    own, expected = best_time(lambda: sircore_henon(a, iterations, count))
    theirs, spectra = best_time(lambda: henon_sweep(a[::stride], iterations, count))
    np.testing.assert_allclose(spectra, expected[::stride], atol=0.01)
    each = 1e9 / (iterations * len(a))
    name = f"pynamicalsys, Henon, {count} exponent(s), ns per iteration"
    show("\n" + versus(name, theirs * stride * each, own * each))


def test_share_of_fma_peak(show, regular):
    """The count of operations is checked in tests/sircore/codegen/test_operation_count.py."""
    peak = lane_fmas_per_second()
    kernel = stepper(SEIRS, Tangents(1, (0, 1, 2), orthogonal=True)).advance
    cells, converged = regular
    cells = cells[: len(cells) // 32 * 32]  # full blocks, so that no lane idles
    cost, exponents = microseconds(lambda some: sircore_plane(some, PAPER_STEP), cells, repeats=5)
    np.testing.assert_allclose(exponents, converged[: len(cells)], atol=MATCHED)
    rate = kernel.operations / PAPER_STEP / (1e-6 * cost)
    show(
        f"\n{kernel.operations} vector operations a step: {rate:.3g} a second and lane, "
        f"{rate / peak:.0%} of the FMA peak of {peak:.3g}"
    )


def test_scaling(show, plane):
    plane = replace(plane, transient=0, duration=100)  # the wide one still runs for seconds
    wide = plane[np.arange(10 * len(plane)) % len(plane)]
    small, _ = best_time(lambda: sircore_plane(plane, PAPER_STEP))
    one, alone = best_time(lambda: sircore_plane(wide, PAPER_STEP), repeats=2)
    two, together = best_time(lambda: sircore_plane(wide, PAPER_STEP, threads=2), repeats=2)
    np.testing.assert_array_equal(alone, together)
    show(f"\nTwo cores: {one / two:.2f}x. Ten times the cells: {one / small:.1f}x")
    peaks = {}
    for cells in (10**6, 10**7):
        a = np.linspace(1, 1.4, cells)
        tracemalloc.start()
        sircore_henon(a, 10, 1)
        peaks[cells] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    growth = (peaks[10**7] - peaks[10**6]) / (10**7 - 10**6)
    show(
        f"1e7 cells of a map: {peaks[10**7] / 2**20:.0f} MiB, growing by {growth:.0f} bytes a cell"
    )
