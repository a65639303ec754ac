"""What tracing cannot follow is refused with its cause, and nothing sound is refused."""

import itertools
import math
import random
import threading

import numpy as np
import pytest
import scipy.stats
import sympy

from sircore import AccuracyWarning, Flow, InputError
from sircore.symbolic.tracing import trace

GENERATOR = np.random.default_rng(0)
PULSE = 4321
calls = 0


def refusal(model):
    with pytest.raises(InputError) as caught:
        trace(model)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    "model",
    [
        lambda t, x: x + np.random.normal(),  # noqa: NPY002
        lambda t, x: x + 1e-30 * GENERATOR.normal(),
        lambda t, x: x / 2 if random.random() < 1e-6 else x,
        lambda t, x: x / 2 if GENERATOR.random() < 1e-6 else x,
        lambda t, x: x / 2 if np.random.default_rng().random() < 1e-6 else x,
        lambda t, x: x + scipy.stats.bernoulli.rvs(1e-6),
        lambda t, x: x + (GENERATOR.poisson(1e-6) if t == 77 else 0),
        lambda t, x: x + GENERATOR.normal(0, abs(x)),
        lambda t, x: np.random.binomial(100, x),  # noqa: NPY002
        lambda t, x: x + random.gauss(0, x),
    ],
)
def test_noise(model):
    assert "random numbers" in refusal(model)


def counts_globally(t, x):
    global calls
    calls += 1
    return x / 2 if calls > 10**6 else x


class Counting:
    count = 0

    def __call__(self, t, x):
        self.count += 1
        return x / 2 if self.count % 10**6 == 0 else x


def test_hidden_state():
    ticks, history = itertools.count(), []

    def delayed(t, x):
        history.append(x)
        return history[-1000] if len(history) > 1000 else x

    assert "hidden state in calls" in refusal(counts_globally)
    assert "hidden state in count" in refusal(Counting())
    assert "hidden state in ticks" in refusal(lambda t, x: x if next(ticks) < 10**6 else 0)
    assert "hidden state in history" in refusal(delayed)


def test_a_memory_of_the_state():
    previous, heater, tripped = 0.0, {"on": False}, False

    def delayed(n, x):
        nonlocal previous
        image, previous = x + previous, x
        return image

    def thermostat(t, x):
        if abs(x) > 1:
            heater["on"] = bool(x < 0)
        return 1 if heater["on"] else -1

    def fuse(t, x):
        nonlocal tripped
        if x > 100:
            tripped = True
        return -x if tripped else x

    assert "hidden state" in refusal(delayed)
    assert "hidden state in heater" in refusal(thermostat)
    assert "hidden state in tripped" in refusal(fuse)


def reciprocal(t, x):
    try:
        return 1 / x
    except ZeroDivisionError:
        return 0


def is_pulse(n):
    return isinstance(n, int) and n == PULSE


@pytest.mark.parametrize(
    ("model", "where"),
    [
        (lambda t, x: 2 * x if isinstance(x, float) else x, "x = "),
        (lambda t, x: 2 * x if is_pulse(t) else x, "t = 4321"),
        (lambda t, x: 2 * x if str(t) == "3" else x, "t = 3"),
        (lambda t, x: 2 * x if (x > 0) is True else x, "x = "),
        (lambda t, x, *, a=0.37: 2 * x if isinstance(a, float) and a == 0.37 else x, "a = 0.37"),
        (reciprocal, "x = 0"),
    ],
)
def test_a_branch_that_symbols_cannot_take_is_found_on_numbers(model, where):
    message = refusal(model)
    assert where in message and "a branch was missed" in message


def unpacked(t, u, beta=0.3):
    S, I = u
    return [-beta * S * I, beta * S * I]


def for_odeint(state, t, beta, gamma):
    S, I, R = state
    return -beta * S * I, beta * S * I - gamma * I, gamma * I - R / 9


@pytest.mark.parametrize(
    ("model", "advice"),
    [
        (lambda t, u: [u[1], -np.sin(u[0])], "Flow.from_scipy(f, variables=2, dt=...)"),
        (lambda t, u: np.eye(3) @ u, "variables=3,"),
        (lambda y, t: [y[1], -y[0]], "variables=2, dt=..., tfirst=False"),
        (unpacked, "variables=['S', 'I'], params={'beta': 0.3}"),
        (for_odeint, "['S', 'I', 'R'], params={'beta': ..., 'gamma': ...}"),
        (lambda t, u, p: [p[0] * u[0]], "write f(t, S, I, *, beta=0.5)"),
        (lambda n, x: [1, 2, 3][n] * x, "such as n % 4"),
        (lambda n, x, *, k=3: sum(x for _ in range(k)), "index or a count"),
        (lambda n, x: x if n in {50 * k for k in (3, 4)} else 0, "name on a line of its own"),
        (lambda n, x: {PULSE + 100: 2}.get(n, 1) * x, "name on a line of its own"),
        (lambda n, x: sympy.exp(x > 0), "of a comparison"),
        (lambda t, I, *, tau=1.0: -I(t - tau), "no delays"),
        (lambda t, S, I: (-S, (S + I)(t - 1)), "no delays"),
        (lambda n, x: x ^ 2, "power with **"),
        (lambda n, x: scipy.special.gamma(x), "uses gamma; supported"),
        (lambda n, x: math.erf(x), "uses math.erf; supported"),
        (lambda n, x: scipy.stats.norm.pdf(x), "takes only floats"),
        (lambda n, x: (x / 1e6) ** 60, "no double can hold"),
    ],
)
@pytest.mark.filterwarnings("ignore::sympy.utilities.exceptions.SymPyDeprecationWarning")
def test_the_message_shows_what_to_write(model, advice):
    assert advice in refusal(model)


def test_sound_models_are_not_refused():
    work, log, memo, tally = np.empty(1, object), [], {}, [0]

    def logs_its_calls(t, x):
        log.append(t)
        tally[0] += 1
        work[0] = -x
        return work

    def remembers_a_constant(t, x):
        if "rate" not in memo:
            memo["rate"] = np.random.default_rng(1).random()
        return memo["rate"] * x

    for model in [
        logs_its_calls,
        remembers_a_constant,
        lambda t, x: np.random.default_rng(1).normal() * x,
        lambda t, x: math.log(x - 100) + np.sqrt(-x) + x**0.5 if t > 0 else 1 / x,
        lambda t, x: (1 + 1e-11 * x - 1) / 1e-11,
        lambda t, x: (x + 1e12) - 1e12 if t > 1 else x,
        lambda t, x: x if t * 0.1 * 3 <= 0.3 else -x,
        lambda t, x: np.floor(t / 49 * 49) + (t * 0.1 % 0.2 == 0) + x % 0.1,
        lambda t, x: np.sin(1e9 * t * x) + np.tan(np.pi / 2 * t) + np.exp(900 * x),
        lambda t, x: sympy.exp(-sympy.exp(x)) + 1 / 2**t if x < 1e13 else x,
        lambda t, x: sympy.diff(sympy.cos(x) * t, x),
        lambda t, x: sympy.cos(x).subs(x, 2 * x),
        lambda t, x: sympy.Piecewise((x, sympy.Eq(sympy.Mod(t, 2), 1)), (1 / x, x > 0)),
        lambda t, x: (
            np.where(x > 0, x * np.log(x), 0) + np.arctan2(x, t) + np.sign(np.sin(np.pi * t))
        ),
    ]:
        assert len(trace(model).equations) == 1


def test_another_thread_may_draw_random_numbers_meanwhile():
    done = threading.Event()

    def draw():
        while not done.wait(1e-4):
            random.random()

    thread = threading.Thread(target=draw)
    thread.start()
    try:
        for _ in range(5):
            trace(lambda t, x: sum(sympy.cos(k * x) if t > k else x for k in range(6)))
    finally:
        done.set()
        thread.join()


def test_odeints_order_with_one_variable_is_warned_of():
    with pytest.warns(AccuracyWarning, match="so y is read as time"):
        Flow(lambda y, t: -y * np.cos(t), dt=0.1)
