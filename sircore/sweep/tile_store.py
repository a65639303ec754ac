"""Finished tiles on disk, so that a sweep can resume or be reused."""

import contextlib
import io

import numpy as np

from sircore.core import housekeeping
from sircore.core.errors import ComputationError
from sircore.core.storage import cache_folder, move, read_entry, write_entry
from sircore.sweep.backends import Arrays

FORMAT_VERSION = 1
UNFINISHED = f"unfinished-v{FORMAT_VERSION}"


class TileStore:
    """The tiles of the one sweep that `key` names. They count as unfinished until `keep`."""

    def __init__(self, key: str) -> None:
        housekeeping.limit()  # a bad setting is named before the work
        self._unfinished = cache_folder() / UNFINISHED / key
        self._kept = cache_folder() / f"tiles-v{FORMAT_VERSION}" / key
        housekeeping.mark_used(self._unfinished)
        housekeeping.mark_used(self._kept)

    def load(self, begin: int) -> Arrays | None:
        name = f"{begin}.tile"
        content = read_entry(self._unfinished / name) or read_entry(self._kept / name)
        if content is None:
            return None
        try:
            with np.load(io.BytesIO(content), allow_pickle=False) as archive:
                return dict(archive)
        except ValueError:  # not plain arrays
            return None

    def save(self, begin: int, arrays: Arrays) -> None:
        content = io.BytesIO()
        np.savez(content, **arrays)  # type: ignore[arg-type]
        try:
            write_entry(self._unfinished / f"{begin}.tile", content.getvalue())
        except FileNotFoundError:  # another process finished the same sweep and cleared it
            return
        except OSError as error:
            raise ComputationError(
                f"cannot store results in {self._unfinished}: {error.strerror}; finished tiles are "
                "kept, so make room, or set SIRCORE_CACHE to another folder, and run again"
            ) from None

    def keep(self) -> None:
        """Mark the sweep as finished, and keep it for as long as the cache has room."""
        if not self._unfinished.is_dir():
            return
        with contextlib.suppress(OSError):  # what is not moved is still found where it is
            self._kept.mkdir(parents=True, exist_ok=True)
            for tile in list(self._unfinished.glob("*.tile")):
                move(tile, self._kept / tile.name)
            self.clear()
        housekeeping.account_for(self._kept)

    def clear(self) -> None:
        housekeeping.remove(self._unfinished)
