"""The measurements of the last report, which a report on a few items keeps for the rest."""

import csv
import json
from collections.abc import Collection, Sequence
from pathlib import Path

from reproductions.audit.report import outputs
from reproductions.audit.results.records import FORMAT_VERSION, ClaimRecord
from sircore import InputError

PATH = outputs.CLAIMS_TABLE.with_suffix(".json")


def encode(records: Sequence[ClaimRecord]) -> bytes:
    """A JSON list with one claim on each line."""
    return b"[\n%s\n]\n" % b",\n".join(map(line, records))


def line(record: ClaimRecord) -> bytes:
    return json.dumps(record.to_json(), ensure_ascii=False).encode()


def records(out: Path, *, other_than: Collection[str]) -> list[ClaimRecord]:
    """The claims of the folder's report, without those that are about to be measured again."""
    if (out / PATH).is_file():
        return [entry for entry in _decode(out) if entry.id not in other_than]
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


def _decode(out: Path) -> list[ClaimRecord]:
    try:
        stored = json.loads((out / PATH).read_bytes())
        if {entry["format_version"] for entry in stored} <= {FORMAT_VERSION}:
            return [ClaimRecord.from_json(entry) for entry in stored]
    except (ValueError, TypeError, KeyError):
        raise cannot_keep(out, f"{PATH.as_posix()} is damaged") from None
    raise cannot_keep(out, f"{PATH.as_posix()} has another format version")
