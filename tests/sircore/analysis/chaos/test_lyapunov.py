import numpy as np
import pytest
import sympy

from sircore import Flow, InputError, Map, lyapunov
from tests.support.systems import decay, henon, logistic, lorenz, sir


def exponents(*arguments, **options):
    return lyapunov(*arguments, **options)["exponents"].values


def rossler(t, x, y, z):
    return -y - z, x + 0.2 * y, 0.2 + z * (x - 5.7)


@pytest.mark.parametrize(
    ("system", "duration", "published", "within"),
    [
        (logistic, 100_000, [np.log(2)], 1e-4),
        (henon, 1_000_000, [0.41922, -1.62319], 5e-4),
        (lorenz, 5_000, [0.9056, 0, -14.5723], 3e-3),
        (Flow(rossler, dt=0.01), 10_000, [0.0714, 0, -5.3943], 2e-3),
    ],
    ids=["logistic", "henon", "lorenz", "rossler"],
)
def test_sprotts_spectra(system, duration, published, within):
    starts = np.random.default_rng(0).uniform(0.1, 0.2, (16, len(published)))
    found = exponents(system, starts, transient=200, duration=duration, count=len(published))
    np.testing.assert_allclose(np.median(found, axis=0), published, atol=within)


def test_lorenz_keeps_its_zero_exponent_and_its_sum():
    spectrum = exponents(lorenz, (1, 1, 1), transient=100, duration=5_000, count=3)
    assert abs(spectrum[1]) < 1e-3
    assert spectrum.sum() == pytest.approx(-41 / 3, abs=1e-4)


def test_dimensions_follow_the_order_of_params():
    params = {"b": [0.2, 0.3], "a": np.linspace(1, 1.4, 5)}
    scan = lyapunov(henon, start=(0.1, 0.1), transient=100, duration=1000, count=2, params=params)
    assert scan["exponents"].dims == ("b", "a", "index")
    np.testing.assert_allclose(scan["exponents"].sum("index") - np.log(scan["b"]), 0, atol=1e-12)


def test_a_state_that_underflows_keeps_its_exponent():
    found = exponents(decay, 1, duration=1e4, params={"forcing": [0, 1]})
    np.testing.assert_allclose(found, -1, atol=1e-9)


@pytest.mark.parametrize("steps", [1, 10, 127, 129, 1025])
def test_no_part_of_a_run_is_dropped(steps):
    assert exponents(Map(lambda n, x: 1.01 * x), 1, duration=steps) == pytest.approx(np.log(1.01))
    assert exponents(decay, 1, transient=0.03, duration=steps / 100) == pytest.approx(-1)


def test_tangents_are_warmed_up_in_the_transient():
    shear = Map(lambda n, x, y: (0.9 * x + 100 * y, 0.5 * y))
    found = exponents(shear, (1, 1), transient=200, duration=10, count=2)
    np.testing.assert_allclose(found, np.log([0.9, 0.5]), rtol=1e-12)


def test_the_largest_exponent_is_found_along_any_axis():
    system = Map(lambda n, x, y, z: (0.2 * x, 0.3 * y, 0.9 * z))
    assert exponents(system, (1, 1, 1), transient=100, duration=10) == pytest.approx(np.log(0.9))


def test_widely_spread_exponents_neither_overflow_nor_merge():
    spread = Map(lambda n, x, y, z: (1e12 * x + y, y + z, 1e-12 * z))
    found = exponents(spread, (0, 0, 0), transient=20, duration=1000, count=3)
    np.testing.assert_allclose(found, np.log([1e12, 1, 1e-12]), atol=1e-9)

    # Rates 50 and -200 along the diagonals, so that rounding mixes them.
    saddle = Flow(lambda t, x, y: (-75 * x + 125 * y, 125 * x - 75 * y), dt=1e-3)
    found = exponents(saddle, (0, 0), transient=1, duration=100, count=2)
    np.testing.assert_allclose(found, [50, -200], rtol=1e-4)


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_extreme_rates_of_a_map(factor):
    found = exponents(Map(lambda n, x, *, k: k * x), 0, duration=500, params={"k": factor})
    assert found == pytest.approx(np.log(factor))


def test_a_superstable_orbit_has_exponent_minus_infinity():
    scan = lyapunov(logistic, 0.5, transient=10, duration=100, params={"r": [2.0, 2.5]})
    assert scan["status"].values.tolist() == [0, 0]
    assert scan["exponents"][0] == -np.inf
    assert scan["exponents"][1] == pytest.approx(np.log(0.5), abs=1e-3)

    flat = exponents(
        henon, (0.1, 0.1), transient=500, duration=100, count=2, params={"a": 0, "b": 0}
    )
    assert flat.tolist() == [-np.inf, -np.inf]


def test_passing_the_critical_point_in_the_transient_is_forgotten():
    assert exponents(logistic, 0.5, transient=5, duration=10) == pytest.approx(np.log(4))


def test_piecewise_linear_maps():
    tent = Map(lambda n, x: 1.5 * sympy.Piecewise((x, x < 0.5), (1 - x, True)))
    shift = Map(lambda n, x: (3 * x) % 1)
    assert exponents(tent, 0.2, duration=1000) == pytest.approx(np.log(1.5))
    assert exponents(shift, 0.2345, duration=1000) == pytest.approx(np.log(3))


def test_the_exponent_across_the_disease_free_state():
    found = exponents(sir, (1, 0), duration=1, variables=["i"], params={"beta0": [50, 80]})
    np.testing.assert_allclose(found[:, 0], [50 - 73.02, 80 - 73.02], rtol=1e-6)


@pytest.mark.parametrize("count", [0, 3, 1.5])
def test_count_is_checked(count):
    with pytest.raises(InputError, match="count must be a whole number, from 1 to 2"):
        lyapunov(henon, (0, 0), duration=10, count=count)
