"""The verdict that follows from a claim and its measurement."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field

from reproductions.audit.model.claims import Claim, Measured, NotMeasuredError
from reproductions.audit.values.agreement import agrees, distance, has_nan, is_number, plain
from reproductions.audit.values.kinds import Between, InWords, Value
from reproductions.audit.values.tolerances import Tolerance
from reproductions.audit.values.verdicts import NEAR_SHARE, Miss, Verdict
from sircore import InputError

_NUMERAL = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Finding:
    """A measured claim. Everything in it is plain data."""

    verdict: Verdict
    computed: Value  # under the correction, if one is needed; of several readings, the first
    readings: dict[str, Value]
    correction: str
    distance: float | None  # of `computed` from the printed value
    detail: str
    miss: Miss | None = None
    columns: dict[str, str] = field(default_factory=dict)


def judge(claim: Claim, outcome: Value | Measured, overridden: Collection[str] = ()) -> Finding:
    """A measurement's finding. A correction "alpha = 1.2" is void if alpha is `overridden`."""
    measured = outcome if isinstance(outcome, Measured) else Measured(outcome)
    given = measured.readings or {"as printed": measured.value}
    readings = {name: _measurement(claim, value) for name, value in given.items()}
    holds = [claim.holds_for(value) for value in readings.values()]
    computed, correction = next(iter(readings.values())), ""
    if all(holds):
        verdict = Verdict.REPRODUCED
    elif any(holds):
        verdict = Verdict.UNDETERMINED
    elif measured.corrected and measured.corrected[0].partition(" = ")[0] not in overridden:
        correction = measured.corrected[0]
        computed = readings[f"with {correction}"] = _measurement(claim, measured.corrected[1])
        verdict = Verdict.CORRECTED if claim.holds_for(computed) else Verdict.CONTRADICTED
    else:
        verdict = Verdict.CONTRADICTED
    gap = distance(computed, claim.target)
    numeric = math.isfinite(gap) and not isinstance(computed, bool | str)
    miss = _miss(claim, readings.values()) if verdict is Verdict.CONTRADICTED else None
    detail = measured.detail
    if miss is Miss.SLIP and claim.slip:
        detail = f"{detail} {claim.slip.evidence}".strip()
    return Finding(
        verdict=verdict,
        computed=computed,
        readings=readings,
        correction=correction,
        distance=gap if numeric else None,
        detail=detail,
        miss=miss,
        columns={heading: str(text) for heading, text in measured.columns.items()},
    )


def _measurement(claim: Claim, value: Value) -> Value:
    """A plain measured value. NaN is a failed run, unless the claim uses it for "none"."""
    if has_nan(value) and not has_nan(claim.target):
        raise NotMeasuredError("the run gave NaN; return None if there is no such thing")
    value = plain(value)
    # A number never equals a text, so the paper would be contradicted by a pair of quotes.
    if is_number(value) and isinstance(claim.target, str) and _NUMERAL.fullmatch(claim.target):
        raise InputError(f"a number is measured, so write printed={claim.target} without quotes")
    return value


def _miss(claim: Claim, values: Collection[Value]) -> Miss:
    """The kind of miss, by the kindest reading. A bound of ours cannot be nearly met."""

    def met(target: Value | Between, within: Tolerance, relative: float = 0.0) -> bool:
        return any(
            agrees(value, target, within.value, relative=relative, inward=within.inward)
            for value in values
        )

    if claim.slip and met(claim.slip.value, claim.slip.tolerance or claim.tolerance):
        return Miss.SLIP
    if not isinstance(claim.printed, InWords) and met(claim.printed, claim.tolerance, NEAR_SHARE):
        return Miss.NEAR
    return Miss.SUBSTANTIVE
