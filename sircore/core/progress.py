"""How far the work has come, told to the user's function or shown as a bar.

All the activities of a process share one line, whether they are nested or run in several threads.
"""

import contextlib
import functools
import multiprocessing
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import ParamSpec, TypeVar

from sircore.core.errors import ignoring_float_errors
from sircore.core.status_line import StatusLine, is_watched

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
Progress = bool | Callable[[str, int, int], None]

DELAY_SECONDS = 2.0  # a shorter wait needs no explaining
_BAR_COLUMNS = 20
_SLIDER, _SLIDES_PER_SECOND = "<=>", 5


@dataclass(eq=False)
class Activity:
    """Work under way. `done` counts its `unit`s, of which the `total` is 0 if it is not known.

    Where units differ in length, `ends` forecasts the end by `time.monotonic`, and fills the bar.
    """

    name: str
    unit: str = ""
    total: int = 0
    done: int = 0
    ends: float | None = None
    note: str = ""
    delay: float = 0.0
    began: float = field(default_factory=time.monotonic)


# What `execution` was given; None shows a bar only where someone is waiting for it.
requested: ContextVar[Progress | None] = ContextVar("progress", default=None)
_innermost: ContextVar[Activity | None] = ContextVar("activity", default=None)
_shown: list[Activity] = []
_compiling: list[None] = []  # an entry for each thread that is compiling
_line: StatusLine | None = None
_lock = threading.RLock()


def public_analysis(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Decorate an analysis, to show its progress from its first line on and ignore `np.seterr`."""

    @functools.wraps(function)
    def tracked(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with tracking(Activity(function.__name__)):
            return function(*arguments, **options)

    return ignoring_float_errors(tracked)


@contextlib.contextmanager
def tracking(activity: Activity) -> Iterator[None]:
    """Show an activity while the block runs, if a bar is wanted."""
    wanted, token = requested.get(), _innermost.set(activity)
    try:
        # The processes of a pool would write over each other.
        if wanted is None and is_watched(sys.stderr) and not multiprocessing.parent_process():
            activity.delay = DELAY_SECONDS
            _add(activity)
        elif wanted is True:
            _add(activity)
        yield
    finally:
        _remove(activity)
        _innermost.reset(token)


def count_cells(analysis: str, done: int, total: int) -> None:
    """Tell how many cells of a sweep are done. The user's function hears only of finished tiles."""
    if callable(callback := requested.get()) and done:
        callback(analysis, done, total)
    if activity := _innermost.get():
        activity.unit, activity.done, activity.total = "cells", done, total
        if done == total and (line := _line):
            line.refresh()


def count_point() -> None:
    """Tell of one more point on a branch or a curve, whose length nobody knows beforehand."""
    if activity := _innermost.get():
        activity.unit, activity.done = "points", activity.done + 1


@contextlib.contextmanager
def compiling() -> Iterator[None]:
    """Say on the bar why nothing moves. Any thread may, as a sweep's compile for their caller."""
    _compiling.append(None)
    try:
        yield
    finally:
        _compiling.pop()


def _add(activity: Activity) -> None:
    global _line
    with _lock:
        _shown.append(activity)
        _line = _line or StatusLine(_text)
        _line.refresh()


def _remove(activity: Activity) -> None:
    global _line
    with _lock:
        if activity in _shown:
            _shown.remove(activity)
        if _line and not _shown:
            line, _line = _line, None
            line.close()


def _text() -> str:
    """The bar of the oldest activity that counts anything, and a word on each later one."""
    activities, now = list(_shown), time.monotonic()
    if not any(now - activity.began >= activity.delay for activity in activities):
        return ""
    first, *others = [activity for activity in activities if activity.unit] or activities[:1]
    words = [first.name, _bar(first, now), _count(first), _clock(now - first.began)]
    if first.ends and first.ends > now + 1:
        words.append(f"{_clock(first.ends - now)} left")
    words.append(first.note)
    words += ["compiling"] if _compiling else [f"{x.name} {_count(x, brief=True)}" for x in others]
    return "  ".join(filter(None, words))


def _clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return (
        f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    )


def _bar(activity: Activity, now: float) -> str:
    done, total = float(activity.done), float(activity.total)
    if activity.ends:
        done, total = now - activity.began, max(activity.ends, now + 1) - activity.began
    if total and done:
        return f"[{'=' * int(_BAR_COLUMNS * done / total):{_BAR_COLUMNS}}]"
    room = _BAR_COLUMNS - len(_SLIDER)
    place = room - abs(int((now - activity.began) * _SLIDES_PER_SECOND) % (2 * room) - room)
    return f"[{' ' * place + _SLIDER:{_BAR_COLUMNS}}]"


def _count(activity: Activity, *, brief: bool = False) -> str:
    if not activity.total:
        return activity.unit and f"{activity.done:,} {activity.unit}"
    if activity.ends:
        return f"{activity.done:,}/{activity.total:,} {activity.unit}"
    share = f"{100 * activity.done // activity.total}%"
    unit = activity.unit.removesuffix("s") if activity.total == 1 else activity.unit
    return share if brief else f"{share} of {activity.total:,} {unit}"
