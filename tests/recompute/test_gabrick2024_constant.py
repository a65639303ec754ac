"""Gabrick's committed data under constant vaccination follow from Eqs. 1-4."""

import json

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from reproductions.audit import Run
from reproductions.gabrick2024.experiments import planes, shrimp, threshold, time_series
from reproductions.gabrick2024.model import LOGGED, SEIRS, START, STEP, seasonal
from sircore import Status, floquet, lyapunov, orbit
from tests.support.committed import assert_exponents_agree, assert_same_data, sample, stored

PLANES = [
    *[("fig03", "alpha"), ("fig03", "gamma"), ("fig05", "beta0")],
    *[("fig05", "delta"), ("fig06", "omega"), ("fig06", "beta1")],
]


def settings(data):
    return json.loads(data.attrs["settings"])


def at(**columns):
    cells = {name: xr.DataArray(np.asarray(x), dims="cell") for name, x in columns.items()}
    return SEIRS.defaults | cells


def assert_plane_agrees(fresh, committed):
    # After a chaotic transient, rounding decides a cycle's phase and so its last digits.
    assert_exponents_agree(fresh, committed, regular_below=-0.01, scatter=0.03, strays=0.25)
    assert np.mean(np.abs(np.ravel(fresh) - np.ravel(committed)) < 0.12) > 0.9


@pytest.mark.recomputes("gabrick2024/fig01", "gabrick2024/fig02")
@pytest.mark.parametrize(
    ("figure", "experiment"), [("fig01", time_series.flow_rates), ("fig02", time_series.solution)]
)
def test_the_model_and_its_solution_are_up_to_date(figure, experiment):
    assert_same_data(experiment(Run()), stored(f"gabrick2024/{figure}"))


@pytest.mark.recomputes("gabrick2024/fig01")
def test_the_arrows_carry_the_printed_rates():
    b, p = 0.02, 0.25
    rates = {"susceptible_births": b * (1 - p), "vaccinated_births": b * p, "death": b}
    rates |= {"contact": 270, "onset": 100, "recovery": 100, "waning": 0.25, "vaccination": 0.1}
    found = {name: float(rate) for name, rate in stored("gabrick2024/fig01").items()}
    assert found == pytest.approx(rates)


@pytest.mark.recomputes("gabrick2024/fig02")
def test_the_solution_is_that_of_scipy_with_the_recovered_as_a_fourth_equation():
    b, p, v0, alpha, gamma, delta = 0.02, 0.25, 0.2, 40, 100, 0.25

    def rates(t, state):
        s, e, i, r = state
        infections = 800 * (1 + 0.2 * np.cos(2 * np.pi * t)) * s * i
        return [
            b * (1 - p) - infections + delta * r - (b + v0) * s,
            infections - (alpha + b) * e,
            alpha * e - (gamma + b) * i,
            b * p + v0 * s + gamma * i - (delta + b) * r,
        ]

    data, start = stored("gabrick2024/fig02"), [0.999, 0, 0.001, 0]
    times = data["time"].values
    accuracy = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-30, "first_step": 1e-6}
    exact = solve_ivp(rates, (0, times[-1]), start, t_eval=times, **accuracy)
    # At the paper's step, RK4's error is about (dt times the fastest rate)^4 / 120.
    assert_allclose([data[name] for name in "seir"], exact.y, rtol=1e-5)


@pytest.mark.recomputes("gabrick2024/fig03", "gabrick2024/fig05", "gabrick2024/fig06")
@pytest.mark.parametrize(("figure", "name"), PLANES)
def test_planes(figure, name):
    data = stored(f"gabrick2024/{figure}")
    plane, cells = planes.ExponentGrid(**settings(data)), sample(data, 128, name, f"v0_{name}")
    params = at(**{name: cells[name], "v0": cells[f"v0_{name}"]})
    fresh = planes.exponent_and_invasion(params, plane)
    assert_plane_agrees(fresh["exponent"], cells[f"exponent_{name}"])
    assert (fresh["invasion"] > 0).values.tolist() == cells[f"endemic_{name}"].values.tolist()
    boundary = threshold.floquet_threshold(params, plane.dt)
    assert_allclose(boundary, cells[f"threshold_{name}"], atol=1e-5)


@pytest.mark.recomputes("gabrick2024/fig04")
def test_the_shrimp():
    data = stored("gabrick2024/fig04")
    plane = planes.ExponentGrid(**settings(data)["window"])
    body = data[["exponent", "period", "above_floor"]].stack(cell=("alpha", "v0"))
    inside = np.flatnonzero(body["exponent"] < -0.05)
    cells = body.isel(cell=np.random.default_rng(0).choice(inside, 64))
    params = at(alpha=cells["alpha"], v0=cells["v0"])
    fresh = shrimp.yearly_periods(params, plane)
    for name in ("period", "above_floor"):
        assert np.mean(fresh[name].values == cells[name].values) > 0.85
    exponent = planes.exponent_and_invasion(params, plane)["exponent"].values
    assert np.median(np.abs(exponent - cells["exponent"].values)) < 0.01


@pytest.mark.recomputes("gabrick2024/fig04")
def test_the_search_leads_to_the_window():
    data = stored("gabrick2024/fig04")
    cells = sample(data, 256, "searched_alpha", "searched_v0")
    params = at(alpha=cells["searched_alpha"], v0=cells["searched_v0"])
    fresh = shrimp.yearly_periods(params, planes.ExponentGrid(**settings(data)["search"]))
    assert np.mean(fresh["period"].values == cells["searched"].values) > 0.95

    islands = data["islands"].to_pandas()
    largest = islands[islands["above_floor"] == 5].iloc[0]
    assert all(low < largest[name] < high for name, (low, high) in planes.SHRIMP_WINDOW.items())
    assert 5 not in islands["period"].values


@pytest.mark.recomputes("gabrick2024/fig07")
def test_the_continuation():
    data = stored("gabrick2024/fig07")
    cells = sample(data, 256, "direction", "beta1").reset_coords()
    start = tuple(cells["last_state"].sel(variable=x, drop=True) for x in SEIRS.variables)
    flow, years = SEIRS.with_step(settings(data)["dt"]), settings(data)["duration"]
    i = orbit(flow, start, duration=years, every=1, params=at(beta1=cells["beta1"]))["i"]
    fresh, committed = (np.log(x.transpose("cell", "time").values) for x in (i, cells["i"]))
    regular = cells["period"].values > 0
    gaps = np.abs(fresh.min(axis=1) - committed.min(axis=1))
    assert np.quantile(gaps[regular], 0.9) < 1e-4
    assert np.median(gaps[~regular]) < 0.3
    # These are other years of each chaotic orbit, so their means agree to the sampling error.
    shifts = (fresh - committed)[~regular].mean(axis=1)
    assert abs(shifts.mean()) < 4 * shifts.std() / np.sqrt(shifts.size)


@pytest.mark.recomputes("gabrick2024/fig06_threshold", "gabrick2024/table_threshold")
def test_thresholds():
    assert_same_data(threshold.thresholds(Run()), stored("gabrick2024/fig06_threshold"), atol=5e-5)


def test_halving_the_step_moves_no_invasion_rate_near_the_threshold_in_any_season():
    params = at(omega=np.linspace(*threshold.RANGES["omega"], 9), v0=np.full(9, 0.44))
    one, other = (threshold.invasion_rate(params, planes.STANDARD.dt / k) for k in (1, 2))
    assert abs(one).max() < 1
    assert_allclose(one, other, atol=1e-6)


def test_very_short_seasons_average_out_of_the_invasion_rate():
    params = at(omega=[2000.0, -2000.0])
    unforced = threshold.slow_season_rate(params | {"beta1": 0.0})
    assert_allclose(threshold.invasion_rate(params, 1e-4), unforced, rtol=1e-3)


def test_shooting_finds_a_multiplier_of_one_at_the_threshold():
    curve = stored("gabrick2024/fig06_threshold").sel(varied="beta1")
    params = at(beta1=curve["value"], v0=curve["floquet"])
    free = floquet(SEIRS, (1, 0, 0), period=1, variables=["e", "i"], params=params)
    assert_allclose(free["multipliers_real"].sel(index=0), 1, atol=2e-3)


@pytest.mark.recomputes("gabrick2024/table_plane_settings")
def test_the_standard_planes_classify_as_the_papers_settings_do():
    data = stored("gabrick2024/table_plane_settings")
    cells = data.sel(panel="6(b)").isel(cell=slice(64))
    params, paper = at(beta1=cells["value"], v0=cells["rate"]), planes.PAPER
    ours = planes.exponent_and_invasion(params, planes.STANDARD)
    assert_plane_agrees(ours["exponent"], cells["standard_exponent"])
    theirs = planes.plain_exponent(
        params, dt=paper.dt, transient=paper.transient, duration=paper.duration
    )
    assert_plane_agrees(theirs, cells["paper_exponent"])
    classes = planes.classify(theirs, threshold.persistence(params, paper.dt) > 0)
    assert np.mean(classes.values == cells["paper"].values) > 0.9

    by_settings, by_rounding = ((data[x] != data["paper"]).mean() for x in ("standard", "control"))
    assert by_settings < by_rounding + 0.01


def test_no_cell_is_a_false_extinction():
    """Its exponent would be the rate of invasion, which goes up to 40 a year where i underflows."""
    for figure, name in PLANES:
        exponent = stored(f"gabrick2024/{figure}")[f"exponent_{name}"]
        assert exponent.notnull().all() and exponent.max() < 1

    corner = stored("gabrick2024/fig05")["exponent_delta"].isel(delta=[1], v0_delta=[4, 5, 6])
    params = at(delta=np.repeat(corner["delta"].values, 3), v0=corner["v0_delta"])
    times = {"transient": 5000, "duration": 500, "params": params}
    plain, logged = (lyapunov(seasonal(STEP, log), START, **times) for log in ((), LOGGED))
    assert (plain["status"] == Status.UNDERFLOW).any()
    assert_allclose(corner.values.ravel(), logged["exponents"].values.ravel(), atol=0.01)
