import numpy as np
import pytest
import scipy.optimize
import xarray as xr
from numpy.testing import assert_allclose

from sircore import Flow, InputError, Status, execution, fixed_points
from tests.support.units import in_units, random_units


def seirs(t, s, e, i, r, *, R0=17.0, N=1.0, year=1.0, waning=0.0, beta1=0.0):
    """With births that replace deaths one for one, so that the total is conserved."""
    sigma, gamma, mu, omega = (rate / year for rate in (36.0, 73.0, 0.02, waning))
    beta = R0 * (gamma + mu) * (sigma + mu) / sigma * (1 + beta1 * np.cos(2 * np.pi * t / year))
    infections = beta * s * i / N
    return (
        mu * (e + i + r) - infections + omega * r,
        infections - (sigma + mu) * e,
        sigma * e - (gamma + mu) * i,
        gamma * i - (mu + omega) * r,
    )


def sirs(t, s, i, r, *, R0=17.0, waning=1.0):
    infections = R0 * 73.02 * s * i
    return (
        0.02 * (1 - s) - infections + waning * r,
        infections - 73.02 * i,
        73 * i - (0.02 + waning) * r,
    )


SEIRS, SIRS = Flow(seirs, dt=0.01, period="year"), Flow(sirs, dt=0.01)
R0 = np.array([0.3, 0.999, 1.004, 1.5, 17, 100])
ROUGH = np.array([[1 - 1e-6, 0, 1e-6, 0], [0.1, 0.01, 0.01, 0.88], [0.25, 0.25, 0.25, 0.25]])


def eigenvalues(found):
    return (found["eigenvalues_real"] + 1j * found["eigenvalues_imag"]).values


@pytest.mark.parametrize(("N", "year"), [(1, 1), (1e6, 365)])
def test_rough_starts_give_the_endemic_state_above_the_threshold(N, year):
    params = {"R0": R0, "waning": [0, 1], "N": N, "year": year}
    found = fixed_points(SEIRS, N * ROUGH, params=params)
    s = 1 / np.maximum(found["R0"], 1)
    i = (1 - s) / (1 + 73.02 / 36 + 73 / (0.02 + found["waning"]))
    assert_allclose(found["s"] / N, s.broadcast_like(found["s"]), rtol=1e-10)
    assert_allclose(found["i"] / N, i.broadcast_like(found["i"]), rtol=1e-9)
    assert (found["stable"] == 1).all() and (found["conserved"] == 1).all()
    assert (found["eigenvalues_real"].sel(index=0) == 0).all()


def test_starts_of_any_proportions():
    starts = 10 ** np.random.default_rng(0).uniform(-7, -0.5, (100, 3))
    found = fixed_points(SIRS, starts, params={"R0": R0})
    assert_allclose(found["s"] * np.maximum(found["R0"], 1), 1, rtol=1e-10)
    with execution(tile=1):
        alone = fixed_points(SIRS, starts[:1], params={"R0": R0})
    xr.testing.assert_equal(alone, found.isel(start=[0]))


def test_a_start_without_infection_gives_the_disease_free_state():
    found = fixed_points(SIRS, (0.7, 0, 0.1), params={"R0": [0.5, 1, 2]})
    assert (found["i"] == 0).all()
    assert found["stable"].values.tolist() == [1, 0, 0]
    assert_allclose(eigenvalues(found)[2], [73.02, -0.02, -1.02])


def test_a_predator_and_its_prey_against_scipy():
    def rates(t, x, y, *, K=2.5):
        eaten = x * y / (1 + x)
        return x * (1 - x / K) - eaten, eaten - 0.5 * y - 0.01 * y**2

    flow = Flow(rates, dt=0.1)
    point = scipy.optimize.fsolve(lambda z: rates(0, *z), (1, 1), xtol=1e-13)
    matrix = scipy.optimize.approx_fprime(point, lambda z: np.array(rates(0, *z)))
    found = fixed_points(flow, (2, 0.5))
    assert_allclose([found["x"], found["y"]], point)
    assert_allclose(eigenvalues(found), np.sort(np.linalg.eigvals(matrix))[::-1], atol=1e-6)
    xr.testing.assert_identical(found, fixed_points(flow.with_step(100), (2, 0.5)))


def test_pendulum():
    swing = Flow(lambda t, x, v, *, c: (v, -np.sin(x) - c * v), dt=0.1, angles={"x": 2 * np.pi})
    found = fixed_points(swing, [[-0.3, 0.1], [12.5, 0], [-3, 0.1]], params={"c": [0, 1e-8]})
    assert_allclose(found["x"], [[0, 0, np.pi]] * 2)
    assert found["stable"].values.tolist() == [[0, 0, 0], [1, 1, 0]]
    assert_allclose(eigenvalues(found)[0], [[1j, -1j], [1j, -1j], [1, -1]])


def test_unstable_points_are_found_from_nearby():
    found = fixed_points(Flow(lambda t, x: x - x**3, dt=0.1), [[-1.2], [0.1], [0.9]])
    assert_allclose(found["x"], [-1, 0, 1])
    assert found["stable"].values.tolist() == [1, 0, 1]


@pytest.mark.parametrize(
    ("function", "start", "stable"),
    [
        (lambda t, x, y, *, d: (d * x * (1.1 - 0.4 * y), d * y * (0.1 * x - 0.4)), [3, 2], 0),
        (lambda t, x, y, *, d: (d * (0.6 * x - 0.09 - x**2), d * (x - y)), [0.5, 0.5], 0),
        (lambda t, x, y, *, d: (0 * d * x, -d * y), [0.5, 0.5], 0),
        (lambda t, x, y, *, d: (d * 1e-9 * (y - x), d * (1 - y)), [0.5, 0.5], 1),
        (lambda t, x, y, *, d: (d * (y - 3 * x * y), d * (3 * x * y - y)), [0.9, 0.1], 1),
    ],
    ids=["centre", "fold", "frozen", "stiff", "conserved"],
)
def test_stability_is_the_same_in_any_units(function, start, stable):
    start, units = random_units(start, count=12)
    found = fixed_points(Flow(in_units(function), dt=1), start, params=units | {"d": 1})
    assert found["stable"].values.tolist() == [stable] * 12


def test_a_total_is_conserved_across_the_branches_of_a_model():
    def treated(t, s, i, *, deaths):
        cured = i + (2 * i if i < 0.1 else 0.2)
        return cured - 4 * s * i, 4 * s * i - cured - deaths * i

    found = fixed_points(Flow(treated, dt=0.1), (0.4, 0.6), params={"deaths": [0, 0.1]})
    assert found["conserved"].values.tolist() == [1, 0]
    assert found["i"][0] == pytest.approx((3 + np.sqrt(5.8)) / 8)


def test_no_equilibrium_is_flagged():
    for rate in (lambda t, x: 1 + x**2, lambda t, x: 1.0):
        assert fixed_points(Flow(rate, dt=0.1), 0.3)["status"] == Status.NOT_CONVERGED


def test_a_forcing_must_vanish_in_every_cell():
    school = Flow(lambda t, x, *, a=0.0: (1 + a if t % 1 < 0.7 else 1 - a) - x, dt=0.1, period=1)
    assert_allclose(fixed_points(school, 0.3, params={"a": [0, 0]})["x"], 1)
    with pytest.raises(InputError, match=r"where a = 0\.1.*floquet"):
        fixed_points(school, 0.3, params={"a": [0, 0.1]})
    pulsed = Flow(lambda t, x: 1 - x, dt=0.1, period=1, pulse=lambda t, x: x / 2)
    with pytest.raises(InputError, match=r"pulse.*floquet"):
        fixed_points(pulsed, 0.3)
