"""Samples of the committed data of Figs. 11-13 and Table I, computed again."""

import dataclasses

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.gabrick2024.experiments import control, outbreaks, run_lengths
from reproductions.gabrick2024.experiments.basins import (
    SEASONALITIES,
    STARTS,
    Fate,
    basin_maps,
    fates,
    spread_starts,
)
from reproductions.gabrick2024.figures.fig12_transients import tabulate_search
from sircore.analysis.tori import phase_gap
from tests.support.committed import sample, stored

each_panel = pytest.mark.parametrize("beta1", SEASONALITIES)


def committed(name, experiment, beta1):
    data = stored(f"gabrick2024/{name}")
    return data.sel(beta1=beta1), experiment.settings[data.attrs["quality"]]


@pytest.mark.recomputes("gabrick2024/fig11")
@each_panel
def test_basins(beta1):
    data, times = committed("fig11", basin_maps, beta1)
    fresh = fates(Run(), beta1, times, count=256)
    np.testing.assert_array_equal(fresh["fate"], data["fate"][spread_starts(256)])
    cycles = [found.isel(kind=Fate.SHORTEST_CYCLE) for found in (fresh, data)]
    for name in ("period", "counted", "point"):
        np.testing.assert_allclose(cycles[0][name], cycles[1][name], rtol=1e-6)


@pytest.mark.recomputes("gabrick2024/fig12")
@each_panel
def test_sigma(beta1):
    data, plane = committed("fig12", control.sigma_planes, beta1)
    cells = sample(data[["sigma", "error"]], 24, "xi", "omega_v")
    campaign = {name: xr.DataArray(cells[name].values, dims="cell") for name in ("xi", "omega_v")}
    starts = plane.start_states
    found = control.curves(Run(), beta1, starts, plane.times, **campaign)
    gaps = control.share(found, float(data["period"])).values - cells["sigma"].values
    # Where chaos is a transient, rounding decides which starts have left it.
    assert np.mean(np.abs(gaps) < 1e-6) >= (0.25 if beta1 == 0.36 else 0.8)
    assert (np.abs(gaps) <= 4 * cells["error"].values + 0.02).all()
    assert abs(gaps.mean()) < 0.015


@each_panel
def test_sampled_sigma_agrees_with_all_starts_and_with_fig11(beta1):
    data, _ = committed("fig12", control.sigma_planes, beta1)
    cells = data.sel(xi=data["check_xi"], omega_v=data["check_omega_v"], method="nearest")
    assert (abs(cells["sigma"] - data["check_sigma"]) <= 3 * cells["error"] + 0.005).all()
    constant = stored("gabrick2024/fig11")["share"].sel(beta1=beta1, kind="shortest_cycle")
    assert data["check_xi"][0] == 0
    assert abs(data["check_sigma"][0] - constant) * len(STARTS) < 5
    assert (abs(data["sigma"].sel(xi=0) - constant) <= data["error"].sel(xi=0) + 0.001).all()


@pytest.mark.recomputes("gabrick2024/fig12_resonances")
def test_resonances():
    data, plane = committed("fig12_resonances", control.sigma_planes, 0.36)
    fresh = control.resonant_sigma(
        Run(), 0.36, dataclasses.replace(plane, rows=2, transient=control.LONG_TRANSIENT)
    )
    kept = data["resonant_sigma"].isel(xi=[0, -1])
    np.testing.assert_allclose(fresh[:, 0], kept[:, 0])
    np.testing.assert_allclose(fresh[:, 1], kept[:, 1], atol=0.1)


@pytest.mark.recomputes("gabrick2024/fig12_transients", "gabrick2024/table_fig12_search")
@each_panel
def test_sigma_after_each_transient(beta1):
    data, search = committed("fig12_transients", run_lengths.transient_search, beta1)
    cells = sample(data["sigma"], 16, "xi", "omega_v")
    campaign = {name: xr.DataArray(cells[name].values, dims="cell") for name in ("xi", "omega_v")}
    starts = search.coarse.start_states
    period = float(stored("gabrick2024/fig12")["period"].sel(beta1=beta1))
    for years in search.transients:
        found = control.curves(Run(), beta1, starts, search.coarse.after(years).times, **campaign)
        gaps = control.share(found, period).values - cells.sel(transient=years).values
        assert np.abs(gaps).mean() < (0.06 if beta1 == 0.36 else 0.01)


@pytest.mark.recomputes("gabrick2024/table_fig12_search")
@each_panel
def test_the_rival_test_of_period_1(beta1):
    data, search = committed("table_fig12_search", run_lengths.transient_search, beta1)
    cells = data.isel(omega_v=slice(2, None, 8))
    fresh = run_lengths.rival_sigma(Run(), beta1, search.coarse, cells)
    assert abs(fresh - cells["rival_sigma"]).mean() < 0.01


def test_the_search_gives_what_is_said_of_the_inferred_transient():
    table = tabulate_search(stored("gabrick2024/table_fig12_search"))
    curves = table[table["test of period 1"] == "smooth curves"].set_index("years discarded")
    cyan = curves.index[~curves["missed"].str.contains("(c) greatest", regex=False)]
    assert control.INFERRED_TRANSIENT in cyan
    assert set(cyan) <= {30, 40, 50}
    assert table["missed"].all()
    best = table["statements met"].max()
    assert curves["statements met"][control.INFERRED_TRANSIENT] == best
    assert table["statements met"].iloc[-1] == best
    assert np.ptp(curves["black share of (b, c)"]) < 0.03


@pytest.mark.recomputes("gabrick2024/table_basin_settings")
@each_panel
def test_settings(beta1):
    data, size = committed("table_basin_settings", run_lengths.classified_again, beta1)
    data = data.isel(start=slice(64))
    cells = {name: xr.DataArray(data[name].values, dims="start") for name in ("xi", "omega_v")}
    rows = spread_starts(size.starts)[:64]
    for quality in ("standard", "paper"):
        times = control.sigma_planes.settings[quality].times
        fresh = control.curves(Run(), beta1, STARTS[rows], times, **cells).values
        kept = data["classes"].sel(figure="fig12", settings=quality).values
        assert (fresh != kept).sum() <= (3 if beta1 == 0.36 else 1)
    fate = stored("gabrick2024/fig11")["fate"].sel(beta1=beta1)[rows].values
    assert (data["classes"].sel(figure="fig11").values != fate).sum(axis=1).max() <= 1


def followed(beta1, attractor, count):
    data, ensemble = committed("fig13", outbreaks.outbreaks, beta1)
    fate = stored("gabrick2024/fig11")["fate"].sel(beta1=beta1).values
    starts = np.random.default_rng(0).choice(STARTS[fate == outbreaks.ATTRACTORS[attractor]], count)
    return outbreaks.follow(Run(), beta1, starts, ensemble), data.sel(attractor=attractor)


@pytest.mark.recomputes("gabrick2024/fig13", "gabrick2024/fig13_levels", "gabrick2024/table1")
@pytest.mark.parametrize("beta1", outbreaks.BISTABLE)
def test_periodic_outbreaks(beta1):
    fresh, data = followed(beta1, "periodic", 2)
    for name in ("top_e", "top_i", "least_peak", "above", "below", "below_visible", "scan_above"):
        np.testing.assert_allclose(fresh[name], data[name], rtol=1e-5, err_msg=name)
    np.testing.assert_allclose(fresh["years_below"], data["years_below"], atol=0.01)
    np.testing.assert_allclose(fresh["count"] / 2, data["count"] / data["starts"])


@pytest.mark.recomputes(
    "gabrick2024/fig13_all_maxima", "gabrick2024/fig13_levels", "gabrick2024/table1"
)
@pytest.mark.parametrize("beta1", outbreaks.BISTABLE)
def test_chaotic_outbreaks(beta1):
    fresh, data = followed(beta1, "chaotic", 32)
    np.testing.assert_allclose(fresh["top_i"], data["top_i"], rtol=0.01)
    for name in ("below_visible", "horizon"):
        assert (abs(fresh[name] - data[name]) < 5 * data[f"{name}_spread"] / np.sqrt(32)).all()
    np.testing.assert_allclose(fresh["years_below"], data["years_below"], atol=3)
    np.testing.assert_allclose(fresh["mean_i"], data["mean_i"], rtol=0.005)
    shapes = [(x["log_count"].cumsum() / x["log_count"].sum()).values for x in (fresh, data)]
    np.testing.assert_allclose(*shapes, atol=0.03)


@pytest.mark.parametrize("quality", run_lengths.transient_search.settings)
def test_the_coarse_planes_keep_away_from_resonances(quality):
    plane = run_lengths.transient_search.settings[quality].coarse
    assert phase_gap(plane.frequencies(), plane.window + 1, control.MAX_CURVES).max() < 4


def test_fig12_has_even_columns_and_classifies_the_near_resonant_ones():
    data = stored("gabrick2024/fig12")
    plane, omega_v = control.sigma_planes.settings[data.attrs["quality"]], data["omega_v"].values
    np.testing.assert_allclose(np.diff(omega_v), control.TOP_FREQUENCY / plane.columns)
    assert phase_gap(omega_v, plane.window + 1, control.MAX_CURVES).max() > 4
    # Without a campaign its frequency cannot matter, however resonant it is.
    assert data["sigma"].notnull().all()
    assert (data["sigma"].sel(xi=0).std("omega_v") < 0.005).all()


@each_panel
def test_merging_leaves_the_starts_their_classes(beta1):
    data, plane = committed("fig12", control.sigma_planes, beta1)
    cells = sample(data["sigma"], 48, "xi", "omega_v", seed=1)
    campaign = {name: xr.DataArray(cells[name].values, dims="cell") for name in ("xi", "omega_v")}
    starts = plane.start_states
    merged, plain = (
        control.curves(Run(), beta1, starts, plane.times, merge=merge, **campaign)
        for merge in (True, False)
    )
    assert (merged == plain).mean() > 0.99
