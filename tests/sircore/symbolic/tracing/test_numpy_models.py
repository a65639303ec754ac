"""Models written with NumPy, SciPy and math trace to what they compute on numbers."""

import functools
import math
from math import atan2, cos
from types import SimpleNamespace

import numba
import numpy as np
import pytest
import scipy.special
import sympy
from numpy import exp

from sircore import Flow, Map, fixed_points, lyapunov, orbit
from sircore.symbolic.tracing.scalar_functions import BY_NAME
from tests.support.tracing import traced_function

POINTS = [(0, 0.5, 2.5), (3, -1.5, 0.25), (4.25, 1.75, -0.5), (0.6, -0.3, -0.9), (9.1, 0.2, 0.7)]
POINTS += [(2, 2.25, 1.25)]
CONTACTS = np.array([[2.0, 0.5], [0.25, 1.0]])
SETTINGS = SimpleNamespace(response=np.tanh, table={"wave": math.sin})


def assert_traced_as_written(model):
    traced, compared = traced_function(model), 0
    for point in POINTS:
        with np.errstate(all="ignore"):
            expected = np.ravel(np.array(model(*map(np.float64, point)), float))
        if np.isfinite(expected).all():
            np.testing.assert_allclose(
                traced(*point), expected, rtol=1e-7, atol=1e-13, err_msg=str(point)
            )
            compared += 1
    assert compared


UFUNCS = [name for name in BY_NAME if isinstance(getattr(np, name, None), np.ufunc)]


@pytest.mark.parametrize("name", [x for x in UFUNCS if "bitwise" not in x and x != "invert"])
def test_each_ufunc(name):
    ufunc = getattr(np, name)

    def model(t, x, y):
        on_arrays = ufunc(*[np.array([y, x / 2]), np.array([x, y])][: ufunc.nin])
        return ufunc(*(x, y)[: ufunc.nin]), 1.0 * on_arrays[0] + 2.0 * on_arrays[1]

    assert_traced_as_written(model)


def filled_in(t, x, y):
    rates = np.zeros(2)
    rates[0] = x * y
    rates[1] -= np.cos(t)
    rates *= np.exp(-(np.array([x, y], dtype=float) ** 2))
    rates[rates < -0.1] = 0
    return rates


def changes_a_copy(t, x, y):
    contacts = CONTACTS.copy()
    contacts[0, 0] *= 1 + np.cos(t) / 2
    return contacts @ [x, y]


def imports_its_own(t, x, y):
    from math import exp

    import numpy

    matrix = numpy.eye(2)
    matrix[0, 1] = exp(x)
    return matrix @ numpy.asarray([x, y]) + numpy.linalg.inv(numpy.eye(2) * 2)[0]


@numba.njit
def jitted(x):
    return np.exp(x) if x < 0 else math.cos(x)


class Network:
    def __init__(self):
        self.gain, self.weights = np.tanh, CONTACTS

    @property
    def total(self):
        return np.sum(self.weights)

    def rates(self, t, x, y):
        return self.gain(self.weights @ [x, y]) / self.total


def decorated(model):
    @functools.wraps(model)
    def wrapper(*arguments, **named):
        return np.array(model(*arguments, **named)) * 2

    return wrapper


@pytest.mark.parametrize(
    "model",
    [
        lambda t, x, y: (np.cos(2 * np.pi * t) * x, exp(y) * np.e),
        lambda t, x, y: (np.float32(0.1) * x * 3, np.int64(3) * y - np.float64(2) / (1 + x**2)),
        lambda t, x, y: (np.clip(x, 0, 1) + np.clip(y, None, 0.3), np.clip(x, a_min=y, a_max=1)),
        lambda t, x, y: (np.select([x < 0, y < 0], [1, x], y), np.where(np.isin(t, [0, 3]), x, y)),
        lambda t, x, y: (
            np.interp(t, [1, 4, 5], [2, 0, x]),
            np.interp(t, [1, 2], [0, 1], period=4),
        ),
        lambda t, x, y: (np.piecewise(x, [x < 0, x > 1], [-1, np.exp, 3]), np.round(x * y, 1)),
        lambda t, x, y: (np.where(~(x > 0), 1, y), (x > 0).astype(float) * y),
        lambda t, x, y: (np.where(np.maximum(x, y) > np.sign(x) / 2, 1, 2), np.abs(np.sin(x))),
        lambda t, x, y: (scipy.special.expit(x), np.linalg.norm([x, y])),
        lambda t, x, y: (np.exp(sympy.cos(x) if isinstance(x, sympy.Expr) else cos(x)), y),
        lambda t, x, y: (sympy.exp(np.cos(x)), sympy.Max(np.sign(y), 0.5)),
        lambda t, x, y: (math.cos(t) + atan2(y, x), math.log(x * x, 3) + math.floor(y)),
        lambda t, x, y: (math.sqrt(math.fabs(x)), math.fsum(math.pow(z, 2) for z in (x, y))),
        lambda t, x, y: (SETTINGS.response(x), SETTINGS.table["wave"](y)),
        lambda t, x, y: (jitted(x), np.vectorize(lambda z: z if z > 0 else np.cos(z))(y)),
        lambda t, x, y: CONTACTS @ np.array([x, y]) * np.array([y, x]),
        lambda t, x, y: np.tanh(CONTACTS.dot([x, y])) + np.dot([x, y], [y, 2]),
        lambda t, x, y: np.array([x, y]) / np.array([x, y]).sum() + np.sum([x, y, t]),
        lambda t, x, y: np.maximum(np.array([x, y]), 0) + np.max([x, y]) + np.mean([x, y]),
        lambda t, x, y: np.where(np.array([x, y]) > 0, [1, 2], y) * (np.array([y, x]) < 1),
        lambda t, x, y: np.concatenate([[x], np.sqrt(np.array([y]) ** 2 + 1)]).reshape(2, 1),
        lambda t, x, y: np.outer([x, y], [1, t]).sum(axis=1) + np.roll([x, y], 1),
        lambda t, x, y: (np.polyval([1, 2, 3], x), 1 if np.any(np.array([x, y]) > 1) else y),
        filled_in,
        changes_a_copy,
        imports_its_own,
        Network().rates,
        decorated(lambda t, x, y: (np.cos(x), y)),
    ],
)
def test_models(model):
    assert_traced_as_written(model)


def test_numpy_takes_the_results_of_sympy():
    mixed = Map(lambda n, x: np.exp(sympy.cos(x)) + np.where(sympy.sin(x) > 0, 1, 0))
    pure = Map(lambda n, x: np.exp(np.cos(x)) + (np.sin(x) > 0))
    assert mixed.identity == pure.identity


def test_a_numpy_model_has_the_kernels_of_its_sympy_twin():
    def sir(library):
        def rates(t, s, i, *, beta=1250.0):
            infections = beta * (1 + 0.1 * library.cos(2 * math.pi * t)) * s * i
            return np.array([0.02 * (1 - s) - infections, infections - 73 * i])

        return Flow(rates, dt=1e-3)

    assert sir(np).identity == sir(sympy).identity == sir(math).identity


def test_a_tiny_prevalence_survives_expm1_and_log1p():
    system = Map(lambda n, i: -np.expm1(-2 * np.log1p(i)))
    assert orbit(system, 1e-30, duration=3)["i"][-1] / 1e-30 == pytest.approx(8)


def test_atan2_with_its_derivatives():
    system = Map(lambda n, x, y: (sympy.atan2(y, x) - 3 * math.pi / 4 - 1, 1 + (y - 1) / 4))
    found = fixed_points(system, (-0.8, 1.2))
    assert [found["x"].item(), found["y"].item()] == pytest.approx([-1, 1])
    np.testing.assert_allclose(found["moduli"], [0.5, 0.25])
    scan = lyapunov(system, (-0.8, 1.2), transient=100, duration=10, count=2)
    np.testing.assert_allclose(scan["exponents"], np.log([0.5, 0.25]))
