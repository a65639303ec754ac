"""What the claims record is tight enough to guard them. Nothing here runs a model."""

import math

import pytest

from reproductions.audit import Between, Claim, InWords, digits
from reproductions.audit.model.catalog import papers
from reproductions.audit.values.agreement import is_number, plain
from tests.support.items import cases

each_claim = pytest.mark.parametrize(("paper", "claim"), cases(Claim))
CLAIMS = {case.id: case.values for case in cases(Claim)}


@pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)
def test_a_built_in_paper_gives_what_a_users_may_leave_out(paper):
    assert [x.name for x in (*paper.claims, *paper.conclusions) if x.expected is None] == []
    assert [x.name for x in paper.outputs if x.experiment.steps is None] == []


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


@each_claim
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


def is_a_sign(target):
    return isinstance(target, Between) and {abs(target.low), abs(target.high)} == {0, math.inf}


def claims_where(is_faulty):
    return [name for name, (paper, claim) in CLAIMS.items() if is_faulty(paper, claim)]


def test_a_sign_is_not_claimed_for_zero():
    assert claims_where(lambda _, x: is_a_sign(x.target) and x.holds_for(0.0)) == [], (
        "use strict=True"
    )


def test_the_contradicted_claims_are_those_that_record_a_miss():
    contradicted = claims_where(lambda _, x: x.expected.verdict == "contradicted")
    assert claims_where(lambda _, x: x.expected.miss is not None) == contradicted


def test_words_are_given_their_sense():
    assert claims_where(lambda _, x: isinstance(x.printed, InWords) and not x.printed.sense) == []


def test_a_cause_is_named_and_explains_a_claim_that_does_not_hold():
    assert claims_where(lambda paper, x: x.cause not in ("", *paper.causes)) == []
    assert claims_where(lambda _, x: x.cause and x.expected.verdict == "reproduced") == []


@pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)
def test_every_cause_is_shared(paper):
    causes = [claim.cause for claim in paper.claims]
    assert [name for name in paper.causes if causes.count(name) < 2] == []


@pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)
def test_a_paper_has_one_rule_for_printed_digits(paper):
    rules = {digits(printed="1", truncated=cut).reason for cut in (False, True)}
    slips = [claim.slip for claim in paper.claims if claim.slip and claim.slip.tolerance]
    assert len(rules & {x.tolerance.reason for x in (*paper.claims, *slips)}) <= 1


def test_inferred_settings_are_named():
    assert claims_where(lambda paper, x: x.under not in ("", *paper.inferred)) == []
    assert claims_where(lambda _, x: x.served_to_infer and not x.under) == []
