"""The processor time of each result that is computed, and which other results it asks for."""

import contextlib
import time
from collections.abc import Hashable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Stopwatch:
    """Of one result. Its `seconds` leave out those of the results that were computed within it."""

    result: Hashable
    seconds: float = 0.0
    needs: list[Hashable] = field(default_factory=list)


_stopped: ContextVar[list[Stopwatch] | None] = ContextVar("stopped", default=None)
_running: ContextVar[Stopwatch | None] = ContextVar("running", default=None)


@contextlib.contextmanager
def collecting() -> Iterator[list[Stopwatch]]:
    """Yield a list that gains the stopwatch of each result that the block computes."""
    stopped: list[Stopwatch] = []
    token = _stopped.set(stopped)
    try:
        yield stopped
    finally:
        _stopped.reset(token)


def note_need(result: Hashable) -> None:
    """Note that what is being computed asks for another result, which may be ready or not."""
    if running := _running.get():
        running.needs.append(result)


@contextlib.contextmanager
def timed(result: Hashable) -> Iterator[None]:
    outer, watch, began = _running.get(), Stopwatch(result), time.process_time()
    token = _running.set(watch)
    try:
        yield
    finally:
        _running.reset(token)
        seconds = time.process_time() - began
        watch.seconds += seconds
        if outer:
            outer.seconds -= seconds
        if (stopped := _stopped.get()) is not None:
            stopped.append(watch)
