"""Multipliers beyond the range of a double give no false proof and no false refusal."""

import numpy as np
import pytest
from sympy import pi, sin

from sircore import Flow, lyapunov, periods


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
    params = {"growth": 900, "swing": 0}
    assert periods(invasion, (0.5, 0), transient=15, duration=4, params=params)["period"] == 1
