"""A pool of processes that performs tasks, and that can be stopped at once."""

import contextlib
import itertools
import multiprocessing
import os
import pickle
import signal
import sys
import types
import uuid
import warnings
from collections.abc import Iterator, Sequence
from concurrent import futures
from pathlib import Path
from typing import Any

import reproductions
from reproductions.audit.cli.tasks import worker
from reproductions.audit.cli.tasks.task import Performance, Task
from reproductions.audit.model import catalog
from sircore import ComputationError
from sircore.core import housekeeping
from sircore.core.storage import cache_folder, write_atomically
from sircore.sweep.backends import WAKE_SECONDS
from sircore.sweep.tile_store import UNFINISHED

_ENVIRONMENT = {
    "PYTHONSAFEPATH": "1",  # or a user's signal.py in the working folder would hide Python's own
    "OPENBLAS_NUM_THREADS": "1",  # matrices here are small, and idle threads spin on other cores
    "MALLOC_ARENA_MAX": "1",  # or glibc would keep the freed memory of each sweep's threads apart
}


class TaskPool:
    """Tasks and results go by file, since a pipe hangs if its writer is killed halfway."""

    def __init__(self, *, processes: int, cores: int, scheduler: str | None) -> None:
        self.processes = processes
        # Among the unfinished sweeps, so that the cache clears it away even after a power cut.
        self._folder = cache_folder() / UNFINISHED / uuid.uuid4().hex
        self._folder.mkdir(mode=0o700, parents=True)
        # A forked process would inherit the locks of the bar's thread and of LLVM.
        context = multiprocessing.get_context("spawn")
        self._warned = context.SimpleQueue()
        briefing = worker.Briefing(
            package_path=list(reproductions.__path__),
            own_papers=list(catalog.OWN.values()),
            scheduler=scheduler,
            cores=cores,
            folder=self._folder,
            busy=context.Value("i", 0),
            warned=self._warned,
        )
        self._executor = futures.ProcessPoolExecutor(
            processes, mp_context=context, initializer=worker.start, initargs=(briefing,)
        )
        self._strangers = set(multiprocessing.active_children())
        self._running: dict[futures.Future[None], tuple[Task, Path]] = {}
        self._numbers = itertools.count()

    def submit(self, task: Task, inputs: Sequence[Any]) -> None:
        file = self._folder / f"task-{next(self._numbers)}"
        write_atomically({file: pickle.dumps((task, inputs))})
        with self._naming_a_lost_process(), _starting_processes():
            self._running[self._executor.submit(worker.perform, file)] = task, file

    def finished(self) -> Iterator[tuple[Task, Performance]]:
        """The tasks that end within a moment. The processes' warnings are repeated here."""
        done, _ = futures.wait(self._running, WAKE_SECONDS, futures.FIRST_COMPLETED)
        while not self._warned.empty():
            warnings.warn(self._warned.get(), stacklevel=1)
        for future in done:
            with self._naming_a_lost_process():
                future.result()
            task, file = self._running.pop(future)
            performance = pickle.loads(file.read_bytes())
            file.unlink()
            yield task, performance

    def close(self) -> None:
        for process in set(multiprocessing.active_children()) - self._strangers:
            process.kill()
        self._executor.shutdown(cancel_futures=True)
        housekeeping.remove(self._folder)
        # Semaphores that outlive the command are reported as leaks, and Ctrl-C skips all tidying.
        del self._executor, self._warned

    @contextlib.contextmanager
    def _naming_a_lost_process(self) -> Iterator[None]:
        try:
            yield
        except futures.BrokenExecutor:
            labels = " or ".join(task.label for task, _ in self._running.values())
            raise ComputationError(
                f"a process ended abruptly{labels and f' while computing {labels}'}; finished "
                "results are kept. If memory ran out, run again with fewer --jobs"
            ) from None


@contextlib.contextmanager
def _starting_processes() -> Iterator[None]:
    """Keep a new process from Ctrl-C as it loads, and from running the user's script again."""
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32":
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        for name in _ENVIRONMENT.keys() - os.environ.keys():
            stack.callback(os.environ.pop, name)
            os.environ[name] = _ENVIRONMENT[name]
        stack.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        sys.modules["__main__"] = types.ModuleType("__main__")
        yield
