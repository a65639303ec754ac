import inspect

import numpy as np
import pytest
import xarray as xr
from sympy import cos, pi, sin

from sircore import Flow, InputError, Map, Status, floquet, lyapunov, orbit
from tests.support.units import in_units, random_units


def logistic(n, x, *, r=3.2):
    return (r * x * (1 - x),)


def henon(n, x, y, *, a=1.4, b=0.3):
    return 1 - a * x**2 + y, b * x


def oscillator(t, x, v, *, damping=0.4, stiffness=4.0):
    return v, -damping * v - stiffness * x + cos(2 * pi * t)


def sir(t, s, i, *, beta0=1250.0, beta1=0.02, gamma=73.0, mu=0.02):
    infections = beta0 * (1 + beta1 * cos(2 * pi * t)) * s * i
    return mu - infections - mu * s, infections - (gamma + mu) * i


def deep_troughs(t, x):
    """1/x obeys a linear equation, whose multiplier is 1/e."""
    return (x * (1 - 250 * sin(2 * pi * t) - x),)


LOGISTIC, OSCILLATOR, SIR = Map(logistic), Flow(oscillator, dt=1e-3), Flow(sir, dt=1e-3)


def multipliers(result):
    return (result["multipliers_real"] + 1j * result["multipliers_imag"]).values


def test_the_logistic_two_cycle_is_found_whether_stable_or_not():
    r = np.array([3.2, 3.4, 3.6])
    cycle = floquet(LOGISTIC, 0.85, period=2, params={"r": r})
    np.testing.assert_allclose(cycle["x"], (r + 1 + np.sqrt((r - 3) * (r + 1))) / (2 * r))
    np.testing.assert_allclose(multipliers(cycle)[:, 0], 4 + 2 * r - r**2)


def test_a_superstable_point_has_the_multiplier_zero():
    point = floquet(LOGISTIC, 0.5, period=1, params={"r": 2})
    assert multipliers(point) == [0]
    assert point["exponents"] == -np.inf


def test_the_saddle_of_the_henon_map():
    saddle = floquet(Map(henon), (0.5, 0.2), period=1)
    x = (-0.7 + np.sqrt(0.49 + 5.6)) / 2.8
    root = np.sqrt((1.4 * x) ** 2 + 0.3)
    np.testing.assert_allclose([saddle["x"], saddle["y"]], [x, 0.3 * x])
    np.testing.assert_allclose(multipliers(saddle), [-1.4 * x - root, -1.4 * x + root])


@pytest.mark.parametrize("transient", [0, 0.25])
def test_a_driven_oscillator_has_its_textbook_response(transient):
    cycle = floquet(OSCILLATOR, (3, -2), period=1, transient=transient)
    response = np.exp(2j * np.pi * transient) / (4 - 4 * np.pi**2 + 0.8j * np.pi)
    rate = -0.2 + 1j * np.sqrt(3.96)
    assert float(cycle["x"]) == pytest.approx(response.real, abs=1e-10)
    np.testing.assert_allclose(multipliers(cycle), np.exp([rate, rate.conjugate()]))


def test_an_exponent_is_right_though_its_multiplier_underflows():
    cycle = floquet(OSCILLATOR, (0, 0), period=10, params={"damping": 101, "stiffness": 100})
    np.testing.assert_allclose(cycle["exponents"], [-1, -100], rtol=1e-5)
    assert multipliers(cycle)[1] == 0


def test_a_small_complex_pair_keeps_its_angle():
    def spiral(t, x, y, z):
        return -x + y, -50 * y - z, y - 50 * z

    found = multipliers(floquet(Flow(spiral, dt=1e-3), (1, 1, 1), period=1))
    np.testing.assert_allclose(sorted(found, key=np.imag), np.exp([-50 - 1j, -1, -50 + 1j]), 1e-4)


def test_logarithms_find_a_point_thirty_decades_down():
    flow = Flow(deep_troughs, dt=1e-4)
    cycle = floquet(flow, 1.0, period=1, transient=0.5, log=["x"])
    settled = orbit(flow, 1.0, transient=40.5, duration=0)["x"].item()
    assert settled < 1e-30
    assert cycle["x"].item() / settled == pytest.approx(1, abs=1e-8)
    assert cycle["exponents"].item() == pytest.approx(-1, abs=1e-5)


def test_a_block_gives_the_growth_rate_across_the_disease_free_state():
    beta0 = np.array([50.0, 73.02, 100.0])
    free = floquet(SIR, (0.5, 0), period=1, variables=["i"], params={"beta0": beta0})
    np.testing.assert_allclose(free["s"], 1)
    np.testing.assert_allclose(free["exponents"][:, 0], beta0 - 73.02, atol=1e-5)


def test_fast_growth_across_an_invariant_set_does_not_spoil_the_search_within_it():
    def invaded(t, s, e, i, *, contact=300.0):
        return 0.2 - s - s * i, contact * s * i - 100 * e, 100 * (e - i)

    contact = np.linspace(300, 900, 16)
    free = floquet(Flow(invaded, dt=1e-3), (1, 0, 0), period=1, params={"contact": contact})
    rate = np.maximum(np.sqrt(20 * contact) - 100, -1)
    np.testing.assert_allclose(free["exponents"][:, 0], rate, atol=1e-5)


def test_the_exponents_of_a_stable_orbit_are_its_lyapunov_exponents():
    cycle = floquet(SIR, (0.06, 1e-3), period=2, transient=100, log=["i"])
    spectrum = lyapunov(SIR, (0.06, 1e-3), transient=200, duration=2000, count=2)
    np.testing.assert_allclose(cycle["exponents"], spectrum["exponents"], atol=2e-3)


def test_failures_are_named_and_spare_the_other_cells():
    def fold(n, x, *, c=0.0):
        return (x + x**2 + c,)

    found = floquet(Map(fold), -0.4, period=1, params={"c": [-0.25, 0.25]})
    assert list(found["status"]) == [Status.OK, Status.NOT_CONVERGED]
    np.testing.assert_allclose(found["x"], [-0.5, np.nan])
    assert floquet(LOGISTIC, 2.0, period=1, transient=50)["status"] == Status.DIVERGED


def test_a_result_survives_netcdf(tmp_path):
    cycle = floquet(OSCILLATOR, (0, 0), period=1, params={"damping": [0.1, 0.2]})
    cycle.to_netcdf(tmp_path / "cycle.nc", engine="h5netcdf")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "cycle.nc"), cycle)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"period": 0}, "period must be a positive"),
        ({"period": 1.00005}, "not a whole number of steps"),
        ({"period": 1, "tolerance": 0}, "tolerance"),
        ({"period": 1, "variables": []}, "at least one name"),
        ({"period": 1, "log": ["y"]}, "variable"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        floquet(OSCILLATOR, (0, 0), **arguments)


def duffing(t, x, v):
    return v, -0.4 * v - x - x**3 + 20 * cos(2 * pi * t)


def seirs(t, s, e, i, r):
    infections = 20 * (1 + 0.1 * cos(2 * pi * t)) * s * i
    return 0.5 * (1 - s) + r - infections, infections - 30 * e, 29.5 * e - 5 * i, 4.5 * i - 1.5 * r


def synchronous(t, x, y, z):
    return cos(2 * pi * t) + 1 - x, 3 * (cos(2 * pi * t) / 3 + 1 / 3 - y / 3), x - y - z


@pytest.mark.parametrize(
    ("function", "start", "dt"),
    [
        (lambda n, x, y: (1 - 1.4 * x**2 + y, 0.3 * x), (0.5, 0.2), None),
        (lambda n, x, y: (x / 2 + y**2, x**2 - y / 3), (0.1, 0.1), None),
        (duffing, (0, 0), 0.01),
        (seirs, (0.25, 0.03, 0.15, 0.5), 0.01),
        (seirs, (0.9, 0, 0, 0.1), 0.01),
        (synchronous, (0, 2, 0), 0.01),
        (lambda t, x: sin(2 * pi * t) + 2 * pi * cos(2 * pi * t) - x, (0,), 1e-3),
    ],
    ids=["saddle", "origin", "duffing", "endemic", "free", "0 by cancellation", "0 at the start"],
)
def test_the_orbit_is_the_same_in_any_units(function, start, dt):
    system = Flow(in_units(function), dt=dt) if dt else Map(in_units(function))
    start, units = random_units(start, count=100)
    cycle = floquet(system, start, period=1, params=units)
    assert (cycle["status"] == 0).all()
    plain = orbit(system, [cycle[name][0].item() for name in system.variables], duration=1, every=1)
    for k, name in enumerate(system.variables):
        image = plain[name][-1].item()
        np.testing.assert_allclose(cycle[name] / units[f"unit{k}"], image, atol=1e-9)
    np.testing.assert_allclose(cycle["exponents"] - cycle["exponents"][0], 0, atol=1e-7)


def test_a_small_drift_is_no_orbit_in_any_units():
    drifting = Flow(in_units(lambda t, x, y: (1 - x, 1e-6 + 0 * y)), dt=0.1)
    start, units = random_units((2, 1), count=50)
    cycle = floquet(drifting, start, period=1, params=units)
    assert (cycle["status"] == Status.NOT_CONVERGED).all()


@pytest.mark.parametrize("size", [10, 32])
def test_a_long_chain_has_the_exponents_of_its_matrix(size):
    """Damped ever harder along the chain, so that the last multipliers underflow."""
    matrix = 20 * (np.eye(size, k=1) - np.eye(size, k=-1))
    matrix -= np.diag(900 * (np.arange(size) // 2 * 2 / (size - 2)) ** 2 + 1)

    def chain(t, *x):
        return matrix @ x + np.eye(size)[0] * cos(2 * pi * t)

    names = ["t", *(f"x{k}" for k in range(size))]
    chain.__signature__ = inspect.Signature(
        [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in names]
    )
    cycle = floquet(Flow(chain, dt=1e-3), np.zeros(size), period=1)
    rk4 = np.polyval([1 / 24, 1 / 6, 1 / 2, 1, 1], 1e-3 * np.linalg.eigvals(matrix))
    rates = np.sort(1000 * np.log(rk4))[::-1]
    assert rates.real[-1] < -800
    np.testing.assert_allclose(cycle["exponents"], rates.real, atol=1e-7)
    np.testing.assert_allclose(np.sort(multipliers(cycle)[:6]), np.sort(np.exp(rates[:6])), 1e-7)
    response = np.linalg.solve(2j * np.pi * np.eye(size) - matrix, np.eye(size)[0])
    assert cycle["x0"] == pytest.approx(response[0].real, rel=1e-6)


def test_a_very_unstable_orbit_is_found_but_an_exploding_one_is_not():
    repelled = floquet(Flow(lambda t, x: 50 * x + cos(2 * pi * t), dt=1e-3), 1, period=1)
    assert repelled["x"] == pytest.approx(-50 / (2500 + 4 * np.pi**2))
    assert repelled["exponents"].item() == pytest.approx(50)
    # From here the orbit ends near 1e47, and Newton's step is 1e-12.
    squared = floquet(Map(lambda n, x: x**2), 1 + 1e-10, period=40)
    assert squared["status"] != 0 or squared["exponents"].item() == pytest.approx(np.log(2), 1e-5)


def test_rounding_in_hidden_terms_does_not_keep_an_orbit_from_closing():
    hanging = Flow(lambda t, x, v: (v, sin(x + np.pi) - v), dt=0.01)
    cycle = floquet(hanging, [(0, 0), (1e-15, 0), (0.1, 0)], period=1)
    np.testing.assert_allclose(cycle["exponents"], -0.5)
