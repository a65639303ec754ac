"""A process of the pool. It fills the cache and gives results back, but writes no output."""

import contextlib
import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import reproductions
from reproductions.audit.cache import exchange
from reproductions.audit.cli import own_papers
from reproductions.audit.cli.console import spell_out_the_unprintable
from reproductions.audit.cli.tasks.task import Performer
from reproductions.audit.model.catalog import describe_error, place_of
from reproductions.audit.results.findings import FATAL
from sircore import ComputationError, InputError, execution
from sircore.core import housekeeping
from sircore.core.storage import write_atomically
from sircore.sweep.execution import sharing_cores


@dataclass(frozen=True, kw_only=True)
class Briefing:
    """What a new process needs in order to work as the command's own would.

    Attributes:
        folder: the exchange, through which tasks and results travel too.
        busy: the shared count of the processes that are computing.
        warned: the queue for the texts of warnings.
    """

    package_path: list[str]
    own_papers: Sequence[Path]
    scheduler: str | None
    cores: int
    folder: Path
    busy: Any
    warned: Any


class _Worker:
    def __init__(self, briefing: Briefing) -> None:
        self._briefing, self._settings = briefing, contextlib.ExitStack()
        self._performer: Performer | None = None

    def perform(self, file: Path) -> None:
        with self._counted_as_busy(change=1):
            # Not as the process starts, where the pool would hide the cause of a failure.
            self._performer = self._performer or self._set_up()
            performance = self._performer.perform(*pickle.loads(file.read_bytes()))
            write_atomically({file: pickle.dumps(performance)})

    def _set_up(self) -> Performer:
        briefing, enter = self._briefing, self._settings.enter_context
        reproductions.__path__ = briefing.package_path
        enter(own_papers.using(briefing.own_papers))
        enter(execution(cache=True, threads=briefing.cores, scheduler=briefing.scheduler))
        enter(sharing_cores(lambda: briefing.busy.value))
        exchange.current.set(
            exchange.Exchange(folder=briefing.folder, idle=lambda: self._counted_as_busy(change=-1))
        )
        return Performer()

    @contextlib.contextmanager
    def _counted_as_busy(self, *, change: int) -> Iterator[None]:
        busy = self._briefing.busy
        with busy.get_lock():
            busy.value += change
        try:
            yield
        finally:
            with busy.get_lock():
                busy.value -= change


_worker: _Worker


def start(briefing: Briefing) -> None:
    global _worker
    # The command answers Ctrl-C, and ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_command, args=[briefing.folder], daemon=True).start()
    spell_out_the_unprintable()
    warnings.showwarning = lambda message, *_, **__: briefing.warned.put(str(message))
    _worker = _Worker(briefing)
    gc.freeze()  # the libraries live to the end, so the garbage collector need never walk them
    gc.set_threshold(10_000)  # compiling and drawing make objects by the million, and keep most


def perform(file: Path) -> None:
    """Perform the task that is pickled in a file with its inputs, and leave the outcome there."""
    try:
        _worker.perform(file)
    except Exception as error:
        if not (isinstance(error, (InputError, *FATAL)) or place_of(error)):
            raise
        # Its traceback, which has the user's file and line, would not travel with it.
        kind = InputError if isinstance(error, InputError) else ComputationError
        raise kind(describe_error(error)) from None
    finally:
        sys.stdout.flush()  # a paper's code may print, and this process ends by being killed


def _end_with_the_command(folder: Path) -> None:
    """Leave nothing running or stored if the command is killed."""
    if command := multiprocessing.parent_process():
        command.join()
        housekeeping.remove(folder)
        os._exit(1)
