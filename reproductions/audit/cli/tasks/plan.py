"""Which task to begin next: list scheduling, with the longest path to the end first.

A task's `inputs` must be ready before it. What else it will ask for is known only from a recorded
run, and serves to keep it from waiting for a result that another process is computing.
"""

from collections.abc import Iterable, Mapping, Sequence

from reproductions.audit.cli.tasks.task import Task
from reproductions.audit.cli.tasks.work import Work

_BRIEF_SECONDS = 0.5  # a wait that costs less than holding a whole task back might


class Plan:
    """The state of a graph's tasks. Times are recorded processor seconds, or else guesses."""

    def __init__(
        self, tasks: Sequence[Task], recorded: Mapping[str, Work], *, ready: Iterable[str] = ()
    ) -> None:
        """`tasks` come after their inputs. The results labelled in `ready` are at hand."""
        self.waiting = dict.fromkeys(tasks)
        self.running: dict[Task, float] = {}  # with the seconds that each is expected to take
        self._recorded = recorded
        self._by_label = {task.label: task for task in tasks}
        self._computed = set(ready) - self._by_label.keys()
        self._after = {task: {x for x in task.inputs if x in self.waiting} for task in tasks}
        # The results that are no tasks, and that the first task to ask for them computes.
        self._within: dict[Task, set[str]] = {task: set() for task in tasks}
        for task in tasks:
            self._follow_needs(task, task.label)
        self.path_seconds: dict[Task, float] = {}  # from the start of each task to the end of all
        for task in tasks:
            self._path_from(task)

    def seconds_of(self, tasks: Iterable[Task]) -> float:
        """The work of some tasks, with what they share counted once."""
        seconds, shared = 0.0, set[str]()
        for task in tasks:
            seconds += self._recorded.get(task.label, Work(task.guess)).seconds
            shared |= self._within[task]
        return seconds + sum(self._recorded[label].seconds for label in shared - self._computed)

    @property
    def seconds_waiting(self) -> float:
        """The work that no running task will do."""
        return self.seconds_of([*self.waiting, *self.running]) - self.seconds_of(self.running)

    def begin_next(self, *, longest_first: bool) -> Task | None:
        """Mark a task as running and give it; None if each has to wait for one that runs."""
        free = (task for task in self.waiting if self._is_unhindered(task))
        if longest_first and (chosen := max(free, key=self.path_seconds.__getitem__, default=None)):
            return self._begin(chosen)
        # The first task's inputs are ready, whatever an outdated record says that it needs.
        return None if self.running or not self.waiting else self._begin(next(iter(self.waiting)))

    def finish(self, task: Task) -> float:
        """Mark a running task as done, and give the seconds that it was expected to take."""
        self._computed |= self._within[task]
        for after in self._after.values():
            after.discard(task)
        return self.running.pop(task)

    def _begin(self, task: Task) -> Task:
        del self.waiting[task]
        self.running[task] = self.seconds_of([task])
        return task

    def _is_unhindered(self, task: Task) -> bool:
        if self._after[task]:
            return False
        contested = {x for other in self.running for x in self._within[task] & self._within[other]}
        return sum(self._recorded[x].seconds for x in contested - self._computed) < _BRIEF_SECONDS

    def _follow_needs(self, task: Task, label: str) -> None:
        for need in self._recorded.get(label, Work(0.0)).needs:
            if need in self._by_label:
                self._after[task].add(self._by_label[need])
            elif need in self._recorded and need not in self._computed | self._within[task]:
                self._within[task].add(need)
                self._follow_needs(task, need)

    def _path_from(self, task: Task) -> float:
        if task not in self.path_seconds:
            # Stored before the later tasks are visited, in case the record has a loop.
            self.path_seconds[task] = self.seconds_of([task])
            later = [other for other, after in self._after.items() if task in after]
            self.path_seconds[task] += max(map(self._path_from, later), default=0.0)
        return self.path_seconds[task]
