"""What `sali` and `sali_at` share: the pair of tangent vectors, the opening and the index."""

from dataclasses import replace
from typing import Any

import numpy as np

from sircore.core.checks import positive_number
from sircore.core.errors import InputError
from sircore.integrate import Clock, Count, Ensemble
from sircore.integrate.stepper import generic_vectors
from sircore.solvers.scaling import lengths


def checked_pair(vectors: Any, size: int) -> np.ndarray:
    """The user's two vectors of `size` entries, or else a generic pair."""
    if size < 2:
        raise InputError("SALI needs at least two variables to carry its tangent vectors")
    if vectors is None:
        return generic_vectors(2, size)
    try:
        pair = np.array(vectors, float)
    except (TypeError, ValueError):
        pair = np.empty(0)
    if pair.shape != (2, size) or not np.isfinite(pair).all():
        raise InputError(f"vectors must be two rows of {size} finite numbers")
    if np.linalg.matrix_rank(pair) < 2:
        raise InputError("vectors must point in two different directions")
    return pair


def checked_opening(opening: Any) -> tuple[float, float]:
    if not (isinstance(opening, tuple | list) and len(opening) == 2):
        raise InputError(f"opening must be a pair (time, dt), not {opening!r}")
    return positive_number("opening", opening[0]), positive_number("opening", opening[1])


def through_opening(orbits: Ensemble, *, steps: Count, fine: Clock, fine_steps: Count) -> Ensemble:
    """The orbits after their first `steps`, which are taken as `fine_steps` of a finer clock."""
    _, opened = replace(orbits, clock=fine).record(wait=fine_steps, samples=1)
    return replace(opened, clock=orbits.clock, step=steps)


def alignment_index(pairs: np.ndarray) -> np.ndarray:
    """SALI of pairs of vectors (..., vector, entry)."""
    one, other = np.moveaxis(pairs / lengths(pairs)[..., None], -2, 0)
    return np.minimum(lengths(one + other), lengths(one - other))
