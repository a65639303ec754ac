"""A flow's equilibria with their eigenvalues, and whether they are stable beyond doubt."""

import numpy as np

from sircore import portable
from sircore.analysis.equilibria.autonomy import without_time
from sircore.analysis.equilibria.root_search import search
from sircore.analysis.equilibria.vector_field import Rates
from sircore.core.status import Status
from sircore.integrate.stepper import Cells
from sircore.solvers.newton import ROUNDING, solve_in_units
from sircore.sweep.backends import Arrays
from sircore.systems import System


def measure_equilibria(system: System, cells: Cells) -> Arrays:
    rows = np.arange(len(cells.starts))
    with np.errstate(all="ignore"):  # failed cells hold NaN
        rates = Rates(without_time(system), cells.starts, cells.parameters)
        points, found = search(rates)
        eigenvalues = rates.eigenvalues(points, rows)
        # A lone variable whose rate is 0 is no total: it is marginal.
        conserved = (np.count_nonzero(rates.totals.weights, axis=2) > 1).sum(axis=1)
        stable = _decaying(rates, points, rows) == len(system.state) - conserved
    smooth = np.isfinite(eigenvalues).all(axis=1)
    order = np.lexsort((-eigenvalues.imag, -eigenvalues.real))
    eigenvalues = np.take_along_axis(eigenvalues, order, axis=1)
    status = np.select([~found, ~smooth], [Status.NOT_CONVERGED, Status.SINGULAR], Status.OK)
    return dict(zip(system.variables, rates.turns.within(points).T, strict=True)) | {
        "eigenvalues_real": eigenvalues.real + 0.0,
        "eigenvalues_imag": eigenvalues.imag + 0.0,
        "stable": stable,
        "conserved": conserved,
        "status": status.astype(np.int8),
    }


def fastest_rate(sizes: np.ndarray) -> np.ndarray:
    """A bound on the eigenvalues of Jacobians with terms of these sizes, in any units."""
    return portable.eigenvalues(sizes).real.max(axis=-1)


def _decaying(rates: Rates, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """How many eigenvalues have a negative real part that rounding cannot account for.

    It blurs the Jacobian's terms, and also the point, by half its digits where two equilibria meet.
    So the count is the least over the points at which an equation is off by its rounding.
    """
    margin = ROUNDING * fastest_rate(rates.jacobian_sizes(points, rows))[:, None]
    least = (rates.eigenvalues(points, rows).real < -margin).sum(axis=1)
    at = rates.linearised(points, rows)
    for equation in np.eye(points.shape[1]):
        errors = 2 * ROUNDING * at.sizes * equation
        blur = solve_in_units(at.matrices, errors, np.abs(points), at.sizes)
        for nearby in (points - blur, points + blur):
            # Outside the equations' domain the eigenvalues are NaN, and raise no doubt.
            doubtful = rates.eigenvalues(nearby, rows).real >= -margin
            least = np.minimum(least, (~doubtful).sum(axis=1))
    return least
