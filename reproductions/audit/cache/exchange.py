"""Where the processes of one command meet, so that only one of them computes each result."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from sircore.core.storage import locked


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """A private `folder` that ends with the command. A process is `idle` while it waits."""

    folder: Path
    idle: Callable[[], contextlib.AbstractContextManager[object]]


current: ContextVar[Exchange | None] = ContextVar("exchange", default=None)


@contextlib.contextmanager
def reserved(name: str) -> Iterator[None]:
    """Wait until no other process of the command is computing this result, and keep them off it."""
    with contextlib.ExitStack() as stack:
        if exchange := current.get():
            with exchange.idle():
                stack.enter_context(locked(exchange.folder / name, patient=True))
        yield
