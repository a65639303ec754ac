"""Where SymPy's algebra parts from arithmetic on numbers, a kernel follows the numbers."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sircore import Flow, InputError, Map, Status, orbit
from sircore.symbolic.tracing import trace
from tests.support.seeded import seeded

BIRTHS = np.linspace(1, 2, 12) ** 2
QUOTIENT = Map(lambda n, x, *, h=0.1: x // h)
COUNTS = np.arange(24).reshape(12, 2) ** 2


@pytest.mark.parametrize(
    "quotient",
    [
        lambda n: n // 0.1,
        lambda n: n // -0.7 + n // 49.0,
        lambda n: np.floor_divide(n + 2, 1.1),
        lambda n: divmod(n, 0.2)[0] + 1 // (0.1 + n),
        lambda n: (n + 1) // 49 + math.floor((n + 3) / 49),
        lambda n: n % 0.1,
        lambda n: BIRTHS[int(n % 1.2 // 0.1)],
    ],
)
def test_floor_division_is_pythons(quotient):
    found = orbit(Map(lambda n, x: quotient(n)), 0, duration=120)["x"].values[1:]
    np.testing.assert_allclose(found, [quotient(n) for n in range(120)], rtol=1e-14)


@seeded(examples=40)
@given(tenths=st.integers(-300, 300), hundredths=st.integers(-99, 99).filter(bool))
def test_floor_division_of_any_two_decimals(tenths, hundredths):
    x, h = tenths / 10, hundredths / 100
    assert orbit(QUOTIENT, x, duration=1, params={"h": h})["x"][-1] == x // h


def test_floor_division_by_a_parameter():
    assert orbit(QUOTIENT, 1, duration=1)["x"][-1] == 9


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.sqrt(x) ** 2,
        lambda x: math.sqrt(4 * x) * np.sqrt(x),
        lambda x: (x**0.5) ** 4,
        lambda x: np.power(x, 0.25) ** 4,
        lambda x: np.exp(np.log(x)),
        lambda x: np.exp(2 * np.log(x) + 1),
        lambda x: 10 ** np.log10(x),
        lambda x: np.sin(np.arcsin(x)),
        lambda x: np.cos(np.arccos(x)),
        lambda x: np.where(x > 0, np.sqrt(x) ** 2, -x),
    ],
)
def test_a_function_that_cancels_keeps_its_domain(function):
    starts = np.array([-2, -0.5, 0.3, 3])
    run = orbit(Map(lambda n, x: function(x)), starts[:, None], duration=1)
    with np.errstate(invalid="ignore"):
        expected = [on_a_number(function, x) for x in starts]
    np.testing.assert_allclose(run["x"][:, -1], expected, rtol=1e-14)
    assert ((run["status"] == Status.DIVERGED) == np.isnan(expected)).all()


def test_a_square_does_not_hide_an_imaginary_root():
    with pytest.raises(InputError, match="imaginary"):
        trace(lambda n, x: np.sqrt(-np.exp(x)) ** 2)


def on_a_number(function, x):
    try:
        return float(function(x))
    except ValueError:
        return math.nan


def test_a_function_that_stays_leaves_no_mark():
    system = Map(lambda n, x: x * np.sqrt(x) + np.log(2 * x) + x**0.3 + np.arcsin(x))
    assert str(system) == "next x = x**0.3 + x**(3/2) + log(2*x) + asin(x)"


@pytest.mark.parametrize(
    "rate",
    [
        lambda t: BIRTHS[int(t)],
        lambda t: BIRTHS[min(int(t), 7)],
        lambda t: COUNTS[math.floor(t), 1],
        lambda t: np.array([3.0, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8])[int(t)],
    ],
)
def test_an_array_is_looked_up_by_time(rate):
    run = orbit(Flow(lambda t, x: rate(t), dt=0.25), 0, duration=12, every=1)
    np.testing.assert_allclose(np.diff(run["x"]), [rate(year) for year in range(12)], rtol=1e-12)


def test_an_array_and_a_dict_may_share_a_key():
    system = Map(lambda n, x: BIRTHS[n] * {10: 0.5}.get(n, 1.0))
    assert orbit(system, 0, duration=11)["x"][-1] == BIRTHS[10] / 2


def test_a_run_beyond_the_end_of_its_table_is_flagged():
    births = Map(lambda n, x: x + BIRTHS[n])
    assert orbit(births, 0, duration=12)["x"][-1] == pytest.approx(BIRTHS.sum())
    assert orbit(births, 0, duration=13)["status"] == Status.DIVERGED
