"""Generated kernels against plain evaluation, on equations that nobody chose."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from sircore import Flow, Map, lyapunov, orbit
from sircore.codegen.block_layout import Tangents
from sircore.integrate.stepper import Cells, stepper

seeded = settings(derandomize=True, max_examples=12, deadline=None, database=None)
SYMBOLS = T, X, Y, A = sympy.symbols("t x y a", real=True)

SMOOTH = [
    lambda u, v: u + v,
    lambda u, v: u - 0.7 * v,
    lambda u, v: u * v,
    lambda u, v: u / (2 + v**2),
    lambda u, v: sympy.sin(u) ** 3 - v,
    lambda u, v: u * sympy.cos(3 * A * T + 1) + sympy.cos(v),
    lambda u, v: sympy.exp(sympy.sin(u)) * v,
    lambda u, v: sympy.log(1 + u**2) + sympy.sqrt(1 + v**2),
    lambda u, v: (1.5 + sympy.cos(u)) ** sympy.tanh(v),
    lambda u, v: sympy.atan2(u, 2 + sympy.sin(v)) + 1 / (1 + sympy.exp(sympy.sin(u))),
]
JUMPING = [
    lambda u, v: sympy.Abs(u - 0.123) * v,
    lambda u, v: sympy.Mod(u + 0.123, 1.1 + A**2) + v,
    lambda u, v: sympy.Piecewise((u, (X < 0.2 * Y) | (T >= 1.5)), (v, Y > 0.3), (u * v, True)),
    lambda u, v: sympy.Max(X, 0.3 * Y) * u + v,
]


def expressions(operations):
    def joined(parts):
        return st.builds(lambda join, u, v: join(u, v), st.sampled_from(operations), parts, parts)

    leaves = st.sampled_from([X, Y, X * Y, A * X, A - Y, T / 7 + X])
    return joined(joined(leaves))


def model(equations):
    def function(t, x, y, *, a=0.6):
        return [e.xreplace(dict(zip(SYMBOLS, (t, x, y, a), strict=True))) for e in equations]

    plain = sympy.lambdify(SYMBOLS, list(equations), "math")
    return function, lambda t, state: np.array(plain(t, *state, 0.6))


STARTS = np.random.default_rng(1).uniform(-1, 1, (9, 2))


def check_map(equations):
    function, plain = model(equations)
    system = Map(function)
    cells = Cells(STARTS, np.full((len(STARTS), 1), 0.6))
    run = stepper(system, Tangents(2, (0, 1))).record(cells, 1, 1, 1, 1, first=1, seeds=np.eye(2))
    columns = run.vectors[:, 0] * np.exp2(run.scales[:, 0, :, None])
    symbolic = sympy.lambdify(SYMBOLS, system.jacobian.tolist(), "math")
    for start, state, found in zip(STARTS, run.states[:, 0], columns, strict=True):
        np.testing.assert_allclose(state, plain(1, start), rtol=1e-11, atol=1e-12)
        differences = [(plain(1, start + h) - plain(1, start - h)) / 2e-6 for h in 1e-6 * np.eye(2)]
        np.testing.assert_allclose(found, differences, rtol=1e-5, atol=1e-7)
        np.testing.assert_allclose(found.T, symbolic(1, *start, 0.6), rtol=1e-10, atol=1e-12)


@seeded
@given(st.tuples(*[expressions(SMOOTH + JUMPING)] * 2))
def test_maps_and_their_jacobians(equations):
    check_map(equations)


def test_every_operation_at_least_once():
    terms = [join(X * Y + A, Y - T * X) for join in SMOOTH + JUMPING]
    check_map((sum(terms[::2]), sum(terms[1::2])))


@settings(seeded, max_examples=4)
@given(st.tuples(*[expressions(SMOOTH)] * 2))
def test_flows_against_plain_rk4_and_the_spectrum_against_the_divergence(equations):
    function, plain = model([sympy.sin(e) - x for e, x in zip(equations, (X, Y), strict=True)])
    flow, state = Flow(function, dt=(h := 0.004)), STARTS[0]
    for t in h * np.arange(300):
        k1 = plain(t, state)
        k2 = plain(t + h / 2, state + h / 2 * k1)
        k3 = plain(t + h / 2, state + h / 2 * k2)
        state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + plain(t + h, state + h * k3))
    run = orbit(flow, STARTS[0], duration=1.2)
    np.testing.assert_allclose([run["x"][-1], run["y"][-1]], state, atol=1e-11)

    trace = sympy.lambdify(SYMBOLS, flow.jacobian.trace(), "math")
    divergence = [
        trace(*row, 0.6) for row in zip(*(run[n].values for n in ("time", "x", "y")), strict=True)
    ]
    total = lyapunov(flow, STARTS[0], duration=1.2, count=2)["exponents"].sum()
    assert total == pytest.approx(np.trapezoid(divergence, dx=h) / 1.2, abs=1e-4)


def test_a_jump_falls_on_the_exact_step():
    system = Map(lambda n, x: sympy.floor(n / 49))
    assert orbit(system, 0, duration=50)["x"].values[-2:].tolist() == [0, 1]
