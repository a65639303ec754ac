"""`periods` and `floquet` on flows that keep their own time."""

import numpy as np
import pytest
from numpy import pi
from scipy.integrate import solve_ivp

from sircore import AccuracyWarning, Flow, InputError, Status, execution, floquet, periods
from tests.support.systems import logistic, lorenz, pendulum, rossler, sir, spring

VAN_DER_POL = Flow(lambda t, x, y, *, mu=1.0: (y, mu * (1 - x * x) * y - x), dt=0.01)


def hopf(t, x, y, *, growth=1.0, sign=1.0, omega=1.0, unit=1.0):
    """The radius is the root of `growth`. `unit` is that of y."""
    gain = sign * (growth - x * x - (y * unit) ** 2)
    return gain * x - omega * y * unit, gain * y + omega * x / unit


def plankton(t, prey, grazer, food):
    """The total is conserved. The larger it is, the deeper are the troughs."""
    growth, grazing = prey * food / (20 + food), prey * grazer / (1 + prey)
    return growth - grazing, grazing - grazer / 2, grazer / 2 - growth


HOPF = Flow(hopf, dt=0.01)


@pytest.mark.parametrize("section", [{}, {"surface": "y", "direction": "down"}])
def test_van_der_pol(section):
    cycle = floquet(VAN_DER_POL, [(2, 0), (0.01, 0), (5, 5)], **section)
    np.testing.assert_allclose(cycle["period"], 6.6632869, atol=5e-8)
    np.testing.assert_allclose(cycle["multipliers_real"][:, 0], 1, atol=1e-9)
    np.testing.assert_allclose(cycle["multipliers_real"][:, 1], 8.597e-4, atol=5e-8)
    np.testing.assert_allclose(cycle["x"], 2.00861986, atol=1e-8)


def test_a_grid_of_periods_against_scipy():
    cycles = floquet(VAN_DER_POL.with_step(0.002), (2, 0), params={"mu": [0.2, 2, 5]})
    for mu in cycles["mu"].values:
        cycle = cycles.sel(mu=mu)

        def with_divergence(t, u, mu=mu):
            return u[1], mu * (1 - u[0] ** 2) * u[1] - u[0], mu * (1 - u[0] ** 2)

        point, period = [cycle["x"].item(), cycle["y"].item()], cycle["period"].item()
        run = solve_ivp(with_divergence, (0, period), [*point, 0], "DOP853", rtol=1e-12, atol=1e-12)
        np.testing.assert_allclose(run.y[:2, -1], point, atol=1e-7)
        np.testing.assert_allclose(cycle["exponents"], [0, run.y[2, -1] / period], atol=1e-6)


def test_hopfs_cycle_whether_it_attracts_or_repels_and_in_any_unit():
    grid = {"sign": [1, -0.1, -3], "omega": [1, 2.5], "unit": [1e-9, 1e9]}
    cycle = floquet(HOPF, (0.9, 0), params=grid)
    assert not cycle["status"].any()
    assert abs(cycle["period"] - 2 * pi / cycle["omega"]).max() < 1e-6
    assert abs(cycle["x"] - 1).max() < 1e-7
    assert abs(cycle["exponents"].sum("index") + 2 * cycle["sign"]).max() < 1e-5
    assert abs(cycle["exponents"]).min("index").max() < 1e-8


def test_lorenzs_shortest_orbit_against_the_variational_equations():
    flow = lorenz.with_step(0.001)
    cycle = floquet(flow, (-13, -19, 27), surface="z = rho - 1", cycles=2)
    assert cycle["period"] == pytest.approx(1.5586522, abs=5e-8)

    def variational(t, u):
        x, y, z = u[:3]
        slopes = np.array([[-10, 10, 0], [28 - z, -1, -x], [y, x, -8 / 3]])
        rates = 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z
        return np.r_[rates, (slopes @ u[3:].reshape(3, 3)).ravel()]

    start, period = (
        np.r_[cycle[["x", "y", "z"]].to_array(), np.eye(3).ravel()],
        cycle["period"].item(),
    )
    end = solve_ivp(variational, (0, period), start, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    largest = np.linalg.eigvals(end[3:].reshape(3, 3)).real.max()
    smallest = np.exp(-41 / 3 * period) / largest  # by Liouville's formula
    np.testing.assert_allclose(cycle["multipliers_real"], [largest, 1, smallest], rtol=1e-6)


def test_the_near_return_gives_the_attractor_and_a_count_gives_any_cycle():
    ask = {"transient": 500, "params": {"c": [2.5, 2.83, 3.5, 4]}}
    stable, single = (
        floquet(rossler, (1, 1, 0), **ask),
        floquet(rossler, (1, 1, 0), surface="y", **ask),
    )
    assert (stable["period"] / single["period"]).round().values.tolist() == [1, 1, 2, 4]
    assert (stable["exponents"] < 1e-8).all()
    assert (single["multipliers_real"].min("index") < -1).values.tolist() == [0, 0, 1, 1]
    assert single["x"][0] == pytest.approx(4.5808, abs=5e-5)
    with execution(tile=1):
        assert floquet(rossler, (1, 1, 0), **ask).equals(stable)


def test_deep_troughs_and_a_conserved_total():
    flow, start = Flow(plankton, dt=0.004), (1, 1, 58)
    ask = {"transient": 1000, "surface": "prey = 1", "log": ["prey", "grazer"]}
    cycle = floquet(flow, start, **ask)
    point = cycle[list(flow.variables)].to_array().values
    assert point.sum() == pytest.approx(60, rel=1e-10)

    def in_logs(t, u):
        state = *np.exp(u), 60 - np.exp(u).sum()
        return np.divide(plankton(t, *state)[:2], state[:2])

    span = (0, cycle["period"].item())
    run = solve_ivp(in_logs, span, np.log(point[:2]), "DOP853", rtol=1e-12, atol=1e-12)
    assert run.y.min() < np.log(1e-20)
    np.testing.assert_allclose(run.y[:, -1], run.y[:, 0], atol=1e-3)
    found = periods(flow, start, duration=1500, **ask)
    assert found["period"] == 1
    assert found["return_time"] == pytest.approx(span[1], rel=1e-6)


def test_a_rotation_closes_on_the_circle():
    ask = {"surface": "theta - 1", "params": {"gravity": 0, "torque": 1.5, "damping": 0.5}}
    cycle = floquet(pendulum, (0, 1), **ask)
    np.testing.assert_allclose(cycle[["theta", "v", "period"]].to_array(), [1, 3, 2 * pi / 3])
    np.testing.assert_allclose(cycle["exponents"], [0, -0.5], atol=1e-9)
    found = periods(pendulum, (0, 1), transient=60, duration=30, **ask)
    np.testing.assert_allclose(found[["period", "return_time"]].to_array(), [1, 2 * pi / 3])


def test_an_equilibrium_is_no_cycle():
    ask = {"transient": 100, "params": {"growth": [-1, -1e-3, 0, 1e-2]}}
    cycle = floquet(HOPF, [(0.5, 0), (0, 0)], **ask)
    assert cycle["status"].values.tolist() == [[4, 4], [4, 4], [4, 4], [0, 4]]
    spirals = {"surface": "y", "params": {"rest": [0, 1], "damping": [1e-8, 1e-4, 0.1, 3]}}
    assert (floquet(spring, (2, 0), **spirals)["status"] == Status.NOT_CONVERGED).all()
    spirals["params"]["damping"] = [1e-3, 0.1, 3]
    found = periods(spring, (2, 0), transient=200, duration=100, **spirals)
    assert (found["status"] == Status.NOT_CONVERGED).all()


def test_a_fixed_period_does_not_pass_an_equilibrium_off_as_the_cycle():
    assert floquet(VAN_DER_POL, (2, 0), period=6.66)["status"] == Status.NOT_CONVERGED
    with pytest.warns(AccuracyWarning, match="in 1 of 2 cells .* is an equilibrium"):
        floquet(VAN_DER_POL, [(0.1, 0), (0, 0)], period=6.66)


def test_a_poor_trivial_multiplier_is_warned_of():
    with pytest.warns(AccuracyWarning, match="which should be 1"):
        cycle = floquet(VAN_DER_POL.with_step(0.2), (2, 0), params={"mu": 3})
    # At this step the crossings scatter, and the nearest return comes after many rounds.
    assert cycle["period"] == pytest.approx(8.859, rel=0.02)
    assert "should be 1" in cycle.attrs["warnings"]


@pytest.mark.parametrize("dt", [0.01, 0.1])
def test_periods_in_crossings_at_a_fine_and_a_coarse_step(dt):
    found = periods(
        rossler.with_step(dt), (1, 1, 0), surface="y", transient=1000, duration=300,
        params={"c": [2.5, 3.5, 4, 5.7]},
    )  # fmt: skip
    assert found["period"].values.tolist() == [1, 2, 4, 0]
    stable = floquet(rossler, (1, 1, 0), transient=500, params={"c": [2.5, 3.5, 4]})
    np.testing.assert_allclose(found["return_time"], [*stable["period"], np.nan], rtol=dt**4)


def test_the_scatter_of_a_coarse_step_is_not_taken_for_chaos():
    ask = {"surface": "y", "transient": 100, "duration": 100, "params": {"mu": [0, 1, 2]}}
    found = periods(VAN_DER_POL.with_step(0.1), (2, 0), **ask)
    assert found["period"].values.tolist() == [1, 1, 1]
    np.testing.assert_allclose(found["return_time"], [2 * pi, 6.6632869, 7.6298745], rtol=1e-4)


def test_an_orbit_on_its_way_or_with_too_few_crossings_is_flagged():
    slow = {"surface": "y", "params": {"c": 2.82}}
    assert periods(rossler, (1, 1, 0), transient=100, duration=200, **slow)["status"] == 4
    assert periods(rossler, (1, 1, 0), transient=20_000, duration=200, **slow)["period"] == 1
    assert periods(rossler, (1, 1, 0), transient=20_000, duration=10, **slow)["status"] == 4


@pytest.mark.parametrize(
    ("system", "arguments", "message"),
    [
        (logistic, {"surface": "x - 0.5"}, "a map jumps"),
        (sir, {"surface": "s - 0.1"}, "a forced flow's cycles"),
        (spring, {"surface": "y", "period": 6}, "leave `period` out"),
        (spring, {"surface": "y - t"}, "must stand still"),
        (spring, {"surface": "y", "direction": "both", "cycles": 1}, "must be even"),
        (spring, {"cycles": 2}, "give `surface` too"),
        (spring, {"direction": "down"}, "give `surface` too"),
    ],
)
def test_bad_input(system, arguments, message):
    with pytest.raises(InputError, match=message):
        floquet(system, np.ones(len(system.variables)), **arguments)


def test_periods_takes_one_kind_of_sample():
    with pytest.raises(InputError, match="either `every` or `surface`"):
        periods(spring, (1, 0), surface="y", every=1, transient=0, duration=10)


def test_a_cycle_is_found_where_the_parts_of_a_steep_rate_overflow():
    def rates(t, x, v):
        """Van der Pol's oscillator at four times its size, and twice its speed off the origin."""
        power = (x * x + v * v) ** 200
        speed = 1 + power / (1 + power)
        return speed * v, speed * ((1 - x * x / 16) * v - x)

    cycle = floquet(Flow(rates, dt=0.005), (8, 0), transient=10)
    assert abs(cycle["period"] - 6.663287 / 2) < 1e-5
