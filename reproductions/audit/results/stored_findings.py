"""The findings that a data file carries, so that a figure's verdicts are those of the claims."""

import fnmatch
import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import xarray as xr

from reproductions.audit.model import Claim, Figure, Paper, Table
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.kinds import Value
from reproductions.audit.values.verdicts import Miss, Verdict
from sircore.core.errors import unknown_name

ATTRIBUTE = "findings"


class StoredFinding(NamedTuple):
    """As much of a finding as a figure needs. It has no verdict if it could not be measured."""

    verdict: Verdict | None = None
    miss: Miss | None = None
    computed: Value = None
    served_to_infer: bool = False


def carried_claims(paper: Paper, item: Figure | Table, quality: str) -> list[Claim]:
    """The claims whose findings an item's data file carries: those of all its figures."""
    if quality == "draft":  # claims are measured at standard quality, which would be slow
        return []
    figures = [x for x in paper.sharing_data(item) if isinstance(x, Figure)]
    return list({x.name: x for figure in figures for x in paper.shown_by(figure)}.values())


def attributes(records: Iterable[ClaimRecord]) -> dict[str, str]:
    """The netCDF attribute that holds these claims' findings."""
    found = {
        x.id.partition("/")[2]: {key: getattr(x, key) for key in StoredFinding._fields}
        for x in records
    }
    return {ATTRIBUTE: json.dumps(found, sort_keys=True)} if found else {}


def read(dataset: xr.Dataset, patterns: Sequence[str]) -> list[StoredFinding]:
    """The findings of the claims that the patterns name, in their order; none in a draft."""
    if ATTRIBUTE not in dataset.attrs:
        return []
    stored = _decoded(dataset)
    chosen: dict[str, StoredFinding] = {}
    for pattern in patterns:
        if not (names := [name for name in stored if fnmatch.fnmatchcase(name, pattern)]):
            raise unknown_name("claim of this figure:", pattern, stored)
        chosen |= {name: stored[name] for name in names}
    return list(chosen.values())


def verdicts(dataset: xr.Dataset) -> dict[str, tuple[Verdict | None, Miss | None]]:
    """The verdict and the miss of each claim whose finding a data file carries."""
    return {name: (found.verdict, found.miss) for name, found in _decoded(dataset).items()}


def measured_value(dataset: xr.Dataset, claim: str) -> Value:
    """The value that one of a figure's claims measured, for a label or a mark.

    Parameters
    ----------
    dataset : xarray.Dataset
        As a figure's `draw` is given it.
    claim : str
        The name of one of the figure's `claims`.

    Returns
    -------
    Value
        Under the correction, if one is needed; of several readings, the first. It is None in a
        draft, if the claim could not be measured, and if there is no such thing.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import measured_value
    >>> data = xr.Dataset(attrs={"findings": '{"flip": {"computed": 3.0}}'})
    >>> measured_value(dataset=data, claim="flip")
    3.0
    """
    return next((entry.computed for entry in read(dataset, [claim])), None)


def _decoded(dataset: xr.Dataset) -> dict[str, StoredFinding]:
    stored = json.loads(dataset.attrs.get(ATTRIBUTE, "{}"))
    return {name: StoredFinding(**fields) for name, fields in stored.items()}
