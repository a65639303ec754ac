"""The measurements of the last report, which a report on a few items keeps for the rest."""

import json
from collections.abc import Collection, Sequence
from pathlib import Path

from reproductions.audit.report import outputs
from reproductions.audit.report.csv_files import rows_by_id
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
    table = out / outputs.CLAIMS_TABLE
    if table.is_file() and any(x not in other_than for x in rows_by_id(table.read_bytes())):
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
