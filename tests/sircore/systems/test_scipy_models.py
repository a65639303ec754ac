"""`Flow.from_scipy` runs functions as textbooks write them, and gives what SciPy gives."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from sircore import Flow, InputError, orbit
from sircore.symbolic.numerics import numeric

BETA, GAMMA, MU = 1.4, 0.3, 0.02
MIXING = np.array([[3.0, 0.5, 0.1], [0.2, 2.0, 0.4], [0.3, 0.1, 1.0]])
HOLIDAYS = [(0, 6), (100, 115), (200, 251), (300, 307), (356, 365)]


def filled_in(INP, t):
    Y = np.zeros(3)
    V = INP
    Y[0] = MU - BETA * V[0] * V[1] - MU * V[0]
    Y[1] = BETA * V[0] * V[1] - (GAMMA + MU) * V[1]
    Y[2] = GAMMA * V[1] - MU * V[2]
    return Y


def in_term(t):
    t = np.mod(t, 365)
    if t < 6 or (t > 100 and t < 115) or (t > 200 and t < 251) or t > 356:
        return -1
    return 1


def term_time(y, t):
    beta = BETA * (1 + 0.25 * in_term(t))
    for first, last in HOLIDAYS[3:4]:
        if first <= t % 365 < last:
            beta = 0.75 * BETA
    return np.array([MU - beta * y[0] * y[1], beta * y[0] * y[1] - GAMMA * y[1]])


def risk_groups(y, t):
    out = np.zeros(6)
    for i in range(3):
        new = np.dot(MIXING[i], y[list(np.array(range(3)) + 3)]) * y[i]
        out[i], out[i + 3] = GAMMA * y[i + 3] - new, new - GAMMA * y[i + 3]
    return out


def stages(y, t):
    out = np.zeros_like(y)
    new = BETA * sum(y[4:]) * y[0]
    out[0], out[1] = MU - new, new
    out[1:] -= 5 * GAMMA * y[1:]
    out[2:] += 5 * GAMMA * y[1:-1]
    return out


def commuters(y, t):
    X, Y = np.reshape(y[:9], (3, 3)), y[9:].reshape(3, 3)
    present = np.sum(X + Y, axis=1)
    new = BETA * X * (Y.sum(axis=1) / present)[:, None]
    home = np.diag(np.diag(X))
    return np.hstack(((-new + MIXING * home.diagonal() - X).flatten(), (new - GAMMA * Y).ravel()))


def ring_of_strains(y, t):
    out = np.ones(len(y)) * MU
    for i in range(y.shape[0]):
        out[i] += y[np.mod(i + 1, 4)] * y[i - 1] - (y[i] if t >= 30 else 0)
    return list(out)


def clamped_in_place(y, t):
    y[y < 0] = 0
    S, I = np.split(y, 2)
    return np.r_[-S * MIXING.dot(I), S * np.einsum("ij,j", MIXING, I) - I]


@pytest.mark.parametrize(
    ("function", "size"),
    [
        *[(filled_in, 3), (term_time, 2), (risk_groups, 6), (stages, 8), (commuters, 18)],
        *[(ring_of_strains, 4), (clamped_in_place, 6), (lambda y, t: -GAMMA * y[0], 1)],
    ],
)
def test_the_equations_are_the_functions(function, size):
    flow = Flow.from_scipy(function, variables=size, dt=0.1, tfirst=False)
    points = np.random.default_rng(0).uniform(-0.2, 1, (40, 1 + size))
    points[:, 0] = np.arange(3, 800, 20)
    found = numeric((flow.time, *flow.state), flow.equations)(points)
    expected = [np.ravel(function(y[1:].copy(), y[0])) for y in points]
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-13)


def sir(t, y, beta, gamma):
    S, I, _ = y
    return [-beta * S * I, beta * S * I - gamma * I, gamma * I]


def test_named_variables_follow_scipy():
    flow = Flow.from_scipy(sir, ["S", "I", "R"], {"beta": 520.0, "gamma": 52.0}, dt=1e-4)
    run = orbit(flow, {"S": 0.9, "I": 0.1, "R": 0}, duration=0.02, params={"beta": 300})
    exact = solve_ivp(sir, (0, 0.02), [0.9, 0.1, 0], args=(300, 52), rtol=1e-11, atol=1e-13).y
    assert [run[x].values[-1] for x in "SIR"] == pytest.approx(exact[:, -1], rel=1e-7)


def test_a_count_gives_one_array():
    flow = Flow.from_scipy(filled_in, variables=3, dt=0.01, tfirst=False)
    run = orbit(flow, [0.9, 0.1, 0], duration=5, every=5)["y"]
    exact = solve_ivp(lambda t, y: filled_in(y, t), (0, 5), [0.9, 0.1, 0], rtol=1e-11, atol=1e-13)
    assert run.dims == ("time", "component")
    assert run.values[-1] == pytest.approx(exact.y[:, -1], rel=1e-8)


def test_parameters_go_by_the_functions_names_or_else_in_order():
    def first_rate(function, params):
        return str(Flow.from_scipy(function, ["S", "I", "R"], params, dt=1).equations[0])

    assert first_rate(sir, {"gamma": 1, "beta": 2}) == "-I*S*beta"
    assert first_rate(sir, {"b": 1, "g": None}) == "-I*S*b"
    assert first_rate(lambda t, y, *rest: sir(t, y, *rest), {"b": 1, "g": 2}) == "-I*S*b"
    assert first_rate(lambda t, y, p: sir(t, y, *p), {"p": (1, 2)}) == "-I*S*p[0]"


def test_dims_divide_the_state():
    options = {"dims": dict.fromkeys("SI", "risk"), "coords": {"risk": range(3)}, "log": ["I"]}
    flow = Flow.from_scipy(risk_groups, ["S", "I"], dt=0.1, tfirst=False, **options)
    assert flow.log == flow.variables[3:] == ("I[0]", "I[1]", "I[2]")


def with_history(t, y, beta, gamma, past=[]):  # noqa: B006
    past.append(y[1])
    return sir(t, y, beta, gamma) if len(past) < 100 else [-past[-100], 0, 0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"method": "BDF"}, "no stiff or adaptive solver"),
        ({"rtol": 1e-9}, "no stiff or adaptive solver"),
        ({"jac": sir}, "Jacobian is derived"),
        ({"args": (1, 2)}, "params="),
        ({"params": (1, 2)}, "params="),
        ({"params": {"beta": 1}}, "missing a required argument: 'gamma'"),
        ({"params": {"gamma": 1, "b": 2}}, "in its order, or by its names"),
        ({"params": {"beta": 1, "S": 2}}, "used twice"),
        ({"variables": "SIR"}, "a count, or names in order"),
        ({"variables": ["S", "I"]}, r"fails on numbers too.*2 in all"),
        ({"variables": 0}, "at least 1"),
        ({"variables": 1250}, "1,250 variables; the limit is 256"),
        ({"tfirst": False}, "give tfirst=True"),
        ({"function": lambda t, y, b, g: y[:2]}, "2 values for 3 variables"),
        ({"function": lambda t, y, b, g: y(t - b)}, "no delays"),
        ({"function": with_history}, "no delays"),
        ({"function": lambda t, y, b, g: y * np.random.randn(3)}, "no noise"),  # noqa: NPY002
        ({"function": lambda t, y, b, g: np.random.poisson(y)}, "no noise"),  # noqa: NPY002
    ],
)
def test_refusals(changes, message):
    given = {"function": sir, "variables": ["S", "I", "R"], "params": {"beta": 1, "gamma": 2}}
    with pytest.raises(InputError, match=message):
        Flow.from_scipy(**(given | changes), dt=0.1)
