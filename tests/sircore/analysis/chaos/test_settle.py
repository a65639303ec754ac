"""`lyapunov(settle=True)`: what it gives for cycles, and for everything else."""

import math

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from sympy import cos, pi, sin

from sircore import AccuracyWarning, Flow, InputError, Map, Status, execution, floquet, lyapunov
from sircore import periods as periods_of
from sircore.integrate import Ensemble
from tests.support.systems import decay, henon, logistic, lorenz, sir

SEASONAL = sir.with_period(1)
OUTBREAK = (0.06, 1e-3)


def settle(system, start, transient=2000, duration=2000, **more):
    return lyapunov(system, start, transient=transient, duration=duration, settle=True, **more)


def test_cycles_of_the_logistic_map_have_their_closed_forms():
    r = np.array([0.5, 1.5, 2.8, 3.2, 3.4])
    scan = settle(logistic, 0.3, params={"r": r})
    multiplier = np.select([r < 1, r < 3], [r, 2 - r], np.sqrt(np.abs(4 + 2 * r - r**2)))
    np.testing.assert_allclose(scan["exponents"][:, 0], np.log(np.abs(multiplier)), atol=1e-12)
    assert scan["period"].values.tolist() == [1, 1, 1, 2, 2]
    assert scan["settled"].dtype == bool
    assert scan["settled"].all()
    assert (scan["settled_at"] < 2000).all()


def test_a_superstable_cycle_gives_minus_infinity():
    scan = settle(Map(lambda n, x: x**2), 0.3)
    assert scan["settled"]
    assert scan["exponents"][0] == -np.inf


@pytest.mark.parametrize("count", [1, 2])
def test_other_cells_get_the_plain_average(count):
    arguments = {"transient": 1000, "duration": 5000, "count": count}
    arguments["params"] = {"a": np.linspace(0.1, 1.5, 300)}
    scan, plain = settle(henon, (0.1, 0.1), **arguments), lyapunov(henon, (0.1, 0.1), **arguments)
    left = (~scan["settled"] & (scan["status"] == 0)).values
    assert 30 < left.sum() < 150
    assert set(plain) == {"exponents", "status"}
    np.testing.assert_array_equal(scan["status"], plain["status"])
    np.testing.assert_allclose(scan["exponents"][left], plain["exponents"][left], atol=1e-9)
    # The plain average also holds any chaos that outlasted the transient.
    early = (scan["settled_at"] < 1000).values
    np.testing.assert_allclose(scan["exponents"][early], plain["exponents"][early], atol=0.01)
    assert (scan["period"][left] == 0).all()
    assert scan["settled_at"][left].isnull().all()
    assert not scan["settled"][scan["status"] == Status.DIVERGED].any()


def test_a_chaotic_flow_follows_the_orbit_of_the_plain_run():
    """A single changed bit would show in the second digit."""
    arguments = {"transient": 200, "duration": 200, "params": {"beta1": [0.3, 0.33, 0.36]}}
    arguments["params"] |= {"beta0": 1800, "gamma": 100}
    plain = lyapunov(SEASONAL, OUTBREAK, **arguments)["exponents"]
    scan = settle(SEASONAL, OUTBREAK, **arguments)
    chaotic = (plain[:, 0] > 0.1).values
    assert chaotic.any()
    np.testing.assert_allclose(scan["exponents"][chaotic], plain[chaotic], atol=1e-9)


def test_a_forcing_that_never_repeats_takes_no_rounds(monkeypatch):
    flow = Flow(lambda t, x, *, w=1.0: cos(w * t) - (1 + x**2) * x, dt=0.01, period=1)
    runs, record = [], Ensemble.record

    def counted(self, **times):
        runs.append((self.tangents.count, times["samples"]))
        return record(self, **times)

    scan = settle(flow, 0.1, params={"w": [1, 2 * math.pi / 3]})
    assert scan["period"].values.tolist() == [0, 3]
    plain = lyapunov(flow, 0.1, transient=2000, duration=2000)
    assert scan["exponents"][0].item() == pytest.approx(plain["exponents"].item(), rel=1e-12)
    monkeypatch.setattr(Ensemble, "record", counted)
    settle(flow, 0.1)
    assert runs == [(0, 1), (1, 2), (1, 1)]  # most of the transient, its end, and the duration


def test_the_period_is_the_least():
    r = np.linspace(2.9, 4, 3000)
    scan = settle(logistic, 0.3, transient=20_000, params={"r": r})
    found = periods_of(logistic, 0.3, transient=10**5, duration=128, params={"r": r})["period"]
    settled = scan["settled"].values
    assert settled[(found > 0).values].mean() > 0.99
    np.testing.assert_array_equal(scan["period"][settled], found[settled])


def test_a_seasonal_cycle_agrees_with_scipy():
    start, params = (0.06, 1e-4), {"beta1": 0.075}
    scan = settle(SEASONAL, start, transient=500, duration=500, count=2, params=params)
    assert scan["period"] == 2
    cycle = floquet(SEASONAL, start, cycles=2, transient=200, log=["i"], params=params)

    def rates(t, y):
        s, i, beta = y[0], math.exp(y[1]), 1250 * (1 + 0.075 * math.cos(math.tau * t))
        slopes = np.array([[-beta * i - 0.02, -beta * s * i], [beta, 0]]) @ y[2:].reshape(2, 2)
        return 0.02 - beta * s * i - 0.02 * s, beta * s - 73.02, *slopes.ravel()

    on_cycle = [cycle["s"], math.log(cycle["i"]), 1, 0, 0, 1]
    end = solve_ivp(rates, (0, 2), on_cycle, method="DOP853", rtol=1e-11, atol=1e-13).y[:, -1]
    expected = np.sort(np.log(np.abs(np.linalg.eigvals(end[2:].reshape(2, 2)))))[::-1] / 2
    np.testing.assert_allclose(scan["exponents"], expected, atol=1e-6)
    np.testing.assert_allclose(scan["exponents"], cycle["exponents"], atol=1e-9)


def test_an_infection_that_dies_out_settles_on_the_disease_free_state():
    arguments = {"transient": 1000, "duration": 1000, "params": {"beta0": 70}}
    scan = settle(SEASONAL, OUTBREAK, count=2, **arguments)
    assert scan["period"] == 1
    np.testing.assert_allclose(scan["exponents"], [-0.02, 70 - 73.02], atol=1e-6)
    across = settle(SEASONAL, OUTBREAK, variables=["i"], **arguments)
    assert across["settled"]
    assert across["exponents"][0] == pytest.approx(70 - 73.02, abs=1e-6)


def test_a_guard_against_negative_values_does_not_change_the_exponents():
    def guarded(t, s, i):
        infections = 0.9 * (1 + 0.1 * cos(2 * pi * t)) * s * (i if i > 0 else 0)
        return 0.02 * (1 - s) - infections, infections - i

    scan = settle(Flow(guarded, dt=0.02, period=1), (0.99, 1e-3), 1000, 1000, count=2)
    assert scan["settled"]
    np.testing.assert_allclose(scan["exponents"], [-0.02, -0.1], atol=1e-7)


def test_variables_that_end_at_zero():
    def swing(t, theta, speed):
        return speed, -0.5 * speed - sin(theta)

    pendulum = Flow(swing, dt=0.01, period=1, angles={"theta": 2 * math.pi})
    scan = settle(pendulum, [[0.5, 0], [0, 4], [0, 0]], 500, 500)
    assert (scan["period"] == 1).all()
    np.testing.assert_allclose(scan["exponents"], -0.25, atol=1e-8)


def test_a_multiplier_that_underflows_keeps_its_exponent():
    flow = decay.with_step(1e-3).with_period(2 * math.pi)
    scan = settle(flow, 1, transient=200, duration=200, params={"rate": 150, "forcing": 1})
    assert scan["settled"]
    assert scan["exponents"][0] == pytest.approx(-150, rel=1e-5)


def test_each_cell_has_its_own_period():
    def driven(t, x, *, omega, rate=0.5):
        return -rate * x + sin(omega * t)

    omega = np.array([0.7, 1.0, 3.3, 20.0])
    scan = settle(Flow(driven, dt=0.01, period="2*pi/omega"), 1, params={"omega": omega})
    np.testing.assert_allclose(scan["exponents"], -0.5, atol=1e-9)
    assert (scan["period"] == 1).all()


def test_a_pulse_counts_in_the_exponent():
    flow = Flow(lambda t, x: 1 - 0.2 * x, dt=0.01, period=2, pulse=lambda t, x: x / 2)
    scan = settle(flow, 3)
    assert scan["period"] == 1
    assert scan["exponents"][0] == pytest.approx(-0.2 + math.log(0.5) / 2, abs=1e-10)


def test_a_rotation_is_a_cycle_on_the_circle():
    def locked(t, theta):
        return 2 * pi - sin(theta - 2 * pi * t)

    scan = settle(Flow(locked, dt=0.01, period=1, angles={"theta": 2 * math.pi}), 1, 200, 200)
    assert scan["period"] == 1
    assert scan["exponents"][0] == pytest.approx(-1, abs=1e-8)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
@pytest.mark.parametrize("offset", [0, 1e4])
def test_units_and_origins_do_not_matter(unit, offset):
    def moved(n, y, *, r, unit, offset):
        x = y / unit - offset
        return (r * x * (1 - x) + offset) * unit

    params = {"r": [3.2, 3.835, 3.9], "unit": unit, "offset": offset}
    scan = settle(Map(moved), (0.3 + offset) * unit, params=params)
    assert scan["period"].values.tolist() == [2, 3, 0]
    assert scan["exponents"][0, 0] == pytest.approx(math.log(0.16) / 2, abs=1e-8)


@pytest.mark.parametrize(("transient", "duration"), [(0, 100), (100, 1), (1000, 3), (0, 10**9)])
def test_runs_of_any_length_can_settle(transient, duration):
    scan = settle(logistic, 0.3, transient, duration + 50, params={"r": 2.5})
    assert scan["exponents"][0] == pytest.approx(math.log(0.5), abs=1e-12)
    assert scan["settled_at"] <= min(1000, transient + duration + 50)


def test_the_sum_of_a_spectrum_is_still_checked():
    flow = decay.with_step(0.01).with_period(2 * math.pi)
    with pytest.warns(AccuracyWarning, match="do not add up"):
        scan = settle(flow, 1, 200, 200, params={"rate": 100, "forcing": 1})
    assert scan["settled"]


def test_results_do_not_depend_on_tiles_threads_or_neighbours():
    def swept(t, s, i, *, beta1, omega):
        infections = 1250 * (1 + beta1 * cos(omega * t)) * s * i
        return 0.02 - infections - 0.02 * s, infections - 73.02 * i

    flow, random = Flow(swept, dt=0.004, period="2*pi/omega"), np.random.default_rng(0)
    cells = xr.Dataset({"beta1": ("cell", random.uniform(0, 0.3, 70))})
    cells["omega"] = ("cell", random.uniform(2, 12, 70))

    def scan(chosen=slice(None), **how):
        with execution(**how):
            return settle(flow, OUTBREAK, 200, 100, params=dict(cells.isel(cell=chosen)))

    whole = scan(tile=70, threads=1)
    assert 0.2 < whole["settled"].mean() < 1
    xr.testing.assert_identical(scan(tile=9, threads=2), whole)
    xr.testing.assert_equal(scan(slice(None, None, -3)), whole.isel(cell=slice(None, None, -3)))


@pytest.mark.parametrize(("cells", "tile"), [(4096, 1024), (32_768, 2048), (131_072, 4096)])
def test_tiles_grow_with_the_grid(cells, tile):
    flow, done = Flow(lambda t, x: -x, dt=0.1, period=1), []
    with execution(progress=lambda name, count, total: done.append(count)):
        settle(flow, np.zeros((cells, 1)), transient=20_000)
    assert done[0] == tile


def test_the_result_can_be_stored(tmp_path):
    scan = settle(logistic, 0.3, params={"r": [3.2, 4.0, 5.0]})
    scan.to_netcdf(tmp_path / "scan.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "scan.nc"), scan)


def test_bad_input_is_named():
    with pytest.raises(InputError, match="needs the period of the forcing"):
        settle(lorenz, (1, 1, 1))
    with pytest.raises(InputError, match="settle must be True or False, not 'no'"):
        lyapunov(logistic, 0.3, duration=10, settle="no")
    with pytest.raises(InputError, match="uses the name 'settled'"):
        settle(logistic, 0.3, params={"r": xr.DataArray([3.2], dims="settled")})
