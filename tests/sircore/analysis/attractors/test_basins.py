import itertools

import numpy as np
import pytest
import xarray as xr
from sympy import Piecewise, sqrt

from sircore import Flow, InputError, Map, Status, basins, execution, lyapunov
from tests.support.systems import lorenz_84, rings


def wells(t, x, y, z):
    return x - x**3, y - y**3, z - z**3


def logistic(n, x, *, r=3.2):
    return r * x * (1 - x)


def cubic(n, x, *, a=2.5):
    """Odd, and keeps the sign of x while a is below 3 sqrt(3) / 2."""
    return a * x * (1 - x**2)


def henon(n, x, y):
    return 1 - 1.4 * x**2 + y, 0.3 * x


WELLS = Flow(wells, dt=0.05)
CUBE = np.array(list(itertools.product([-1.7, -0.3, 0.2, 1.4], repeat=3)))
SETTLED = {"transient": 30, "duration": 4, "every": 1}
LONG = {"transient": 1000, "duration": 200}
UNIT = np.linspace(0.013, 0.971, 60)[:, None]


def test_three_double_wells_have_eight_equal_basins():
    found = basins(WELLS, CUBE, **SETTLED)
    corners = list(itertools.product([-1, 1], repeat=3))
    np.testing.assert_array_equal(found["fraction"], [1 / 8] * 8)
    np.testing.assert_array_equal(found["period"], 1)
    np.testing.assert_allclose(found["point"], corners, atol=1e-9)
    np.testing.assert_array_equal(found["label"], (CUBE > 0) @ [4, 2, 1])


@pytest.mark.parametrize(
    ("system", "starts", "times"),
    [(WELLS, CUBE, SETTLED), (Map(cubic), np.vstack([UNIT, -UNIT[::2], [[0], [9]]]), LONG)],
)
def test_labels_depend_on_no_earlier_call_order_tile_or_thread(system, starts, times):
    first = basins(system, starts, **times)
    basins(system, starts[-5:], **times)
    shuffle = np.random.default_rng(0).permutation(len(starts))
    with execution(threads=3, tile=7):
        second = basins(system, starts[shuffle], **times)
    xr.testing.assert_identical(second, first.isel(start=shuffle))


def test_the_phases_of_a_cycle_are_one_attractor_in_each_parameter_cell():
    r = np.array([2.8, 3.2, 3.5, 3.83, 3.9])
    found = basins(Map(logistic), UNIT, **LONG, params={"r": r})
    assert found["label"].dims == ("r", "start")
    np.testing.assert_array_equal(found["period"], [[1], [2], [4], [3], [0]])
    np.testing.assert_array_equal(found["fraction"], 1)
    lower = (r[1] + 1 - np.sqrt((r[1] - 3) * (r[1] + 1))) / (2 * r[1])
    np.testing.assert_allclose(found["point"][:2, 0, 0], [1 - 1 / r[0], lower])


def test_two_chaotic_attractors_get_two_labels_until_they_merge():
    starts = np.vstack([-UNIT[::3], UNIT])
    found = basins(Map(cubic), starts, **LONG, params={"a": [2.5, 2.58, 2.8]})
    np.testing.assert_array_equal(found["period"], [[0, 0], [0, 0], [0, np.nan]])
    np.testing.assert_array_equal(found["fraction"], [[0.25, 0.75], [0.25, 0.75], [1, np.nan]])
    np.testing.assert_array_equal(found["label"][0], starts[:, 0] > 0)


def test_nested_limit_cycles_are_told_apart_though_they_share_a_centre():
    radius = np.linspace(0.5, 1.9, 21)
    starts = np.column_stack([radius * np.cos(9 * radius), radius * np.sin(9 * radius)])
    found = basins(Flow(rings, dt=0.02), starts, transient=60, duration=200, every=1)
    assert found.sizes["attractor"] == 2
    reached = np.square(found["point"]).sum("variable")[found["label"].astype(int)]
    np.testing.assert_allclose(reached, np.where(radius**2 < 2, 1, 3), rtol=1e-4)


def test_diverged_starts_are_flagged_on_a_labelled_plane_of_starts():
    x = xr.DataArray(np.linspace(-2, 2, 30), dims="x0")
    y = xr.DataArray(np.linspace(-1, 1, 20), dims="y0")
    found = basins(Map(henon), (x.assign_coords(x0=x), y), **LONG)
    a, b = np.meshgrid(x, y, indexing="ij")
    with np.errstate(over="ignore", invalid="ignore"):
        for n in range(1000):
            a, b = henon(n, a, b)
    bounded = np.isfinite(a)
    assert 0.2 < bounded.mean() < 0.8
    np.testing.assert_array_equal(found["x0"], x)
    np.testing.assert_array_equal(found["status"], np.where(bounded, 0, Status.DIVERGED))
    np.testing.assert_array_equal(found["label"], np.where(bounded, 0, np.nan))
    np.testing.assert_allclose(found["fraction"], [bounded.mean()])


def test_no_attractor_is_reported_when_every_start_diverges():
    found = basins(Map(logistic), [[2.0], [3.0]], **LONG)
    assert (found["status"] == Status.DIVERGED).all()
    assert found["fraction"].isnull().all()


def test_an_orbit_on_its_way_counts_for_the_attractor_that_it_reaches():
    def halving(n, x):
        return x / 2

    found = basins(Map(halving), [[0], [1e-9], [1.0], [-1e6]], transient=0, duration=20)
    np.testing.assert_array_equal(found["label"], 0)
    np.testing.assert_array_equal(found["period"], [1])


def test_a_slow_alternation_is_one_point_or_is_flagged():
    found = basins(Map(logistic), UNIT, transient=1000, duration=64, params={"r": [2.99, 2.999]})
    np.testing.assert_array_equal(found["period"], [[1], [np.nan]])
    np.testing.assert_allclose(found["point"][0], [[1 - 1 / 2.99]], rtol=1e-5)
    assert (found["status"][1] == Status.NOT_CONVERGED).all()


@pytest.mark.parametrize("every", [1, 0.1, 0.01])
def test_lorenz_spirals_are_no_attractors_beside_the_chaos(every):
    flow = Flow(lambda t, x, y, z: (10 * (y - x), x * (24.4 - z) - y, x * y - 8 * z / 3), dt=0.01)
    centre = np.array([np.sqrt(8 * 23.4 / 3)] * 2 + [23.4])
    near = centre + np.random.default_rng(0).uniform(-0.5, 0.5, (6, 3))
    far = np.random.default_rng(1).uniform(0, 2, (20, 3))
    starts = np.vstack([near, near * [-1, -1, 1], far])
    found = basins(flow, starts, transient=200, duration=200 * every, every=every)
    if every == 1:
        np.testing.assert_array_equal(found["period"], [1, 1, 0])
        np.testing.assert_allclose(found["point"][:2], [centre * [-1, -1, 1], centre], rtol=1e-5)
    else:
        np.testing.assert_array_equal(found["period"], [0])
        assert (found["status"][:12] == Status.NOT_CONVERGED).all()
    np.testing.assert_array_equal(found["label"][12:], found.sizes["attractor"] - 1)


@pytest.mark.parametrize("dt", [0.01, 0.05])
def test_van_der_pol_has_one_attractor_though_its_period_is_near_seven(dt):
    flow = Flow(lambda t, x, y, *, mu: (y, mu * (1 - x**2) * y - x), dt=dt)
    starts = np.random.default_rng(0).uniform(-3, 3, (40, 2))
    mu = [1.4, 0.3, 1.90134, 5]
    found = basins(flow, starts, transient=100, duration=200, every=1, params={"mu": mu})
    np.testing.assert_array_equal(found["fraction"], [[1]] * 4)


def test_a_limit_cycle_is_one_attractor_at_any_multiple_of_every():
    def ring(t, x, y, *, T):
        growth, speed = 1 - x**2 - y**2, 2 * np.pi / T
        return growth * x - speed * y, growth * y + speed * x

    period = np.outer([0.5, 1, 3.5, 7], [1, 1 + 1e-7, 1 + 1e-4]).ravel()
    starts = np.random.default_rng(0).uniform(-2, 2, (8, 2))
    times = {"transient": 50, "duration": 100, "every": 1}
    found = basins(Flow(ring, dt=0.01), starts, **times, params={"T": period})
    np.testing.assert_array_equal(found["fraction"], [[1]] * len(period))


@pytest.mark.parametrize(("seed", "dt", "every"), [(0, 0.01, 1), (1, 0.05, 2), (2, 0.02, 0.5)])
def test_lorenz_84_has_a_point_a_cycle_and_chaos(seed, dt, every):
    flow, starts = Flow(lorenz_84, dt=dt), np.random.default_rng(seed).uniform(-3, 3, (60, 3))
    found = basins(flow, starts, transient=500, duration=200 * every, every=every)
    np.testing.assert_allclose(found["period"], [1, 9.204 / every, 0], rtol=0.02)
    exponents = lyapunov(flow, starts, transient=500, duration=2000)["exponents"][:, 0]
    kinds = np.digitize(exponents, [-0.01, 0.01])
    assert len(set(zip(kinds, found["label"].values, strict=True))) == len(set(kinds)) == 3


def test_cycles_that_differ_by_a_few_percent_stay_apart():
    def close_rings(t, x, y):
        radius = sqrt(x**2 + y**2)
        growth = -1000 * (radius - 1) * (radius - 1.015) * (radius - 1.03)
        return growth * x - y, growth * y + x

    radius = np.linspace(0.99, 1.04, 10)
    starts = np.column_stack([radius * np.cos(99 * radius), radius * np.sin(99 * radius)])
    found = basins(Flow(close_rings, dt=0.02), starts, transient=60, duration=200, every=1)
    assert found["fraction"].values.tolist() == [0.5, 0.5]
    assert len(set(found["label"].values[:5])) == 1


@pytest.mark.parametrize("every", [1, 0.5])
def test_cycles_one_percent_apart_have_their_own_periods_in_time(every):
    def closer_rings(t, x, y):
        radius = sqrt(x**2 + y**2)
        growth = -5000 * (radius - 1) * (radius - 1.005) * (radius - 1.01)
        return growth * x - radius * y, growth * y + radius * x

    radius = np.linspace(0.99, 1.02, 10)
    starts = np.column_stack([radius * np.cos(99 * radius), radius * np.sin(99 * radius)])
    found = basins(Flow(closer_rings, dt=0.01), starts, transient=100, duration=100, every=every)
    np.testing.assert_array_equal(found["label"], radius < 1.005)
    np.testing.assert_allclose(found["return_time"], 2 * np.pi / np.array([1.01, 1]), rtol=1e-6)
    np.testing.assert_allclose(found["period"] * every, found["return_time"])
    np.testing.assert_allclose(found["point"], [[1.01, 0], [1, 0]], atol=1e-6)


def test_tiny_values_are_told_apart():
    levels = Map(lambda n, x: Piecewise((1e-30, x < 1e-20), (1e-12, True)))
    for log in ([], ["x"]):
        found = basins(levels, [[1e-25], [1.0]], **LONG, log=log)
        np.testing.assert_array_equal(found["point"], [[1e-30], [1e-12]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"start": (1, 1, 1)}, "many starts"),
        ({"every": None}, "need `every`"),
        ({"tolerance": 0}, "tolerance"),
        ({"duration": 2}, "at least 4 times"),
        ({"log": ["w"]}, "unknown variable"),
        ({"start": (xr.DataArray([1, 2], dims="label"), 1, 1)}, "rename yours"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        basins(WELLS, **({"start": CUBE} | SETTLED | change))
