"""The worked example and Table 1 of Section 2.2, which follow from kneading words alone."""

import contextlib
import itertools
from collections.abc import Callable

import numpy as np
import sympy

from reproductions.audit import (
    Claim,
    Formula,
    Measured,
    Run,
    Series,
    Value,
    corrected,
    exact,
    reproduced,
)
from reproductions.rashidinia2018 import printed
from reproductions.rashidinia2018.algebra import characteristic_polynomial
from reproductions.rashidinia2018.model import WORD_CORRECTION
from sircore import InputError, kneading_determinant, markov_matrix, portable, topological_entropy

MATRIX = np.array(printed.EXAMPLE_MATRIX)
SIX_DECIMALS = printed.last_digit(printed.EXAMPLE_ENTROPY)

EXAMPLE = Series(
    title="The worked example",
    where="Section 2.2",
    statement="The paper derives an entropy from the kneading word that it prints as RLLLC. Each "
    "row is one stage of that derivation.",
)
POLYNOMIALS = Series(
    title="Polynomials of the kneading words",
    where="Table 1",
    statement="The characteristic polynomial of each word's Markov matrix.",
)
ENTROPIES = Series(
    title="Entropies of the kneading words",
    where="Table 1",
    statement="The topological entropy of each word, from its Markov matrix.",
)


def _growth_number() -> float:
    return portable.eigenvalues(MATRIX).real.max()  # real, as no entry is negative


def _with_both_words(measure: Callable[[str], Value]) -> Callable[[Run], Measured]:
    return lambda run: Measured(
        measure(printed.EXAMPLE_WORD), corrected=(WORD_CORRECTION, measure(printed.CORRECTED_WORD))
    )


def _ordering(word: str) -> str:
    """The order of a word's points, from the tent map whose turning point has that word."""
    slope, points = portable.exp(topological_entropy(word)), [0.5]
    for _ in word[1:]:
        points.append(slope * min(points[-1], 1 - points[-1]))
    return " < ".join(f"x{k}" for k in np.argsort(points))


def _rows(matrix: np.ndarray) -> str:
    return " ".join("".join(map(str, row)) for row in matrix)


def _polynomial_formula(polynomial: str, *, matrix: Callable[[], np.ndarray]) -> Formula:
    return Formula(
        of="p",
        printed=polynomial.replace("^", "**"),
        derive=lambda: sympy.sympify(characteristic_polynomial(matrix())),
    )


def short_words(run: Run) -> list[str]:
    places = {}
    for length in range(5):
        for word in map("".join, itertools.product(*["LR"] * length, "C")):
            with contextlib.suppress(InputError):
                places[word] = kneading_determinant(word)(1 / 3)
    return sorted(places, key=places.__getitem__)


def _polynomial_claim(name: str, *, word: str) -> Claim:
    polynomial = printed.TABLE[word].polynomial
    return Claim(
        name=name,
        where="Table 1",
        statement=f"The characteristic polynomial of the Markov matrix of {word}.",
        printed=polynomial,
        tolerance=exact("whole coefficients"),
        measure=lambda run: characteristic_polynomial(markov_matrix(word)),
        expected=reproduced(),
        formulas=[_polynomial_formula(polynomial, matrix=lambda: markov_matrix(word))],
        series=POLYNOMIALS,
        row={"word": word},
    )


def _entropy_claim(name: str, *, word: str) -> Claim:
    entropy = printed.TABLE[word].entropy
    return Claim(
        name=name,
        where="Table 1",
        statement=f"The topological entropy of {word}, from its Markov matrix.",
        printed=entropy,
        tolerance=SIX_DECIMALS if entropy else exact("printed as exactly 0"),
        measure=lambda run: topological_entropy(word),
        expected=reproduced(),
        series=ENTROPIES,
        row={"word": word},
    )


CLAIMS = [
    Claim(
        name="example-period",
        where="Section 2.2, Example",
        statement="The example's word RLLLC has period 6.",
        printed=6,
        tolerance=exact(),
        measure=_with_both_words(len),
        expected=corrected(as_printed=5, value=6),
        series=EXAMPLE,
        row={"quantity": "the word's period"},
    ),
    Claim(
        name="example-ordering",
        where="Eq. 19",
        statement="The order of the points on the orbit of the example's word RLLLC.",
        printed="x2 < x3 < x4 < x5 < x0 < x1",
        tolerance=exact(),
        measure=_with_both_words(_ordering),
        expected=corrected(
            as_printed="x2 < x3 < x4 < x0 < x1", value="x2 < x3 < x4 < x5 < x0 < x1"
        ),
        series=EXAMPLE,
        row={"quantity": "the order of the points on its orbit (Eq. 19)"},
    ),
    Claim(
        name="example-matrix",
        where="Eq. 20",
        statement="The Markov matrix of the example's word RLLLC, row by row.",
        printed=_rows(MATRIX),
        tolerance=exact("entries of 0 and 1"),
        measure=_with_both_words(lambda word: _rows(markov_matrix(word))),
        expected=corrected(as_printed="0100 0010 0001 1111", value="01000 00100 00010 00001 11111"),
        series=EXAMPLE,
        row={"quantity": "its Markov matrix, row by row (Eq. 20)"},
    ),
    Claim(
        name="example-polynomial",
        where="Eq. 21",
        statement="The characteristic polynomial of the matrix in Eq. 20.",
        printed=printed.EXAMPLE_POLYNOMIAL,
        tolerance=exact("whole coefficients"),
        measure=lambda run: characteristic_polynomial(MATRIX),
        expected=reproduced(),
        formulas=[_polynomial_formula(printed.EXAMPLE_POLYNOMIAL, matrix=lambda: MATRIX)],
        series=EXAMPLE,
        row={"quantity": "the printed matrix's characteristic polynomial (Eq. 21)"},
    ),
    Claim(
        name="example-growth-number",
        where="Section 2.2, Example",
        statement="The growth number, the largest eigenvalue of the matrix in Eq. 20.",
        printed=1.96595,
        tolerance=printed.last_digit(1.96595),
        measure=lambda run: _growth_number(),
        expected=reproduced(),
        series=EXAMPLE,
        row={"quantity": "that matrix's largest eigenvalue, the growth number"},
    ),
    Claim(
        name="entropy-example",
        where="Eq. 22",
        statement="The topological entropy that follows from the matrix in Eq. 20.",
        printed=printed.EXAMPLE_ENTROPY,
        tolerance=SIX_DECIMALS,
        measure=lambda run: portable.log(_growth_number()),
        expected=reproduced(),
        series=EXAMPLE,
        row={"quantity": "the topological entropy from that matrix (Eq. 22)"},
    ),
    Claim(
        name="example-word",
        where="Section 2.2, Example",
        statement="The entropy of Eq. 22 is that of the word RLLLC, for which Table 1 gives "
        "another.",
        printed=printed.EXAMPLE_ENTROPY,
        tolerance=SIX_DECIMALS,
        measure=_with_both_words(topological_entropy),
        expected=corrected(as_printed=0.656256, value=0.675975),
        series=EXAMPLE,
        row={"quantity": "the entropy from the word itself, for which Table 1 gives another value"},
    ),
    Claim(
        name="short-words",
        where="Section 2.2",
        statement="The kneading words of period up to 5, from the most complex to the least.",
        printed=["RLLLC", "RLLC", "RLLRC", "RLC", "RLRRC", "RLRC", "RC", "C"],
        tolerance=exact(),
        measure=short_words,
        expected=reproduced(),
        labels=["1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th"],
    ),
    _polynomial_claim("polynomial-rc", word="RC"),
    _entropy_claim("entropy-rc", word="RC"),
    _polynomial_claim("polynomial-rlrc", word="RLRC"),
    _entropy_claim("entropy-rlrc", word="RLRC"),
    _polynomial_claim("polynomial-rlrrc", word="RLRRC"),
    _entropy_claim("entropy-rlrrc", word="RLRRC"),
    _polynomial_claim("polynomial-rlc", word="RLC"),
    _entropy_claim("entropy-rlc", word="RLC"),
    _polynomial_claim("polynomial-rllrc", word="RLLRC"),
    _entropy_claim("entropy-rllrc", word="RLLRC"),
    _polynomial_claim("polynomial-rllc", word="RLLC"),
    _entropy_claim("entropy-rllc", word="RLLC"),
    _polynomial_claim("polynomial-rlllc", word="RLLLC"),
    _entropy_claim("entropy-rlllc", word="RLLLC"),
]
