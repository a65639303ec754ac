"""The stretches of a scan on which a condition holds."""

from typing import Any

import numpy as np


def ranges(x: Any, holds: Any) -> list[tuple[float, float]]:
    """The stretches of x where a condition holds, each out to the middle of the next cell."""
    x = np.asarray(x)
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    changes = np.flatnonzero(np.diff(np.asarray(holds, int), prepend=0, append=0))
    return [(float(low), float(high)) for low, high in edges[changes].reshape(-1, 2)]
