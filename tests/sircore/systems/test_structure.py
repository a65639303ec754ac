"""What a system works out from its equations, and that the analyses agree on it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sircore import Flow, InputError, Map, basins, continuation, fixed_points, floquet
from tests.support.ensembles import parameter_table

pytestmark = pytest.mark.usefixtures("quiet_floats")

# Each is 1 where a = 0, and depends on time where a = 0.5.
FORCINGS = {
    "amplitude": lambda t, a: 1 + a * np.cos(t),
    "inside a function": lambda t, a: np.exp(a * np.cos(t)),
    "frequency": lambda t, a: np.cos(a * t),
    "exponent": lambda t, a: (2 + np.cos(t)) ** a,
    "equal branches": lambda t, a: np.where(t % 1 < 0.7, 1 + a, 1 - a),
    "empty window": lambda t, a: np.where(t % 1 < a, 2, 1),
    "switched off": lambda t, a: 2 if a > 0.3 and t % 1 < 0.5 else 1,
    "undefined at 0": lambda t, a: 1 + a * np.sin(t) / t,
    "late campaign": lambda t, a: 1 + a * (t > 600),
}


def oscillator(forcing):
    """A circle of radius sqrt(b) and period pi, while the forcing is 1."""

    def rates(t, x, y, *, a=0.0, b=1.0):
        growth = b * forcing(t, a) - x * x - y * y
        return growth * x - 2 * y, growth * y + 2 * x

    return Flow(rates, dt=0.01)


@pytest.mark.parametrize("name", FORCINGS)
def test_each_cell_is_autonomous_where_its_forcing_vanishes(name):
    flow = oscillator(FORCINGS[name])
    table = parameter_table(flow, 3, a=[0, 0.5, 0])
    assert flow.structure.is_autonomous(table).tolist() == [True, False, True]
    assert flow.structure.is_autonomous(table, varying=["b"]).tolist() == [True, False, True]
    assert not flow.structure.is_autonomous(table, varying=["a"]).any()


def test_two_levels_that_are_equal_are_no_forcing_and_a_pulse_always_is():
    school = Flow(lambda t, x, *, hi=2.0, lo=2.0: np.where(t % 1 < 0.7, hi, lo) - x, dt=0.1)
    table = parameter_table(school, 2, lo=[2, 1])
    assert school.structure.is_autonomous(table).tolist() == [True, False]
    pulsed = Flow(lambda t, x: 1 - x, dt=0.1, period=1, pulse=lambda t, x: x / 2)
    assert not pulsed.structure.is_autonomous(parameter_table(pulsed)).any()


def test_a_period_of_zero_is_no_error():
    flow = Flow(lambda t, x, *, T=0.0: np.where(t % T < 0.5, 2, 1) - x + np.cos(t / T), dt=0.1)
    assert not flow.structure.is_autonomous(parameter_table(flow)).any()


@pytest.mark.parametrize("name", ["amplitude", "equal branches"])
def test_the_analyses_agree_that_a_vanishing_forcing_is_none(name):
    flow = oscillator(FORCINGS[name])
    assert_allclose(fixed_points(flow, (0, 0))["eigenvalues_real"], 1)
    assert continuation(flow, (0, 0), along="b", between=(-1, 2))["kind"].item() == "hopf"
    assert_allclose(floquet(flow, (1.1, 0))["period"], np.pi, rtol=1e-7)
    # Samples of the cycle repeat, each start at its own phase, yet all are on one attractor.
    flow, starts = flow.with_step(np.pi / 1000), [[1, 0], [0, 1], [-0.6, 0.8]]
    found = basins(flow, starts, transient=10 * np.pi, duration=20 * np.pi, every=np.pi)
    assert found["fraction"].values.tolist() == [1]
    for refused in (fixed_points, floquet):
        with pytest.raises(InputError):
            refused(flow, (0, 0), params={"a": [0, 0.5]})


def test_a_map_whose_forcing_vanishes_has_fixed_points():
    shaken = Map(lambda n, x, *, a=0.0: (2.5 + a * (n % 2)) * x * (1 - x))
    assert_allclose(fixed_points(shaken, 0.7)["x"], 0.6)
    with pytest.raises(InputError, match="does not depend on the step"):
        fixed_points(shaken, 0.7, params={"a": 0.1})


def sirs(t, s, i, r, cases, *, beta=3.0, waning=0.1, imports=0.0):
    new = beta * (1 + 0.1 * np.cos(t)) * s * (i + imports)
    return waning * r - new, new - i, i - waning * r, new


def stepped(n, s, i, r, cases, *, beta=3.0, waning=0.1, imports=0.0):
    rates = sirs(n, s, i, r, cases, beta=beta, waning=waning, imports=imports)
    return [x + 0.1 * rate for x, rate in zip((s, i, r, cases), rates, strict=True)]


each_kind = pytest.mark.parametrize("system", [Flow(sirs, dt=0.1), Map(stepped)], ids=repr)


@each_kind
def test_the_population_is_a_total_and_without_waning_so_is_more(system):
    totals = system.structure.totals(parameter_table(system, 2, waning=[0.1, 0]))
    assert totals.fixed.sum(axis=1).tolist() == [1, 2]
    assert_allclose(totals.weights[0].sum(axis=0), [1, 1, 1, 0])


@pytest.mark.parametrize(("lost", "totals"), [(0, 1), (0.1, 0)])
def test_a_total_must_survive_the_pulse_too(lost, totals):
    flow = Flow(
        lambda t, x, y: (y - x, x - y),
        dt=0.1,
        period=1,
        pulse=lambda t, x, y: (x / 2, y + (0.5 - lost) * x),
    )
    assert flow.structure.totals(parameter_table(flow)).fixed.sum() == totals


@each_kind
def test_a_counter_is_what_no_other_variable_feels(system):
    assert system.structure.counters.tolist() == [False, False, False, True]


def test_a_counter_may_feed_another_but_not_itself():
    flow = Flow(lambda t, x, once, twice, fading: (-x, x, once, x - fading), dt=0.1)
    assert flow.structure.counters.tolist() == [False, True, True, False]


@each_kind
def test_infection_stays_at_zero_unless_it_is_imported(system):
    zero, structure = np.array([False, True, True, False]), system.structure
    [closed], [visited] = (parameter_table(system, imports=x) for x in (0, 0.01))
    assert structure.invariant_zeros(zero, closed).tolist() == zero.tolist()
    assert not structure.invariant_zeros(zero, visited).any()
    assert not structure.invariant_zeros(zero, closed, varying=["imports"]).any()


def test_the_structure_is_shared_by_flows_that_differ_in_their_step():
    flow = Flow(sirs, dt=0.1)
    assert flow.with_step(0.05).structure is flow.structure
