"""Newton's method on equations whose roots are known, in any units."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sircore.solvers.newton import Linearised, newton, solve_in_units

pytestmark = pytest.mark.usefixtures("quiet_floats")


def roots_of(terms, slope, guesses, turn=0.0):
    """For one equation, given as the list of its terms."""

    def linearise(points, rows):
        parts = np.broadcast_arrays(*terms(points))
        return Linearised(sum(parts), sum(map(np.abs, parts)), slope(points)[..., None])

    guesses = np.array(guesses, float)[:, None]
    roots, found = newton(linearise, guesses, np.full_like(guesses, turn))
    return roots[:, 0], found


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_a_simple_root_is_found_to_the_last_digits_in_any_unit(unit):
    roots, found = roots_of(lambda x: (x * x, -2 * unit**2), lambda x: 2 * x, [unit, -9 * unit])
    assert found.all()
    assert_allclose(roots, [2**0.5 * unit, -(2**0.5) * unit], rtol=4e-16)


def test_a_double_root_is_polished_to_half_of_its_digits():
    roots, found = roots_of(lambda x: (x * x, -2 * x, 1), lambda x: 2 * x - 2, [3])
    assert found.all()
    assert_allclose(roots, 1, rtol=3e-8)


def test_a_multiple_root_at_zero_is_exactly_zero():
    roots, found = roots_of(lambda x: (x**3,), lambda x: 3 * x * x, [1])
    assert (roots.tolist(), found.tolist()) == ([0], [True])


def test_a_tiny_root_is_not_taken_for_the_one_at_zero():
    roots, found = roots_of(lambda x: (x * x, -1e-9 * x), lambda x: 2 * x - 1e-9, [1])
    assert found.all()
    assert_allclose(roots, 1e-9, rtol=1e-14)


def test_an_equation_without_a_root_fails_and_spares_the_other_cells():
    constants = np.array([[1.0], [-4.0]])

    def linearise(x, rows):
        return Linearised(x * x + constants[rows], x * x + abs(constants[rows]), 2 * x[..., None])

    roots, found = newton(linearise, np.full((2, 1), 0.7), np.zeros((2, 1)))
    assert (found.tolist(), roots[1, 0]) == ([False, True], 2)


def test_an_angle_stays_within_half_a_turn_of_zero():
    roots, found = roots_of(lambda x: (np.sin(x), -0.5), np.cos, [0.4 + 14 * np.pi], 2 * np.pi)
    assert found.all()
    assert_allclose(roots, np.pi / 6)


def test_a_linear_system_is_solved_whatever_the_units_of_its_rows_and_columns():
    rows, columns = np.array([[1e-150, 1e120]]), np.array([[1e100, 1e-90]])
    matrix = rows[..., None] * np.array([[1e-20, 1], [1, 1]]) / columns[:, None]
    assert_allclose(solve_in_units(matrix, rows * [2, 3], columns, rows), columns * [1, 2])


def test_a_singular_system_gives_the_shortest_solution():
    ones = np.ones((1, 2))
    assert_allclose(solve_in_units(np.ones((1, 2, 2)), 2 * ones, ones, ones), ones, rtol=1e-3)
