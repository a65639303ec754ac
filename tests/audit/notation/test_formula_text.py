"""Formulas read from text, and written into sentences."""

import pytest
import sympy

from reproductions.audit import formula_in_prose, parse_formula
from sircore import InputError

a, beta, S, I = sympy.symbols("a beta S I", positive=True)


def test_names_that_sympy_reserves_are_read_as_the_given_symbols():
    assert parse_formula("beta*S*I/K + 1/4", [beta, S, I], K=2 * a) == (
        beta * S * I / (2 * a) + sympy.Rational(1, 4)
    )


@pytest.mark.parametrize(
    "text", ["0.1*x^2 - +y % 3", "Rational(1, 3)*f(x) + abs(E - pi*I)", "1e-3/x"]
)
def test_other_names_and_numbers_are_read_as_sympy_reads_them(text):
    assert parse_formula(text, symbols=[]) == sympy.sympify(text)


def test_a_formula_is_not_run_as_code():
    with pytest.raises(InputError, match="cannot read the formula"):
        parse_formula("print('run')", symbols=[])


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
