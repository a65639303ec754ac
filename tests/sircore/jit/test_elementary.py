"""The vector functions against libm, over their whole range."""

import math

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from sircore import Map
from sircore.integrate.stepper import Cells, stepper

seeded = settings(derandomize=True, max_examples=100, deadline=None, database=None)
SYSTEMS = {
    "exp": Map(lambda n, x: sympy.exp(x)),
    "log": Map(lambda n, x: sympy.log(x)),
    "sin": Map(lambda n, x: sympy.sin(x)),
    "cos": Map(lambda n, x: sympy.cos(x)),
    "expm1": Map(lambda n, x: np.expm1(x)),
    "log1p": Map(lambda n, x: np.log1p(x)),
    "tanh": Map(lambda n, x: sympy.tanh(x)),
}
POWER = Map(lambda n, x, *, y: x**y)
MOD = Map(lambda n, x, *, y: x % y)


def one_step(system, x, *parameters):
    """NaN where the result is not finite."""
    x = np.array(x, float)
    cells = Cells(x[:, None], np.array(parameters, float).reshape(-1, len(x)).T)
    return stepper(system).record(cells, 1, 1, 1, 1).states[:, 0, 0]


def by_libm(function, *arguments):
    try:
        return function(*arguments)
    except (OverflowError, ValueError):
        return math.nan


def assert_like_libm(name, x):
    expected = np.array([by_libm(getattr(math, name), value) for value in x])
    found = one_step(SYSTEMS[name], x)
    np.testing.assert_array_equal(np.isnan(found), np.isnan(expected))
    assert not (np.abs(found - expected) > 4 * np.spacing(np.abs(expected))).any()


@pytest.mark.parametrize("name", SYSTEMS)
@seeded
@given(
    x=st.lists(st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False), min_size=1)
)
def test_any_finite_number(name, x):
    assert_like_libm(name, x)


@pytest.mark.parametrize("name", SYSTEMS)
def test_every_binade_and_the_awkward_places(name):
    random = np.random.default_rng(0)
    sizes = [
        np.exp2(random.uniform(-1022, 1023.9, 20_000)),
        random.uniform(0, 750, 20_000),
        random.uniform(0.5, 2, 20_000),
        random.uniform(0, 2**21, 20_000),
        np.pi / 2 * random.integers(0, 2**20, 20_000),
        np.exp2(random.uniform(20, 41, 20_000)),
        np.pi / 2 * np.rint(np.exp2(random.uniform(20, 41, 20_000))),
        [0, 1, 709.78, 709.79, 745.1, 745.2, np.finfo(float).max],
    ]
    assert_like_libm(name, np.concatenate([*sizes, -np.concatenate(sizes)]))


def test_the_log_of_a_subnormal_product():
    system = Map(lambda n, x, *, y: sympy.log(x * y))
    assert one_step(system, [2.0**-1000], [2.0**-60])[0] == pytest.approx(-1060 * math.log(2))


def test_powers_follow_pow():
    x, y = np.reshape(
        np.meshgrid([-2.5, -1, 0, 1e-30, 0.3, 1, 7], [-3, -0.5, 0, 0.97, 2, 3]), (2, -1)
    )
    expected = [by_libm(math.pow, *pair) for pair in zip(x, y, strict=True)]
    np.testing.assert_allclose(one_step(POWER, x, y), expected, rtol=1e-13)


def test_atan2_in_every_quadrant_and_on_the_axes():
    random = np.random.default_rng(0)
    pairs = random.normal(size=(2, 40_000)) * np.exp2(random.integers(-3, 3, (2, 40_000)) ** 5.0)
    axes = np.reshape(np.meshgrid([-2, 0, 2], [-2, 0, 2]), (2, -1))
    y, x = np.hstack([pairs, axes])
    expected = np.array(list(map(math.atan2, y, x)))
    found = one_step(Map(lambda n, y, *, x: sympy.atan2(y, x)), y, x)
    assert (np.abs(found - expected) <= 4 * np.spacing(np.abs(expected))).all()


def test_mod_has_the_sign_of_the_modulus():
    x, y = np.reshape(np.meshgrid([-7.5, -1, -1e-20, 0, 0.3, 1, 1e3], [-2, 0.1, 1, 3]), (2, -1))
    found = one_step(MOD, x, y)
    assert ((found / y >= 0) & (found / y <= 1)).all()
    # 1 % 0.1 is within rounding of the jump, and falls on its other side without FMA.
    error = np.abs(found - x % y)
    assert np.minimum(error, np.abs(y) - error).max() < 1e-12
