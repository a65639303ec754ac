"""The records of claims and conclusions that the commands and the report show, and their JSON."""

import dataclasses
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from reproductions.audit.model import Claim, Conclusion, Paper
from reproductions.audit.model.conclusions import standing
from reproductions.audit.model.judgement import Finding
from reproductions.audit.values.agreement import plain, shown
from reproductions.audit.values.kinds import Between, InWords, Value
from reproductions.audit.values.verdicts import Miss, Standing, Verdict

FORMAT_VERSION = 1

# JSON has no infinity, so it is given as a word.
_INFINITIES = {"Infinity": math.inf, "-Infinity": -math.inf}
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


@dataclasses.dataclass(frozen=True, kw_only=True)
class ClaimRecord:
    """A claim and its finding. Without a verdict, `error` says why it could not be measured.

    The fields are in the order of the keys in JSON, which docs/commands.md describes.
    """

    id: str
    where: str
    statement: str
    printed: Value | Between  # where the paper gives words, their sense
    test: Value | Between  # our test of those words; None if it gives a value
    unit: str
    tolerance: float
    tolerance_inward: float | None = None
    tolerance_reason: str
    verdict: Verdict | None = None
    computed: Value = None
    readings: Mapping[str, Value] = dataclasses.field(default_factory=dict)
    correction: str | None = None
    distance: float | None = None
    detail: str | None = None
    miss: Miss | None = None
    error: str = ""
    cause: str = ""
    under: str
    served_to_infer: bool
    expected: Verdict | None
    labels: Sequence[str] = dataclasses.field(default_factory=list)
    columns: Mapping[str, str] = dataclasses.field(default_factory=dict)
    format_version: int = FORMAT_VERSION
    # The keys that it was read with, so that an earlier release's record gains no false default.
    stored_keys: Sequence[str] = dataclasses.field(default=(), compare=False)

    @classmethod
    def of(cls, paper: Paper, claim: Claim, finding: Finding | None, *, error: str = "") -> Self:
        words = claim.printed if isinstance(claim.printed, InWords) else None
        target = _recorded(claim.target)
        return cls(
            id=paper.id_of(claim),
            where=claim.where,
            statement=claim.statement,
            printed=words.sense if words else target,
            test=target if words else None,
            unit=claim.unit,
            tolerance=claim.tolerance.value,
            tolerance_inward=claim.tolerance.inward,
            tolerance_reason=claim.tolerance.reason,
            **(dataclasses.asdict(finding) if finding else {}),
            error=error,
            cause=claim.cause if finding and finding.verdict != Verdict.REPRODUCED else "",
            under=claim.under,
            served_to_infer=claim.served_to_infer,
            expected=claim.expected.verdict if claim.expected else None,
            labels=list(claim.labels),
        )

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """The inverse of `to_json`. A damaged record raises KeyError, TypeError or ValueError."""
        fields = _with_infinities({key: x for key, x in stored.items() if key in _KEYS})
        target = "printed" if fields["test"] is None else "test"
        fields[target] = _with_ranges(fields[target])
        for key, kind in (("verdict", Verdict), ("expected", Verdict), ("miss", Miss)):
            fields[key] = fields[key] and kind(fields[key])
        return cls(**fields, stored_keys=[*fields, "cause"])

    def to_json(self) -> dict[str, Any]:
        """An object of `sir-repro claims --json` and of data/claims.json."""
        keys = self.stored_keys or [key for key in _KEYS if key != "error" or self.error]
        text = json.dumps({key: getattr(self, key) for key in keys}, default=str)
        return json.loads(text, parse_constant=str)

    @property
    def target(self) -> Value | Between:
        """What the measurement was compared with."""
        return self.printed if self.test is None else self.test

    @property
    def full_detail(self) -> str:
        """The further results of a series' columns, and then the detail."""
        columns = "; ".join(f"{heading}: {text}" for heading, text in self.columns.items() if text)
        return " ".join(filter(None, [columns and f"{columns}.", self.detail]))

    @property
    def computed_text(self) -> str:
        """The computed value or, where there are several, each with the reading that gives it."""
        if len(self.readings) <= 1:
            return self.error or shown(self.computed)
        return "; ".join(f"{name}: {shown(value)}" for name, value in self.readings.items())


_KEYS = [field.name for field in dataclasses.fields(ClaimRecord) if field.name != "stored_keys"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class ConclusionRecord:
    """A conclusion and its standing, which is None if one of its claims could not be measured."""

    id: str
    where: str
    statement: str
    standing: Standing | None
    depends_on: str
    finding: str
    reason: str
    claims: list[str]
    expected: str | None
    format_version: int = FORMAT_VERSION

    @classmethod
    def of(cls, paper: Paper, conclusion: Conclusion, claims: Iterable[ClaimRecord]) -> Self:
        """The conclusion as its claims decide it. `claims` has at least their records."""
        by_id = {entry.id: entry for entry in claims}
        deciding = [by_id[paper.id_of(claim)] for claim in paper.deciding(conclusion)]
        found = standing((entry.verdict, entry.miss) for entry in deciding)
        open_readings = [
            " or ".join(x.readings) for x in deciding if x.verdict == Verdict.UNDETERMINED
        ]
        depends_on = conclusion.depends_on or "; ".join(dict.fromkeys(open_readings))
        is_described = found and conclusion.expected in (None, found)
        return cls(
            id=paper.id_of(conclusion),
            where=conclusion.where,
            statement=conclusion.statement,
            standing=found,
            depends_on=depends_on if open_readings else "",
            finding=conclusion.finding if is_described else "",
            reason=conclusion.reason if is_described else "",
            claims=[entry.id for entry in deciding],
            expected=conclusion.expected,
        )


def _recorded(target: Any) -> Value | Between:
    """A claim's target in plain values. A range is cut to the six digits that its JSON keeps."""
    if isinstance(target, Between):
        low, high = (float(f"{end:g}") for end in (target.low, target.high))
        return Between(low=low, high=high, strict=target.strict)
    return list(map(_recorded, target)) if isinstance(target, list | tuple) else plain(target)


def _with_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_infinities(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_with_infinities(entry) for entry in value]
    return _INFINITIES.get(value, value)


def _with_ranges(value: Value) -> Value | Between:
    """A stored value, with a `Between` in place of each text that is the wording of one."""
    if isinstance(value, list):
        return [_with_ranges(entry) for entry in value]
    if not (isinstance(value, str) and (ends := list(map(float, _NUMBER.findall(value))))):
        return value
    pairs = (ends[0], ends[-1]), (ends[0], math.inf), (-math.inf, ends[0])
    ranges = (Between(*pair, strict=strict) for pair in pairs for strict in (False, True))
    return next((bounds for bounds in ranges if str(bounds) == value), value)
