"""The attractors of an epidemic do not depend on how its model is written."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from sympy import cos, pi

from sircore import AccuracyWarning, Flow, Map, Status, basins
from tests.support.seeded import seeded


def plain(t, s, i, *, beta1=0.075, N=1.0, year=1.0):
    cases = 1250 * (1 + beta1 * cos(2 * pi * t / year)) * s * i / N
    return (0.02 * (N - s) - cases) / year, (cases - 73.02 * i) / year


def with_r(t, s, i, r, *, beta1=0.075):
    cases = 1250 * (1 + beta1 * cos(2 * pi * t)) * s * i / (s + i + r)
    return 0.02 * (i + r) - cases, cases - 73.02 * i, 73 * i - 0.02 * r


def with_counter(t, c, s, i, *, beta1=0.075):
    cases = 1250 * (1 + beta1 * cos(2 * pi * t)) * s * i
    return cases, 0.02 * (1 - s) - cases, cases - 73.02 * i


def sis(n, s, i, *, b=0.6, loss=0.0):
    cases = b * s * i / (s + i)
    return s - cases + 0.3 * i + loss * (1 - s - i), 0.7 * i + cases


S, I = np.linspace(0.045, 0.075, 24), np.append(np.geomspace(1e-5, 1e-3, 23), 0)
SIS = Map(sis)
YEARLY = {"dt": 0.002, "period": 1}
RUN = {"transient": 1500, "duration": 100}
FORMS = {
    "with r": (Flow(with_r, **YEARLY), (S, I, 1 - S - I), {}),
    "with a counter": (Flow(with_counter, **YEARLY), (np.arange(24), S, I), {}),
    "in people": (Flow(plain, **YEARLY), (1e7 * S, 1e7 * I), {"N": 1e7}),
    "in days": (Flow(plain, dt=0.73, period=365), (S, I), {"year": 365}),
    "in logarithms": (Flow(plain, **YEARLY, log=["i"]), (S, I), {}),
    "all at once": (Flow(with_r, **YEARLY, log=["i"]), 1e4 * np.array([S, I, 1 - S - I]), {}),
}


@pytest.fixture(scope="module")
def expected():
    return basins(Flow(plain, **YEARLY), np.column_stack([S, I]), **RUN, log=["i"])


@pytest.mark.parametrize(("flow", "start", "params"), FORMS.values(), ids=FORMS)
def test_every_form_has_the_same_basins(expected, flow, start, params):
    times = {name: params.get("year", 1) * time for name, time in RUN.items()}
    found = basins(flow, np.column_stack(start), **times, log=["i"], params=params)
    assert expected.sizes["attractor"] >= 3
    for name in ("label", "period", "fraction", "status"):
        np.testing.assert_array_equal(found[name], expected[name])
    people = start[flow.variables.index("s")][0] / S[0]
    points = found["point"] / people
    np.testing.assert_allclose(points.sel(variable=["s", "i"]), expected["point"], rtol=1e-3)
    if "r" in flow.variables:
        np.testing.assert_allclose(points.sum("variable"), 1, rtol=1e-12)


def test_two_populations_share_neither_a_cycle_nor_chaos():
    shares = np.column_stack([S, I, 1 - S - I])[:6]
    people = np.array([1, 1.001] * 3)[:, None]
    run = {"transient": 200, "duration": 200, "params": {"beta1": 0.2}}
    found = basins(Flow(with_r, **YEARLY, log=["i"]), people * shares, **run)
    np.testing.assert_array_equal(found["period"], [3, 3, 0, 0])
    totals = found["point"].sum("variable")[found["label"].astype(int)]
    np.testing.assert_allclose(totals, people[:, 0], rtol=1e-12)


def test_troughs_below_the_smallest_number_are_no_disease_free_state():
    def deep(n, x, *, r=900.0):
        return np.exp(-r * (1.5 + cos(pi * n))) * x**0.5

    found = basins(Map(deep, log=["x"]), [[0.5], [0.1], [0]], transient=200, duration=16)
    np.testing.assert_array_equal(found["period"], [1, 2])
    np.testing.assert_array_equal(found["label"], [1, 1, 0])


@seeded(15)
@given(people=st.floats(1e-3, 1e9), seed=st.integers(0, 99), b=st.sampled_from([0.2, 0.6]))
def test_totals_tell_attractors_apart_but_their_rounding_does_not(people, seed, b):
    rng = np.random.default_rng(seed)
    size = rng.permutation(np.arange(12) % 3)
    total, share = people * (1 + size / 100), rng.uniform(0.01, 0.99, 12)
    starts = np.column_stack([total * (1 - share), total * share])
    found = basins(SIS, starts, transient=500, duration=8, params={"b": b})
    np.testing.assert_array_equal(found["label"], size)
    susceptible = min(0.3 / b, 1)
    points = np.outer(people * np.array([1, 1.01, 1.02]), [susceptible, 1 - susceptible])
    np.testing.assert_allclose(found["point"], points, rtol=1e-9)
    backwards = basins(SIS, starts[::-1], transient=500, duration=8, params={"b": b})
    xr.testing.assert_identical(backwards["point"], found["point"])


def test_a_total_may_hold_in_only_some_cells():
    starts = [[0.9, 0.1], [1.0, 1.0], [0.5, 0.5]]
    found = basins(SIS, starts, transient=500, duration=8, params={"loss": [0, 0.1]})
    np.testing.assert_array_equal(found["label"], [[0, 1, 0], [0, 0, 0]])
    np.testing.assert_allclose(found["point"][..., 0], [[0.5, 1], [0.5, np.nan]])


def test_an_infection_that_dies_out_ends_where_an_absent_one_does():
    """At this step, RK4 in s and in ln s give cycles that are hundreds of tolerances apart."""

    def births(t, s, i):
        return 5 * (1 + 0.9 * cos(2 * pi * t) - s - s * i), 5 * s * i - 10 * i

    flow, run = Flow(births, dt=0.05, period=1, log=["s", "i"]), {"transient": 200, "duration": 16}
    found = basins(flow, [[0.9, 0.1], [1, 0]], **run, tolerance=1e-8)
    np.testing.assert_array_equal(found["label"], [0, 0])


@pytest.mark.parametrize("level", [1e-30, 1, 1e30])
def test_a_logarithm_is_compared_alike_at_any_level(level):
    wobble = Map(lambda n, x, *, level: level * (1 + 1e-5 * cos(pi * n)), log=["x"])
    found = basins(wobble, [[1.0], [2.0]], transient=10, duration=8, params={"level": level})
    np.testing.assert_array_equal(found["period"], [2])


def test_a_curve_is_traced_in_logarithms():
    delayed = Map(lambda n, x, y: (2.1 * x * (1 - y), x), log=["x", "y"])
    starts = np.random.default_rng(0).uniform(0.2, 0.5, (8, 2))
    found = basins(delayed, starts, transient=2000, duration=8)
    np.testing.assert_array_equal(found["fraction"], [1])
    assert ((found["point"] > 0.1) & (found["point"] < 0.9)).all()


def test_the_one_warning_counts_the_starts_without_a_label():
    logistic = Map(lambda n, x: 2.9999 * x * (1 - x))
    with pytest.warns(AccuracyWarning, match="3 of 4 .* 1 DIVERGED.* 2 NOT_CONVERGED") as caught:
        found = basins(logistic, [[0], [0.3], [0.4], [2]], transient=100, duration=16)
    assert len(caught) == 1
    np.testing.assert_array_equal(found["status"], [0, *[Status.NOT_CONVERGED] * 2, 1])
    np.testing.assert_array_equal(found["label"], [0, np.nan, np.nan, np.nan])
