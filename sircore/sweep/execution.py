"""How sweeps run. Nothing here changes a result."""

import contextlib
import contextvars
import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

from sircore.checks import whole_number
from sircore.sweep.cluster import connect
from sircore.sweep.tile_store import TileStore

Progress = Callable[[str, int, int], None]


@dataclasses.dataclass(frozen=True)
class Execution:
    threads: int | None = None
    tile: int | None = None
    cache: bool = False
    progress: Progress | None = None
    client: Any = None
    pending: list[TileStore] | None = None  # see `one_result`


_current: contextvars.ContextVar[Execution] = contextvars.ContextVar("execution")


def current() -> Execution:
    return _current.get(Execution())


@contextlib.contextmanager
def execution(
    *,
    threads: int | None = None,
    tile: int | None = None,
    scheduler: str | None = None,
    cache: bool | None = None,
    progress: Progress | None = None,
) -> Iterator[None]:
    """Set how the sweeps inside a `with` block run. Settings left out are inherited.

    Args:
        threads: local threads; by default one for each core.
        tile: cells in each unit of work; by default about half a second's worth.
        scheduler: the address of a Dask scheduler whose workers run the tiles.
        cache: keep finished sweeps on disk, while there is room, and reuse them. Otherwise a long
            sweep stores its tiles only until it finishes, so that it can resume if interrupted.
        progress: called with (analysis, cells done, cells in all) after each tile.
    """
    changes: dict[str, Any] = {"cache": cache, "progress": progress}
    for name, value in (("threads", threads), ("tile", tile)):
        changes[name] = None if value is None else whole_number(name, value)
    with contextlib.ExitStack() as stack:
        if scheduler is not None:
            changes["client"] = stack.enter_context(connect(scheduler))
        given = {name: value for name, value in changes.items() if value is not None}
        stack.callback(_current.reset, _current.set(dataclasses.replace(current(), **given)))
        yield


@contextlib.contextmanager
def one_result() -> Iterator[None]:
    """For a block that stores its own result: its sweeps can resume until it succeeds, then go."""
    stores: list[TileStore] = []
    token = _current.set(dataclasses.replace(current(), pending=stores))
    try:
        yield
    finally:
        _current.reset(token)
    for store in stores:
        store.clear()
