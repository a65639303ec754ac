"""Analyses hold conserved totals, set counters aside, and look past neutral directions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from sircore import Flow, Map, fixed_points, floquet, lyapunov, normal_form, periods
from tests.support.seeded import seeded

pytestmark = pytest.mark.filterwarnings("error::sircore.AccuracyWarning")

sizes = st.floats(-6, 9).map(lambda power: 10**power)
shares = st.floats(0.05, 0.95)


def sis(t, s, i, *, people=1.0, worth=1.0):
    """With i counted in another unit than s, so that s + worth i is conserved."""
    cases = 4 * (1 + 0.3 * np.cos(2 * np.pi * t)) * s * i * worth / people
    return 2 * worth * i - cases, cases / worth - 2 * i


def sirs_step(n, s, i, r, *, b=0.6):
    cases = b * s * i / (s + i + r)
    return s - cases + 0.1 * r, 0.7 * i + cases, 0.9 * r + 0.3 * i


SIS, SIRS = Flow(sis, dt=0.002, period=1), Map(sirs_step)
NO_BIRTHS = Flow(lambda t, s, i, r, *, b=2.0: (-b * s * i, b * s * i - i, i), dt=0.05)


@seeded(15)
@given(people=sizes, worth=st.sampled_from([1, 0.37, 2, 1e3]), infected=shares)
def test_a_cycle_keeps_the_total_of_its_start(people, worth, infected):
    start = people * (1 - infected), people * infected / worth
    cycle = floquet(SIS, start, transient=2, params={"people": people, "worth": worth})
    assert cycle["s"] + worth * cycle["i"] == pytest.approx(people, rel=1e-12)
    assert worth * cycle["i"] / people == pytest.approx(0.511904, abs=1e-6)
    assert_allclose(cycle["multipliers_real"], [np.exp(-2), 1], rtol=1e-7)


def test_an_unstable_cycle_keeps_a_total_that_births_restore():
    def rates(t, s, i, r):
        cases = 1250 * (1 + 0.08 * np.cos(2 * np.pi * t)) * s * i
        return 0.02 * (s + i + r) - cases - 0.02 * s, cases - 73.02 * i, 73 * i - 0.02 * r

    cycle = floquet(Flow(rates, dt=1e-3, period=1), (0.06, 1e-3, 0.939), transient=300, log=["i"])
    assert cycle["s"] + cycle["i"] + cycle["r"] == pytest.approx(1, abs=1e-12)
    assert cycle["exponents"][0] == pytest.approx(0.302, abs=5e-4)


def test_a_limit_cycle_keeps_a_total_whose_weights_hold_a_parameter():
    def rates(t, x, y, z, *, k=3.0):
        growth = z + k * x - x * x - y * y
        return growth * x - 2 * y, growth * y + 2 * x, -k * (growth * x - 2 * y)

    cycle = floquet(Flow(rates, dt=0.005), (1.2, 0, -2.6), surface="y")
    assert_allclose([cycle[name] for name in "xyz"], [1, 0, -2], atol=1e-8)


@seeded(15)
@given(people=sizes, infected=st.floats(0.08, 0.2))
def test_a_maps_fixed_point_keeps_its_population(people, infected):
    start = people * np.array([0.6, infected, 0.4 - infected])
    point, cycle = fixed_points(SIRS, start), floquet(SIRS, start)
    for found in (point, cycle):
        assert_allclose([found[name] / people for name in "sir"], [0.5, 0.125, 0.375], rtol=1e-9)
    assert point["stable"] == 1 and point["conserved"] == 1 and cycle["exponents"][0] < 0


@seeded(10)
@given(people=sizes, guess=st.floats(0.1, 1.2))
def test_a_maps_threshold_is_found_beside_its_total(people, guess):
    found = normal_form(SIRS, (people, 0, 0), along="b", params={"b": guess})
    assert (found["kind"], found["direction"]) == ("transcritical", "forward")
    assert_allclose([found["critical"], found["s"]], [0.3, people])


@seeded(10)
@given(susceptible=shares, guess=st.floats(0.5, 5))
def test_an_epidemic_without_births_has_its_threshold(susceptible, guess):
    start = susceptible, 0, 1 - susceptible
    found = normal_form(NO_BIRTHS, start, along="b", params={"b": guess})
    assert_allclose([found["critical"], found["s"]], [1 / susceptible, susceptible])


def test_hosts_and_vectors_keep_both_totals_and_lose_neither_infected_class():
    def rates(t, s, i, u, v, *, bites=1.0):
        hosts, vectors = bites * s * v / (s + i), bites * u * i / (s + i)
        return i / 2 - hosts, hosts - i / 2, 3 * v - vectors, vectors - 3 * v

    found = normal_form(Flow(rates, dt=0.01), (100, 0, 1000, 0), along="bites")
    assert (found["critical"], found["direction"]) == (pytest.approx(np.sqrt(0.15)), "forward")
    assert found.attrs["fixed_by_totals"] == '["s", "u"]'


def test_counters_of_counters_are_set_aside_too():
    def rates(t, x, seen, summed, age):
        return np.cos(2 * np.pi * t) - x - x**3, x * x, seen, 1

    flow, start = Flow(rates, dt=0.01, period=1), (0.3, 0, 0, 0)
    alone = Flow(lambda t, x: rates(t, x, 0, 0, 0)[0], dt=0.01, period=1)
    found = lyapunov(flow, start, transient=20, duration=50)
    assert found["exponents"] == lyapunov(alone, 0.3, transient=20, duration=50)["exponents"] < -1
    assert found.attrs["counters"] == '["seen", "summed", "age"]'
    assert periods(flow, start, transient=40, duration=8)["period"] == 1


def test_a_variable_that_another_feels_is_no_counter():
    flow = Flow(lambda t, x, c: (1 - x - c, x), dt=0.01)
    assert "counters" not in lyapunov(flow, (1, 0), duration=5).attrs


def test_a_whole_spectrum_has_its_neutral_exponents_in_order():
    found = lyapunov(SIS, (0.4, 0.6), transient=20, duration=100, count=2)
    assert_allclose(found["exponents"], [0, -2], atol=1e-6)


@pytest.mark.parametrize("order", ["ir", "ri"])
@pytest.mark.parametrize(("relapse", "direction"), [(0.5, "forward"), (6.0, "backward")])
def test_the_direction_of_a_threshold_does_not_depend_on_the_variables_order(
    order, relapse, direction
):
    """The recovered are reinfected `relapse` times as readily. It turns backward above 2."""

    def rates(i, r, b):
        return b * i * (1 - i - r + relapse * r) - 2 * i, i - relapse * b * r * i - r

    functions = {
        "ir": lambda t, i, r, *, b=1.5: rates(i, r, b),
        "ri": lambda t, r, i, *, b=1.5: rates(i, r, b)[::-1],
    }
    found = normal_form(Flow(functions[order], dt=0.01), (0, 0), along="b")
    assert (found["critical"], found["direction"]) == (pytest.approx(2), direction)
