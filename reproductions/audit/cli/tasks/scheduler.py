"""Perform a command's tasks: recall what is cached, and compute the rest here or on a pool."""

import collections
import contextlib
import logging
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from reproductions.audit import cache
from reproductions.audit.cli.tasks import work
from reproductions.audit.cli.tasks.forecast import Forecast
from reproductions.audit.cli.tasks.plan import Plan
from reproductions.audit.cli.tasks.pool import TaskPool
from reproductions.audit.cli.tasks.resources import Resources
from reproductions.audit.cli.tasks.task import Performance, Performer, Task, with_inputs
from sircore import execution
from sircore.core import progress

# It is told each result's label and `Work` at the level DEBUG, which is how work.json is made.
LOG = logging.getLogger(__name__)

OnFinish = Callable[[Task, Performance], None]


def perform_all(wanted: Iterable[Task], resources: Resources, *, on_finish: OnFinish) -> None:
    """Perform tasks and their inputs, once each. `on_finish` hears of them here, in their order."""
    tasks = with_inputs(wanted)
    bar = progress.Activity("", unit="tasks", total=len(tasks))
    settings = execution(cache=True, threads=resources.jobs, scheduler=resources.scheduler)
    with settings, progress.tracking(bar):
        _Scheduler(tasks, resources, bar, on_finish).run()


class _Scheduler:
    def __init__(
        self, tasks: list[Task], resources: Resources, bar: progress.Activity, on_finish: OnFinish
    ) -> None:
        self._tasks, self._resources, self._bar, self._on_finish = tasks, resources, bar, on_finish
        self._performer = Performer()
        self._inputs = {x for task in tasks for x in task.inputs}
        self._results: dict[Task, Any] = {}  # of the inputs
        self._untold = collections.deque(tasks)
        self._finished: dict[Task, Performance] = {}  # of the untold
        self._pool: TaskPool | None = None

    def run(self) -> None:
        with cache.one_survey():
            missing = [task for task in self._tasks if not self._recall(task)]
        if not missing:
            return
        recalled = {task.label for task in set(self._tasks).difference(missing)}
        plan = Plan(missing, work.recorded(), ready=recalled)
        forecast, began = Forecast(plan, cores=self._resources.cores), time.monotonic()
        try:
            while plan.waiting or plan.running:
                self._pool = self._pool or self._new_pool(plan, elapsed=time.monotonic() - began)
                for task, performance in self._advance(plan, forecast):
                    forecast.count(plan.finish(task))
                    self._finish(task, performance)
        finally:
            if self._pool:
                self._pool.close()

    def _recall(self, task: Task) -> bool:
        """Finish a task if that takes nothing but the cache."""
        if all(x in self._results for x in task.inputs):
            with contextlib.suppress(cache.NotCached):
                with cache.only_recalling():
                    performance = self._performer.perform(task, self._inputs_of(task))
                self._finish(task, performance)
                return True
        return False

    def _advance(self, plan: Plan, forecast: Forecast) -> Iterator[tuple[Task, Performance]]:
        """Begin as many tasks as there is room for, and give those that finish."""
        pool = self._pool
        while len(plan.running) < (pool.processes if pool else 1):
            if not (task := plan.begin_next(longest_first=bool(pool))):
                break
            if pool:
                pool.submit(task, self._inputs_of(task))
        self._bar.note = ", ".join(task.label for task in plan.running)
        self._bar.ends = forecast.end(pooled=bool(pool))
        if pool:
            yield from pool.finished()
        else:
            [task] = plan.running
            yield task, self._performer.perform(task, self._inputs_of(task))

    def _new_pool(self, plan: Plan, *, elapsed: float) -> TaskPool | None:
        resources = self._resources
        if (processes := resources.processes(plan, elapsed=elapsed)) < 2:
            return None
        return TaskPool(processes=processes, cores=resources.cores, scheduler=resources.scheduler)

    def _inputs_of(self, task: Task) -> list[Any]:
        return [self._results[x] for x in task.inputs]

    def _finish(self, task: Task, performance: Performance) -> None:
        if task in self._inputs:
            self._results[task] = performance.result
        for label, spent in performance.work:
            LOG.debug("%s: %s", label, spent)
        self._bar.done += 1
        self._finished[task] = performance
        while self._untold and self._untold[0] in self._finished:
            first = self._untold.popleft()
            self._on_finish(first, self._finished.pop(first))
