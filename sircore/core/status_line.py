"""A line on standard error that is rewritten in place, and that other output does not run into.

It needs only carriage returns, which terminals and notebooks both obey. The cursor is never hidden,
so even a process that is killed leaves the terminal usable.
"""

import contextlib
import os
import sys
import threading
from collections.abc import Callable
from typing import Any

_REFRESH_SECONDS = 0.2
_USUAL_COLUMNS = 80
_ECHO = len("^C")  # which a terminal prints after the line, at Ctrl-C


def is_watched(stream: Any) -> bool:
    """Whether a stream leads to a terminal or a notebook, and not to a file or a pipe."""
    # Programs put objects of their own in the stream's place, which may only write.
    with contextlib.suppress(AttributeError, ValueError):
        return hasattr(stream, "pub_thread") or stream.isatty()  # only Jupyter's has the first
    return False


class StatusLine:
    """Shows `text()` until it is closed. A thread redraws it, as the caller is busy computing."""

    def __init__(self, text: Callable[[], str]) -> None:
        self._text, self._stream, self._shown = text, sys.stderr, ""
        self._lock, self._closed = threading.RLock(), threading.Event()
        self._line_is_taken = False
        # Each line has a new thread, since a notebook sends a thread's output to its first cell.
        threading.Thread(target=self._keep_fresh, name="sircore-progress", daemon=True).start()
        names = ["stderr", "stdout"] if is_watched(sys.stdout) else ["stderr"]
        self._stand_ins = {name: _SharedStream(getattr(sys, name), self) for name in names}
        for name, stand_in in self._stand_ins.items():
            setattr(sys, name, stand_in)

    def refresh(self) -> None:
        with self._lock:
            if not (self._closed.is_set() or self._line_is_taken):
                self._show(self._text())

    def write_above(self, stream: Any, text: str) -> Any:
        """Write other output in the line's place. It returns once that output's line has ended."""
        with self._lock:
            if text:
                self._show("")
                self._line_is_taken = not text.endswith("\n")
            return stream.write(text)

    def close(self) -> None:
        self._closed.set()
        for name, stand_in in self._stand_ins.items():
            if getattr(sys, name) is stand_in:
                setattr(sys, name, stand_in.stream)
        with self._lock:
            self._show("")

    def _keep_fresh(self) -> None:
        while not self._closed.wait(_REFRESH_SECONDS):
            self.refresh()

    def _show(self, text: str) -> None:
        # A line that wrapped could not be rewritten.
        text = text and text[: max(0, self._columns() - _ECHO - 1)]
        if text == self._shown:
            return
        room, self._shown = len(self._shown), text
        # A stream that is closed or missing must not cost the user a result.
        with contextlib.suppress(AttributeError, OSError, ValueError):
            self._stream.write(f"\r{text.ljust(room)}" if text else f"\r{' ' * (room + _ECHO)}\r")
            self._stream.flush()

    def _columns(self) -> int:
        with contextlib.suppress(AttributeError, OSError, ValueError):
            return os.get_terminal_size(self._stream.fileno()).columns or _USUAL_COLUMNS
        return _USUAL_COLUMNS


class _SharedStream:
    """Stands in for a standard stream, so that a warning or a print first erases the line."""

    def __init__(self, stream: Any, line: StatusLine) -> None:
        self.stream, self._line = stream, line

    def write(self, text: str) -> Any:
        return self._line.write_above(self.stream, text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)
