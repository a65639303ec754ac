"""A flow with `t0` gives what the same flow gives with its time shifted by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sircore import (
    Flow,
    InputError,
    execution,
    floquet,
    hysteresis,
    lyapunov,
    maxima,
    orbit,
    poincare,
    sali_at,
)

START = (1, 0)


def driven(t, x, v, w):
    return v, np.cos(w * t) + (2 if t % 1 < 0.37 else 0) - 3 * x - v / 2


def twins(t0):
    def shifted(shift):
        return {
            "function": lambda t, x, v, *, w=2 * np.pi: driven(t + shift, x, v, w),
            "pulse": lambda t, x, v: (x + np.sin(2 * np.pi * (t + shift)), v),
        }

    return Flow(**shifted(0), dt=0.02, period=1, t0=t0), Flow(**shifted(t0), dt=0.02, period=1)


@pytest.mark.parametrize("t0", [1944.3, -2.25])
def test_a_run_and_its_times_begin_at_t0(t0):
    flow, by_hand = twins(t0)
    run, expected = (orbit(x, START, transient=1, duration=4, every=0.1) for x in (flow, by_hand))
    assert_allclose(run["x"], expected["x"], atol=1e-9)
    assert run["time"].values.tolist() == [round(t0 + k / 10, 2) for k in range(10, 51)]
    assert run.attrs["t0"] == t0
    assert "t0" not in expected.attrs


def test_the_times_of_events_count_from_t0():
    flow, by_hand = twins(1944.3)
    found, expected = (maxima(x, START, variable="x", duration=5) for x in (flow, by_hand))
    assert_allclose(found["times"] - 1944.3, expected["times"], atol=1e-8)
    saw = Flow(lambda t, x: 1 if t % 1 < 0.37 else -1, dt=0.02, t0=1944.3)
    corners = maxima(saw, 0, variable="x", duration=2, count=2)["times"]
    assert_allclose(corners, [1944.37, 1945.37], rtol=1e-13)
    assert_allclose(
        poincare(flow, START, surface="t = 1946.11", duration=5)["times"][0], 1946.11, rtol=1e-13
    )


def test_cycles_and_indices_keep_the_phase_of_t0():
    flow, by_hand = twins(1944.3)
    assert_allclose(floquet(flow, START)["x"], floquet(by_hand, START)["x"], rtol=1e-8)
    found, expected = (
        lyapunov(x, START, transient=200, duration=50, settle=True) for x in (flow, by_hand)
    )
    assert 1944.3 < found["settled_at"] < 1944.3 + 250
    assert_allclose(found["exponents"], expected["exponents"], rtol=1e-8)
    found, expected = sali_at(flow, START, times=[1950.3]), sali_at(by_hand, START, times=[6])
    assert_allclose(found["sali"], expected["sali"], rtol=1e-8)
    with pytest.raises(InputError, match="after t0"):
        sali_at(flow, START, times=[6])


def test_hysteresis_begins_in_the_phase_of_t0_and_carries_it_on():
    flow = Flow(lambda t, x, *, w=1.0: w * np.cos(w * t), dt=0.01, t0=1944)
    run = hysteresis(
        flow,
        np.sin(1944),
        along="w",
        params={"w": [1, 2]},
        transient=0,
        duration=1,
        every=1,
        nudge=0,
    )
    assert_allclose(run["x"][0], np.sin([[1944, 1945], [1945, 1947]]), atol=1e-8)


@pytest.mark.parametrize("t0", [1e9, -1e6 + 0.5, -3])
def test_steps_are_split_at_any_t0(t0):
    flow = Flow(lambda t, x: 1.0 * (t % 1 < 0.3), dt=0.25, t0=t0).with_step(0.125).with_period(1)
    run = orbit(flow, 0, duration=6)
    assert_allclose(run["x"], 0.3 * np.arange(7), atol=1e-11 + 2e-15 * abs(t0))
    assert run["time"][0] == t0


def test_saved_tiles_of_another_t0_are_not_taken(private_cache):
    for t0 in (0, 1):
        with execution(cache=True):
            run = orbit(Flow(lambda t, x: t, dt=0.5, t0=t0), 0, duration=2)
        assert run["x"][-1] == pytest.approx(2 + 2 * t0)


@pytest.mark.parametrize("t0", [np.nan, np.inf, "1944", None, 1e18])
def test_a_bad_t0_is_refused(t0):
    with pytest.raises(InputError, match="t0 must be"):
        Flow(lambda t, x: -x, dt=0.1, t0=t0)
