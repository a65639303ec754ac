"""Find an equilibrium: by Newton's method, with a second search where variables are populations.

From a rough start, Newton's method takes an epidemic to its disease-free state or to a negative
prevalence as readily as to the endemic state. So the second search balances the logarithms of each
variable's gains and losses. These are nearly linear in the logarithms of the variables, and have no
root at which a population is absent.
"""

import numpy as np

from sircore import portable
from sircore.analysis.equilibria.vector_field import VectorField, applied
from sircore.core.precision import ROUNDING
from sircore.solvers.newton import solve_in_units
from sircore.systems.conservation import Totals

# Steps of the longest length can cross the range from a start to extinction three times in so many.
_MAX_ITERATIONS = 60
# A population that Newton's method has left at this share of its start may be on its way to 0. It
# is only tried there, so the share can be generous.
_FADED = 1e-3
# In natural logarithms. The longest step is a factor of 20, over which the balance is near linear.
_LONGEST_STEP = 3.0
# The balance is then close enough for one or two steps of Newton's method to finish.
_CLOSE = 1e-9
# A population that has fallen by 26 decades is absent: no total or rate can feel it.
_DIED_OUT = -60.0


def find_equilibria(field: VectorField) -> tuple[np.ndarray, np.ndarray]:
    """The equilibria (cell, variable), and which were found."""
    every = np.arange(len(field.starts))
    points, found = field.roots(field.starts, every)

    def try_from(guesses: np.ndarray, rows: np.ndarray) -> None:
        roots, good = field.roots(guesses, rows)
        good &= ~found[rows] | (roots >= 0).all(axis=1)
        # A population that Newton's method kept is not given up.
        settled = found[rows] & (points[rows] >= 0).all(axis=1)
        good &= ~settled | ((roots > 0).sum(axis=1) > (points[rows] > 0).sum(axis=1))
        points[rows[good]], found[rows[good]] = roots[good], True

    populations = _are_populations(field, every)
    negative = (points < 0).any(axis=1)
    doubtful = ~found | (populations & (negative | _can_be_invaded(field, points, every)))
    if len(rows := every[doubtful & (field.starts >= 0).all(axis=1)]):
        try_from(_balanced(field, _seeded(field, rows), rows), rows)
    # Below a threshold there is no such balance: some populations die out.
    if len(rows := every[populations & (~found | (points < 0).any(axis=1))]):
        try_from(np.where(points <= _FADED * field.starts, 0, points)[rows], rows)
    return points, found


def _are_populations(field: VectorField, rows: np.ndarray) -> np.ndarray:
    """Whether no variable starts below 0, or would go on falling if it were put at 0."""
    good = np.asarray(((field.starts >= 0) & (field.angles.turns == 0)).all(axis=1))
    for k, emptied in enumerate(np.eye(field.starts.shape[1], dtype=bool)):
        at = field.linearised(np.where(emptied, 0, field.starts), rows)
        falling = at.residuals[:, k] < -ROUNDING * at.sizes[:, k]
        good &= ~falling | field.totals.fixed[:, k]
    return good


def _can_be_invaded(field: VectorField, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Whether a point is unstable and lacks a population that the start has.

    The origin does not count if the start is so near that one step of Newton's covers most of the
    way. It is then what was asked for.
    """
    starts = field.starts
    at = field.linearised(starts, rows)
    left = starts - solve_in_units(at.matrices, at.residuals, np.abs(starts), at.sizes)
    meant = ~points.any(axis=1) & ((np.abs(left) <= starts / 2) | (starts == 0)).all(axis=1)
    lacking = ((points == 0) & (starts > 0)).any(axis=1)
    return lacking & ~meant & (field.eigenvalues(points, rows).real > 0).any(axis=1)


def _seeded(field: VectorField, rows: np.ndarray) -> np.ndarray:
    """The starts, with each empty variable that others feed raised to what they soon bring it."""
    points = field.starts[rows]
    for _ in range(points.shape[1]):
        fastest = np.abs(field.jacobians(points, rows).diagonal(axis1=1, axis2=2)).max(axis=1)
        seeds = field(points, rows) / fastest[:, None]
        points = np.where((points == 0) & (seeds > 0) & np.isfinite(seeds), seeds, points)
    return points


def _balanced(field: VectorField, starts: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Points near which gains equal losses. A variable that only ever falls is put at 0."""
    points, logs, active = starts.copy(), np.zeros_like(starts), np.arange(len(rows))
    longest, before = np.full_like(starts, _LONGEST_STEP), np.zeros_like(starts)
    for _ in range(_MAX_ITERATIONS):
        imbalance, slopes = _imbalance(field, points[active], rows[active])
        # Far from balance, this makes a variable grow if it gains more than it loses.
        damping = np.abs(imbalance).max(axis=1, keepdims=True) / _LONGEST_STEP
        free = ~field.totals.fixed[rows[active]]
        slopes -= (damping * free)[..., None] * np.eye(starts.shape[1])
        ones = np.ones_like(imbalance)
        steps = solve_in_units(slopes, imbalance, ones, ones)
        moving = np.isfinite(steps).all(axis=1) & (np.abs(steps).max(axis=1) > _CLOSE)
        active, steps = active[moving], steps[moving]
        if not len(active):
            break
        # Shorter after each turn, or the steps could leap to and fro across the balance for ever.
        longest[active] *= np.where(steps * before[active] < 0, 0.5, 1.2)
        longest = np.minimum(longest, _LONGEST_STEP)
        before[active] = np.clip(steps, -longest[active], longest[active])
        logs[active] -= before[active]
        points[active] = np.where(logs < _DIED_OUT, 0, starts * portable.exp(logs))[active]
    return points


def _imbalance(
    field: VectorField, points: np.ndarray, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each equation's log(gains / losses), and its derivatives by the variables' logarithms."""
    weights, terms = field.terms(points, rows)
    terms[..., 1:] = np.where(points[:, None] > 0, terms[..., 1:] * points[:, None], 0)
    totals = Totals(field.totals.weights[rows])
    amounts = totals.weights * points[:, None]
    wanted = applied(totals.weights, field.starts[rows])
    sides = []
    for sign in (1, -1):
        counted = sign * weights * terms[:, None, :, 0] > 0
        of_rates = portable.matmul(np.where(counted, sign * weights, 0), terms)
        parts = np.maximum(sign * amounts, 0)
        whole = applied(parts, np.ones_like(points)) + np.maximum(-sign * wanted, 0)
        of_totals = np.concatenate([whole[..., None], parts], axis=2)
        sides.append(np.where(totals.fixed[..., None], of_totals, of_rates))
    gains, losses = sides
    slopes = gains[..., 1:] / gains[..., :1] - losses[..., 1:] / losses[..., :1]
    imbalance = portable.log(gains[..., 0] / losses[..., 0])
    # An absent variable stays so, and one without gains falls as fast as it may.
    alone = (points == 0) | (gains[..., 0] == 0)
    imbalance = np.where(alone, np.where(points == 0, 0, -_LONGEST_STEP), imbalance)
    return imbalance, np.where(alone[..., None], -np.eye(points.shape[1]), slopes)
