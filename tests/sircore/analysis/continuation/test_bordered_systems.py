"""The compiled corrector's Jacobian, against differences of its own residuals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sircore import Flow, Map
from sircore.analysis.continuation.corrector import oriented_tangent
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family_setup import SoughtBranch, family_of
from tests.support.systems import henon

pytestmark = pytest.mark.usefixtures("quiet_floats")


def predation(t, x, y, *, a=2.5, b=1.5):
    return a * x * (1 - x) - x * y / 2, b * x * y + x * x / 4


SYSTEMS = {0: Flow(predation, dt=0.01), 3: Map(predation)}
STATES = np.array([[0.4, 0.3], [0.6, 0.2], [0.5, 0.35]])


def linearised(cycles, kind):
    states, limits = STATES[: max(cycles, 1)], {"a": (1, 4), "b": (1, 2)}
    sought = SoughtBranch(limits if kind else {"b": limits["b"]}, cycles, log=["y"])
    family = family_of(SYSTEMS[cycles], states, np.array([2.5, 1.5]), sought)
    unknowns, sizes = family.pack(states, family.parameters), np.array([0.7, 2.0])
    return DefiningSystem(family, kind).near(unknowns, sizes), unknowns, family.units(sizes)


@pytest.mark.parametrize("kind", [None, "flip"])
def test_the_jacobian_of_a_cycle_is_the_slope_of_its_residuals(kind):
    linearise, unknowns, units = linearised(3, kind)
    at, moves = linearise(unknowns), 1e-6 * np.diag(units)
    slopes = [linearise(unknowns + x).residuals - linearise(unknowns - x).residuals for x in moves]
    # The test function's equation is scaled anew at each point, so it has its own test.
    assert_allclose(at.matrix[:6], np.transpose(slopes)[:6] / 2e-6, atol=1e-5)


def test_a_curves_tangent_is_that_of_its_closed_form():
    """The Henon map's 2-cycle flips where 4a = 4 (1 - b)^2 + (1 + b)^2."""
    a, b = 0.9125, 0.3
    x = np.roots([a * a, -a * (1 - b), (1 - b) ** 2 - a])
    states = np.column_stack([x, b * x[::-1]])
    sought = SoughtBranch({"a": (0, 2), "b": (0, 1)}, cycles=2, log=[])
    family, sizes = family_of(henon, states, np.array([a, b]), sought), np.array([1.0, 0.3])
    unknowns = family.pack(states, family.parameters)
    at = DefiningSystem(family, "flip").near(unknowns, sizes)(unknowns)
    assert_allclose(at.residuals, 0, atol=1e-12)
    *_, da, db = oriented_tangent(at, np.ones(len(unknowns)))[0] * family.units(sizes)
    assert_allclose(da / db, (1 + b) / 2 - 2 * (1 - b), rtol=1e-5)


@pytest.mark.parametrize("cycles", [0, 3])
@pytest.mark.parametrize("way", [1, -1])
def test_the_tangent_and_its_orientation_are_numpys(cycles, way):
    linearise, unknowns, _ = linearised(cycles, None)
    at, direction = linearise(unknowns), way * np.ones(len(unknowns))
    tangent, orientation = oriented_tangent(at, direction)
    null = np.linalg.svd(at.matrix)[2][-1]
    assert_allclose(tangent, null * np.sign(null @ direction), atol=1e-12)
    assert orientation == np.sign(np.linalg.det(np.vstack([at.matrix, tangent])))
