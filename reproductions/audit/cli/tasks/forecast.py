"""How long the rest of a plan will take, for the bar."""

import time

from reproductions.audit.cli.tasks.plan import Plan
from reproductions.audit.cli.tasks.task import Task

# For about this long, the pace of the recorded run counts for more than the pace seen here.
_SETTLING_SECONDS = 20.0


class Forecast:
    """Scales the work that is left by the rate at which work has been done."""

    def __init__(self, plan: Plan, *, cores: int) -> None:
        self._plan, self._cores = plan, cores
        self._began, self._work_done = time.monotonic(), 0.0
        self._begun_at: dict[Task, float] = {}

    def count(self, seconds: float) -> None:
        """Take in the expected seconds of a task that has finished."""
        self._work_done += seconds

    def end(self, *, pooled: bool) -> float:
        """When the last task will finish, by `time.monotonic`."""
        now, running = time.monotonic(), self._plan.running
        done, left, longest = self._work_done, self._plan.seconds_waiting, 0.0
        for task, seconds in running.items():
            elapsed = now - self._begun_at.setdefault(task, now)
            behind = min(seconds, elapsed * self._cores / len(running))
            done, left = done + behind, left + seconds - behind
            if pooled:  # more cores do not shorten a chain of tasks
                longest = max(longest, self._plan.path_seconds[task] - min(seconds, elapsed))
        rate = (done + _SETTLING_SECONDS * self._cores) / (now - self._began + _SETTLING_SECONDS)
        return now + max(left / rate, longest)
