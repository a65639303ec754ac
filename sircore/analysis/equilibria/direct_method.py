"""The direct method: Newton's method for an equilibrium with an eigenvalue on the imaginary axis.

The eigenvalue nearest to the axis is no guide: in an epidemic that is the death rate, which never
crosses. So the search aims at the determinant, and at each eigenvalue in turn.
"""

from collections.abc import Iterator

import numpy as np

from sircore.analysis.equilibria.centre_manifold import classify
from sircore.analysis.equilibria.flow_expansion import FlowExpansion
from sircore.solvers.monodromy import STABILITY_MARGIN
from sircore.solvers.newton import Linearised, newton, solve_in_units

# An eigenvalue that only tends to the axis draws the search beyond this many times the guess.
_RUNAWAY = 1e6
# Searches often end at one point, so another counts only within this share of its distance.
_NEARER = 1 - STABILITY_MARGIN
# A search ends after this many steps beyond the nearest bifurcation so far, to save its time.
_MAX_STRAYS = 10
# A damped search begins with this many steps, which change no variable by more than this share.
# Together they span a factor of ten, without a leap to another branch.
_SHORT_STEPS, _SHORT = 12, 0.2
# Each search takes some twenty steps, and a model in age classes has many eigenvalues.
_MOST_MODES = 12
# Of the parameter: a move that parts a double eigenvalue, by about a tenth of itself.
_SPLITTING_MOVE = 1e-2


def nearest_from(
    origin: FlowExpansion, within: float = np.inf, *, damped: bool = False
) -> FlowExpansion | None:
    """The nearest in the parameter of the bifurcations reached from here, if it is `within`."""
    nearest, value = None, origin.point[-1]
    for first, at_determinant in _first_guesses(origin):
        within *= _NEARER
        at = _solve_for_axis(first, within, at_determinant=at_determinant, damped=damped)
        if at is None or abs(at.point[-1] - value) >= within:
            continue
        if 0 < _RUNAWAY * abs(value) < abs(at.point[-1]) and classify(at).kind == "degenerate":
            continue
        nearest, within = at, abs(at.point[-1] - value)
        if within == 0:
            break
    return nearest


def _first_guesses(origin: FlowExpansion) -> Iterator[tuple[FlowExpansion, bool]]:
    """The point with each choice of eigenvalue, and whether to aim at the determinant."""
    if not np.isfinite(origin.matrix).all():
        return
    yield origin, True
    if origin.has_double_eigenvalue():
        # Such as where a node becomes a focus. It has no gradient, and no vectors to follow.
        yield from ((guess, False) for guess in _promising(origin))
        nudge = _SPLITTING_MOVE * (origin.point[-1] or 1) * origin.axes[-1]
        origin = origin.following(None, origin.point + nudge)
    yield from ((guess, False) for guess in _promising(origin))


def _promising(origin: FlowExpansion) -> list[FlowExpansion]:
    """The point with each eigenvalue, or with those whose first step is the shortest."""
    guesses = [origin.following(mode, origin.point) for mode in origin.modes]
    if len(guesses) <= _MOST_MODES:
        return guesses
    moves = [abs(_steps(guess.linearised(), guess.point[None])[0, -1]) for guess in guesses]
    return [guesses[k] for k in np.argsort(moves, kind="stable")[:_MOST_MODES]]


def _steps(at: Linearised, points: np.ndarray) -> np.ndarray:
    return solve_in_units(at.matrices, at.residuals, np.abs(points), at.sizes)


def _solve_for_axis(
    first: FlowExpansion, within: float, *, at_determinant: bool, damped: bool
) -> FlowExpansion | None:
    """Newton's method, given up if it stays farther than `within` from the parameter's guess."""
    if first.is_multiply_critical():
        return first
    at, strays, steps = first, 0, 0

    def move(point: np.ndarray) -> FlowExpansion:
        nonlocal at
        at = at.following(None, point) if at_determinant else at.moved_to(point)
        return at

    def linearise(points: np.ndarray, _: np.ndarray) -> Linearised:
        nonlocal strays, steps
        steps += 1
        strays += abs(points[0, -1] - first.point[-1]) > within
        moved = move(points[0])
        equations = moved.linearised_determinant() if at_determinant else moved.linearised()
        if strays > _MAX_STRAYS:  # Newton's method ends at NaN
            return equations._replace(residuals=equations.residuals * np.nan)
        return _damped(equations, points) if damped and steps <= _SHORT_STEPS else equations

    [point], [found] = newton(linearise, first.point[None], first.turns[None])
    if found and move(point).is_nearly_critical():
        return at
    return first if first.is_nearly_critical() else None


def _damped(at: Linearised, points: np.ndarray) -> Linearised:
    """The equations scaled so that Newton's step is short, with residuals as large a share."""
    shares = np.abs(_steps(at, points) / points)[0, :-1]
    factor = _SHORT / np.max(shares, where=np.isfinite(shares), initial=_SHORT)
    return Linearised(factor * at.residuals, factor * at.sizes, at.matrices)
