"""Gabrick's branches and bistable ranges follow from the equations, whatever the settings."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reproductions.audit import Run
from reproductions.gabrick2024.experiments.bistability import (
    RangeSearch,
    StableSegment,
    bistability,
)
from reproductions.gabrick2024.figures.table_bistable_ranges import tabulate_ranges
from reproductions.gabrick2024.model import SEIRS, START, state_of
from sircore import floquet, hysteresis, orbit
from tests.support.committed import assert_same_data, stored

CHAOS_DECIDES = ["range_beta1", "other_exponent"]


@pytest.fixture(scope="module")
def data():
    return stored("gabrick2024/table_bistable_ranges")


@pytest.mark.recomputes("gabrick2024/table_bistable_ranges")
def test_the_branches_and_ranges(data):
    fresh = bistability(Run())
    assert_same_data(fresh.drop_vars(CHAOS_DECIDES), data.drop_vars(CHAOS_DECIDES))
    assert_allclose(fresh["range_beta1"], data["range_beta1"], rtol=0, atol=2e-5)
    assert_allclose(fresh["other_exponent"], data["other_exponent"], atol=0.06)


def test_twice_the_step_and_half_the_wait_give_the_same_table(data):
    rough = bistability(Run("draft"))
    assert tabulate_ranges(rough).equals(tabulate_ranges(data))
    assert_allclose(rough["critical"], data["critical"], rtol=0, atol=2e-6)


def test_no_crisis_is_reported_where_the_chaos_outlasts_the_cycle(data):
    """The cycle of period 3 is cut off before the crisis that it takes part in."""
    branch = data.isel(branch=list(data["cycles"].values).index(3))
    early = branch.isel(point=(branch["branch_stable"] == 1) & (branch["branch_beta1"] < 0.19))
    early = early.sortby("branch_beta1")
    i = early["branch_state"].sel(variable="i").values[:, :3]
    cycle = StableSegment(
        branch=0, beta1=early["branch_beta1"].values, i=i, causes=("fold", "flip")
    )

    flow = SEIRS.with_step(0.005).with_period(1)
    params = SEIRS.defaults | {"beta1": np.linspace(0.15, 0.18, 16)}
    passes = hysteresis(flow, START, along="beta1", transient=20, duration=31, params=params)
    forward = passes.sel(direction="forward", drop=True)
    search = RangeSearch(flow=flow, params=params, forward=forward, probes=32, years=100)
    assert math.isnan(search.last_survival(cycle, below=0.18))
    lower, upper = search.ends(cycle, [cycle])
    assert (lower.cause, upper.cause) == ("fold", "not located")


@pytest.mark.parametrize("cycles", [3, 4])
def test_random_starts_find_no_cycle_off_the_branches(data, cycles):
    random, flow = np.random.default_rng(0), SEIRS.with_step(0.004).with_period(1)
    i = 10 ** random.uniform(-14, -1.5, 128)
    starts, params = np.column_stack([random.uniform(0.15, 0.55, i.size), i, i]), {"beta1": 0.44}
    found = floquet(flow, starts, cycles=cycles, transient=cycles, log=("e", "i"), params=params)
    found = found.isel(start=found["status"].values == 0)
    tops = orbit(flow, state_of(found), duration=cycles, params=params)["s"].max("time").values

    beta1 = data["branch_beta1"].values
    top = data["branch_state"].sel(variable="s").max("phase").values
    passing = np.diff(beta1 > 0.44) & np.isfinite(beta1[:, 1:])
    share = (0.44 - beta1[:, :-1][passing]) / np.diff(beta1)[passing]
    known = top[:, :-1][passing] + share * np.diff(top)[passing]
    assert len(np.unique(tops.round(3))) >= 3
    assert np.abs(tops[:, None] - known).min(axis=1).max() < 2e-4
