"""The measurements of the last report, which a report on a few items keeps for the rest."""

import csv
import json
import math
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from reproductions.audit.report import outputs
from reproductions.audit.results import findings
from reproductions.audit.results.findings import Record
from sircore import InputError

PATH = outputs.CLAIMS_TABLE.with_suffix(".json")
# JSON has no infinity, so it is given as a word.
_INFINITIES = {"Infinity": math.inf, "-Infinity": -math.inf}


def encode(records: Sequence[Record]) -> bytes:
    """A JSON list with one claim on each line."""
    return b"[\n%s\n]\n" % b",\n".join(map(line, records))


def line(record: Record) -> bytes:
    strict = json.loads(json.dumps(record), parse_constant=str)
    return json.dumps(strict, ensure_ascii=False).encode()


def records(out: Path, *, other_than: Collection[str]) -> list[Record]:
    """Those in the folder's report, without the ids that are about to be measured again."""
    if (out / PATH).is_file():
        return [entry for entry in _decode(out / PATH) if entry["id"] not in other_than]
    if (table := out / outputs.CLAIMS_TABLE).is_file():
        with table.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
            if any(row.get("id") not in other_than for row in csv.DictReader(lines)):
                raise cannot_keep(out, f"it has no {PATH.as_posix()}")
    return []


def cannot_keep(out: Path, cause: str) -> InputError:
    return InputError(
        f"the report in {out.resolve()} covers more than the selectors, and the rest cannot be "
        f"kept: {cause}. Leave the selectors out, or choose another folder with --out"
    )


def _decode(path: Path) -> list[Record]:
    try:
        stored = json.loads(path.read_bytes())
        versions = {entry["format_version"] for entry in stored if entry["id"]}
    except (ValueError, TypeError, KeyError):
        raise cannot_keep(path.parents[1], f"{PATH.as_posix()} is damaged") from None
    if versions - {findings.FORMAT_VERSION}:
        raise cannot_keep(path.parents[1], f"{PATH.as_posix()} has another format version")
    return _with_infinities(stored)


def _with_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_infinities(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_with_infinities(entry) for entry in value]
    return _INFINITIES.get(value, value)
