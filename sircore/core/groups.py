"""Group the cells that are alike in some respect."""

from collections.abc import Iterator

import numpy as np


def equal_rows(keys: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each distinct entry along the first axis: the positions that have it, and the entry.

    There are few groups among many cells, so this is far quicker than sorting.
    """
    if not len(keys):
        return
    columns = [x for x in keys.reshape(len(keys), -1).T.copy() if (x != x[0]).any()]
    left = np.ones(len(keys), bool)
    while left[first := left.argmax()]:
        alike = left.copy()
        for column in columns:
            alike &= column == column[first]
        yield np.flatnonzero(alike), keys[first]
        left &= ~alike
