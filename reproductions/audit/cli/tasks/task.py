"""The units of a command's work, and how one is performed in any process."""

import abc
import contextlib
import dataclasses
import functools
import time
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from reproductions.audit.cache import timing
from reproductions.audit.cli.tasks.work import Work
from reproductions.audit.model import Item, Paper, Run, catalog
from reproductions.audit.model.experiment import Experiment
from reproductions.audit.results import findings
from reproductions.audit.results.records import ClaimRecord
from sircore.core.fingerprints import digest

# Guesses for a task that has no recorded time: a step of one cell, and all that is not steps.
_STEP_SECONDS, _OTHER_SECONDS = 5e-9, 0.3


@dataclass(frozen=True, kw_only=True)
class Task(abc.ABC):
    """Work on one item of a paper. It names the item, since each process loads its own papers.

    Attributes:
        inputs: the tasks whose results `compute` is given.
        guess: its seconds, where none are recorded.
    """

    paper_id: str
    name: str
    quality: str
    overrides: tuple[tuple[str, float], ...]
    inputs: tuple["Task", ...] = field(default=(), compare=False)
    guess: float = field(default=_OTHER_SECONDS, compare=False)

    @classmethod
    def of(cls, paper: Paper, item: Item, run: Run, **more: Any) -> Self:
        overrides = run.sorted_overrides
        return cls(
            paper_id=paper.id, name=item.name, quality=run.quality, overrides=overrides, **more
        )

    @property
    def label(self) -> str:
        """Its name on the bar and among the recorded times."""
        return f"{self.paper_id}/{self.name}"

    @abc.abstractmethod
    def compute(self, paper: Paper, item: Any, run: Run, inputs: Sequence[Any]) -> Any: ...


def with_inputs(tasks: Iterable[Task]) -> list[Task]:
    """Each of the tasks and their inputs once, with every task after its inputs."""
    return list(dict.fromkeys(x for task in tasks for x in (*with_inputs(task.inputs), task)))


class ExperimentTask(Task):
    """Gives the netCDF bytes of a figure's or table's experiment."""

    @classmethod
    def of(cls, paper: Paper, item: Any, run: Run, **more: Any) -> Self:
        guess = _OTHER_SECONDS
        with contextlib.suppress(Exception):  # a faulty estimate must not cost the figure
            guess += _STEP_SECONDS * (item.experiment.steps_at(run.quality) or 0)
        return super().of(paper, paper.sharing_data(item)[0], run, guess=guess, **more)

    @property
    def label(self) -> str:
        return _at_quality(f"{super().label}.nc", self.quality)

    def compute(self, paper: Paper, item: Any, run: Run, inputs: Sequence[Any]) -> bytes:
        return item.experiment.encoded(run)


class ClaimTask(Task):
    """Gives a claim's record."""

    @classmethod
    def of(cls, paper: Paper, item: Item, run: Run, **more: Any) -> Self:
        return super().of(paper, item, dataclasses.replace(run, quality="standard"), **more)

    def compute(self, paper: Paper, item: Any, run: Run, inputs: Sequence[Any]) -> ClaimRecord:
        with timing.timed(self):
            return findings.record(paper, item, run)


class TaskFailure(NamedTuple):
    """In place of the result of a task that failed, or whose input did."""

    message: str


class Performance(NamedTuple):
    """A task's result, its seconds by the clock, and the work on all that it computed, by label."""

    result: Any
    seconds: float
    work: list[tuple[str, Work]]


class Performer:
    """Performs the tasks of one process, and keeps the results of their shared functions."""

    def __init__(self) -> None:
        self._paper = functools.cache(catalog.load_paper)
        self._memory: dict[Hashable, Any] = {}

    def perform(self, task: Task, inputs: Sequence[Any]) -> Performance:
        paper, began = self._paper(task.paper_id), time.perf_counter()
        run = Run(quality=task.quality, overrides=dict(task.overrides), memory=self._memory)
        result = next((x for x in inputs if isinstance(x, TaskFailure)), None)
        with timing.collecting() as stopwatches:
            try:
                result = result or task.compute(paper, _item(paper, task.name), run, inputs)
            except Exception as error:
                # A claim's record holds its own failure, so the claim itself must be malformed.
                if isinstance(error, findings.FATAL) or isinstance(task, ClaimTask):
                    raise
                result = TaskFailure(findings.failure(error))
        label = functools.partial(_label, paper)
        work = [
            (label(x.result), Work(seconds=x.seconds, needs=sorted(set(map(label, x.needs)))))
            for x in stopwatches
        ]
        return Performance(result, time.perf_counter() - began, work)


def _item(paper: Paper, name: str) -> Item:
    return next((item for item in paper.items if item.name == name), None) or paper.stand_in(name)


def _label(paper: Paper, result: Any) -> str:
    """Name a task, or the `ResultKey` of an experiment or a shared function, as in any run."""
    if isinstance(result, Task):
        return result.label
    maker, quality, overrides, arguments = result
    if isinstance(maker, Experiment):
        item = next((x for x in paper.outputs if x.experiment is maker), None)
        if item and not overrides:
            return ExperimentTask.of(paper, item, Run(quality=quality)).label
        maker, arguments = maker.compute, item and item.name
    name = f"{paper.id}/{getattr(maker, '__name__', type(maker).__name__)}"
    call = digest(repr((getattr(maker, "__module__", ""), overrides, arguments)))[:6]
    return _at_quality(f"{name}({call})", quality)


def _at_quality(label: str, quality: str) -> str:
    return label if quality == "standard" else f"{label} at {quality} quality"
