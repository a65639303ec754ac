import math
import subprocess
import sys

import numpy as np
import pytest
import sympy

import sircore
from sircore import Flow, InputError, Map, lyapunov, orbit


def test_names_that_sympy_reserves_are_ordinary_variables():
    def seir(t, S, E, I, *, beta=0.5, gamma=0.25, N=2.0, lambda_=0.125):
        return -beta * S * I / N, beta * S * I / N - lambda_ * E, lambda_ * E - gamma * I

    run = orbit(Map(seir), (1, 2, 4), duration=1).isel(time=1)
    assert [run[name] for name in "SEI"] == [-1, 0.75, -0.75]


def test_names_that_kernels_use_are_ordinary_too():
    def model(n, block, step, *, dt=2.0, v1=3.0, load=5.0):
        return dt * block + v1, load * step + n

    run = orbit(Map(model), (1, 1), duration=2).isel(time=2)
    assert [run["block"], run["step"]] == [13, 26]


def test_the_jacobian_is_derived():
    system = Map(lambda n, x, y, *, a=2.0: (a * x * y, sympy.Mod(x**3, 1) + abs(y)))
    x, y = system.state
    point = {x: 2.5, y: -3, system.parameters[0]: 2}
    assert np.array(system.jacobian.subs(point), float).tolist() == [[-6, 5], [18.75, -1]]


def test_eight_variables_with_their_whole_spectrum():
    def chain(t, a, b, c, d, e, f, g, h):
        state = (a, b, c, d, e, f, g, h, 0)
        return [-(k + 1) * state[k] + state[k + 1] for k in range(8)]

    scan = lyapunov(Flow(chain, dt=0.01), np.ones(8), transient=40, duration=10, count=8)
    np.testing.assert_allclose(scan["exponents"], -np.arange(1, 9), rtol=1e-6)


def test_a_parameter_without_a_default_must_be_given():
    system = Map(lambda n, x, *, r: r * x)
    assert orbit(system, 2, duration=1, params={"r": 3})["x"][-1] == 6
    with pytest.raises(InputError, match="r has no default"):
        orbit(system, 2, duration=1)


def test_a_model_may_branch_on_what_is_not_an_argument():
    def scaled(double):
        return Map(lambda n, x: 2 * x if double else x)

    assert orbit(scaled(True), 1, duration=1)["x"][-1] == 2


def test_another_step_leaves_the_flow_as_it_was():
    flow = Flow(lambda t, x: 1, dt=0.5)
    assert orbit(flow.with_step(0.25), 0, duration=1).sizes["time"] == 5
    assert flow.dt == 0.5


@pytest.mark.parametrize(
    ("model", "advice"),
    [
        (lambda t, x, y: x, "returns 1 values for 2 variables"),
        (lambda x: x, "time first"),
        (lambda t, *state: state, "names each"),
        (lambda t, x: None, "not None"),
        (lambda t, x: sympy.I * x, "imaginary"),
        (lambda t, x: sympy.gamma(x), "uses gamma; supported"),
        (lambda t, x: sympy.Symbol("k") * x, "symbol k"),
        (lambda t, x, *, a="one": x, "default of a"),
        (eval(f"lambda t, {', '.join(f'x{k}' for k in range(257))}: 0"), "limit is 256"),
        ("x + 1", "is a function"),
    ],
)
def test_a_bad_model_is_told_what_to_write(model, advice):
    with pytest.raises(InputError, match=advice) as caught:
        Map(model)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("dt", [0, -0.1, math.nan, math.inf, "0.1"])
def test_the_step_must_be_positive(dt):
    with pytest.raises(InputError, match="positive"):
        Flow(lambda t, x: x, dt=dt)


def test_the_engine_imports_no_plotting_and_no_paper():
    code = "import sys, sircore; print({'matplotlib', 'reproductions'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
    assert all(hasattr(sircore, name) for name in sircore.__all__)
