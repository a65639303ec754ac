"""Fixed points and equilibria with their spectra, and whether they are stable beyond doubt."""

from dataclasses import replace

import numpy as np

from sircore import portable
from sircore.analysis.equilibria.map_equations import linearised_map
from sircore.analysis.equilibria.root_search import find_equilibria
from sircore.analysis.equilibria.vector_field import VectorField
from sircore.core.precision import ROUNDING
from sircore.core.status import Status, first_failure
from sircore.integrate import Cells
from sircore.solvers.monodromy import is_stable, moduli_of
from sircore.solvers.newton import newton, solve_in_units
from sircore.sweep import Arrays
from sircore.sweep.reduced_runs import measure_reduced
from sircore.systems import Flow, System
from sircore.systems.conservation import Totals, fastest_rate
from sircore.systems.reduction import without_neutral
from sircore.systems.rewriting import with_neutral

STEADY = without_neutral(logarithms=False, limit_set=False)


def find_points(system: System, cells: Cells) -> tuple[np.ndarray, np.ndarray]:
    """The point (cell, variable) that each start leads to, or else the start; and the status."""
    # A flow's search keeps its totals as equations, since it must keep every variable positive.
    wanted = replace(STEADY, totals=False, boundary=False) if isinstance(system, Flow) else STEADY
    found = measure_reduced(_search, system, cells, wanted)
    points = np.column_stack([found[name] for name in system.variables])
    return np.where(found["status"][:, None], cells.starts, points), found["status"]


def measure_stability(system: System, cells: Cells) -> Arrays:
    points, status = find_points(system, cells)
    spectrum = _of_equilibria if isinstance(system, Flow) else _of_fixed_points
    found = measure_reduced(spectrum, system, replace(cells, starts=points), STEADY)
    return (
        found
        | dict(zip(system.variables, points.T, strict=True))
        | {
            "conserved": _count(system.structure.totals(cells.parameters)),
            "status": first_failure(status, found["status"]),
        }
    )


def _search(system: System, cells: Cells) -> Arrays:
    structure, parameters = system.structure, cells.parameters
    ranges = structure.angle_ranges(parameters)
    if isinstance(system, Flow):
        points, found = find_equilibria(VectorField(system, cells.starts, parameters))
    else:
        points, found = newton(
            lambda at, rows: linearised_map(structure, at, parameters[rows]),
            cells.starts,
            ranges.turns,
        )
    columns = dict(zip(system.variables, ranges.wrapped(points).T, strict=True))
    return columns | {"status": first_failure(~found * Status.NOT_CONVERGED)}


def _count(totals: Totals) -> np.ndarray:
    """The number of totals. A lone variable that never changes is none: it is marginal."""
    return np.asarray((np.count_nonzero(totals.weights, axis=2) > 1).sum(axis=1))


def _of_fixed_points(system: System, cells: Cells) -> Arrays:
    slopes = linearised_map(system.structure, cells.starts, cells.parameters).matrices
    matrices = slopes + np.eye(len(system.state))
    own = portable.eigenvalues(matrices)
    multipliers = with_neutral(system, own, value=1)
    moduli, angles = moduli_of(multipliers), portable.angle(multipliers)
    order = np.lexsort((-angles, -moduli))
    return {
        "moduli": np.take_along_axis(moduli, order, axis=1),
        "angles": np.take_along_axis(angles, order, axis=1),
        "stable": is_stable(moduli_of(own).max(axis=1)),
        "status": ~np.isfinite(matrices).all(axis=(1, 2)) * Status.SINGULAR,
    }


def _of_equilibria(system: System, cells: Cells) -> Arrays:
    points, rows = cells.starts, np.arange(len(cells.starts))
    field = VectorField(system, points, cells.parameters)
    eigenvalues = with_neutral(system, field.eigenvalues(points, rows), value=0)
    order = np.lexsort((-eigenvalues.imag, -eigenvalues.real))
    eigenvalues = np.take_along_axis(eigenvalues, order, axis=1)
    return {
        "eigenvalues_real": eigenvalues.real + 0.0,
        "eigenvalues_imag": eigenvalues.imag + 0.0,
        "stable": _decaying(field, points, rows) == len(system.state) - _count(field.totals),
        "status": ~np.isfinite(eigenvalues).all(axis=1) * Status.SINGULAR,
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
