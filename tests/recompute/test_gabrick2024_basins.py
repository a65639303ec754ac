"""Samples of the committed data of Figs. 11-13 and Table I, computed again."""

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import (
    basin_convergence,
    control,
    outbreaks,
)
from reproductions.gabrick2024.experiments import sigma_statistics as stats
from reproductions.gabrick2024.experiments.basins import (
    BISTABLE,
    SEASONALITIES,
    STARTS,
    Fate,
    basin_maps,
    fates,
    spread_starts,
)
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.model import CAMPAIGN, FLOOR
from sircore import largest_exponent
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


def campaigns_of(cells):
    return {name: xr.DataArray(cells[name].values, dims="cell") for name in control.CELLS}


@pytest.mark.recomputes("gabrick2024/fig12", "gabrick2024/fig12_tests")
@each_panel
def test_shares_under_campaigns(beta1):
    data, grid = committed("fig12", control.sigma_planes, beta1)
    cells = sample(data, 24, *control.CELLS)
    cells = cells.isel(cell=cells["starts"] == grid.starts)
    fresh = control.shares(Run(), beta1, grid.start_states, grid.times, **campaigns_of(cells))
    for name in fresh:
        # Where chaos is a transient, rounding decides which starts have left it.
        np.testing.assert_allclose(fresh[name], cells[name], atol=0.2, err_msg=name)
        np.testing.assert_allclose(fresh[name].mean(), cells[name].mean(), atol=0.015, err_msg=name)


@each_panel
def test_without_a_campaign_the_shares_are_those_of_fig11(beta1):
    data, grid = committed("fig12", control.sigma_planes, beta1)
    fate = stored("gabrick2024/fig11")["fate"].sel(beta1=beta1)[spread_starts(grid.starts)]
    kinds = {"sigma": Fate.SHORTEST_CYCLE, "delta": Fate.OTHER_CYCLE}
    if beta1 in BISTABLE:
        kinds |= {"regular": Fate.SHORTEST_CYCLE, "chaotic": Fate.CHAOS}
    for name, kind in kinds.items():
        gaps = data[name].sel(xi=0) - (fate == kind).mean()
        assert abs(gaps).max(skipna=False) < 1.5 / grid.starts, name


@pytest.mark.parametrize(("beta1", "period"), [(0.18, 3), (0.36, 4)])
def test_smooth_curves_are_those_of_the_cycle_and_agree_with_lyapunov_exponents(beta1, period):
    data, grid = committed("fig12", control.sigma_planes, beta1)
    campaign, starts = campaigns_of(sample(data, 48, *control.CELLS)), grid.start_states[:16]
    yearly = control.section(Run(), beta1, starts, grid.times, **campaign)
    count = control.curves(Run(), beta1, yearly, grid.times)
    assert set(np.unique(count)) <= {0, period, control.UNCOUNTED}
    flow, arguments = grid.times.setup(Run(), CAMPAIGN, beta1, **campaign)
    exponent = largest_exponent(flow, starts, **arguments | {"duration": 400})
    assert ((exponent > CHAOTIC) == (count == 0)).mean() > 0.96


def test_the_tolerance_meets_what_is_said_of_its_inference():
    data = stored("gabrick2024/fig12")
    fitting = stats.fitting_tolerances(data)
    assert data["spread"][0] < fitting[0] < control.TOLERANCE < fitting[-1] < data["spread"][-1]
    np.testing.assert_allclose(np.diff(fitting), control.TOLERANCES[0], rtol=1e-3)
    # The other statements on the colours hold all through that range.
    sigma = data["sigma_tried"].sel(spread=fitting)
    purple = stats.share_between(stats.slow(sigma.sel(beta1=0.07)), low=printed.SIGMA_BLUE)
    assert (purple > 0.1).all()
    assert (stats.share_between(sigma.sel(beta1=[*BISTABLE]), high=0.5) > 0.5).all()


@pytest.mark.parametrize("beta1", BISTABLE)
def test_the_greatest_sigma_is_that_of_all_the_starts(beta1):
    data, _ = committed("fig12", control.sigma_planes, beta1)
    assert data["sigma"].where(data["starts"] == len(STARTS)).max() == data["sigma"].max()


@pytest.mark.recomputes("gabrick2024/table_basin_settings")
@each_panel
def test_settings(beta1):
    data, size = committed("table_basin_settings", basin_convergence.classified_again, beta1)
    data = data.isel(start=slice(64))
    cells = {name: xr.DataArray(data[name].values, dims="start") for name in ("xi", "omega_v")}
    rows = spread_starts(size.starts)[:64]
    starts = control.sigma_planes.settings["standard"].start_states
    for quality in ("standard", "paper"):
        times = control.sigma_planes.settings[quality].times
        fresh = basin_convergence.has_period_1(Run(), beta1, starts, times, **cells).values
        kept = data["classes"].sel(figure="fig12", settings=quality).values
        assert (fresh != kept).sum() <= 1
    fate = stored("gabrick2024/fig11")["fate"].sel(beta1=beta1)[rows].values
    assert (data["classes"].sel(figure="fig11").values != fate).sum(axis=1).max() <= 1


def followed(beta1, attractor, count):
    data, ensemble = committed("fig13", outbreaks.outbreaks, beta1)
    fate = stored("gabrick2024/fig11")["fate"].sel(beta1=beta1).values
    starts = np.random.default_rng(0).choice(STARTS[fate == outbreaks.ATTRACTORS[attractor]], count)
    return outbreaks.follow(Run(), beta1, starts, ensemble), data.sel(attractor=attractor)


@pytest.mark.recomputes("gabrick2024/fig13", "gabrick2024/fig13_levels", "gabrick2024/table1")
@pytest.mark.parametrize("beta1", BISTABLE)
def test_periodic_outbreaks(beta1):
    fresh, data = followed(beta1, "periodic", 2)
    for name in ("top_e", "top_i", "least_peak", "above", "below", "below_visible", "scan_above"):
        np.testing.assert_allclose(fresh[name], data[name], rtol=1e-5, err_msg=name)
    np.testing.assert_allclose(fresh["years_below"], data["years_below"], atol=0.01)
    np.testing.assert_allclose(fresh["count"] / 2, data["count"] / data["starts"])


@pytest.mark.recomputes("gabrick2024/fig13", "gabrick2024/fig13_levels", "gabrick2024/table1")
@pytest.mark.parametrize("beta1", BISTABLE)
def test_chaotic_outbreaks(beta1):
    fresh, data = followed(beta1, "chaotic", 32)
    np.testing.assert_allclose(fresh["top_i"], data["top_i"], rtol=0.01)
    for name in ("below", "horizon"):
        assert (abs(fresh[name] - data[name]) < 5 * data[f"{name}_spread"] / np.sqrt(32)).all()
    np.testing.assert_allclose(fresh["years_below"], data["years_below"], atol=3)
    np.testing.assert_allclose(fresh["mean_i"], data["mean_i"], rtol=0.005)
    shapes = [(x["count"].cumsum() / x["count"].sum()).values for x in (fresh, data)]
    np.testing.assert_allclose(*shapes, atol=0.03)


@pytest.mark.parametrize("beta1", BISTABLE)
@pytest.mark.parametrize("share", outbreaks.SHARES)
def test_table_1_identifies_the_floor_as_sharply_as_is_said(beta1, share):
    found = stored("gabrick2024/table1").sel(beta1=beta1, share=share)
    cycle = found.sel(attractor="periodic")
    assert outbreaks.implied_floor(cycle) == pytest.approx(FLOOR, rel=0.02)
    years = outbreaks.below_with_floor(cycle).interp(prevalence=[FLOOR / 2, 2 * FLOOR])
    assert (abs(years - cycle["below_visible"]) > 1).all()
    quoted = printed.RESIDENCE_TIMES[beta1, "chaotic", share]["t_B"]
    assert abs(found["below_visible"].sel(attractor="chaotic") - quoted.value) < quoted.error
