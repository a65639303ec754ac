"""The task that draws a figure or makes a table."""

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
    """Gives an item's files for the folder `out`. Its first input is its experiment.

    Attributes:
        refusal: what is wrong with the item's list of claims, which must fail this item alone.
    """

    out: Path
    plain: bool
    export: Export | None = field(compare=False)
    refusal: str = ""

    @classmethod
    def of(cls, paper: Paper, item: Any, run: Run, **more: Any) -> Self:
        try:
            claims = carried_claims(paper, item, run.quality)
        except InputError as error:
            return super().of(paper, item, run, refusal=str(error), **more)
        inputs = ExperimentTask.of(paper, item, run), *(ClaimTask.of(paper, x, run) for x in claims)
        return super().of(paper, item, run, inputs=inputs, **more)

    def compute(self, paper: Paper, item: Any, run: Run, inputs: Sequence[Any]) -> OutputFiles:
        if self.refusal:
            raise InputError(self.refusal)
        encoded, *records = inputs
        with timing.timed(self):
            data = outputs.data_file(paper, item, encoded, records)
            return OutputFiles(
                plain=outputs.contents(paper, item, data, self.out) if self.plain else {},
                exported=self.export.contents(paper, item, data, self.out) if self.export else {},
            )
