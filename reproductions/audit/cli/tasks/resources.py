"""How many cores and processes a command uses."""

import math
import os
import sys
from dataclasses import dataclass

from reproductions.audit.cli.tasks.plan import Plan
from sircore.sweep.backends import core_count

_START_SECONDS = 3.0  # for a process to load the libraries, the papers and the machine code
_PROCESS_BYTES = 2**30  # about the most that one holds
_MOST_ON_WINDOWS = 61  # that its pool can wait for
# More processes than the graph's mean width still help, since its long tasks can begin together.
_SPARE_WIDTH = 1.5


@dataclass(frozen=True, kw_only=True)
class Resources:
    """What a command may use.

    Attributes:
        jobs: the number of cores and processes, if the user names one.
        scheduler: the address of the Dask scheduler for sweeps.
        is_program: whether Python was started for the command. A caller of `main` may have changed
            a paper in memory, so its work never moves to other processes just for being slow.
    """

    jobs: int | None = None
    scheduler: str | None = None
    is_program: bool = False

    @property
    def cores(self) -> int:
        return self.jobs or core_count()

    def processes(self, plan: Plan, *, elapsed: float) -> int:
        """How many repay their start, after `elapsed` seconds in one. Other cores serve sweeps."""
        most = min(self.cores, len(plan.waiting), _most_processes())
        if self.jobs:
            return most
        # At `paper` quality the sweeps keep every core busy, and processes only add memory.
        if any(task.quality == "paper" for task in plan.waiting):
            return 1
        if self.is_program and elapsed > _START_SECONDS:  # the work was underestimated
            return most
        seconds, longest = plan.seconds_waiting, max(plan.path_seconds[x] for x in plan.waiting)
        width = math.ceil(_SPARE_WIDTH * seconds / max(longest, _START_SECONDS))
        return min(most, width, int(seconds / _START_SECONDS))


def _most_processes() -> int:
    if sys.platform == "win32":
        return _MOST_ON_WINDOWS
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // _PROCESS_BYTES
