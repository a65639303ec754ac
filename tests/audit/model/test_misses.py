"""Strict bounds, the size of a miss, and pins."""

import dataclasses
import math

import pytest

from reproductions.audit import (
    Between,
    Claim,
    InWords,
    Measured,
    Slip,
    Tolerance,
    above,
    below,
    contradicted,
    digits,
    exact,
    reproduced,
)
from reproductions.audit.model.judgement import judge
from reproductions.audit.results.records import ClaimRecord
from tests.support.departures import departure


def claim(printed, **changes):
    fields = {"tolerance": exact(), "measure": lambda run: 0, "expected": reproduced()} | changes
    return Claim(name="value", where="Sec. 9", statement="It is so.", printed=printed, **fields)


@pytest.mark.parametrize(
    ("bound", "tolerance", "holds", "fails"),
    [
        (above(0), 0, [0, 1e-300], [-1e-300]),
        (above(0, strict=True), 0, [1e-300, math.inf], [0, -0.0, -1, None, True]),
        (below(0, strict=True), 0, [-1, -math.inf], [0, [-1, 0], []]),
        (above(0, strict=True), 1e-9, [2e-9, [1, 2]], [1e-9, 1e-300, -1e-10]),
        (Between(0, 1, strict=True), 0.1, [0.5], [0, 0.05, 0.95, 1]),
    ],
)
def test_a_strict_bound_must_be_cleared(bound, tolerance, holds, fails):
    bounded = claim(bound, tolerance=Tolerance(tolerance, "noise"))
    assert {judge(bounded, value).verdict for value in holds} == {"reproduced"}
    assert {judge(bounded, value).verdict for value in fails} == {"contradicted"}


@pytest.mark.parametrize(
    ("printed", "outcome", "miss"),
    [
        (100, 100, None),
        (100, 102, "near"),
        (-100, -98, "near"),
        (100, 102.1, "substantive"),
        (0, 1e-9, "substantive"),
        (100, None, "substantive"),
        (True, False, "substantive"),
        ((1, 100), [1, 101], "near"),
        ((1, 100), [2, 100], "substantive"),
        (below(100), 101, "near"),
        (Between(1, 100), 0.9, "substantive"),
        (below(1, strict=True), 1.001, "substantive"),
        (InWords("alike", test=Between(0.9, 1.1)), 1.101, "substantive"),
        (100, Measured(readings={"a": 50, "b": 101}), "near"),
        (100, Measured(readings={"a": 50, "b": 100}), None),
        (100, Measured(50, corrected=("fix", 101)), "near"),
        (100, Measured(101, corrected=("fix", 100)), None),
    ],
)
def test_the_size_of_a_miss(printed, outcome, miss):
    assert judge(claim(printed), outcome).miss == miss


def test_a_slip_that_is_also_near_is_a_slip():
    slipped = claim(604, slip=Slip(value=614, evidence="Sec. 3 has 614."))
    assert [judge(slipped, value).miss for value in (614, 610)] == ["slip", "near"]


def test_a_slip_counts_only_if_the_measurement_bears_it_out():
    slip = Slip(value=0.019, evidence="Table 1 has 0.019.", tolerance=digits("0.019"))
    slipped = claim(0.19, slip=slip)
    borne_out, not_borne_out = judge(slipped, 0.0192), judge(slipped, 0.05)
    assert (borne_out.miss, borne_out.detail) == ("slip", "Table 1 has 0.019.")
    assert (not_borne_out.miss, not_borne_out.detail) == ("substantive", "")


def test_our_bound_is_not_shown_as_printed(example):
    worded = claim(InWords("fewer", test=below(1, strict=True)))
    entry = ClaimRecord.of(example, worded, judge(worded, 0.5)).to_json()
    assert (entry["printed"], entry["test"], entry["verdict"]) == ("fewer", "below 1", "reproduced")


def test_a_relative_pin_guards_small_and_large_values_alike(example):
    pinned = claim(5, expected=contradicted(9e-6, 300, relative=0.1))

    def moved(small, large):
        return departure(
            example, pinned, judge(pinned, Measured(readings={"a": small, "b": large}))
        )

    assert not moved(9.5e-6, 320)
    assert "by more than 10%" in moved(0, 300)
    assert "by more than 10%" in moved(9e-6, 340)


def test_a_reproduced_claim_can_be_pinned(example):
    pinned = claim(below(0.5), expected=reproduced(0.2, within=0.01))
    assert not departure(example, pinned, judge(pinned, 0.205))
    assert "has moved" in departure(example, pinned, judge(pinned, 0))


def test_a_miss_that_changes_is_a_departure(example):
    near = claim(100, expected=contradicted(101.9, within=1, miss="near"))
    assert not departure(example, near, judge(near, 101.9))
    assert "has the miss substantive" in departure(example, near, judge(near, 102.5))
    unrecorded = dataclasses.replace(near, expected=contradicted(101.9, within=1))
    assert not departure(example, unrecorded, judge(unrecorded, 102.5))
