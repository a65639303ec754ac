import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from sircore import Flow, Map, orbit
from tests.support.systems import decay, logistic, sir


def test_samples_run_from_the_transient_to_its_sum_with_the_duration():
    run = orbit(decay, 1, transient=0.1, duration=0.6, every=0.2)
    assert run["time"].values.tolist() == [0.1, 0.3, 0.5, 0.7]
    np.testing.assert_allclose(run["x"], np.exp(-run["time"]), rtol=1e-9)


def test_a_map_is_given_its_step_number():
    run = orbit(Map(lambda n, x: x + n), 0, transient=2, duration=3)
    assert run["x"].values.tolist() == [1, 3, 6, 10]


def test_a_forced_epidemic_against_dop853():
    def rates(t, state):
        infections = 1250 * (1 + 0.1 * np.cos(2 * np.pi * t)) * state[0] * state[1]
        return 0.02 - infections - 0.02 * state[0], infections - 73.02 * state[1]

    run = orbit(sir, start=(0.06, 1e-3), transient=0, duration=10, every=1)
    peer = solve_ivp(rates, (0, 10), (0.06, 1e-3), "DOP853", range(11), rtol=1e-12, atol=1e-30)
    np.testing.assert_allclose([run["s"], run["i"]], peer.y, rtol=1e-6)


@pytest.mark.parametrize(
    ("forcing", "integral"),
    [
        (lambda t: sympy.cos(3 * t + 1), (np.sin(7) - np.sin(1)) / 3),
        (lambda t: sympy.sin(t) * sympy.cos(t), np.sin(2) ** 2 / 2),
        (lambda t: t * sympy.cos(t**2), np.sin(4) / 2),
    ],
    ids=["sinusoid", "two sinusoids", "chirp"],
)
def test_rk4_is_of_fourth_order(forcing, integral):
    flow = Flow(lambda t, x: (1 + forcing(t)) * x, dt=0.1)
    ends = [orbit(flow.with_step(dt), 1, transient=2, duration=0)["x"][0] for dt in (0.02, 0.01)]
    coarse, fine = np.abs(np.array(ends) - np.exp(2 + integral))
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.1)


def test_swept_sinusoids_do_not_drift_in_a_long_run():
    flow = Flow(
        lambda t, x, *, omega=1.0: omega * sympy.cos(omega * t) + sympy.sin(omega * t) - x, 1e-3
    )
    run = orbit(
        flow, 0, transient=10_000, duration=1, every=0.1, params={"omega": [0, 1e-3, 1, 6.3]}
    )
    np.testing.assert_allclose(run["x"], np.sin(run["omega"] * run["time"]), atol=1e-9)


def test_sampling_does_not_disturb_a_chaotic_orbit():
    run = {"start": (0.06, 1e-3), "duration": 210, "params": {"beta1": 0.3}}
    often, seldom = (orbit(sir, **run, every=every)["i"] for every in (0.003, 7))
    np.testing.assert_array_equal(often.sel(time=[105, 210]), seldom.sel(time=[105, 210]))


def test_an_orbit_diagram_of_the_logistic_map():
    run = orbit(logistic, 0.3, transient=1000, duration=1, params={"r": [2.5, 3.2]})
    assert run["x"].dims == ("r", "time")
    cycle = (4.2 + np.array([-1, 1]) * np.sqrt(0.2 * 4.2)) / 6.4
    np.testing.assert_allclose(np.sort(run["x"]), [[0.6, 0.6], cycle])
