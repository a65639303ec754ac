import dataclasses
import math

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import (
    Between,
    Claim,
    Measured,
    below,
    contradicted,
    digits,
    unflagged,
)
from reproductions.audit.model.claims import NotMeasuredError
from reproductions.audit.model.judgement import judge
from sircore import Status
from tests.support.departures import departure

CLAIM = Claim("value", "Sec. 9", "It is 0.25.", 0.25, digits("0.25"), lambda run: 0.25)


@pytest.mark.parametrize(
    ("outcome", "verdict", "computed"),
    [
        (0.254, "reproduced", 0.254),
        (np.float64(0.255), "reproduced", 0.255),
        (0.2551, "contradicted", 0.2551),
        (None, "contradicted", None),
        (-math.inf, "contradicted", -math.inf),
        (Measured(0.25, corrected=("fix", 0.3)), "reproduced", 0.25),
        (Measured(0.3, corrected=("fix", 0.25)), "corrected", 0.25),
        (Measured(0.3, corrected=("fix", 0.4)), "contradicted", 0.4),
        (Measured(readings={"a": 0.25, "b": 0.251}), "reproduced", 0.25),
        (Measured(readings={"a": 0.3, "b": 0.25}), "undetermined", 0.3),
        (Measured(readings={"a": 0.3, "b": 0.4}), "contradicted", 0.3),
    ],
)
def test_the_verdict_follows_from_the_measurement(outcome, verdict, computed):
    finding = judge(CLAIM, outcome)
    assert (finding.verdict, finding.computed) == (verdict, computed)


@pytest.mark.parametrize(
    ("printed", "holds", "fails"),
    [
        (True, np.True_, 1),
        ("RLC", "RLC", "RLLC"),
        ((1, 2), np.array([1, 2.001]), [1, 2, 3]),
        (Between(1, 2), [1.5, 2.004], [1.5, 2.1]),
        (below(1), -math.inf, []),
    ],
)
def test_kinds_of_printed_value(printed, holds, fails):
    claim = dataclasses.replace(CLAIM, printed=printed)
    assert [judge(claim, value).verdict for value in (holds, fails)] == [
        "reproduced",
        "contradicted",
    ]


def test_tolerances_come_from_the_printed_digits():
    assert digits("0.0484").value == pytest.approx(5e-5)
    assert digits("2e-6").value == pytest.approx(5e-7)
    assert digits("0.675975", truncated=True).value == pytest.approx(1e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_number_that_may_be_cut_off_cannot_have_grown_by_it(sign):
    either = digits("0.25", truncated=True)
    claim = dataclasses.replace(CLAIM, printed=sign * 0.25, tolerance=either)
    holds = [claim.holds_for(sign * x) for x in (0.244, 0.246, 0.259, 0.261)]
    assert holds == [False, True, True, False]


@pytest.mark.parametrize(
    "outcome",
    [
        math.nan,
        [0.25, math.nan],
        xr.DataArray([[math.nan]]),
        Measured(math.nan, corrected=("fix", 0.25)),
        Measured(0.3, corrected=("fix", np.nan)),
        Measured(readings={"a": 0.25, "b": math.nan}),
    ],
)
@pytest.mark.parametrize("printed", [0.25, None])
def test_a_nan_gives_no_verdict(outcome, printed):
    with pytest.raises(NotMeasuredError, match="NaN"):
        judge(dataclasses.replace(CLAIM, printed=printed), outcome)


def test_a_claim_may_itself_write_nan_for_no_such_thing():
    assert judge(dataclasses.replace(CLAIM, printed=math.nan), math.nan).verdict == "reproduced"


def test_a_flagged_cell_gives_no_verdict():
    result = xr.Dataset({"status": ("cell", [0, Status.STEP_TOO_LARGE, 0])})
    with pytest.raises(NotMeasuredError, match="1 of 3 runs ended with STEP_TOO_LARGE"):
        unflagged(result)


def test_a_failing_claim_says_where_printed_computed_and_tolerance(example):
    text = " ".join(departure(example, CLAIM, judge(CLAIM, 0.3)).split())
    for part in ("where: Sec. 9", "printed: 0.25", "computed: 0.3", "tolerance: 0.005 (half"):
        assert part in text


def test_an_erratum_fails_when_its_measured_value_moves(example):
    erratum = dataclasses.replace(CLAIM, expected=contradicted(0.3))
    assert not departure(example, erratum, judge(erratum, 0.301))
    assert "has moved" in departure(example, erratum, judge(erratum, 0.4))
