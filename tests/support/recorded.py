"""What the audit records about a claim, for a recheck to agree with."""

import dataclasses

from reproductions.audit.model.catalog import select
from reproductions.audit.values.agreement import plain
from reproductions.audit.values.verdicts import Verdict


def assert_confirms(claim_id, *values, within=None, relative=None):
    """These values, one for each reading, give the claim's verdict and match those it pins.

    `within` or `relative` replaces the pin's own allowance, for a recheck with a smaller sample.
    """
    [(_, claim)] = select([claim_id])
    values, expected = plain(list(values)), claim.expected
    holds = [claim.holds_for(value) for value in values]
    wanted = {
        Verdict.REPRODUCED: all(holds),
        Verdict.CORRECTED: holds == [False, True],
        Verdict.CONTRADICTED: not any(holds),
        Verdict.UNDETERMINED: any(holds) and not all(holds),
    }
    assert wanted[expected.verdict], f"{claim_id} is not {expected.verdict} by {values}"
    if within is not None or relative is not None:
        expected = dataclasses.replace(expected, within=within, relative=relative)
    if expected.values:
        admitted = expected.admits(values, tolerance=claim.tolerance.value)
        assert admitted, f"{claim_id}: {values}, not {expected.values}"
