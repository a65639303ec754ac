"""A claim, its measurement, and the verdict that follows from the two."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from reproductions.audit.experiment import Run
from reproductions.audit.pins import Expected
from reproductions.audit.values import Between, InWords, Tolerance, Value, agrees, distance, plain
from reproductions.audit.verdicts import NEAR_SHARE, Miss, Verdict


@dataclass(frozen=True)
class Measured:
    """What the model gives, where one bare value does not say it all.

    Attributes:
        value: with the paper read as printed.
        corrected: (the name of one of the paper's corrections, the value under it).
        readings: in place of `value`, the value under each reading of something omitted.
        detail: a sentence of further results, with its numbers taken from the computation.
    """

    value: Value = None
    corrected: tuple[str, Value] | None = None
    readings: Mapping[str, Value] = field(default_factory=dict)
    detail: str = ""


@dataclass(frozen=True, kw_only=True)
class Slip:
    """The paper's own evidence that a printed value is a slip.

    Attributes:
        value: what the paper gives elsewhere, or what its evident typo stands for. The miss is a
            slip only if the measurement agrees with this.
        evidence: a sentence that says where, or what the typo is.
        tolerance: for that agreement; by default the claim's.
    """

    value: Value | Between
    evidence: str
    tolerance: Tolerance | None = None


@dataclass(frozen=True, kw_only=True)
class Formula:
    """A formula of the paper, and the one that follows from its model.

    Text is Python's arithmetic, such as "beta*(r - 1)/(mu + gamma)". It is typeset in the order in
    which it is written.

    Attributes:
        of: the left-hand side, such as "R0" or "J[2, 1]".
        printed: the right-hand side, in the paper's order.
        derive: returns the SymPy expression that follows from the model.
        rewritten: the derived form in the paper's order, where the two differ. It is shown only
            while it equals what `derive` returns.
        where: the paper's abbreviations, such as {"A": "alpha*K - beta"}.
    """

    of: str
    printed: str
    derive: Callable[[], Any]
    rewritten: str = ""
    where: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Claim:
    """Something a paper states, and how to measure it.

    Attributes:
        name: the part of the id after the paper's.
        where: the section, figure or equation.
        statement: what is claimed, in our words, naming the quantity that is measured.
        printed: the paper's value or range, or `InWords` where the bound is ours.
        measure: returns a Value or a Measured. It never sees the printed value.
        headline: whether the report lists it among the findings that matter most.
        under: the name of one of the paper's inferred settings, if it is judged under one.
        served_to_infer: whether it helped to identify that setting, and so is no evidence for it.
        unit: of the printed and measured numbers, as it follows one: "years", "per year", "%".
        formulas: those of the paper that it checks, for the report to set beside the derived ones.
    """

    name: str
    where: str
    statement: str
    printed: Value | Between | InWords
    tolerance: Tolerance
    measure: Callable[[Run], Value | Measured]
    expected: Expected
    headline: bool = False
    _: KW_ONLY
    slip: Slip | None = None
    under: str = ""
    served_to_infer: bool = False
    unit: str = ""
    formulas: Sequence[Formula] = ()

    @property
    def target(self) -> Value | Between:
        """What a measurement is compared with."""
        return self.printed.test if isinstance(self.printed, InWords) else self.printed

    def holds_for(self, value: Value) -> bool:
        return agrees(value, self.target, self.tolerance.value)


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


def judge(claim: Claim, outcome: Value | Measured, overridden: Collection[str] = ()) -> Finding:
    """A correction named "alpha = 1.2" does not count if alpha is overridden: it was not run."""
    measured = outcome if isinstance(outcome, Measured) else Measured(outcome)
    given = measured.readings or {"as printed": measured.value}
    readings = {name: plain(value) for name, value in given.items()}
    holds = [claim.holds_for(value) for value in readings.values()]
    computed, correction = next(iter(readings.values())), ""
    if all(holds):
        verdict = Verdict.REPRODUCED
    elif any(holds):
        verdict = Verdict.UNDETERMINED
    elif measured.corrected and measured.corrected[0].partition(" = ")[0] not in overridden:
        correction = measured.corrected[0]
        computed = readings[f"with {correction}"] = plain(measured.corrected[1])
        verdict = Verdict.CORRECTED if claim.holds_for(computed) else Verdict.CONTRADICTED
    else:
        verdict = Verdict.CONTRADICTED
    gap = distance(computed, claim.target)
    numeric = math.isfinite(gap) and not isinstance(computed, bool | str)
    miss = _miss(claim, readings.values()) if verdict is Verdict.CONTRADICTED else None
    detail = measured.detail
    if miss is Miss.SLIP and claim.slip:
        detail = f"{detail} {claim.slip.evidence}".strip()
    return Finding(verdict, computed, readings, correction, gap if numeric else None, detail, miss)


def _miss(claim: Claim, values: Collection[Value]) -> Miss:
    """The kindest reading counts. Only a printed value can be nearly met, not a bound of ours."""
    tolerance, slip = claim.tolerance.value, claim.slip
    if not isinstance(claim.printed, InWords) and any(
        agrees(value, claim.printed, tolerance, relative=NEAR_SHARE) for value in values
    ):
        return Miss.NEAR
    if slip and any(
        agrees(value, slip.value, (slip.tolerance or claim.tolerance).value) for value in values
    ):
        return Miss.SLIP
    return Miss.SUBSTANTIVE
