"""However a branch is spelt, it means what it means in Python, or the model is refused."""

import functools
import math
import random
import threading
from dataclasses import dataclass

import numpy as np
import pytest
import sympy
from sympy.logic.boolalg import Boolean, BooleanAtom

from sircore import InputError, Map, Status, lyapunov, orbit
from sircore.symbolic.tracing import trace
from tests.support.tracing import traced_function

PULSE = 37
HOLIDAYS = frozenset({3, 5, 40})
RATES = {0: 2.6, 1: 3.9}
MONTHS = np.linspace(1, 2, 12)


def seasonal(n):
    if n % 2 == 0:
        return 2.6
    return 3.9


@functools.cache
def cached(n):
    return seasonal(n)


@dataclass(frozen=True)
class Calendar:
    days: frozenset = HOLIDAYS
    rate: float = 2.0

    def at(self, n):
        return self.rate if n in self.days else math.cos(n)

    def __call__(self, n, x):
        return self.at(n) * x


def ladder(n, x):
    if x < 0:
        rate = 1
    elif 0.2 <= x < 0.6 and not n % 3:
        rate = 2
    elif n > 20 or x > 0.9:
        rate = 3
    else:
        rate = x
    return rate * x


def many_terms(n, x):
    for day in range(0, 60, 2):
        if day <= n < day + 1:
            x = x + day
    return x


def with_closure(day):
    return lambda n, x: x / 2 if n == day else x


SPELLINGS = [
    lambda n, x: sympy.Piecewise((2.6, n % 2 == 0), (3.9, True)) * x,
    lambda n, x: np.where(n % 2 != 0, 3.9, 2.6) * x,
    lambda n, x: np.where(n % 2, 3.9, 2.6) * x,
    lambda n, x: x / 2 if n in (3, 5) else x,
    lambda n, x: x / 2 if n not in [3, 5] else x,
    lambda n, x: x / 2 if n in {3, 5} else x,
    lambda n, x: x / 2 if n - 7 in {PULSE, 5} else x,
    lambda n, x: x / 2 if n % 41 in HOLIDAYS else x,
    lambda n, x: x / 2 if n in range(10, 20, 3) else x,
    lambda n, x: x / 2 if n in MONTHS else x,
    lambda n, x: x / 2 if n == PULSE else x,
    lambda n, x: x / 2 if np.float64(PULSE) == n else x,
    lambda n, x: x / 2 if sympy.Integer(PULSE) == n else x,
    lambda n, x, *, day=11.0: x / 2 if n == day else x,
    lambda n, x, *, flag=0.0: x / 2 if flag else x,
    with_closure(23),
    lambda n, x: (n % 2 == 0) * x + x * (n % 3 != 1),
    lambda n, x: 1 - (x > 0) + (x > 0.5) * (n < 9) - (n > 3) / 2 + -(n > 4),
    lambda n, x: (x > 0) - (x < 0) + sum(n == day for day in HOLIDAYS),
    lambda n, x: np.float64(2) * (x > 0) + (x**2 >= 0) * x + 2.0 ** (n > 3),
    lambda n, x: ((x > 0) & (n < 9)) * 2 + ((x > 0) | (n == 3)) * 4 + ((x > 0) ^ (n > 3)) * 8,
    lambda n, x: 1 if (x > 0) & (n < 9) else 2,
    lambda n, x: 1 if (x > 0) == (n < 9) else 2,
    lambda n, x: x > 0.5,
    lambda n, x: float(x > 0.5) + int(n == 3) + int(3 * x) + round(n / 2) + bool(n),
    lambda n, x: (PULSE > 3) * x + (x == x) - x * np.False_,
    lambda n, x: 1 if sympy.cos(n) == 1 else x,
    lambda n, x: 1 if sympy.floor(n / 3) != 2 else x,
    lambda n, x: 1 if sympy.Max(x, 0) > 0.5 else x,
    lambda n, x: max(x, 0.2, n / 50) + min([x, 0.5]) + max(x, -n, key=abs),
    lambda n, x: (n % 2 and x) or 7,
    lambda n, x: x if n & 1 else -x,
    lambda n, x: seasonal(n) * x,
    lambda n, x: cached(n) * x,
    lambda n, x: RATES[n % 2] * x,
    lambda n, x: 1 if (n % 7, x > 0) in {(3, True), (5, False)} else x,
    lambda n, x: RATES.get(n, 1.0) * x,
    lambda n, x: {True: 1, False: x}[n > 3],
    lambda n, x: [2.6, 3.9, x][n % 3] + (1, 2)[x > 0],
    lambda n, x: MONTHS[int(n / 16 % 1 * 12)] * x + MONTHS[n // 4 % 12],
    lambda n, x: sum(x**k for k in range(n % 4)),
    lambda n, x: 1 if math.isclose(n % 5, 2) or np.isclose(n, 3) else x,
    lambda n, x: 1 if any(n == day for day in HOLIDAYS) else x,
    Calendar(),
    ladder,
    many_terms,
]


@pytest.mark.parametrize("model", SPELLINGS)
def test_a_branch_means_what_it_does_on_numbers(model):
    traced = traced_function(model)
    for n in range(64):
        for x in (-0.7, 0.0, 0.3, 0.55, 0.95):
            assert traced(n, x) == pytest.approx([float(model(n, x))]), (n, x)


def test_the_exponent_of_the_alternating_logistic_map():
    models = [
        lambda n, x: sympy.Piecewise((2.6, n % 2 == 0), (3.9, True)) * x * (1 - x),
        lambda n, x: np.where(n % 2 == 0, 2.6, 3.9) * x * (1 - x),
        lambda n, x: (3.9 - (n % 2 == 0) * 1.3) * x * (1 - x),
        lambda n, x: seasonal(n) * x * (1 - x),
    ]
    for model in models:
        scan = lyapunov(Map(model), 0.3, transient=1000, duration=200_000)
        assert scan["exponents"].item() == pytest.approx(0.085, abs=0.002)


def random_test(draw, depth):
    """Python source of a condition on n and x."""
    k, j, level = draw.randrange(2, 6), draw.randrange(2), round(draw.uniform(0.2, 0.8), 2)
    days = ", ".join(map(str, draw.sample(range(30), 3)))
    if not depth:
        return draw.choice([
            f"(n % {k} == {j})", f"({j} != n % {k})", f"(n in ({days}))", f"(n in {{{days}}})",
            f"(n not in [{days}])", f"(x > {level})", f"({level / 2} < x <= {level})",
            f"(n == PULSE - {k})", f"(sympy.floor(n / {k}) == {j})", f"np.isin(n, [{days}])",
            f"(np.cos(n) < {level})", f"(max(x, {level}) == x)", f"(not n % {k})",
        ])  # fmt: skip
    a, b = random_test(draw, depth - 1), random_test(draw, draw.randrange(depth))
    return draw.choice([
        f"({a} and {b})", f"({a} or {b})", f"(not {a})", f"({a} & {b})", f"({a} | {b})",
        f"np.logical_xor({a}, {b})", f"({a} * {b} == 1)", f"({a} != {b})", f"all([{a}, {b}])",
    ])  # fmt: skip


def random_branch(draw, depth):
    """Python source of a growth rate, low enough that the orbit does not amplify rounding."""
    if not depth:
        return str(round(draw.uniform(1.5, 2.9), 2))
    test = random_test(draw, draw.randrange(2))
    a, b = random_branch(draw, depth - 1), random_branch(draw, draw.randrange(depth))
    return draw.choice([
        f"({a} if {test} else {b})", f"np.where({test}, {a}, {b})", f"pick({test}, {a}, {b})",
        f"({test} * {a} + (1 - {test}) * {b})", f"[{b}, {a}][int({test})]",
        f"np.select([{test}], [{a}], {b})", f"float(sympy.Piecewise(({a}, {test}), ({b}, True)))",
        f"({test} and {a} or {b})",
    ])  # fmt: skip


def pick(test, a, b):
    if test:
        return a
    return b


@pytest.mark.parametrize("seed", range(60))
def test_random_spellings_against_plain_iteration(seed):
    source = f"lambda n, x: {random_branch(random.Random(seed), depth=2)} * x * (1 - x)"
    model, expected = eval(source), [0.3]
    for n in range(40):
        expected.append(float(model(n, expected[-1])))
    if seed < 4:
        found = orbit(Map(model), 0.3, duration=40)["x"].values
    else:
        step = traced_function(model)
        found = [0.3, *(step(n, x)[0] for n, x in enumerate(expected[:-1]))]
    np.testing.assert_allclose(found, expected, rtol=1e-11, err_msg=source)


def test_a_cell_is_flagged_where_the_model_raises():
    def guarded(n, x):
        if x < 0:
            raise ValueError("negative")
        return x - 1

    run = orbit(Map(guarded), [[5], [1]], duration=3)
    assert run["status"].values.tolist() == [Status.OK, Status.DIVERGED]
    assert run["x"][0, -1] == 2


def test_a_loop_without_end_is_refused():
    def halved(n, x):
        while x > 1:
            x = x / 2 + sympy.sin(x) / 9
        return x

    with pytest.raises(InputError, match="fixed length"):
        trace(halved)


def test_sympys_tools_work_on_the_arguments_as_ever():
    u, v = sympy.symbols("x y", real=True)

    def model(t, x, y, *, a=2.0):
        energy = a * sympy.cos(x) + x * y**2
        swapped = sympy.sin(x - 2 * y).xreplace({x: y, y: x})
        first = [symbol for symbol in (u, v) if symbol == x]
        return -energy.diff(x) + swapped, sympy.factor(x**2 - y**2) + len(first)

    traced = trace(model)
    assert traced.equations == model(traced.time, *traced.state, a=traced.parameters[0])


def test_sympy_is_the_same_afterwards_and_meanwhile_in_other_threads():
    kinds = (sympy.Expr, sympy.Rel, Boolean, BooleanAtom, sympy.Integer, sympy.Float)
    x, seen = sympy.Symbol("x", real=True), []

    def observe():
        with pytest.raises(TypeError, match="truth value"):
            bool(x > 0)
        with pytest.raises(TypeError):
            (x > 0) * 2
        seen.append((x == 3, x != 3, bool(x), x in {3}, sympy.Piecewise((1, x == 3), (2, True))))

    def model(n, x):
        thread = threading.Thread(target=observe)
        thread.start()
        thread.join()
        return sympy.Piecewise((1, x == 3), (2, True))

    before = [dict(vars(kind)) for kind in kinds]
    assert trace(model).equations == (sympy.Piecewise((1, sympy.Eq(x, 3)), (2, True)),)
    with pytest.raises(InputError):
        trace(lambda n, x: x[0])
    observe()
    assert set(seen) == {(False, True, True, False, 2)}
    assert [dict(vars(kind)) for kind in kinds] == before
