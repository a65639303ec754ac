"""The claims and the conclusions as tables, for CSV."""

from collections.abc import Sequence

import pandas as pd

from reproductions.audit.results.findings import Record, computed_text
from reproductions.audit.values import shown


def claims_table(records: Sequence[Record]) -> pd.DataFrame:
    """data/claims.csv"""
    rows = [
        {name: entry[name] for name in ("id", "where", "statement")}
        | {name: shown(entry[name]) for name in ("printed", "computed", "tolerance")}
        | {name: entry[name] for name in ("tolerance_reason", "verdict", "expected", "correction")}
        | {"readings": computed_text(entry), "detail": entry["detail"]}
        | {"format_version": entry["format_version"]}
        | {
            "miss": entry["miss"] or "",
            "test": "" if entry["test"] is None else shown(entry["test"]),
        }
        | {"under": entry["under"], "served_to_infer": shown(entry["served_to_infer"])}
        | {"unit": entry["unit"], "cause": entry["cause"]}
        for entry in records
    ]
    return pd.DataFrame(rows)


def conclusions_table(records: Sequence[Record]) -> pd.DataFrame:
    """data/conclusions.csv"""
    columns = ["id", "where", "statement", "standing", "depends_on", "reason", "claims", "expected"]
    rows = [entry | {"claims": " ".join(entry["claims"])} for entry in records]
    return pd.DataFrame(rows, columns=[*columns, "format_version", "finding"])
