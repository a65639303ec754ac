"""What `sali` and `sali_at` share: the pair of tangent vectors, the opening and the index."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sircore import portable
from sircore.core.checks import positive_number
from sircore.core.errors import InputError
from sircore.integrate import Clock, Count, Ensemble, Tangents
from sircore.integrate.faint_starts import is_faint
from sircore.integrate.stepper import Recording, generic_vectors
from sircore.solvers.scaling import lengths
from sircore.systems.reduction import Reduction, without_neutral
from sircore.systems.rewriting import as_logarithms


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


def reduction_for(*, own_directions: bool) -> Reduction:
    """Neutral directions are left out, unless the user has chosen the variables or the vectors."""
    if own_directions:
        return Reduction(totals=False)
    return without_neutral(generic=True, limit_set=False, least=2)


def launched(orbits: Ensemble, variables: Sequence[str], pairs: np.ndarray) -> Ensemble:
    """The orbits with pairs of vectors in successive rows, given in the user's variables."""
    system = orbits.system
    positions = system.positions(x for x in variables if x in system.variables)
    pairs = pairs if len(positions) == len(variables) else generic_vectors(2, len(positions))
    orbits = orbits.with_tangents(Tangents(len(pairs), positions), pairs)
    if not system.coordinates.logged:
        return orbits
    # No vector can be carried through the first steps from a faint start.
    faint = is_faint(system, orbits.states, orbits.parameters, dt=orbits.clock.dt)
    vectors = _scaled(orbits.vectors, -_log_scales(orbits, orbits.states))
    return replace(orbits, vectors=np.where(faint[:, None, None], np.nan, vectors))


def _log_scales(orbits: Ensemble, states: np.ndarray) -> np.ndarray:
    """The logarithm (..., 1, entry) of what turns each entry into one of the user's variable."""
    logged = as_logarithms(orbits.system)
    return np.where(logged, states, 0)[..., None, list(orbits.tangents.positions)]


def _scaled(vectors: np.ndarray, logs: np.ndarray) -> np.ndarray:
    """The directions of vectors whose entries are multiplied by exp(logs)."""
    logs = logs + portable.log(np.abs(vectors))
    return np.sign(vectors) * portable.exp(logs - logs.max(axis=-1, keepdims=True))


def checked_opening(opening: Any) -> tuple[float, float]:
    if not (isinstance(opening, tuple | list) and len(opening) == 2):
        raise InputError(f"opening must be a pair (time, dt), not {opening!r}")
    return positive_number("opening", opening[0]), positive_number("opening", opening[1])


def through_opening(orbits: Ensemble, *, steps: Count, fine: Clock, fine_steps: Count) -> Ensemble:
    """The orbits after their first `steps`, which are taken as `fine_steps` of a finer clock."""
    _, opened = replace(orbits, clock=fine).record(wait=fine_steps, samples=1)
    return replace(opened, clock=orbits.clock, step=steps)


def alignment_index(orbits: Ensemble, run: Recording | Ensemble) -> np.ndarray:
    """SALI (..., pair) in a run of these orbits, in the user's variables."""
    vectors = run.vectors
    if orbits.system.coordinates.logged:
        vectors = _scaled(vectors, _log_scales(orbits, run.states))
    units = vectors / lengths(vectors)[..., None]
    one, other = units[..., ::2, :], units[..., 1::2, :]
    return np.minimum(lengths(one + other), lengths(one - other))
