"""The task that draws a figure or makes a table."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

from reproductions.audit.cache import timing
from reproductions.audit.cli.exporting import Export
from reproductions.audit.cli.tasks.task import ClaimTask, ExperimentTask, Task
from reproductions.audit.model import Paper, Run
from reproductions.audit.report import outputs
from reproductions.audit.results.stored_findings import carried_claims
from sircore import InputError


class OutputFiles(NamedTuple):
    """The contents of an item's files by path: in figures/ and data/, and its exports."""

    plain: dict[Path, bytes]
    exported: dict[Path, bytes]

    @property
    def listed(self) -> list[Path]:
        """What the user is told of: the figure or table, and each export."""
        return [*list(self.plain)[:1], *self.exported]


@dataclass(frozen=True, kw_only=True)
class OutputTask(Task):
    """Gives an item's files for the folder `out`. Its first input is its experiment."""

    out: Path
    plain: bool
    export: Export | None = field(compare=False)

    @classmethod
    def of(cls, paper: Paper, item: Any, run: Run, **more: Any) -> Self:
        inputs: list[Task] = [ExperimentTask.of(paper, item, run)]
        with contextlib.suppress(InputError):  # `compute` meets it again, and fails this item alone
            inputs += [
                ClaimTask.of(paper, x, run) for x in carried_claims(paper, item, run.quality)
            ]
        return super().of(paper, item, run, inputs=tuple(inputs), **more)

    def compute(self, paper: Paper, item: Any, run: Run, inputs: Sequence[Any]) -> OutputFiles:
        encoded, *records = inputs
        carried_claims(paper, item, run.quality)  # raises the error that `of` passed over
        with timing.timed(self):
            data = outputs.data_file(paper, item, encoded, records)
            return OutputFiles(
                plain=outputs.contents(paper, item, data, self.out) if self.plain else {},
                exported=self.export.contents(paper, item, data, self.out) if self.export else {},
            )
