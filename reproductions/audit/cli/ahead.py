"""A second process that computes items into the cache before the command comes to them.

Drawing, compiling and algebra use one core, so two papers at a time leave fewer cores idle. The
process writes only to the cache, and the command computes whatever it does not find there. So it
may fail or be stopped at any moment without changing a result.
"""

import contextlib
import json
import os
import subprocess
import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import reproductions
from reproductions.audit.cli import own_papers
from reproductions.audit.model import Claim, Figure, Item, Paper, Run, Table, catalog
from reproductions.audit.report import outputs
from reproductions.audit.results import findings
from sircore import execution

# The process then takes a sixth of a busy core. Its work is thus kept for the times at which the
# command leaves a core idle, and yet it stays ahead.
_NICENESS = 7


def later_papers(chosen: Sequence[tuple[Paper, Item]], *, with_claims: bool = False) -> list[str]:
    """The ids of the items of every paper but the first, paper by paper."""
    ids = []
    for paper in list({paper.id: paper for paper, _ in chosen}.values())[1:]:
        ids += [paper.id_of(item) for owner, item in chosen if owner is paper]
        ids += map(paper.id_of, paper.claims if with_claims else [])
    return ids


@contextlib.contextmanager
def working_ahead(item_ids: Sequence[str], quality: str) -> Iterator[None]:
    """Compute these items until the block ends, and then repeat the warnings that they drew."""
    task = {
        "item_ids": item_ids,
        "quality": quality,
        "folders": list(reproductions.__path__),
        "own": [str(folder) for folder in catalog.OWN.values()],
    }
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, json.dumps(task)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
        errors="replace",
    )
    try:
        yield
    finally:
        process.kill()
        for line in filter(None, process.communicate()[0].splitlines()):
            warnings.warn(line, stacklevel=1)


def _compute(item_ids: Sequence[str], quality: str, folders: list[str], own: list[str]) -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
    reproductions.__path__ = folders
    to_command = sys.stdout

    def tell(message: Warning | str, *_: Any, **__: Any) -> None:
        print(" ".join(str(message).split()), file=to_command, flush=True)

    warnings.showwarning = tell
    runs: dict[str, Run] = {}
    papers = own_papers.using([Path(folder) for folder in own])
    with execution(cache=True), contextlib.redirect_stdout(sys.stderr), papers:
        for paper, item in catalog.select(item_ids):
            if paper.id not in runs:  # the last paper's results need not stay in memory
                runs = {paper.id: Run(quality=quality)}
            tell("")  # fails, and so ends this process, if the command has been killed
            with contextlib.suppress(Exception):  # the command will meet it too, and name it
                if isinstance(item, Claim):
                    findings.measure(paper, item, runs[paper.id])
                elif isinstance(item, Figure | Table):
                    outputs.contents(paper, item, runs[paper.id])


if __name__ == "__main__":
    _compute(**json.loads(sys.argv[1]))
