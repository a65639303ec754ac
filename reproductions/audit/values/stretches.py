"""The stretches of a scan on which a condition holds."""

from typing import Any

import numpy as np


def ranges(x: Any, holds: Any) -> list[tuple[float, float]]:
    """The stretches of x where a condition holds, each out to the middle of the next cell.

    Parameters
    ----------
    x : array_like
        The values of a scan along one dimension, in order.
    holds : array_like of bool
        Whether the condition holds at each.

    Returns
    -------
    list of (float, float)
        Where each stretch begins and ends, in the order of `x`. An end lies halfway to the first
        value at which the condition fails, or at the end of the scan.

    Examples
    --------
    >>> from reproductions.audit import ranges
    >>> ranges(x=[0, 1, 2, 3, 4], holds=[False, True, True, False, True])
    [(0.5, 2.5), (3.5, 4.0)]
    """
    x = np.asarray(x)
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    changes = np.flatnonzero(np.diff(np.asarray(holds, int), prepend=0, append=0))
    return [(float(low), float(high)) for low, high in edges[changes].reshape(-1, 2)]
