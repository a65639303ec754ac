import numpy as np
import pytest
import sympy

from sircore import AccuracyWarning, Flow, InputError, Status, hysteresis
from tests.support.systems import decay, logistic, sir


def test_the_two_passes_jump_at_the_two_folds():
    cusp = Flow(lambda t, x, *, c=0.0: c + x - x**3, dt=0.05)
    c = np.linspace(-1, 1, 201)
    x = hysteresis(cusp, 0, along="c", transient=200, duration=0, params={"c": c})["x"][..., 0]
    both = c[(x.sel(direction="backward") - x.sel(direction="forward")).values > 1]
    np.testing.assert_allclose(both[[0, -1]], np.array([-2, 2]) / np.sqrt(27), atol=0.01)


def test_the_logistic_map_leaves_zero_once_it_is_unstable():
    run = {"along": "r", "transient": 2000, "duration": 0, "params": {"r": np.linspace(0.5, 2, 16)}}
    assert hysteresis(logistic, 0.3, **run)["x"].sel(direction="forward", r=2) == pytest.approx(0.5)
    assert hysteresis(logistic, 0.3, **run, nudge=0)["x"].sel(direction="forward", r=2) == 0


def test_an_epidemic_returns_after_a_disease_free_range():
    params = {"beta0": [20, 40, 150], "beta1": 0, "mu": 1}
    run = hysteresis(sir, (0.9, 0.01), along="beta0", transient=100, duration=0, params=params)
    prevalence = run["i"].sel(direction="forward").values[:, 0]
    np.testing.assert_allclose(prevalence, [0, 0, 1 / 74 - 1 / 150], atol=1e-12)


def test_an_unstable_fixed_point_is_left_too():
    params = {"r": [2.0, 2.0 + 1e-15, 3.2]}
    x = hysteresis(logistic, 0.5, along="r", transient=500, duration=1, params=params)["x"]
    assert np.ptp(x.sel(direction="forward", r=3.2).values) > 0.2


def test_each_value_keeps_the_phase_of_the_section():
    flow = decay.with_step(2 * np.pi / 500)
    times = {"transient": 10.5 * np.pi, "duration": 2 * np.pi, "every": 2 * np.pi}
    run = hysteresis(flow, 0, along="forcing", **times, params={"forcing": [1, 2, 3], "rate": [1]})
    assert run["x"].dims == ("direction", "rate", "forcing", "time")
    np.testing.assert_allclose(run["x"] / run["forcing"], 0.5, atol=1e-7)


def test_a_pass_begins_again_after_a_divergence():
    run = hysteresis(logistic, 0.3, along="r", transient=99, duration=0, params={"r": [2, 5, 2.5]})
    assert run["status"].values.tolist() == [[0, Status.DIVERGED, 0]] * 2
    np.testing.assert_allclose(run["x"][..., 0], [[0.5, np.nan, 0.6]] * 2)


def test_the_parameter_must_be_swept():
    with pytest.raises(InputError, match="as a sequence"):
        hysteresis(logistic, 0.3, along="r", transient=1, duration=1, params={"r": 2})


@pytest.mark.parametrize("period", [None, "2*pi/w"])
def test_a_resonance_curve_keeps_its_upper_branch_up_to_the_fold(period):
    def duffing(t, x, v, *, w=1.0):
        return v, sympy.cos(w * t) - 0.1 * v - x - 0.04 * x**3

    w = np.arange(100, 170, 2) / 100
    flow = Flow(duffing, dt=0.02, period=period)
    run = hysteresis(
        flow, (0, 0), along="w", transient=300, duration=20, every=0.02, params={"w": w}
    )
    amplitude = abs(run["x"]).max("time").sel(direction="forward")
    assert w[amplitude.values > 3].max() == 1.52


@pytest.mark.parametrize(
    ("wave", "integral"),
    [
        (
            lambda t, T: sympy.cos(2 * sympy.pi * t / T),
            lambda u: np.sin(2 * np.pi * u) / (2 * np.pi),
        ),
        (lambda t, T: t % T / T, lambda u: (u // 1 + (u % 1) ** 2) / 2),
        (lambda t, T: (t - T * sympy.floor(t / T)) / T, lambda u: (u // 1 + (u % 1) ** 2) / 2),
    ],
)
def test_each_forcing_goes_on_from_its_own_phase(wave, integral):
    flow = Flow(lambda t, x, y, *, T=1.0: (wave(t, T) / T, sympy.cos(t)), dt=0.002)
    T = np.array([0.7, 1.1, 1.9, 2.3])
    run = hysteresis(flow, (0, 0), along="T", transient=5, duration=0, nudge=0, params={"T": T})
    for direction, order in [("forward", T), ("backward", T[::-1])]:
        ends = run.sel(direction=direction, T=order).isel(time=0)
        np.testing.assert_allclose(ends["x"], integral(np.cumsum(5 / order)), atol=1e-8)
        np.testing.assert_allclose(ends["y"], np.sin([5, 10, 15, 20]), atol=1e-8)


def test_a_season_runs_on_while_the_interval_between_pulses_changes():
    flow = Flow(lambda t, x, *, T=1.0: sympy.cos(t), dt=0.01, period="T", pulse=lambda t, x: x + 1)
    run = hysteresis(
        flow, 0, along="T", transient=2, duration=0, nudge=0, params={"T": [1, 1.5, 3]}
    )
    expected = np.sin([2, 5, 8]) + np.array([2, 4, 5])
    np.testing.assert_allclose(run["x"].sel(direction="forward")[:, 0], expected, atol=1e-9)


def test_a_phase_that_cannot_be_carried_is_warned_of():
    chirp = Flow(lambda t, x, *, w=1.0: sympy.cos(w * t**2) - x, dt=0.01)
    with pytest.warns(AccuracyWarning, match="jumps each time w changes"):
        hysteresis(chirp, 0, along="w", transient=1, duration=0, params={"w": [1, 2]})
