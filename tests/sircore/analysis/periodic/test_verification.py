"""Multipliers beyond the range of a double give no false proof and no false refusal."""

import numpy as np
import pytest
from sympy import pi, sin

from sircore import Flow, lyapunov
from sircore.analysis.periodic.verification import nearby_cycles
from sircore.integrate import Cells, Ensemble
from sircore.solvers.scaling import Extent


def _invasion(t, s, i, *, growth, swing):
    """Without infection, s tends to 1. An infection then has the exponent `growth`."""
    return 1 - s - s * i, i * (growth * s - swing * sin(2 * pi * t))


invasion = Flow(_invasion, dt=1e-4, period=1)


@pytest.mark.parametrize("swing", [3000, -3000], ids=["trough", "peak"])
def test_an_absent_infection_keeps_its_multiplier_through_415_decades(swing):
    params = {"growth": [0.5, -0.5], "swing": swing}
    found = lyapunov(invasion, (0.5, 0), transient=40, duration=40, settle=True, params=params)
    np.testing.assert_array_equal(found["settled"], [False, True])
    np.testing.assert_allclose(found["exponents"][:, 0], [0.5, -0.5], atol=0.02)


def test_a_multiplier_that_overflows_does_not_hide_a_disease_free_cycle():
    orbits = Ensemble.of(invasion, Cells(np.array([[0.999, 0]]), np.array([[900.0, 0]])))
    extent = Extent(0 * orbits.states, orbits.states)
    with np.errstate(all="ignore"):
        found = nearby_cycles(orbits, np.array([1]), extent, strict=False)
    assert found.closed.all()
    np.testing.assert_allclose(found.point, [[1, 0]], rtol=1e-10)
    np.testing.assert_allclose(found.radius, np.exp(-1))
