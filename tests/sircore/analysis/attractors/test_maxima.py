import numpy as np
import pytest
import sympy

from sircore import Flow, InputError, Map, Status, maxima, orbit
from tests.support.systems import decay, logistic


def test_peaks_of_a_damped_oscillation_fall_between_steps():
    spiral = Flow(lambda t, x, y: (-0.1 * x + y, -x - 0.1 * y), dt=0.01)
    found = maxima(spiral, (0, 1), variable="x", transient=5, duration=25, count=3)
    times = np.arctan(10) + 2 * np.pi * np.arange(1, 4)
    np.testing.assert_allclose(found["times"], times, atol=1e-4)
    np.testing.assert_allclose(found["maxima"], np.exp(-0.1 * times) * np.sin(times), rtol=1e-6)
    assert found["found"] == 4


def test_a_maps_peaks_are_those_of_its_orbit():
    run = {"start": 0.3, "transient": 7, "duration": 3000, "params": {"r": [3.5, 3.9, 4.5]}}
    found = maxima(logistic, variable="x", count=1500, **run)
    assert found["status"].values.tolist() == [0, 0, Status.DIVERGED]
    for r in (3.5, 3.9):
        x = orbit(logistic, **run)["x"].sel(r=r).values
        peaks = x[1:-1][(x[:-2] < x[1:-1]) & (x[1:-1] >= x[2:])]
        np.testing.assert_array_equal(found["maxima"].sel(r=r).dropna("peak"), peaks)


def test_a_falling_series_has_no_peak():
    found = maxima(decay, 1, variable="x", duration=5, count=2)
    assert found["found"] == 0
    assert found["maxima"].isnull().all()


def test_an_unknown_variable_is_named():
    with pytest.raises(InputError, match="unknown variable 'y'; known: x"):
        maxima(decay, 1, variable="y", duration=5)


@pytest.mark.parametrize("unit", [1e-30, 1, 1e12])
@pytest.mark.parametrize("origin", [0, 1])
def test_rounding_about_an_equilibrium_is_no_peak_in_any_unit(unit, origin):
    def brusselator(t, u, y):
        x = u / unit + origin
        return unit * (1 - 2.8 * x + x**2 * y), 1.8 * x - x**2 * y

    flow, start = Flow(brusselator, dt=0.01), ((1.2 - origin) * unit, 1)
    runs = (maxima(flow, start, variable="u", transient=t, duration=63) for t in (50, 2000))
    assert [run["found"] for run in runs] == [10, 0]


def test_rounding_in_a_map_or_at_the_end_of_a_rise_is_no_peak():
    r = {"r": np.linspace(2.5, 2.999, 50)}
    assert not maxima(logistic, 0.3, variable="x", transient=1e5, duration=99, params=r)[
        "found"
    ].any()
    assert maxima(Flow(lambda t, x: 1 - x, dt=0.01), 0, variable="x", duration=100)["found"] == 0


def test_an_expression_in_the_variables_the_parameters_and_time():
    spin = Flow(lambda t, I1, I2, *, a=1.0: (I2, -I1), dt=0.01)
    run = {"start": (0, 1), "duration": 5, "count": 1, "params": {"a": [1, 2]}}
    a = np.array([[1], [2]])
    for text in ("a*I1 + I2", "a * I1 + cos(t)"):
        found = maxima(spin, variable=text, **run)
        np.testing.assert_allclose(found["maxima"], np.hypot(a, 1), rtol=1e-8)
        np.testing.assert_allclose(found["times"], np.arctan(a), rtol=1e-5)


@pytest.mark.parametrize("dt", [0.01, 1 / 13])
def test_a_peak_at_the_end_of_a_term_is_a_corner(dt):
    flow = Flow(lambda t, x: sympy.Piecewise((1, t % 1 < 0.7), (0, True)) - x, dt=dt)
    found = maxima(flow, 0, variable="x", transient=50, duration=2, count=2)
    np.testing.assert_allclose(found["maxima"], np.expm1(-0.7) / np.expm1(-1), rtol=1e-6)
    np.testing.assert_allclose(found["times"], [50.7, 51.7], rtol=1e-12)


def test_an_angle_has_no_peak_where_it_wraps():
    def swaying(n, x, *, drift):
        return (x + drift + sympy.sin(n) / 10) % 1

    run = {"variable": "x", "duration": 63, "count": 10, "params": {"drift": [0, 0.2]}}
    near, far = (maxima(Map(swaying, angles={"x": 1}), start, **run) for start in (0.9, 0.3))
    assert near["found"].values.tolist() == [10, 0]
    np.testing.assert_allclose(near["maxima"], (far["maxima"] + 0.6) % 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x + y", "unknown variable 'y'"),
        ("x ^ 2", "cannot read"),
        ("2 * rate", "none of the variables"),
        (["x"], "must be a name"),
    ],
)
def test_a_bad_expression_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        maxima(decay, 1, variable=text, duration=5)
