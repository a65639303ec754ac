"""Run one function over tiles, on local threads."""

import dataclasses
import itertools
import math
import os
from collections.abc import Callable, Generator, Iterable
from concurrent import futures
from typing import Any

import numpy as np

from sircore.integrate import Cells

Arrays = dict[str, np.ndarray]
Work = Callable[[Cells], Arrays]
Tiles = Iterable[tuple[int, Cells]]
Finished = Generator[tuple[int, Arrays], None, None]

# On Windows, Ctrl-C does not end a wait.
WAKE_SECONDS = 0.25


def core_count() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def on_threads(work: Work, tiles: Tiles, threads: int, *, sharers: Callable[[], int]) -> Finished:
    """Yield tiles as threads finish them. Closing stops the kernels at their next check.

    `sharers` counts the processes among which that many cores are divided just now.
    """

    def capacity() -> int:
        return 2 * threads if (count := sharers()) <= 1 else math.ceil(threads / count)

    halt = np.zeros(1, np.uint8)
    pool = futures.ThreadPoolExecutor(threads, thread_name_prefix="sircore")
    try:
        yield from as_finished(
            lambda cells: pool.submit(work, dataclasses.replace(cells, halt=halt)),
            lambda running: futures.wait(running, WAKE_SECONDS, futures.FIRST_COMPLETED).done,
            tiles,
            capacity,
        )
    finally:
        halt[0] = 1
        pool.shutdown(wait=False, cancel_futures=True)


def as_finished(
    submit: Callable[[Cells], Any],
    wait: Callable[[list[Any]], Iterable[Any]],
    tiles: Tiles,
    capacity: Callable[[], int],
) -> Finished:
    """Submit tiles a few at a time, so that memory stays bounded, and yield them as they end."""
    waiting, running = iter(tiles), dict[Any, int]()
    while True:
        for begin, cells in itertools.islice(waiting, max(0, capacity() - len(running))):
            running[submit(cells)] = begin
        if not running:
            return
        for future in wait(list(running)):
            yield running.pop(future), future.result()
