"""A coarse step is reported with one that would do, a fine one is not, and flags are announced."""

import re
import warnings

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sircore
from sircore import AccuracyWarning, Flow, Status, axis, execution, largest_exponent, orbit
from sircore.integrate.step_doubling import SEGMENT
from sircore.sweep.step_check import StepCheck
from tests.support.seeded import seeded
from tests.support.systems import decay, logistic, lorenz, sir, spring


def told(analysis, system, *arguments, **options):
    """The result, and the text of each warning."""
    with warnings.catch_warnings(record=True, action="always", category=AccuracyWarning) as caught:
        result = analysis(system, *arguments, **options)
    return result, [str(warning.message) for warning in caught]


def as_advised(analysis, flow, *arguments, **options):
    """The result at the step that the one warning names, which must draw no other."""
    [message] = told(analysis, flow, *arguments, **options)[1]
    finer = flow.with_step(float(re.search(r"dt = (\S+) would do", message)[1]))
    result, messages = told(analysis, finer, *arguments, **options)
    assert messages == []
    return result


@pytest.mark.parametrize("start", [(1, 1, 20), (1, 1, 1)])
def test_the_lorenz_exponent_at_the_step_named(start):
    """From the first start the step is stable, and gives a false cycle with -0.103."""
    run = {"transient": 100, "duration": 3000}
    found = as_advised(largest_exponent, lorenz.with_step(0.125), start, **run)
    assert found == pytest.approx(0.905, abs=0.02)


def pulsed(shape):
    """A decay whose exponent is minus the area of a pulse that comes once in each unit of time."""
    return Flow(lambda t, x, *, w, centre: -x * shape((t % 1 - centre) / w) / w, dt=0.01)


# Each shape's area, for a width w and a centre c in a period of 1.
PULSES = {
    "gaussian": (pulsed(lambda u: np.exp(-(u**2))), lambda w, c: np.sqrt(np.pi)),
    "lorentzian": (
        pulsed(lambda u: 1 / (1 + u**2)),
        lambda w, c: np.arctan((1 - c) / w) + np.arctan(c / w),
    ),
    "laplace": (pulsed(lambda u: np.exp(-abs(u)) / 2), lambda w, c: 1),
}


@pytest.mark.parametrize("width", [3e-3, 3e-4])
def test_a_pulse_between_the_stages(width):
    params = {"w": width, "centre": 0.3137}
    found = as_advised(largest_exponent, PULSES["gaussian"][0], 1, duration=20, params=params)
    assert found == pytest.approx(-np.sqrt(np.pi), rel=1e-3)


@pytest.mark.parametrize("shape", PULSES)
@seeded(10)
@given(power=st.floats(-3.5, -1.5), centre=st.floats(0.3, 0.7))
def test_any_pulse_is_integrated_or_reported(shape, power, centre):
    (flow, area), width = PULSES[shape], 10**power
    run = {"duration": 5, "params": {"w": width, "centre": centre}}
    found, messages = told(largest_exponent, flow, 1, **run)
    assert not (messages and width > 2 * flow.dt)
    if messages:
        found = as_advised(largest_exponent, flow, 1, **run)
    assert found == pytest.approx(-area(width, centre), rel=0.02)


@seeded(30)
@given(power=st.floats(0, 4))
def test_any_rate_of_decay_is_measured_or_reported(power):
    run = {"duration": 1, "params": {"rate": 10**power}}
    found, messages = told(largest_exponent, decay, 1, **run)
    assert not (messages and 10**power * decay.dt < 0.5)
    if messages:
        found = as_advised(largest_exponent, decay, 1, **run)
    assert found == pytest.approx(-(10**power), rel=0.02)


@pytest.mark.parametrize("period", [None, 1])
@pytest.mark.parametrize("rate", [275, 1752, 27_000])
def test_the_step_named_for_a_stiff_rate_suits_a_sample_of_each_step(rate, period):
    flow = Flow(lambda t, x, *, k: -k * x + 0 * np.cos(2 * np.pi * t), dt=0.01, period=period)

    def each_step(system):
        return orbit(system, 1, duration=1, every=system.dt, params={"k": rate})

    run = as_advised(each_step, flow).isel(time=slice(SEGMENT, None))
    np.testing.assert_allclose(run["x"], np.exp(-rate * run["time"]), atol=0.01)


def test_no_step_is_promised_for_a_rate_beyond_all_that_are_tried():
    [message] = told(orbit, decay, 1, duration=0.1, params={"rate": 1e9})[1]
    assert "would not do" in message


def test_no_long_trial_is_made():
    flow = Flow(lambda t, x: -1e7 * (x - np.cos(2 * np.pi * t)), dt=0.001, period=1)
    [message] = told(orbit, flow, 1, duration=1000)[1]
    assert "dt must be below 1e-05" in message


def test_a_trial_of_dear_steps_is_stopped(monkeypatch):
    monkeypatch.setattr("sircore.sweep.run._TRIAL_SECONDS", 0.2)
    flicker = Flow(lambda t, x: np.where(t % 1e-7 < 2.5e-8, 1, 0), dt=0.1)
    [message] = told(orbit, flicker, 0, transient=100, duration=0)[1]
    assert "too long to try" in message


@pytest.mark.parametrize("duration", [40, 100_000])
def test_an_overflow_that_the_step_causes(duration):
    flow, run = Flow(lambda t, x, v: (v, 8 * (1 - x * x) * v - x), dt=0.4), {"duration": duration}
    assert told(sircore.lyapunov, flow, (1, 0), **run)[0]["status"] == Status.DIVERGED
    assert abs(as_advised(largest_exponent, flow, (1, 0), **run)) < 0.5


@pytest.mark.parametrize(("growth", "duration"), [(1, 1000), (0.1, 10_000)])
def test_no_step_is_named_for_an_orbit_that_escapes(growth, duration):
    """The second escapes later than a shortened trial ends."""
    [message] = told(largest_exponent, decay, 1, duration=duration, params={"rate": -growth})[1]
    assert "1 DIVERGED" in message
    assert "would do" not in message


def _duffing(t, x, v, *, force=0.1, damping=0.3, w=2.4):
    return v, x - x**3 - damping * v + force * np.cos(1.2 * t) + 1e-9 * np.cos(w * t)


DUFFING = Flow(_duffing, dt=0.9, period=2 * np.pi / 1.2)
VAN_DER_POL = Flow(lambda t, x, v: (v, 2 * (1 - x * x) * v - x), dt=0.4)
SETTLED = {"transient": 300, "duration": 200}
CALLS = {
    "orbit": (DUFFING, {"duration": 50}),
    "lyapunov": (DUFFING, SETTLED | {"count": 2}),
    "largest_exponent": (DUFFING, SETTLED | {"settle": True}),
    "sali": (DUFFING, {"duration": 200}),
    "sali_at": (DUFFING, {"times": [20 * 2 * np.pi / 1.2]}),
    "periods": (DUFFING, SETTLED),
    "torus_periods": (DUFFING, {"frequency": "w", "most": 1, "transient": 300, "duration": 1000}),
    "basins": (DUFFING, SETTLED | {"start": [(1, 0), (-1, 0)]}),
    "hysteresis": (DUFFING, SETTLED | {"along": "force", "params": {"force": [0.1, 0.15]}}),
    "floquet": (DUFFING, {"transient": 100}),
    "continuation": (DUFFING, {"along": "force", "between": (0.1, 0.15), "transient": 100}),
    "maxima": (VAN_DER_POL, {"variable": "x", "duration": 40}),
    "poincare": (VAN_DER_POL, {"surface": "x", "duration": 40}),
}


@pytest.mark.parametrize("name", CALLS)
def test_each_analysis_warns_once_and_names_a_step_that_does(name):
    flow, options = CALLS[name]
    as_advised(getattr(sircore, name), flow, **{"start": (1, 0)} | options)


def test_a_curve_of_bifurcations_warns_too():
    def curves(flow):
        options = {"along": "force", "between": (0.1, 0.28), "transient": 100}
        found = told(sircore.continuation, flow, (1, 0), **options)[0]
        between = {"force": (0.1, 0.3), "damping": (0.29, 0.31)}
        return sircore.bifurcation_curves(flow, found, between=between)

    assert as_advised(curves, DUFFING.with_step(0.7)).sizes["curve"]


def _sirs(t, s, i, r, cases):
    infections = 1250 * (1 + 0.02 * np.cos(2 * np.pi * t)) * s * i
    return 0.02 * r - infections, infections - 73 * i, 73 * i - 0.02 * r, infections


@pytest.mark.parametrize("log", [(), ("i",)])
def test_a_flow_with_a_total_and_a_counter(log):
    flow, start = Flow(_sirs, dt=0.25, period=1, log=log), (0.06, 3e-4, 0.9397, 0)
    run = {"transient": 300, "duration": 1000}
    fine, messages = told(largest_exponent, flow.with_step(0.002), start, **run)
    assert messages == []
    assert as_advised(largest_exponent, flow, start, **run) == pytest.approx(float(fine), rel=0.02)


@pytest.mark.parametrize("order", [1, -1])
def test_a_sweep_in_which_only_a_corner_is_coarse(order):
    flow = Flow(lambda t, x, *, a, b: -a * b * x, dt=0.01)
    values = np.append(np.linspace(0.1, 1, 59), 12)
    params = {"a": axis("a", np.roll(values, 20)), "b": axis("b", values[::order])}
    found = as_advised(largest_exponent, flow, 1, duration=1, params=params)
    assert found.min() == pytest.approx(-144, rel=0.01)


def test_the_warning_does_not_depend_on_tiles_or_threads():
    params = {"rate": np.linspace(1, 400, 300)}
    results = []
    for threads, tile in [(1, 300), (2, 7)]:
        with execution(threads=threads, tile=tile):
            results.append(told(sircore.lyapunov, decay, 1, duration=1, params=params))
    (one, messages), (_, again) = results
    assert messages == again == one.attrs["warnings"].splitlines()
    assert len(messages) == 2  # some cells are flagged, and others only inaccurate


def test_the_check_changes_no_bit(monkeypatch):
    coarse, run = lorenz.with_step(0.1), {"start": (1, 1, 1), "duration": 100}
    checked, messages = told(orbit, coarse, **run)
    monkeypatch.setattr(StepCheck, "of_tile", lambda *_: {})
    unchecked, silence = told(orbit, coarse, **run)
    assert (len(messages), silence) == (1, [])
    xr.testing.assert_equal(checked, unchecked)


@pytest.mark.parametrize("analysis", [orbit, largest_exponent])
@seeded(10)
@given(beta0=st.floats(300, 1800), beta1=st.floats(0, 0.25))
def test_the_manuals_epidemic_draws_no_alarm(analysis, beta0, beta1):
    params = {"beta0": beta0, "beta1": beta1}
    assert told(analysis, sir, (0.06, 1e-3), duration=50, params=params)[1] == []


def test_rest_and_a_stiff_transient_that_is_not_sampled_draw_no_alarm():
    assert told(orbit, spring, (0, 0), duration=10)[1] == []
    params = {"rate": 200, "forcing": 1}
    assert told(orbit, decay, 1, transient=1, duration=10, params=params)[1] == []


NO_REST = Flow(lambda t, x, *, a=1.0: a * a + x * x - 1, dt=0.1)


@pytest.mark.parametrize(
    ("analysis", "system", "options", "status"),
    [
        (orbit, logistic, {"duration": 99, "params": {"r": [3, 5, 6]}}, Status.DIVERGED),
        (sircore.fixed_points, NO_REST, {"params": {"a": [0, 2, 3]}}, Status.NOT_CONVERGED),
        (
            sircore.normal_form,
            Flow(lambda t, x, *, a=0.9, b: a * a + x * x + b, dt=0.1),
            {"along": "a", "params": {"b": [-1, 1, 2]}},
            Status.NOT_CONVERGED,
        ),
        (orbit, decay, {"duration": 1, "params": {"rate": [1, 900, 1752]}}, Status.STEP_TOO_LARGE),
    ],
)
def test_flagged_cells_are_counted_in_one_warning(analysis, system, options, status):
    result, [message] = told(analysis, system, 0.3, **options)
    assert result["status"].values.tolist() == [0, status, status]
    assert f"{analysis.__name__}: 2 of 3 cells are flagged" in message
    assert f"2 {status.name}: " in message
    assert result.attrs["warnings"] == message
