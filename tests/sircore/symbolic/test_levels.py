"""Expressions evaluated level by level have the values that they have when printed as Python."""

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from sircore.symbolic import levels, numerics
from sircore.symbolic.term_sizes import term_size

x, y, u = SYMBOLS = sympy.symbols("x y u", real=True)
SMOOTH = (sympy.exp(-x * y) / (1 + x**2), sympy.sqrt(x) * u, x**y - sympy.pi * sympy.cos(y) * u)
CHOICES = (
    sympy.Piecewise((u * x, (x > y) & (y > 0.5)), (sympy.floor(y), x < 1)),
    sympy.Mod(x, 0.3) + sympy.Abs(y - 1),
)
TRIVIAL = (sympy.S.Zero, sympy.Rational(1, 3), sympy.sqrt(2), y)


@pytest.mark.parametrize("direction", [1, 1 + 2j])
def test_the_values_agree(direction, monkeypatch):
    formulas = (*SMOOTH, *CHOICES, *TRIVIAL, term_size(SMOOTH[0]))
    points = np.random.default_rng(0).uniform(-0.5, 2, (200, 2))
    tables = points, np.full((len(points), 1), direction)
    expected = numerics.numeric(SYMBOLS, formulas)(*tables)
    monkeypatch.setattr(numerics, "_MOST_PRINTED", 0)
    monkeypatch.setattr(levels, "_MOST_VALUES", 3000)  # so that the cells take several passes
    found = numerics.numeric.__wrapped__(SYMBOLS, formulas)(*tables)
    assert 0 < np.isnan(expected).mean() < 0.2
    assert_allclose(found, expected, rtol=1e-13)
