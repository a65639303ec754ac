"""The claims and the conclusions as tables, for CSV."""

from collections.abc import Sequence

import pandas as pd

from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from reproductions.audit.values import shown

_CLAIM_COLUMNS = [
    *("id", "where", "statement", "printed", "computed", "tolerance", "tolerance_reason"),
    *("verdict", "expected", "correction", "readings", "detail", "format_version", "miss", "test"),
    *("under", "served_to_infer", "unit", "cause"),
]
_VALUES = ("printed", "computed", "tolerance", "served_to_infer")


def claims_table(records: Sequence[ClaimRecord]) -> pd.DataFrame:
    rows = [
        vars(entry)
        | {name: shown(getattr(entry, name)) for name in _VALUES}
        | {"readings": entry.computed_text, "test": "" if entry.test is None else shown(entry.test)}
        for entry in records
    ]
    return pd.DataFrame(rows, columns=_CLAIM_COLUMNS)


def conclusions_table(records: Sequence[ConclusionRecord]) -> pd.DataFrame:
    columns = ["id", "where", "statement", "standing", "depends_on", "reason", "claims", "expected"]
    rows = [vars(entry) | {"claims": " ".join(entry.claims)} for entry in records]
    return pd.DataFrame(rows, columns=[*columns, "format_version", "finding"])
