"""Gabrick's claims on constant vaccination fail where their effect is absent."""

import functools

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.audit.model.claims import NotMeasuredError
from reproductions.audit.model.judgement import judge
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims import sec3_threshold, sec3_totals, sec6_coexistence
from reproductions.gabrick2024.experiments import planes, shrimp
from sircore import execution
from tests.support.committed import stored
from tests.support.nulls import (
    assert_fails_on,
    assert_fails_with,
    claim_named,
    each_claim,
    shared_run,
)

each = functools.partial(each_claim, "gabrick2024")


def measured(claim_id, run=None):
    with execution(cache=True):
        return claim_named(claim_id).measure(run or Run())


def with_exponents(monkeypatch, change):
    """The claims then read the committed planes, with their exponents changed."""

    def plane(run, name):
        found = planes.panel(stored(f"gabrick2024/fig0{printed.PLANE_PANELS[name][0]}"), name)
        return found.assign(exponent=change(found["exponent"]))

    monkeypatch.setattr(planes, "plane", plane)


def with_threshold(monkeypatch, change):
    data = stored("gabrick2024/fig06_threshold")
    monkeypatch.setattr(sec3_threshold, "curves", lambda _: data.assign(floquet=change(data)))


@each(
    "planes-hold-chaos-and-cycles", "chaos-at-high-vaccination", "chaos-beta0-range",
    "total-infected-alpha", "total-infected-gamma",
)  # fmt: skip
def test_planes_without_chaos(claim_id, monkeypatch):
    with_exponents(monkeypatch, lambda exponent: -abs(exponent))
    assert_fails_on(claim_id, measured(claim_id))


@each("shrimps-exist")
@pytest.mark.parametrize(
    "change",
    [{"exponent": lambda x: -abs(x["exponent"])}, {"period": lambda x: x["period"] % 22}],
    ids=["no chaos around it", "no doubling"],
)
def test_an_island_that_is_no_shrimp(claim_id, change, monkeypatch):
    monkeypatch.setattr(shrimp, "shrimp", lambda _: stored("gabrick2024/fig04").assign(change))
    assert_fails_on(claim_id, measured(claim_id))


@each("total-infected-alpha", "total-infected-gamma")
def test_totals_that_jump_by_a_tenth_at_the_edge_of_chaos_are_not_alike(claim_id, monkeypatch):
    def jumping(params):
        return xr.DataArray([1, 1.1 if params["beta1"] else 1], dims="side")

    with_exponents(monkeypatch, lambda exponent: exponent)
    monkeypatch.setattr(sec3_totals, "mean_prevalence", jumping)
    assert_fails_on(claim_id, measured(claim_id))


@each(
    *(f"threshold-{name}-{x}" for name in ("alpha", "gamma", "beta0", "delta") for x in "ac"),
    "threshold-beta1-fit",
)
def test_the_fits_miss_the_threshold_of_a_vaccine_half_as_good(claim_id, monkeypatch):
    with_threshold(monkeypatch, lambda data: 2 * data["floquet"])
    assert_fails_on(claim_id, measured(claim_id))


@each("threshold-straight", "threshold-gamma-form")
def test_a_threshold_of_another_shape_has_neither_form(claim_id, monkeypatch):
    with_threshold(monkeypatch, lambda data: np.sqrt(data["floquet"]))
    assert_fails_on(claim_id, measured(claim_id))


@each("threshold-beta1-bend", "threshold-beta1-fit")
def test_a_threshold_that_ignores_the_seasons_does_not_bend(claim_id, monkeypatch):
    with_threshold(monkeypatch, lambda data: data["unforced"])
    assert_fails_on(claim_id, measured(claim_id))


@each(
    "bistable-attractors", "bistable-chaos-lasts", "bistable-ranges-by-maxima",
    "bistable-periodic-peaks-higher", "total-infected-coexisting",
)  # fmt: skip
def test_with_brief_immunity_no_chaos_coexists_with_a_cycle(claim_id):
    assert_fails_with(claim_id, quality="draft", delta=2)


@each("bistable-ranges-by-maxima", "bistable-periodic-peaks-higher")
def test_passes_with_the_same_maxima_show_no_range_and_no_higher_peak(claim_id, monkeypatch):
    run = shared_run("draft")
    with execution(cache=True):
        alike = sec6_coexistence.peaks(run).copy()
    alike.loc["backward"] = alike.loc["forward"].values
    monkeypatch.setattr(sec6_coexistence, "peaks", lambda _: alike)
    assert_fails_on(claim_id, measured(claim_id, run))


@pytest.mark.parametrize(
    "name",
    [
        "planes-hold-chaos-and-cycles", "chaos-at-high-vaccination", "chaos-beta0-range",
        "chaos-delta-limit", "chaos-suppressed-by-vaccination", "total-infected-gamma",
        "threshold-beta1-bend", "threshold-straight", "solutions-bounded", "bistable-attractors",
    ],
)  # fmt: skip
def test_a_rate_too_fast_for_the_step_gives_no_verdict(name, monkeypatch):
    with_exponents(monkeypatch, lambda exponent: np.nan * exponent)
    with_threshold(monkeypatch, lambda data: np.nan * data["floquet"])
    monkeypatch.setattr("sircore.sweep.run._TRIAL_SECONDS", 0.1)  # they only word the warning
    claim_id = f"gabrick2024/{name}"
    with pytest.raises(NotMeasuredError):
        judge(claim_named(claim_id), measured(claim_id, shared_run("draft", alpha=1e5)))
