"""A claim must be able to fail: ways to show that it does where its effect is absent."""

import functools

import pytest

from reproductions.audit import Run
from reproductions.audit.model.catalog import select
from reproductions.audit.model.judgement import judge
from sircore import execution


def null_case(paper, name, *values):
    """A test's parameters, the claim's id first, with the mark that counts it as covered."""
    claim_id = f"{paper}/{name}"
    return pytest.param(claim_id, *values, marks=pytest.mark.nulls(claim_id), id=name)


def each_claim(paper, *names):
    return pytest.mark.parametrize("claim_id", [null_case(paper, name) for name in names])


def assert_fails(claim_id):
    """The claim's `measure` after a monkeypatch, with nothing kept from an earlier run."""
    assert_fails_on(claim_id, claim_named(claim_id).measure(Run()))


def assert_fails_on(claim_id, outcome, overridden=()):
    """`outcome` is what the claim's own measurement gives for a null model or null data."""
    finding = judge(claim_named(claim_id), outcome, overridden)
    assert finding.miss == "substantive", f"{claim_id} survives its null case: {finding}"


def assert_fails_with(claim_id, *, quality="standard", **overrides):
    """The claim's `measure` under these `--set` values, such as beta1=0 for no seasons.

    A draft is quicker. The claim must then hold in a plain draft, or coarseness could be the cause.
    """
    claim = claim_named(claim_id)
    with execution(cache=True):
        if quality != "standard":
            plain = judge(claim, claim.measure(shared_run(quality)))
            assert plain.miss != "substantive", f"{claim_id} fails in a plain {quality}: {plain}"
        outcome = claim.measure(shared_run(quality, **overrides))
    assert_fails_on(claim_id, outcome, overrides)


def claim_named(claim_id):
    [(_, claim)] = select([claim_id])
    return claim


@functools.cache
def shared_run(quality, **overrides):
    return Run(quality, overrides)
