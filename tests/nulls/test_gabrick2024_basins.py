"""The claims on Figs. 12 and 13 and Table I fail without a campaign, and without chaos."""

import dataclasses
import functools

import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.audit.model.claims import NotMeasuredError
from reproductions.audit.model.judgement import judge
from reproductions.gabrick2024.claims import sec5_control
from reproductions.gabrick2024.experiments import control, outbreaks
from sircore import Status
from tests.support.committed import stored
from tests.support.nulls import assert_fails_on, claim_named, each_claim

each = functools.partial(each_claim, "gabrick2024")


@pytest.fixture
def measured_on(monkeypatch):
    """A claim's own measurement, with this Dataset in place of that of its experiment."""

    def measure(claim_id, data):
        monkeypatch.setattr(sec5_control, "planes", lambda run: data)
        monkeypatch.setattr(outbreaks, "shared_outbreaks", lambda run: data)
        return claim_named(claim_id).measure(Run())

    return measure


@each(
    "control-period-1-takes-over",
    "control-selects-the-cycle",
    "control-selects-chaos",
    "control-destroys-periodic-basins",
    "control-enlarges-chaotic-basin",
    "control-greatest-share-0.18",
    "control-greatest-share-0.36",
)
def test_without_a_campaign(measured_on, claim_id):
    """Every row of the planes is the one of ξ = 0."""
    planes = stored("gabrick2024/fig12")
    constant = planes.isel(xi=[0] * planes.sizes["xi"]).assign_coords(xi=planes["xi"])
    assert_fails_on(claim_id, measured_on(claim_id, constant))


@each("control-chaos-stays-preferred")
def test_without_seasons_and_so_without_chaos(measured_on, claim_id):
    grid = dataclasses.replace(control.sigma_planes.settings["draft"], columns=5, rows=2)
    seasonal = control.sigma_planes.compute(Run(), grid)
    assert claim_named(claim_id).holds_for(measured_on(claim_id, seasonal).values.tolist())
    steady = control.sigma_planes.compute(Run(overrides={"omega": 0.0}), grid)
    assert_fails_on(claim_id, measured_on(claim_id, steady))


@each(
    "peaks-lower-in-chaos",
    "time-below-longer-in-chaos",
    "time-above-shorter-in-chaos",
    "time-below-common-threshold",
    "time-at-low-infection",
    "horizon-0.18",
    "horizon-0.36",
)
def test_with_the_cycle_in_place_of_chaos(measured_on, claim_id):
    found = stored("gabrick2024/fig13")
    cycles = found.sel(attractor=["periodic"] * 2).assign_coords(attractor=found["attractor"])
    assert_fails_on(claim_id, measured_on(claim_id, cycles))


def test_an_attractor_that_no_start_reaches_is_a_miss(measured_on):
    found, claim_id = stored("gabrick2024/fig13"), "gabrick2024/horizon-0.18"
    absent = found.assign(
        starts=xr.zeros_like(found["starts"]), horizon=found["horizon"] * float("nan")
    )
    assert_fails_on(claim_id, measured_on(claim_id, absent))


def test_a_basin_that_is_empty_because_runs_failed_gives_no_verdict(measured_on):
    found = stored("gabrick2024/fig13")
    failed = found.assign(starts=0 * found["starts"], status=found["status"] + Status.NOT_CONVERGED)
    with pytest.raises(NotMeasuredError):
        measured_on("gabrick2024/horizon-0.18", failed)


@pytest.mark.parametrize("claim", sec5_control.CLAIMS, ids=lambda claim: claim.name)
def test_one_failed_campaign_in_each_column_gives_no_verdict(measured_on, claim):
    planes = stored("gabrick2024/fig12")
    failed = planes.where(planes["xi"] != planes["xi"][1])
    with pytest.raises(NotMeasuredError):
        judge(claim, measured_on(f"gabrick2024/{claim.name}", failed))
