"""The phase condition that lets shooting seek the period of an autonomous flow's cycle.

The point must lie on a Poincaré section. The orbit takes a whole number of equal steps, which
change their length with the period. A negative period runs the flow backwards.
"""

from dataclasses import replace

import numpy as np

from sircore import portable
from sircore.integrate import Clock, Ensemble
from sircore.solvers.sections import Surface

# An orbit that moves by less than this share of its size is an equilibrium: half of its digits.
AT_REST = 1e-7
# An orbit whose motion has fallen to this share of the guess's is collapsing to an equilibrium.
_COLLAPSED = 1e-3
# One whose motion still falls by this share in an iteration has not converged, however it closes.
_SHRINKING = 1e-3
# A search ends once its period is this factor from the guess: it is then after another orbit.
_PERIOD_RANGE = 4
# It also ends after so many halvings in a row, since most guesses are near no cycle at all.
_MAX_HALVINGS = 6
# One step changes the period by at most this share, and a logarithm by at most the second number,
# beyond which the linearisation says nothing.
_MAX_PERIOD_STEP, _MAX_LOG_STEP = 0.3, 8
# Of a step: the slack that keeps the count of steps from changing to and fro.
_SLACK = 1e-3
# Directions that change the residual by less than this are left alone, as along a family of cycles.
_DAMPING = 1e-9


def with_periods(orbits: Ensemble, periods: np.ndarray) -> Ensemble:
    """The orbits with these periods as their intervals, in steps no longer than the flow's."""
    exact = np.abs(periods) / orbits.system.dt
    fits = np.abs(exact + 0.5 - orbits.interval) <= 0.5 + _SLACK
    steps = np.where(fits, orbits.interval, np.ceil(exact)).astype(np.int64)
    return replace(orbits, clock=Clock(periods / steps), interval=steps)


class PhaseCondition:
    """The further equations and tests of shooting. `rows` are positions among the guesses."""

    def __init__(self, section: Surface, guess: Ensemble, logged: np.ndarray) -> None:
        self._section, self._guess, self._logged = section, guess, logged
        self._structure = guess.system.structure
        self._first_motion, self._motion = np.full((2, len(guess)), np.nan)
        self._halvings = np.zeros(len(guess), int)

    def motion(self, orbits: Ensemble, ends: np.ndarray) -> np.ndarray:
        """The derivative of the orbits' ends by the logarithm of the period."""
        rates = self._structure.values(self._structure.guarded_equations, ends, orbits.parameters)
        return rates * orbits.interval_time[:, None] / np.where(self._logged, ends, 1)

    def newton_step(
        self,
        orbits: Ensemble,
        matrix: np.ndarray,
        residual: np.ndarray,
        *,
        motion: np.ndarray,
        units: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Solve the bordered system: the step, and how far the point is from the section."""
        points, (count, size) = orbits.states, residual.shape
        at_point = self._structure.values(self._section.linearised, points, orbits.parameters)
        offsets, normals = at_point[:, :1], at_point[:, None, 1:]

        # Everything is measured in its unit. A variable that has none stays where it is.
        across = np.where(units > 0, units, np.inf)
        normals = normals * (np.where(self._logged, points, 1) * units)[:, None]
        steepest = np.abs(normals).max(axis=2)
        steepest[steepest == 0] = 1
        bordered = np.zeros((count, size + 1, size + 1))
        bordered[:, :size, :size] = matrix * units[:, None] / across[:, :, None]
        bordered[:, :size, size] = -motion / across
        bordered[:, size:, :size] = normals / steepest[..., None]
        step = _least_squares(bordered, np.column_stack([residual / across, -offsets / steepest]))
        step[:, :size] *= units
        in_logs = np.abs(step[:, :-1] * self._logged).max(axis=1) / _MAX_LOG_STEP
        excess = np.maximum(np.abs(step[:, -1]) / _MAX_PERIOD_STEP, in_logs)
        return step / np.maximum(excess, 1)[:, None], np.abs(offsets / steepest).max(axis=1)

    def review(
        self, rows: np.ndarray, best: Ensemble, motion: np.ndarray, accepted: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Which orbits have kept their size in this iteration, and which searches should go on.

        On the way to an equilibrium the residual falls too, but so does the whole orbit's motion.
        """
        if np.isnan(self._first_motion).all():
            self._first_motion[rows] = self._motion[rows] = motion
        collapsed = accepted & (motion < _COLLAPSED * self._first_motion[rows])
        steady = ~collapsed & (motion > (1 - _SHRINKING) * self._motion[rows])
        self._motion[rows[accepted]] = motion[accepted]
        self._halvings[rows] = np.where(accepted, 0, self._halvings[rows] + 1)
        ratio = best.interval_time / self._guess.interval_time[rows]
        in_range = (ratio > 1 / _PERIOD_RANGE) & (ratio < _PERIOD_RANGE)
        return steady, in_range & ~collapsed & (self._halvings[rows] <= _MAX_HALVINGS)


def _least_squares(matrix: np.ndarray, side: np.ndarray) -> np.ndarray:
    """Damped least squares by the augmented system, which does not square the condition number."""
    total, rows, columns = matrix.shape
    whole = np.tile(np.diag([_DAMPING] * rows + [-_DAMPING] * columns), (total, 1, 1))
    whole[:, :rows, rows:], whole[:, rows:, :rows] = matrix, matrix.swapaxes(1, 2)
    return portable.solve(whole, np.pad(side, ((0, 0), (0, columns))))[:, rows:]
