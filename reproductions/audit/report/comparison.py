"""How a fresh figure, table or claim stands to the committed one."""

import enum
import io
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import matplotlib.image
import numpy as np
import xarray as xr

from reproductions.audit.model import Claim, Figure, Paper, Table, datasets
from reproductions.audit.model.quantities import NO_NOISE, look_up
from reproductions.audit.report import last_report, outputs, render
from reproductions.audit.report.csv_files import rows_by_id
from reproductions.audit.results import stored_findings
from reproductions.audit.results.committed import Committed
from reproductions.audit.results.findings import has_moved
from reproductions.audit.results.records import ClaimRecord

# Root-mean-square difference on a scale of 255. One missing marker is about 0.5.
SAME_PICTURE = 0.1
_INPUTS = ("equations", "parameters", "settings", "overrides")
_STATED = ("where", "statement", "printed", "test", "tolerance")
_WORDS = (*_STATED, "verdict", "miss", "correction", "cause")  # columns that noise cannot change


class Likeness(enum.Enum):
    IDENTICAL = enum.auto()
    WITHIN_NOISE = enum.auto()
    DIFFERENT = enum.auto()
    OTHER_QUALITY = enum.auto()
    NEW = enum.auto()


class ItemComparison(NamedTuple):
    id: str
    likeness: Likeness
    changed: Sequence[Path] = ()  # the files whose bytes are not the committed ones
    reason: str = ""


def compare_output(
    paper: Paper, item: Figure | Table, out: Path, committed: Committed
) -> ItemComparison:
    name, paths = paper.id_of(item), (paper.output_path(item), paper.data_path(item))
    before = {path: committed.read(path) for path in paths}
    old_output, old_data = before.values()
    if old_output is None or old_data is None:
        return ItemComparison(name, Likeness.NEW)
    changed = [path for path in paths if before[path] != (out / path).read_bytes()]
    if not changed:
        return ItemComparison(name, Likeness.IDENTICAL)
    try:
        old, new = datasets.decode(old_data), datasets.load(out / paths[1])
        if old.attrs["quality"] != new.attrs["quality"]:
            return ItemComparison(name, Likeness.OTHER_QUALITY, changed)
        reason = "; ".join(data_differences(paper, paths[1].stem, old, new))
        if not reason and paths[0] in changed:
            reason = _layout_difference(item, old, old_output)
    except Exception as error:  # the comparison must not fail a run that succeeded
        reason = f"the committed files cannot be used ({type(error).__name__})"
    likeness = Likeness.DIFFERENT if reason else Likeness.WITHIN_NOISE
    return ItemComparison(name, likeness, changed, reason)


def data_differences(paper: Paper, item: str, old: xr.Dataset, new: xr.Dataset) -> Iterator[str]:
    """How two datasets differ beyond the paper's stated noise. `item` names the data file."""
    for name in _INPUTS:
        if _rounded(old.attrs[name]) != _rounded(new.attrs[name]):
            yield f"the {name} changed"
            return
    if (then := stored_findings.verdicts(old)) and then != stored_findings.verdicts(new):
        yield "the verdicts of its claims changed"
    for name in sorted(map(str, {*old.variables, *new.variables})):
        noise = look_up(paper.noise, item, name) or NO_NOISE
        if name not in old.variables or name not in new.variables:
            yield f"{name} is {'new' if name in new.variables else 'gone'}"
        elif excess := noise.excess(old[name], new[name]):
            yield f"{name}: {excess}"


def compare_claims(
    measured: Sequence[tuple[Claim, ClaimRecord]], out: Path, committed: Committed
) -> list[ItemComparison]:
    """Compare claims with the committed ones, allowing each its tolerance or that of its pin."""
    path, compared = outputs.CLAIMS_TABLE, []
    before, after = rows_by_id(committed.read(path) or b""), rows_by_id((out / path).read_bytes())
    # The table rounds to six digits, and the records keep them all.
    records = committed.read(last_report.PATH)
    for claim, entry in measured:
        name = entry.id
        old, new = before.get(name), after[name]
        if old is None or (old == new and (not records or last_report.line(entry) in records)):
            compared.append(ItemComparison(name, Likeness.IDENTICAL if old else Likeness.NEW))
            continue
        reasons = [f"{x}: {old.get(x)} -> {new[x]}" for x in _WORDS if old.get(x, "") != new[x]]
        # Without a pin, no change is known to be noise.
        changed = claim.expected is None and old.get("readings") != new["readings"]
        if changed or has_moved(claim, entry.verdict, entry.readings):
            reasons.append(f"computed: {old.get('readings')} -> {new['readings']}")
        likeness = Likeness.DIFFERENT if reasons else Likeness.WITHIN_NOISE
        pages = _changed_pages(out, committed, [name]) if reasons else []
        compared.append(ItemComparison(name, likeness, pages, "; ".join(reasons)))
    return compared


def compare_pages(out: Path, committed: Committed, item_ids: Sequence[str]) -> list[ItemComparison]:
    """The report's changed pages, for a run in which every item is identical."""
    return [
        ItemComparison(
            path.as_posix(), Likeness.DIFFERENT, [path], "it changed, though no item did"
        )
        for path in _changed_pages(out, committed, item_ids)
    ]


def _changed_pages(out: Path, committed: Committed, item_ids: Sequence[str]) -> list[Path]:
    """The committed files of the report on these items' papers whose bytes are now others."""
    paths = render.paths(dict.fromkeys(item_id.partition("/")[0] for item_id in item_ids))
    files = (path for path in paths if (out / path).is_file())
    return [path for path in files if committed.read(path) not in (None, (out / path).read_bytes())]


def same_picture(first: bytes, second: bytes) -> bool:
    one, other = (255 * matplotlib.image.imread(io.BytesIO(png)) for png in (first, second))
    if one.shape != other.shape:
        return False
    return bool(np.sqrt(np.square(one - other)[..., :3].mean()) <= SAME_PICTURE)


def _layout_difference(item: Figure | Table, old: xr.Dataset, old_output: bytes) -> str:
    """How the committed data is now shown differently. Fresh data's noise could hide that."""
    again = outputs.render(item, old)
    if isinstance(item, Table):
        same = again.decode("utf-8-sig").splitlines() == old_output.decode("utf-8-sig").splitlines()
        return "" if same else "the same data now gives another table"
    if same_picture(again, old_output):
        return ""
    then, now = json.loads(old.attrs["versions"])["matplotlib"], matplotlib.__version__
    cause = "" if then == now else f", with matplotlib {now} in place of {then}"
    return f"the same data now gives another picture{cause}"


def _rounded(text: str) -> object:
    """JSON with its floats cut to nine digits: a computed parameter may differ in the rest."""
    return json.loads(text, parse_float=lambda number: f"{float(number):.9g}")
