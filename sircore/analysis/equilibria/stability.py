"""A flow's equilibria with their eigenvalues, and whether they are stable beyond doubt."""

import numpy as np

from sircore.analysis.equilibria.root_search import find_equilibria
from sircore.analysis.equilibria.vector_field import VectorField
from sircore.core.precision import ROUNDING
from sircore.core.status import Status, first_failure
from sircore.integrate import Cells
from sircore.solvers.newton import solve_in_units
from sircore.sweep import Arrays
from sircore.systems import System
from sircore.systems.conservation import fastest_rate


def measure_equilibria(system: System, cells: Cells) -> Arrays:
    rows, field = np.arange(len(cells.starts)), VectorField(system, cells.starts, cells.parameters)
    points, found = find_equilibria(field)
    eigenvalues = field.eigenvalues(points, rows)
    # A lone variable whose rate is 0 is no total: it is marginal.
    conserved = (np.count_nonzero(field.totals.weights, axis=2) > 1).sum(axis=1)
    smooth = np.isfinite(eigenvalues).all(axis=1)
    order = np.lexsort((-eigenvalues.imag, -eigenvalues.real))
    eigenvalues = np.take_along_axis(eigenvalues, order, axis=1)
    return dict(zip(system.variables, field.angles.wrapped(points).T, strict=True)) | {
        "eigenvalues_real": eigenvalues.real + 0.0,
        "eigenvalues_imag": eigenvalues.imag + 0.0,
        "stable": _decaying(field, points, rows) == len(system.state) - conserved,
        "conserved": conserved,
        "status": first_failure(~found * Status.NOT_CONVERGED, ~smooth * Status.SINGULAR),
    }


def _decaying(field: VectorField, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """How many eigenvalues have a negative real part that rounding cannot account for.

    It blurs the Jacobian's terms, and also the point, by half its digits where two equilibria meet.
    So the count is the least over the points at which an equation is off by its rounding.
    """
    margin = ROUNDING * fastest_rate(field.jacobian_sizes(points, rows))[:, None]
    least = (field.eigenvalues(points, rows).real < -margin).sum(axis=1)
    at = field.linearised(points, rows)
    for equation in np.eye(points.shape[1]):
        errors = 2 * ROUNDING * at.sizes * equation
        blur = solve_in_units(at.matrices, errors, np.abs(points), at.sizes)
        for nearby in (points - blur, points + blur):
            # Outside the equations' domain the eigenvalues are NaN, and raise no doubt.
            doubtful = field.eigenvalues(nearby, rows).real >= -margin
            least = np.minimum(least, (~doubtful).sum(axis=1))
    return least
