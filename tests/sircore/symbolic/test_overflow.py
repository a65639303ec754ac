"""Steep functions and their derivatives, far out where their parts overflow."""

import mpmath
import numpy as np
import pytest
import sympy
from sympy import atan, cosh, exp, log, sinh, sqrt, tanh

from sircore import Flow, Map, Status, fixed_points, lyapunov
from sircore.codegen.block_layout import Tangents
from sircore.integrate.stepper import Cells, stepper
from sircore.symbolic.numerics import numeric
from sircore.symbolic.overflow import guarded

X, K, N = sympy.symbols("x k n", real=True)
SIGMOIDS = [
    1 / (1 + exp(-200 * X)),
    exp(N * X) / (1 + exp(N * X)),
    K / (1 + exp(-N * (X - K))) ** 2,
    1 / (1 + exp(-200 * (X - 5.0))),
    exp(200 * (X - 5.0)) / (1 + exp(200 * (X - 5.0))),
    1 / (1 + 10 ** (-N * X)),
    (exp(N * X) - 1) / (exp(N * X) + 1),
    (exp(N * X) - exp(-N * X)) / (exp(N * X) + exp(-N * X)),
    exp(N * X) / (1 + exp(N * X) + exp(-N * X)),
    X * exp(N * X) / (1 + exp(N * X)) / (1 + exp(N * (X - 7))),
    1 / (1 + exp(-3 / (1 + exp(-N * X)))),
    1 / sqrt(1 + exp(N * X)),
    log(1 + exp(N * X)) / N,
    log(cosh(N * X)),
    tanh(N * X) + 1 / cosh(N * X) ** 2,
    sinh(N * X) / cosh(N * X),
    exp(-exp(-N * X)),
    atan(exp(N * X)) + tanh(exp(N * X)),
]
HILL_FUNCTIONS = [
    X**N / (K**N + X**N),
    K**N / (K**N + X**N),
    1 / (1 + (X / K) ** N),
    1 / (1 + (K / X) ** N),
    1 / (1 + (K / X) ** 4),
    1 / (1 + (0.3 / X) ** 2.5),
    1 / (1 + K / X),
    X**200 / (1 + X**200),
    1 - exp(-((X / K) ** N)),
]
VALUES = {K: 0.01, N: 200.0}


@pytest.mark.parametrize(
    ("functions", "points"),
    [
        (SIGMOIDS, [-50, -5, -2, -0.3, -0.01, 0.004, 0.23, 2, 4.99, 5.3, 50]),
        (HILL_FUNCTIONS, [0, 1e-200, 1e-3, 0.0099, 0.0126, 0.5, 1.001, 7, 1e4]),
    ],
    ids=["sigmoids", "hill"],
)
def test_values_and_slopes_against_unbounded_arithmetic(functions, points):
    names = [f"x{k}" for k in range(len(functions))]

    def images(state, k, n):
        return [f.xreplace({X: x, K: k, N: n}) for f, x in zip(functions, state, strict=True)]

    model = f"lambda t, {', '.join(names)}, *, k, n: images([{', '.join(names)}], k, n)"
    system, size = Map(eval(model, {"images": images})), len(functions)
    cells = Cells(np.outer(points, np.ones(size)), np.tile([*VALUES.values()], (len(points), 1)))
    tangents = Tangents(1, tuple(range(size)))
    run = stepper(system, tangents).record(cells, 1, 1, 1, 1, seeds=np.ones((1, size)))
    diagonal = numeric((*system.state, *system.parameters), tuple(system.jacobian.diagonal()))

    def exactly(function):
        at = sympy.lambdify([X, K, N], function, "mpmath")
        # Just beside 0, where some of the formulas divide by it.
        return [float(at(*map(mpmath.mpf, (x or "1e-400", *VALUES.values())))) for x in points]

    with mpmath.workdps(50):
        values = np.transpose([exactly(f) for f in functions])
        slopes = np.transpose([exactly(f.diff(X)) for f in functions])
    close = {"rtol": 1e-9, "atol": 1e-10}
    assert not run.status.any()
    np.testing.assert_allclose(run.states[:, 0], values, **close)
    np.testing.assert_allclose(run.vectors[:, 0, 0] * np.exp2(run.scales[:, 0]), slopes, **close)
    np.testing.assert_allclose(diagonal(cells.starts, cells.parameters), slopes, **close)


def test_a_steep_sigmoid_far_from_its_step():
    flow = Flow(lambda t, x: -x - 5 + 1 / (1 + np.exp(-200 * x)), dt=0.01)
    scan = lyapunov(flow, -1, transient=20, duration=10)
    assert scan["status"] == Status.OK
    assert scan["exponents"].item() == pytest.approx(-1, abs=1e-8)
    found = fixed_points(Map(lambda n, x: x / 2 - 5 + 1 / (1 + np.exp(-200 * (x - 5.0)))), -9)
    assert [found["x"].item(), found["moduli"].item()] == pytest.approx([-10, 0.5])


def test_roots_that_are_flat_at_zero():
    def model(n, x, y, z):
        speed = np.hypot(x, y)
        return x / 2 - x * speed, y / 4 - y * speed, z / 8 + np.sqrt(np.maximum(z - 1, 0))

    scan = lyapunov(Map(model), (0, 0, 0.5), transient=100, duration=10, count=3)
    np.testing.assert_allclose(scan["exponents"], np.log([1 / 2, 1 / 4, 1 / 8]))


def test_a_hill_function_is_singular_at_zero_only_below_the_first_power():
    system = Map(lambda t, x, *, n: 1 / (1 + (4 / x) ** n))
    scan = lyapunov(system, 0, duration=5, params={"n": [0.5, 1]})
    assert scan["status"].values.tolist() == [Status.SINGULAR, Status.OK]
    assert scan["exponents"][1].item() == pytest.approx(np.log(1 / 4))


@pytest.mark.parametrize("plain", [X / (1 + X / K), X**2 / (K**2 + X**2), X * exp(N * (1 - X))])
def test_what_cannot_overflow_costs_nothing(plain):
    assert guarded(plain, frozenset([X])) == plain
