import io

import numpy as np
import pytest
import sympy
import xarray as xr
from numpy.testing import assert_allclose

from sircore import Flow, InputError, Map, Status, fixed_points
from tests.support.units import in_units, random_units

LOGISTIC = Map(lambda n, x, *, r=2.5: r * x * (1 - x))
HENON = Map(lambda n, x, y, *, a=1.4, b=0.3: (1 - a * x**2 + y, b * x))


def test_logistic_points_and_multipliers():
    r = np.array([1.5, 2.0, 2.9, 3.0, 3.5])
    found = fixed_points(LOGISTIC, [[0.01], [0.9]], params={"r": r})
    assert found["x"].dims == ("r", "start")
    assert_allclose(found["x"], np.column_stack([0 * r, 1 - 1 / r]), atol=1e-15)
    multipliers = (found["moduli"] * np.cos(found["angles"])).isel(index=0)
    assert_allclose(multipliers, np.column_stack([r, 2 - r]), atol=1e-14)
    assert found["stable"].values.T.tolist() == [[0, 0, 0, 0, 0], [1, 1, 1, 0, 0]]


def test_henon_saddle_has_its_largest_multiplier_first():
    x = (-0.7 + np.sqrt(0.49 + 5.6)) / 2.8
    root = np.sqrt((1.4 * x) ** 2 + 0.3)
    found = fixed_points(HENON, (1, 0))
    assert_allclose([found["x"], found["y"]], [x, 0.3 * x], rtol=1e-14)
    assert_allclose(found["moduli"], [root + 1.4 * x, root - 1.4 * x])
    assert_allclose(found["angles"], [np.pi, 0])


def test_complex_multipliers_survive_netcdf():
    delayed = Map(lambda n, x, y, *, r=2.0: (r * x * (1 - y), x))
    found = fixed_points(delayed, (0.4, 0.4))
    back = xr.load_dataset(io.BytesIO(bytes(found.to_netcdf(engine="h5netcdf"))))
    assert_allclose(back["moduli"], [1, 1])
    assert_allclose(back["angles"], [np.pi / 3, -np.pi / 3])


def test_a_cell_without_a_fixed_point_is_flagged_alone():
    fold = Map(lambda n, x, *, c=0.0: x**2 + c)
    found = fixed_points(fold, 0.1, params={"c": [0.24, 0.25, 0.26]})
    assert found["status"].values.tolist() == [0, 0, Status.NOT_CONVERGED]
    assert_allclose(found["x"], [0.4, 0.5, np.nan], atol=1e-7)
    assert_allclose(found["stable"], [1, 0, np.nan])


@pytest.mark.parametrize(
    "function",
    [lambda n, x: x + 1, lambda n, x: x + sympy.exp(-x), lambda n, x: sympy.log(x - 5)],
    ids=["shift", "residual fades at infinity", "outside the domain"],
)
def test_no_false_fixed_point(function):
    assert fixed_points(Map(function), 1.0)["status"] == Status.NOT_CONVERGED


def test_an_infinite_multiplier_is_flagged():
    assert fixed_points(Map(lambda n, x: sympy.sqrt(x)), 0.0)["status"] == Status.SINGULAR


def test_piecewise_map():
    tent = Map(lambda n, x: 2 * sympy.Min(x, 1 - x))
    found = fixed_points(tent, [[0.2], [0.9]])
    assert_allclose(found["x"], [0, 2 / 3])
    assert_allclose(found["moduli"], 2)


def test_variables_of_very_different_sizes():
    mixed = Map(lambda n, S, I: (S / 2 + 1e8, 2.5 * I * (1 - 1e9 * I)))
    found = fixed_points(mixed, (1e8, 1e-9))
    assert_allclose([found["S"], found["I"]], [2e8, 6e-10], rtol=1e-13)


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (Flow(lambda t, x: sympy.cos(t) - x, dt=0.1), "floquet"),
        (Map(lambda n, x: x / 2 + sympy.cos(n)), "does not depend on the step n"),
        (Map(lambda n, stable: stable / 2), "uses the name 'stable'"),
        (HENON, "start has 1 values"),
    ],
)
def test_bad_input(system, cause):
    with pytest.raises(InputError, match=cause):
        fixed_points(system, 0.5)


def sir(n, s, i, r):
    return s + 0.1 * (1 - s) - 0.6 * s * i, i + 0.6 * s * i - 0.3 * i, 0.9 * r + 0.2 * i


@pytest.mark.parametrize(
    ("function", "start", "expected"),
    [
        (sir, [0.4, 0.2, 0], [1 / 2, 1 / 6, 1 / 3]),
        (sir, [0.9, 0.001, 0.1], [1, 0, 0]),
        (lambda n, x, y: (x + x**2, y / 2 + 1 + x), [0.1, 0], [0, 2]),
        (lambda n, x: x - x**3, [0.1], [0]),
        (lambda n, x: x + x * (x - 1e-9), [1], [1e-9]),
        (lambda n, x: sympy.exp(x) - 1 - x / 2, [0.1], [0]),
        (
            lambda n, x, y, z: (x / 2 + 0.1, y / 3 + 0.4 / 3, z / 2 + x - y),
            [1, 2, 0],
            [0.2, 0.2, 0],
        ),
        (lambda n, x: x + x**2 + 1e-20, [0.1], [np.nan]),
        (lambda n, x, y: (x / 2 + 1, y + sympy.exp(-y)), [1, 1], [np.nan] * 2),
        (lambda n, x: x + 2 + sympy.sin(x), [np.pi / 2], [np.nan]),
    ],
    ids=[
        *("endemic", "free of disease", "double", "triple", "beside 0", "hidden terms"),
        *("0 by cancellation", "nearly double", "fading residual", "flung far"),
    ],
)
def test_the_point_is_the_same_in_any_units(function, start, expected):
    system = Map(in_units(function))
    start, units = random_units(start, count=200)
    found = fixed_points(system, start, params=units)
    for k, name in enumerate(system.variables):
        assert_allclose(found[name] / units[f"unit{k}"], expected[k], rtol=1e-12, atol=1e-15)


def test_a_line_of_fixed_points_is_reached_in_any_units():
    exchange = Map(in_units(lambda n, x, y: (x + (y - x) / 4, y + (x - y) / 4)))
    start, units = random_units([1, 2], count=200)
    found = fixed_points(exchange, start, params=units)
    assert (found["status"] == 0).all()
    assert_allclose(found["x"] / units["unit0"], found["y"] / units["unit1"], rtol=1e-12)


def test_a_steep_softplus_does_not_overflow():
    found = fixed_points(Map(lambda n, x: 5 + np.log(1 + np.exp(200 * x)) / 400), 8)
    assert [found["x"], found["moduli"][0]] == pytest.approx([10, 0.5])
