"""`periods` and `basins` skip settled cycles, and give the answers of the whole run."""

import numpy as np
import pytest
import xarray as xr

from sircore import Flow, Map, basins, execution, periods
from sircore.analysis.attractors.limit_sets import transients
from sircore.integrate.stepper import Stepper
from tests.support.systems import henon, logistic, sir

SEASONAL = sir.with_step(0.004).with_period(1)
STARTS = np.column_stack([np.linspace(0.03, 0.09, 40), np.geomspace(1e-6, 1e-3, 40)])


@pytest.fixture
def with_and_without(monkeypatch):
    """Runs an analysis both ways; gives the results and the share of the steps that were taken."""
    steps, record, watching = [], Stepper.record, transients._detected_cycles

    def counted(self, cells, clock, transient, every, samples, *more, **named):
        each = np.broadcast_to(transient + every * (samples - 1), len(cells.starts))
        steps[-1].append(each.sum())
        return record(self, cells, clock, transient, every, samples, *more, **named)

    def run(analysis):
        results = []
        monkeypatch.setattr(Stepper, "record", counted)
        for watched in (watching, lambda *_: None):
            monkeypatch.setattr(transients, "_detected_cycles", watched)
            steps.append([])
            results.append(analysis())
        return *results, sum(steps[-2]) / sum(steps[-1])

    return run


def late_change(n, x, *, r):
    return (2.8 if n < 69_000 else r) * x * (1 - x)


CASES = {
    "logistic": (logistic, 0.3, {"r": np.linspace(0.5, 4.01, 1500)}, 0.5),
    "at a doubling": (logistic, 0.3, {"r": 3 + np.linspace(-2e-3, 2e-3, 200)}, 1.1),
    "at a fold": (logistic, 0.3, {"r": 1 + 8**0.5 + np.linspace(-1e-7, 1e-7, 100)}, 1.1),
    "henon": (henon, (0.1, 0.1), {"a": np.linspace(0, 1.45, 800)}, 0.6),
    "a late change": (Map(late_change), 0.3, {"r": [3.2, 3.5, 3.9]}, 1),
}


@pytest.mark.parametrize(("system", "start", "params", "most"), CASES.values(), ids=CASES)
def test_periods_of_maps(with_and_without, system, start, params, most):
    skipped, whole, share = with_and_without(
        lambda: periods(system, start, transient=70_001, duration=100, params=params)
    )
    xr.testing.assert_identical(skipped, whole)
    assert share <= most


@pytest.mark.parametrize(
    ("flow", "every"), [(SEASONAL, None), (sir.with_step(0.004), 1), (SEASONAL, 2)]
)
def test_periods_of_a_seasonal_flow(with_and_without, flow, every):
    params = {"beta0": [60, 400, 800, 1250], "beta1": np.linspace(0, 0.35, 20)}
    arguments = {"transient": 1001, "duration": 200, "every": every, "log": ["i"]}
    skipped, whole, share = with_and_without(
        lambda: periods(flow, (0.06, 1e-3), **arguments, params=params)
    )
    xr.testing.assert_identical(skipped, whole)
    assert len(np.unique(whole["period"])) > 3
    assert share < 0.9


def test_samples_between_pulses(with_and_without):
    flow = Flow(lambda t, x: 1 - 0.2 * x, dt=0.01, period=3, pulse=lambda t, x: x / 2)
    skipped, whole, share = with_and_without(
        lambda: periods(flow, 1, transient=3000, duration=30, every=1)
    )
    assert skipped["period"] == whole["period"] == 3
    assert share < 0.1


def test_basins_keep_their_labels_and_the_phase_of_their_points(with_and_without):
    arguments = {"transient": 1001, "duration": 60, "log": ["i"], "params": {"beta1": 0.075}}
    skipped, whole, share = with_and_without(lambda: basins(SEASONAL, STARTS, **arguments))
    assert whole.sizes["attractor"] > 1
    xr.testing.assert_identical(skipped.drop_vars("point"), whole.drop_vars("point"))
    np.testing.assert_allclose(skipped["point"], whole["point"], rtol=1e-9)
    assert share < 0.9
    with execution(tile=7, threads=2):
        again, _, _ = with_and_without(lambda: basins(SEASONAL, STARTS, **arguments))
    xr.testing.assert_identical(again, skipped)
