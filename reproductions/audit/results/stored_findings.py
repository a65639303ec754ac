"""The findings that a data file carries, so that a figure's verdicts are those of the claims."""

import fnmatch
import json
from collections.abc import Iterable, Sequence

import xarray as xr

from reproductions.audit.model.claims import Claim, Finding
from reproductions.audit.model.experiment import Run
from reproductions.audit.model.paper import Paper
from reproductions.audit.results import findings
from reproductions.audit.results.findings import Record
from reproductions.audit.values import Value
from sircore.core.errors import unknown_name

ATTRIBUTE = "findings"
_FIELDS = ("verdict", "miss", "computed")


def attributes(paper: Paper, claims: Iterable[Claim], run: Run) -> dict[str, str]:
    """A draft has none: claims are measured at standard quality, which would make it slow."""
    if run.quality == "draft":
        return {}
    found = {
        claim.name: _outcome(paper, claim, run) | {"served_to_infer": claim.served_to_infer}
        for claim in claims
    }
    return {ATTRIBUTE: json.dumps(found, sort_keys=True)} if found else {}


def read(dataset: xr.Dataset, patterns: Sequence[str]) -> list[Record]:
    """Of the claims that the patterns name, in the patterns' order; none if it carries none."""
    if ATTRIBUTE not in dataset.attrs:
        return []
    stored = json.loads(dataset.attrs[ATTRIBUTE])
    chosen: dict[str, Record] = {}
    for pattern in patterns:
        if not (names := [name for name in stored if fnmatch.fnmatchcase(name, pattern)]):
            raise unknown_name("claim of this figure:", pattern, stored)
        chosen |= {name: stored[name] for name in names}
    return list(chosen.values())


def verdicts(dataset: xr.Dataset) -> dict[str, tuple[str | None, str | None]]:
    """The verdict and the miss of each claim that it carries."""
    stored = json.loads(dataset.attrs.get(ATTRIBUTE, "{}"))
    return {name: (entry["verdict"], entry["miss"]) for name, entry in stored.items()}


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
    return next((entry["computed"] for entry in read(dataset, [claim])), None)


def measured_once(paper: Paper, claim: Claim, run: Run) -> Finding:
    """Figures and the report ask for the same claims, and even a cache key takes time to make."""
    key = (paper.id_of(claim), *sorted(run.overrides.items()))
    if key not in run.memory:
        run.memory[key] = findings.measure(paper, claim, run)
    return run.memory[key]


def _outcome(paper: Paper, claim: Claim, run: Run) -> Record:
    try:
        finding = measured_once(paper, claim, run)
    except findings.FATAL:
        raise
    except Exception:  # the figure is still drawn; `sir-repro claims` names the cause
        return dict.fromkeys(_FIELDS)
    return {name: getattr(finding, name) for name in _FIELDS}
