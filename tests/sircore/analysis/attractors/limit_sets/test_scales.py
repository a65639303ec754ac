"""No period or label depends on the unit of a variable."""

import numpy as np
import pytest
import xarray as xr
from sympy import cos, exp, pi, sin

from sircore import Flow, Map, basins, periods, torus_periods

RUN = {"transient": 2000, "duration": 200}
SECOND = {"frequency": "w", "most": 4, "transient": 2000, "duration": 400}


def henon(n, x, y, *, a, ux, uy, shift=0.0, drive=0.0, w=3.883):
    """With x in units of 1 / ux and shifted, and y in units of 1 / uy."""
    u = (x - shift) / ux
    return shift + ux * (1 - (a + drive * cos(w * n)) * u**2 + y / uy), uy * 0.3 * u


def cubic(n, x, y, *, a, ux, uy, shift=0.0):
    """Keeps the sign of x, and y dies out."""
    u = (x - shift) / ux
    return shift + ux * a * u * (1 - u**2), 0.98 * y


HENON, CUBIC = Map(henon), Map(cubic)
A = [0.2, 0.5, 0.95, 1.04, 1.4]


def units(seed):
    random = 10 ** np.random.default_rng(seed).uniform(-12, 12, (2, 6))
    table = np.hstack([[[1, 1e-9, 1e9, 1, 1e-9], [1, 1, 1, 1e-9, 1e9]], random])
    return (xr.DataArray(row, dims="units") for row in table)


def test_periods_in_any_units():
    ux, uy = units(0)
    found = periods(HENON, (0.1 * ux, 0.1 * uy), **RUN, params={"a": A, "ux": ux, "uy": uy})
    assert (found["period"].T == [1, 2, 4, 8, 0]).all()


def test_torus_periods_in_any_units():
    ux, uy = units(1)
    params = {"a": A, "ux": ux, "uy": uy, "drive": 1e-3}
    found = torus_periods(HENON, (0.1 * ux, 0.1 * uy), **SECOND, tolerance=1e-3, params=params)
    assert (found["period"].T == [1, 2, 4, 0, 0]).all()


def test_labels_in_any_units():
    ux, uy = units(2)
    x, y = (xr.DataArray(v, dims="start") for v in np.random.default_rng(0).uniform(-1, 1, (2, 12)))
    params = {"a": [1.5, 2.1, 2.5], "ux": ux, "uy": uy}
    found = basins(CUBIC, (x * ux, y * uy), **RUN, params=params)
    assert (found["label"] == (x > 0)).all()
    assert (found["period"].transpose(..., "a") == [1, 2, 0]).all()


def test_a_large_offset_hides_nothing():
    params = {"ux": 1, "uy": 1, "shift": 1e6}
    found = periods(HENON, (1e6 + 0.1, 0.1), **RUN, params=params | {"a": A})
    assert found["period"].values.tolist() == [1, 2, 4, 8, 0]
    found = torus_periods(HENON, (1e6, 0), **SECOND, params=params | {"a": A[:3], "drive": 1e-3})
    assert found["period"].values.tolist() == [1, 2, 4]
    starts = [[1e6 + x, 0] for x in (-0.7, -0.2, 0.3, 0.9)]
    found = basins(CUBIC, starts, **RUN, params=params | {"a": [1.5, 2.1, 2.5]})
    assert (found["label"] == [0, 0, 1, 1]).all()


def test_a_distant_start_hides_no_cycle():
    ricker = Map(lambda n, x: 1 + 0.5 * cos(pi * n) + exp(-x))
    assert periods(ricker, 1e9, transient=100, duration=20)["period"] == 2


@pytest.mark.parametrize("log", [[], ["e", "i"]])
@pytest.mark.parametrize("people", [1e-9, 1, 1e9])
def test_a_disease_free_state_is_settled(people, log):
    def seir(t, s, e, i, *, N, beta, w=3.883):
        infections = beta * (1 + 0.1 * cos(2 * pi * t)) * s * i / N
        return N - s - infections, infections - 36 * e, 36 * e - 100 * i

    flow = Flow(seir, dt=0.01, period=1)
    starts = people * np.array([[0.9, 0, 0.1], [0.2, 0.01, 0], [0.5, 0, 0], [1, 0, 0]])
    run = {"transient": 100, "log": log, "params": {"N": people, "beta": [20, 90, 99]}}
    assert (periods(flow, starts, duration=16, **run)["period"] == 1).all()
    assert (
        torus_periods(flow, starts, duration=64, frequency="w", most=2, **run)["period"] == 1
    ).all()
    found = basins(flow, starts, duration=16, **run)
    np.testing.assert_array_equal(found["fraction"], [[1]] * 3)


def test_rounding_noise_about_zero_is_settled():
    def noisy(t, x, y, z, *, k):
        return (
            k * sin(2 * pi * t) - x,
            (x + k / 3) * 3 - 3 * x - k + (sin(x) ** 2 + cos(x) ** 2 - 1) * x - y,
            y - z,
        )

    flow, params = Flow(noisy, dt=0.02), {"k": np.random.default_rng(0).uniform(0.1, 10, 20)}
    run = {"transient": 200, "duration": 20, "every": 1, "params": params}
    assert (periods(flow, (0, 0, 0), **run)["period"] == 1).all()
    assert (basins(flow, np.eye(3), **run)["fraction"] == 1).all()


def test_samples_that_fall_on_a_zero_of_the_motion_are_settled():
    flow = Flow(lambda t, x, *, k: k * cos(2 * pi * t), dt=0.01)
    found = periods(flow, 0, transient=100, duration=20, every=1, params={"k": [1e-9, 1, 1e9]})
    assert (found["period"] == 1).all()


def test_a_start_next_to_the_limit_is_settled():
    system = Map(lambda n, x, *, w=3.883: 1 + 0.9 * (x - 1))
    assert periods(system, 1 + 1e-8, transient=0, duration=20)["period"] == 1
    assert torus_periods(system, 1 + 1e-8, **(SECOND | {"transient": 0}))["period"] == 1
