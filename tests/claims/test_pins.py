"""What the claims record is tight enough to guard them. Nothing here runs a model."""

import math

import pytest

from reproductions.audit import Between, Claim, InWords
from reproductions.audit.values import is_number, plain
from tests.support.items import cases

pytestmark = pytest.mark.parametrize(("paper", "claim"), cases(Claim))


def spoilt(value):
    """The value with one of its numbers made zero, or off by half, in every way."""
    if isinstance(value, list):
        for index, entry in enumerate(value):
            for wrong in spoilt(entry):
                yield [*value[:index], wrong, *value[index + 1 :]]
    elif is_number(value) and value != 0 and math.isfinite(value):
        yield from (0, 0.5 * value, 1.5 * value)


def has_bound(target):
    if isinstance(target, list | tuple):
        return any(map(has_bound, target))
    return isinstance(target, Between)


def test_neither_a_zero_nor_a_value_off_by_half_passes(paper, claim):
    expected = claim.expected
    if expected.values:
        assert not has_bound(expected.values), "a pin is a value, not a range"
        pinned = plain(expected.values)
        assert expected.admits(pinned, tolerance=claim.tolerance.value)
        passing = [x for x in spoilt(pinned) if expected.admits(x, tolerance=claim.tolerance.value)]
    else:
        assert expected.verdict == "reproduced"
        assert not has_bound(claim.target), "a bound guards nothing: give reproduced() the value"
        passing = [x for x in spoilt(plain(claim.target)) if claim.holds_for(x)]
    assert passing == []


def test_a_sign_is_not_claimed_for_zero(paper, claim):
    target = claim.target
    if isinstance(target, Between) and {abs(target.low), abs(target.high)} == {0, math.inf}:
        assert not claim.holds_for(0.0), "use strict=True"


def test_a_contradicted_claim_records_its_miss(paper, claim):
    assert (claim.expected.miss is not None) == (claim.expected.verdict == "contradicted")


def test_words_and_inferred_settings_are_named(paper, claim):
    assert not isinstance(claim.printed, InWords) or claim.printed.sense
    assert claim.under in ("", *paper.inferred)
    assert claim.under or not claim.served_to_infer
