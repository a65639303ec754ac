"""Formulas read from text, and written into sentences."""

import pytest
import sympy

from reproductions.audit import formula_in_prose, parse_formula

a, beta, S, I = sympy.symbols("a beta S I", positive=True)


def test_names_that_sympy_reserves_are_read_as_the_given_symbols():
    assert parse_formula("beta*S*I/K + 1/4", [beta, S, I], K=2 * a) == (
        beta * S * I / (2 * a) + sympy.Rational(1, 4)
    )


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (-a / (I * S**2), "−a/(I S²)"),
        (beta * (a - 1) ** 12, "β (a − 1)¹²"),
        (sympy.sqrt(3) * sympy.I / 2, "√3 i/2"),
        (sympy.Symbol("omega") ** 2.5, "ω^2.5"),
    ],
)
def test_a_formula_in_a_sentence_has_no_programming_signs(expression, text):
    assert formula_in_prose(expression) == text
