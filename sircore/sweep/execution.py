"""How sweeps run. Nothing here changes a result."""

import contextlib
import contextvars
import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sircore.core.checks import whole_number
from sircore.core.errors import InputError
from sircore.core.progress import Progress, requested
from sircore.sweep.cluster import connect
from sircore.sweep.tile_store import TileStore


@dataclasses.dataclass(frozen=True)
class Execution:
    threads: int | None = None
    tile: int | None = None
    cache: bool = False
    client: Any = None
    sharers: Callable[[], int] = lambda: 1  # see `sharing_cores`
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
    """Set how the analyses inside a `with` block run. No setting changes a result.

    A sweep runs an analysis on each cell, which is one combination of parameters and start. The
    cells are handed out in batches, called tiles. A setting that is left out is inherited from an
    enclosing block, or else has the default given here.

    Parameters
    ----------
    threads : int, optional
        The number of local threads; by default one for each core.
    tile : int, optional
        The number of cells in a tile; by default up to about half a second's worth, or a few
        seconds' where cells may end early.
    scheduler : str, optional
        The address of a Dask scheduler whose workers run the tiles; by default they run here. It
        needs the package's `cluster` extra.
    cache : bool, optional
        Whether to keep finished sweeps on disk, while there is room, and reuse them; off by
        default. Otherwise a long sweep stores its tiles only until it finishes, so that it can
        resume if interrupted.
    progress : bool or callable, optional
        True shows a bar on standard error while an analysis runs, and False never does. By default
        it appears after two seconds, compiling included, and only in a terminal or a notebook. A
        function takes the bar's place. It is called as ``progress(analysis, done, total)`` after
        each tile, with the analysis's name and the numbers of cells done and in all.

    Returns
    -------
    context manager
        It gives None. The earlier settings return when the block ends.

    Notes
    -----
    A sweep that is quicker to compute than to read is never stored. `continuation` and
    `bifurcation_curves` are no sweeps: they run on one thread and are not cached. Their bar counts
    points, and they call no `progress` function.

    Examples
    --------
    >>> from sircore import Map, execution, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> with execution(threads=1, tile=2, progress=print):
    ...     run = orbit(logistic, 0.3, duration=10, params={"r": [3.0, 3.2, 3.4, 3.6]})
    orbit 2 4
    orbit 4 4
    """
    if not (isinstance(progress, bool | np.bool_ | None) or callable(progress)):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    changes: dict[str, Any] = {"cache": cache}
    for name, value in (("threads", threads), ("tile", tile)):
        changes[name] = None if value is None else whole_number(name, value)
    with contextlib.ExitStack() as stack:
        if scheduler is not None:
            changes["client"] = stack.enter_context(connect(scheduler))
        given = {name: value for name, value in changes.items() if value is not None}
        stack.enter_context(_changed(**given))
        if progress is not None:
            chosen = progress if callable(progress) else bool(progress)
            stack.callback(requested.reset, requested.set(chosen))
        yield


@contextlib.contextmanager
def one_result() -> Iterator[None]:
    """Keep the tiles of a block's sweeps until it succeeds, as it stores its own result."""
    stores: list[TileStore] = []
    with _changed(pending=stores):
        yield
    for store in stores:
        store.clear()


def sharing_cores(sharers: Callable[[], int]) -> contextlib.AbstractContextManager[None]:
    """Divide the threads of a block's sweeps among as many processes as `sharers` then counts."""
    return _changed(sharers=sharers)


@contextlib.contextmanager
def _changed(**changes: Any) -> Iterator[None]:
    token = _current.set(dataclasses.replace(current(), **changes))
    try:
        yield
    finally:
        _current.reset(token)
