import numpy as np
import pytest

from reproductions.audit import Run
from reproductions.steklain2021.experiments.attractors import is_chaotic, is_stable
from reproductions.steklain2021.experiments.cells import CAREFUL, QUICK, listed
from reproductions.steklain2021.experiments.chaos import area
from reproductions.steklain2021.experiments.death_rate import AS_PRINTED, PER_YEAR, death_rates
from reproductions.steklain2021.experiments.long_run import as_points, doubling, long_run
from reproductions.steklain2021.experiments.transients import over_time
from reproductions.steklain2021.model import SI_IN_LOGS
from tests.support.committed import sample, stored

ITEM = "steklain2021/fig02_death_rates"


def cells_of(reading, count, *, chaotic):
    """Random cells of one class at the end, with their parameters."""
    data = stored(ITEM)[["mu", "exponent", "period", "chaotic"]].sel(reading=reading)
    listing = data.stack(cell=["p", "R0", "delta"]).reset_index("cell")
    chosen = listing["chaotic"].isel(transient=-1).values == chaotic
    cells = sample(listing.isel(cell=chosen), count, "cell")
    given = {name: listed(cells[name]) for name in ("p", "R0", "delta")}
    return cells, Run().params(SI_IN_LOGS, mu=data["mu"].item(), **given)


@pytest.mark.recomputes(ITEM, "steklain2021/fig02_transients")
@pytest.mark.parametrize("reading", [AS_PRINTED, PER_YEAR])
def test_regular_cells(reading):
    cells, params = cells_of(reading, 256, chaotic=False)
    fresh = over_time(params, QUICK, doubling(times=8))
    last = fresh.isel(transient=-1)
    assert is_stable(last).mean() >= 0.97
    # After a chaotic transient, rounding decides which of several stable orbits is reached.
    same = (last["period"] == cells["period"]) & (abs(last["exponent"] - cells["exponent"]) < 2e-5)
    assert same.mean() >= (0.97 if reading == AS_PRINTED else 0.7)
    passing = is_chaotic(fresh).mean("cell") - cells["chaotic"].mean("cell")
    assert abs(passing).max() < 0.08


@pytest.mark.recomputes(ITEM)
@pytest.mark.parametrize("reading", [AS_PRINTED, PER_YEAR])
@pytest.mark.parametrize("steps", [QUICK, CAREFUL], ids=["quick", "careful"])
def test_chaotic_cells_at_two_steps(reading, steps):
    cells, params = cells_of(reading, 64, chaotic=True)
    fresh = over_time(params, steps, doubling(times=2)).isel(transient=-1)
    assert is_chaotic(fresh).mean() >= 0.9
    assert abs(np.median(fresh["exponent"] - cells["exponent"])) < 3e-4


@pytest.mark.recomputes("steklain2021/fig02_transients")
def test_the_shares_are_those_of_the_cells():
    data = stored(ITEM)
    points = as_points(data[["chaotic"]])
    np.testing.assert_allclose(area(points, points["chaotic"]), data["area"], atol=1e-9)


def test_the_shares_have_stopped_moving():
    data = stored(ITEM)
    before, last = data.isel(transient=-2), data.isel(transient=-1)
    # The floor is about two cells, for a share that is dying away.
    assert (abs(last["area"] - before["area"]) <= last["area_error"] / 2 + 2.5e-3).all()


def test_halving_the_step_leaves_the_shares_within_two_errors():
    data = stored(ITEM)
    error = (data["checked_area_error"] ** 2).sum("step") ** 0.5
    assert (abs(data["checked_area"].diff("step")) <= 2 * error).all()


def test_the_grid_agrees_with_the_sobol_points():
    grid = stored(ITEM).sel(reading=AS_PRINTED).isel(transient=-1)
    sobol = stored("steklain2021/fig02_true_chaos")
    assert (abs(grid["area"].values - sobol["area"].values) < 2 * grid["area_error"].values).all()


def test_the_readings_follow_the_season_and_give_way_to_a_set_value():
    assert death_rates(Run()) == {AS_PRINTED: 0.01, PER_YEAR: 0.0002}
    assert death_rates(Run(overrides={"omega": 0.01}))[PER_YEAR] == 0.0001
    data = long_run(Run("draft", overrides={"mu": 0.02}))
    assert data["reading"].values.tolist() == ["μ = 0.02"]
    assert data["mu"].item() == 0.02
