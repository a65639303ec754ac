"""A flow's declared period and its pulse."""

import functools

import numpy as np
import pytest
import sympy
import xarray as xr
from sympy import Piecewise, cos, pi

from sircore import Flow, InputError, execution, hysteresis, lyapunov, maxima, orbit, sali


def driven(t, x, *, omega=1.0, rate=1.0):
    return cos(omega * t) - rate * x


def duffing(t, x, y, *, omega=1.2):
    return y, x - x**3 - 0.3 * y + 0.5 * cos(omega * t)


def refill(t, s, *, T=2.0):
    return 0.02 * (1 - s)


def vaccinate(t, s, *, p=0.5):
    return (1 - p) * s


def sir(t, s, i, *, beta=1800.0, gamma=100.0, mu=0.02, p=0.5, T=2.0):
    return mu - beta * s * i - mu * s, beta * s * i - (gamma + mu) * i


def sir_pulse(t, s, i, *, beta=1800.0, gamma=100.0, mu=0.02, p=0.5, T=2.0):
    return (1 - p) * s, i


DRIVEN = Flow(driven, dt=0.01, period="2*pi/omega")
REFILL = Flow(refill, dt=0.01, period="T", pulse=vaccinate)
PULSED_SIR = Flow(sir, dt=0.001, period="T", pulse=sir_pulse)
OMEGA = np.random.default_rng(0).uniform(0.5, 6, 37)


def after_a_pulse(T, p):
    return (1 - p) * -np.expm1(-0.02 * T) / (1 - (1 - p) * np.exp(-0.02 * T))


def test_each_cell_is_sampled_at_its_own_whole_periods():
    run = orbit(DRIVEN, 0, transient=40, duration=10, params={"omega": OMEGA})
    period = 2 * np.pi / OMEGA
    samples = int(np.ceil(10 / period.min())) + 1
    whole = np.ceil(40 / period)[:, None] + np.arange(samples)
    np.testing.assert_allclose(run["sample_time"], whole * period[:, None], rtol=1e-12)
    np.testing.assert_allclose(run["x"] * (1 + run["omega"] ** 2), 1, atol=1e-6)


def test_a_period_is_the_same_as_fitting_the_step_by_hand():
    period = 2 * np.pi / 1.2
    by_hand = Flow(duffing, dt=period / 524)
    declared = Flow(duffing, dt=0.01, period="2*pi/omega")
    times = {"transient": 20 * period, "duration": 96 * period}
    for analysis, own in [(orbit, {"every": period}), (lyapunov, {"count": 2})]:
        expected = analysis(by_hand, (1, 0), **times, **own)
        xr.testing.assert_equal(
            analysis(declared, (1, 0), transient=100, duration=500, **own), expected
        )


def test_the_phase_holds_after_a_million_periods():
    flow = Flow(driven, dt=0.05, period="2*pi/omega")
    late, early = (
        orbit(flow, 0, transient=t, duration=0, params={"omega": 7})["x"] for t in (1e6, 50)
    )
    assert late.item() == pytest.approx(early.item(), abs=1e-9)


@pytest.mark.parametrize("period", [0.3, "0.3", "3 / 10", sympy.Rational(3, 10), np.float64(0.3)])
def test_a_time_that_is_whole_periods_but_for_rounding_is_not_rounded_up(period):
    run = orbit(Flow(driven, dt=0.1, period=period), 0, transient=0.9, duration=2.1)
    assert run["time"].values.tolist() == [round(0.3 * k, 1) for k in range(3, 11)]


def test_every_may_be_several_periods_a_part_of_one_or_each_step():
    flow = DRIVEN.with_period(2)
    sizes = [orbit(flow, 0, duration=7, every=every).sizes["time"] for every in (4, 0.5)]
    assert sizes == [3, 17]
    run = orbit(DRIVEN, 0.5, duration=1, every=DRIVEN.dt)
    assert run.sizes["time"] == 630
    np.testing.assert_allclose(run["x"], (np.cos(run["time"]) + np.sin(run["time"])) / 2, atol=1e-9)


@pytest.mark.parametrize(
    "analysis",
    [
        orbit,
        functools.partial(lyapunov, count=2),
        sali,
        functools.partial(maxima, variable="x + y", count=5),
    ],
)
def test_a_cell_does_not_depend_on_the_periods_of_its_neighbours(analysis):
    flow = Flow(duffing, dt=0.02, period="2*pi/omega", pulse=lambda t, x, y: (x, y + x / 10))
    run = functools.partial(
        analysis, flow, (1, 0), transient=30, duration=60, params={"omega": OMEGA}
    )
    with execution(tile=1, threads=2):
        alone = run()
    assert not alone["status"].any()
    xr.testing.assert_identical(run(), alone)


def test_a_lane_that_has_finished_is_not_flagged_for_what_follows():
    blow_up = Flow(lambda t, x, *, T, a: a * x**2, dt=0.001, period="T")
    params = {"T": xr.DataArray([0.5, 9], dims="cell"), "a": xr.DataArray([1, -1], dims="cell")}
    run = orbit(blow_up, 1, duration=0.1, params=params)
    np.testing.assert_allclose(run["x"][:, 1], [2, 0.1])


def test_the_state_after_a_pulse():
    assert orbit(REFILL, 1, transient=200, duration=0)["s"] == pytest.approx(0.03773110, abs=5e-9)
    run = orbit(REFILL, 1, transient=500, duration=1, params={"T": 1 / OMEGA, "p": [0.2, 0.9]})
    np.testing.assert_allclose(run["s"] / after_a_pulse(run["T"], run["p"]), 1, rtol=1e-10)


def test_there_is_no_pulse_at_the_start_and_a_sample_follows_its_pulse():
    halving = Flow(lambda t, s: 0, dt=0.5, period=1, pulse=vaccinate)
    assert orbit(halving, 1, duration=2, every=0.5)["s"].values.tolist() == [1, 1, 0.5, 0.5, 0.25]


def test_a_pulse_knows_its_exact_time():
    def from_the_third_year(time, x):
        return x + Piecewise((time, time >= 3), (0, True))

    flow = Flow(lambda t, x: 0, dt=1 / 49, period=1, pulse=from_the_third_year)
    assert orbit(flow, 0, duration=4)["x"].values.tolist() == [0, 0, 0, 3, 7]


def test_a_pulse_acts_on_the_tangents():
    params = {"T": [0.7, 2, 3.3], "p": [0.3, 0.8]}
    scan = functools.partial(lyapunov, PULSED_SIR, (0.05, 0), transient=600, duration=50)
    of_s, of_i = (scan(variables=[x], params=params)["exponents"].isel(index=0) for x in "si")
    T, p = of_s["T"], of_s["p"]
    mean_s = 1 - (1 - after_a_pulse(T, p)) * -np.expm1(-0.02 * T) / (0.02 * T)
    np.testing.assert_allclose(of_s / (np.log(1 - p) / T - 0.02), 1, rtol=1e-9)
    np.testing.assert_allclose(of_i / (1800 * mean_s - 100.02), 1, rtol=1e-4)


def test_the_kicked_rotor_is_the_standard_map():
    rotor = Flow(
        lambda t, x, v: (v, 0), 0.25, period=1, pulse=lambda t, x, v: (x, v + 20 * sympy.sin(x))
    )
    found = lyapunov(rotor, (1, 0.3), duration=1e5, count=2)["exponents"]
    np.testing.assert_allclose(found, np.log(20 / 2) * np.array([1, -1]), rtol=0.02)


def test_a_pulse_that_forgets_the_state_is_superstable():
    found = lyapunov(REFILL, 1, duration=10, params={"p": 1})
    assert found["status"] == 0
    assert found["exponents"] == -np.inf


def test_the_greatest_value_is_just_before_the_pulse():
    found = maxima(
        REFILL, 1, variable="s", transient=200, duration=6, count=3, params={"T": [2, 3]}
    )
    np.testing.assert_allclose(found["times"], [[202, 204, 206], [204, 207, np.nan]])
    np.testing.assert_allclose(found["maxima"][:, 0], 2 * after_a_pulse(np.array([2, 3]), 0.5))


def test_hysteresis_along_the_interval_between_pulses():
    run = hysteresis(REFILL, 1, along="T", transient=200, duration=2, params={"T": [1, 1.7, 2]})
    assert run["sample_time"].dims == ("T", "time")
    np.testing.assert_allclose(run["s"] / after_a_pulse(run["T"], 0.5), 1, rtol=1e-10)


def test_sali_takes_an_opening_of_whole_periods():
    flow = Flow(duffing, dt=0.01, period="2*pi/omega")
    run = functools.partial(sali, flow, (1, 0), duration=12, params={"omega": [1.1, 1.2, 2.9]})
    np.testing.assert_allclose(run(opening=(1, 0.002))["sali"], run()["sali"], rtol=1e-5)


def test_the_cache_tells_periods_and_pulses_apart():
    flows = [
        REFILL,
        REFILL.with_period("2*T"),
        Flow(refill, 0.01, period="T", pulse=lambda t, s, *, p=0.5: p * s / 2),
    ]
    with execution(cache=True):
        found = [orbit(flow, 1, transient=2e5, duration=0)["s"].item() for flow in flows]
    np.testing.assert_allclose(
        found, after_a_pulse(np.array([2, 4, 2]), np.array([0.5, 0.5, 0.75]))
    )


def test_a_result_can_be_stored(tmp_path):
    flow = Flow(driven, dt=0.01, period="2*pi/omega", angles={"x": 2 * pi})
    run = orbit(flow, 0, duration=10, params={"omega": [1, 2]})
    run.to_netcdf(tmp_path / "run.nc", engine="h5netcdf")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "run.nc", engine="h5netcdf"), run)
    assert run.attrs["forcing_period"] == "2*pi/omega"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"period": 0}, "period must be a positive number"),
        ({"period": "-1"}, "period must be a positive number"),
        ({"period": [1, 2]}, "period must be a positive number"),
        ({"period": "2*pi/omga"}, "unknown parameter 'omga'; did you mean 'omega'"),
        ({"period": "x"}, "unknown parameter 'x'"),
        ({"period": "2pi"}, "cannot read the period"),
        ({"period": "9**9**9**9"}, "cannot read the period"),
        ({"period": "print(omega)"}, "cannot read the period"),
        ({"period": "1/0"}, "not a finite real number"),
        ({"pulse": lambda t, x: x}, "give `period` too"),
        ({"period": 1, "pulse": 0.5}, "in the pulse: .* is a function"),
        ({"period": 1, "pulse": lambda t, y: y}, r"the model's variables \(x\)"),
        ({"period": 1, "pulse": lambda t, x: (x, x)}, "in the pulse: .* returns 2 values"),
        (
            {"period": 1, "pulse": lambda t, x, *, rate=2: rate * x},
            "1.0 in the model but 2.0 in the pulse",
        ),
        ({"angles": ["x"]}, "angles must be a dict"),
        ({"angles": {"y": 1}}, "unknown variable 'y'"),
        ({"angles": {"x": 0}}, "full turn of x must be a positive number"),
    ],
)
def test_a_bad_declaration_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        Flow(driven, dt=0.01, **options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"params": {"omega": [1, 0]}}, "must be positive, but is inf at omega = 0"),
        ({"params": {"omega": -1}}, "must be positive, but is -6.28319 at omega = -1"),
        ({"params": {"omega": 1e-30}}, "the limit is"),
        ({"params": {"omega": 1e30}}, "the limit is"),
        ({"every": 1}, "not a whole number of the steps of 0.00998917 that fit the period"),
    ],
)
def test_a_bad_run_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        orbit(DRIVEN, 0, duration=10, **options)
