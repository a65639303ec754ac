import numpy as np
import pytest
from sympy import Mod, cos, exp, pi, sin

from sircore import Flow, InputError, Map, Status, execution, lyapunov, sali

AXES = np.eye(2)


def standard_map(n, x, p, *, k=1.0):
    kicked = p + k * sin(x)
    return Mod(x + kicked, 2 * pi), kicked


def sink(t, x, y, *, fast=2.0):
    return -x, -fast * y


def spiral(t, x, y):
    return -x - 3 * y, 3 * x - y


def epidemic(t, s, i, *, r0=30.0):
    infections = r0 * (1 + 0.1 * cos(t)) * s * i
    return 0.01 * (1 - s) - infections, infections - i


def epidemic_in_logs(t, s, ln_i, *, r0=30.0):
    ds, di = epidemic(t, s, exp(ln_i), r0=r0)
    return ds, (di / exp(ln_i)).expand()


STANDARD, SINK, EPIDEMIC = Map(standard_map), Flow(sink, dt=0.01), Flow(epidemic, dt=0.005)


def sink_index(times, gap):
    """From the two diagonals, each vector lies at arctan(exp(-gap t)) from the slow axis."""
    return 2 * np.sin(np.arctan(np.exp(-gap * times)))


def test_a_regular_orbit_of_the_standard_map_falls_as_a_power_law():
    run = sali(STANDARD, (np.pi, 0.01), duration=30_000_000, every=100_000)
    # So near the elliptic point the shear is weak, and the law t^-2 sets in late.
    late = run["sali"].sel(time=slice(10_000_000, None))
    power = np.polyfit(np.log(late["time"]), np.log(late), 1)[0]
    assert power == pytest.approx(-2, abs=0.25)
    assert late.min() > 1e-8


def test_a_chaotic_orbit_of_the_standard_map_falls_at_twice_its_exponent():
    starts = np.random.default_rng(0).uniform(0, 1, (256, 2))
    settings = {"start": starts, "transient": 100, "params": {"k": 6.0}}
    run = sali(STANDARD, duration=40, every=1, **settings)
    exponent = lyapunov(STANDARD, duration=2000, **settings)["exponents"].mean()
    fall = np.log(run["sali"].sel(time=[102, 108])).mean("start").diff("time") / 6
    assert fall.item() == pytest.approx(-2 * exponent.item(), rel=0.1)
    assert (run["kind"].isel(time=-1) == 2).all()


def test_it_calls_a_stable_node_chaotic():
    run = sali(SINK, (1, 1), duration=25, every=1, vectors=[(1, 1), (1, -1)])
    np.testing.assert_allclose(run["sali"], sink_index(run["time"], gap=1), rtol=1e-6)
    # 2 exp(-t) passes 1e-4 at t = 9.9 and 1e-8 at t = 19.1.
    np.testing.assert_array_equal(run["kind"], [0] * 10 + [1] * 10 + [2] * 6)
    assert lyapunov(SINK, (1, 1), transient=20, duration=5)["exponents"] == pytest.approx(-1)


def test_it_calls_an_equally_stable_focus_regular():
    run = sali(Flow(spiral, dt=0.01), (1, 1), duration=1000)
    assert run["sali"] == pytest.approx(np.sqrt(2))
    assert run["kind"] == 0


def test_one_large_transient_collapses_it_for_good():
    whole = sali(EPIDEMIC, (0.9999, 1e-4), duration=500)
    settled = sali(EPIDEMIC, (0.9999, 1e-4), transient=50, duration=450)
    assert (whole["kind"], settled["kind"]) == (2, 0)


def test_it_depends_on_the_coordinates():
    plain = sali(EPIDEMIC, (0.9999, 1e-4), duration=20, params={"r0": 5})
    in_logs = sali(
        Flow(epidemic_in_logs, dt=0.005), (0.9999, np.log(1e-4)), duration=20, params={"r0": 5}
    )
    assert abs(np.log10(plain["sali"] / in_logs["sali"])) > 1


def test_only_the_named_variables_carry_the_vectors():
    def with_slow_tail(t, x, y, z):
        return *spiral(t, x, y), x - z / 10

    flow = Flow(with_slow_tail, dt=0.01)
    assert sali(flow, (1, 1, 1), duration=50)["kind"] == 2
    assert sali(flow, (1, 1, 1), duration=50, variables=["x", "y"])["kind"] == 0


@pytest.mark.parametrize("time", [20, 50])
def test_an_opening_gives_what_the_small_step_gives_throughout(time):
    settings = {"duration": 200, "every": 50, "params": {"r0": [5, 15, 25]}}
    fine = sali(EPIDEMIC, (0.9999, 1e-4), **settings)
    coarse = EPIDEMIC.with_step(0.125)
    opened = sali(coarse, (0.9999, 1e-4), opening=(time, 0.005), **settings)
    np.testing.assert_allclose(opened["sali"], fine["sali"], rtol=1e-2)
    assert sali(coarse, (0.9999, 1e-4), **settings)["status"][-1] == Status.STEP_TOO_LARGE


def test_an_opening_keeps_a_vector_that_shrinks_beyond_the_range_of_floats():
    run = sali(SINK, (1, 1), duration=2000, vectors=AXES, opening=(1, 0.001))
    assert run["sali"] == pytest.approx(np.sqrt(2))


@pytest.mark.parametrize("more", [{}, {"transient": 1}, {"opening": (1, 0.001)}])
def test_a_failed_cell_has_no_class_and_spares_its_neighbours(more):
    settings = {"duration": 5, "vectors": [(1, 1), (1, -1)], "params": {"fast": [2, -1000, 3]}}
    run = sali(SINK, (1, 1), **settings, **more)
    np.testing.assert_array_equal(run["status"] == Status.OK, [True, False, True])
    np.testing.assert_array_equal(run["kind"], [0, np.nan, 1])
    np.testing.assert_allclose(run["sali"][::2], sink_index(5, np.array([1, 2])), rtol=1e-6)


def test_tiles_do_not_change_the_result():
    settings = {"duration": 50, "opening": (10, 0.001), "params": {"r0": np.linspace(2, 30, 21)}}
    whole = sali(EPIDEMIC, (0.9999, 1e-4), **settings)
    with execution(tile=4):
        assert sali(EPIDEMIC, (0.9999, 1e-4), **settings).identical(whole)


@pytest.mark.parametrize(
    ("system", "arguments", "cause"),
    [
        (SINK, {"variables": ["x"]}, "at least two variables"),
        (SINK, {"variables": ["x", "z"]}, "unknown variable 'z'"),
        (SINK, {"vectors": [(1, 0, 0), (0, 1, 0)]}, "two rows of 2"),
        (SINK, {"vectors": [(1, 0), (np.nan, 1)]}, "finite"),
        (SINK, {"vectors": "axes"}, "two rows of 2"),
        (SINK, {"vectors": [(1, 2), (2, 4)]}, "different directions"),
        (SINK, {"opening": 5}, "pair"),
        (SINK, {"opening": (1, 0)}, "positive number"),
        (SINK, {"opening": (1, 0.003)}, "whole number of steps"),
        (SINK, {"opening": (5, 0.001), "every": 2}, "first sample"),
        (SINK, {"opening": (1, 0.001), "transient": 1}, "transient = 0"),
        (STANDARD, {"opening": (1, 0.5)}, "a map"),
    ],
)
def test_bad_input_is_named(system, arguments, cause):
    with pytest.raises(InputError, match=cause):
        sali(system, (1, 1), duration=10, **arguments)
