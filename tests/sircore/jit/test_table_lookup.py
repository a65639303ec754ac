"""The kernel's lookup gives NumPy's bits in every lane, whatever the knots and the argument."""

import numpy as np
import pytest

from sircore.jit.loader import load_kernel
from sircore.jit.program import Scope, Store
from sircore.jit.table_lookup import linked
from sircore.symbolic.tables import PiecewisePolynomial

RANDOM, WIDTH = np.random.default_rng(0), 8
EXTREMES = [np.nan, np.inf, -np.inf, 1e308, -1e308, 0, 5e-324, 2.0**63]


@pytest.mark.parametrize(
    ("knots", "degree"),
    [
        (np.arange(1000) / 12, 0),
        (np.geomspace(1e-200, 1e200, 300), 1),
        (np.repeat(np.sort(RANDOM.normal(size=50)), 2), 3),
        (np.array([0.0]), 0),
        (np.array([0, 5e-324]), 1),
    ],
    ids=["even", "crowded", "repeated", "one", "adjacent"],
)
def test_a_lookup_agrees_with_numpy(knots, degree):
    coefficients = RANDOM.normal(size=(len(knots) + 1, degree + 1))
    table = PiecewisePolynomial(knots, np.r_[knots[0], knots], coefficients)
    scope = Scope()
    value = scope.call("look_up", linked(table.name, knots, table.rows), scope.call("load", 0))
    kernel = load_kernel([*scope.statements, Store(0, value)], WIDTH)
    points = np.r_[EXTREMES, knots, np.nextafter(knots, -np.inf), (knots[1:] + knots[:-1]) / 2]
    mixed = np.resize(RANDOM.permutation(points), (len(points) // WIDTH + 1, WIDTH))
    blocks = np.vstack([mixed, np.repeat(points[:, None], WIDTH, axis=1)])
    expected = table(blocks)
    for block in blocks:
        kernel.call(block.ctypes.data, 0, 0, 0)
    np.testing.assert_array_equal(blocks, expected)
