"""The worked example and Table 1, which follow from the kneading words alone."""

import contextlib
import itertools
import math
from collections.abc import Callable

import numpy as np

from reproductions.audit import Claim, Measured, Run, corrected, digits, exact, reproduced
from reproductions.audit.values import Value
from reproductions.rashidinia2018 import printed
from reproductions.rashidinia2018.experiments.return_map import characteristic_polynomial
from reproductions.rashidinia2018.model import WORD_CORRECTION
from sircore import InputError, kneading_determinant, markov_matrix, topological_entropy

MATRIX = np.array(printed.EXAMPLE_MATRIX)
CUT_OFF = digits("0.675975", truncated=True)


def _growth_number() -> float:
    return np.abs(np.linalg.eigvals(MATRIX)).max()


def _with_both_words(measure: Callable[[str], Value]) -> Callable[[Run], Measured]:
    return lambda run: Measured(
        measure(printed.EXAMPLE_WORD), (WORD_CORRECTION, measure(printed.CORRECTED_WORD))
    )


def _ordering(word: str) -> str:
    """From the tent map of the same entropy, whose turning point has this word."""
    slope, points = math.exp(topological_entropy(word)), [0.5]
    for _ in word[1:]:
        points.append(slope * min(points[-1], 1 - points[-1]))
    return " < ".join(f"x{k}" for k in np.argsort(points))


def _rows(matrix: np.ndarray) -> str:
    return " ".join("".join(map(str, row)) for row in matrix)


def short_words(run: Run) -> list[str]:
    places = {}
    for length in range(5):
        for word in map("".join, itertools.product(*["LR"] * length, "C")):
            with contextlib.suppress(InputError):
                places[word] = kneading_determinant(word)(1 / 3)
    return sorted(places, key=places.__getitem__)


def _table_row(word: str) -> list[Claim]:
    polynomial, entropy = printed.TABLE[word]
    return [
        Claim(
            f"polynomial-{word.lower()}",
            "Table 1",
            f"The characteristic polynomial of the Markov matrix of {word}.",
            polynomial,
            exact("whole coefficients"),
            lambda run: characteristic_polynomial(markov_matrix(word)),
            reproduced(),
        ),
        Claim(
            f"entropy-{word.lower()}",
            "Table 1",
            f"The topological entropy of {word}, from its Markov matrix.",
            entropy,
            CUT_OFF if entropy else exact("printed as exactly 0"),
            lambda run: topological_entropy(word),
            reproduced(),
        ),
    ]


CLAIMS = [
    Claim(
        "example-period",
        "Section 2.2, Example",
        "The example's word RLLLC has period 6.",
        6,
        exact(),
        _with_both_words(len),
        corrected(5, 6),
    ),
    Claim(
        "example-ordering",
        "Eq. 19",
        "The order of the points on the orbit of the example's word RLLLC.",
        "x2 < x3 < x4 < x5 < x0 < x1",
        exact(),
        _with_both_words(_ordering),
        corrected("x2 < x3 < x4 < x0 < x1", "x2 < x3 < x4 < x5 < x0 < x1"),
    ),
    Claim(
        "example-matrix",
        "Eq. 20",
        "The Markov matrix of the example's word RLLLC, row by row.",
        _rows(MATRIX),
        exact("entries of 0 and 1"),
        _with_both_words(lambda word: _rows(markov_matrix(word))),
        corrected("0100 0010 0001 1111", "01000 00100 00010 00001 11111"),
    ),
    Claim(
        "example-polynomial",
        "Eq. 21",
        "The characteristic polynomial of the matrix in Eq. 20.",
        printed.EXAMPLE_POLYNOMIAL,
        exact("whole coefficients"),
        lambda run: characteristic_polynomial(MATRIX),
        reproduced(),
    ),
    Claim(
        "example-growth-number",
        "Section 2.2, Example",
        "The spectral radius of the matrix in Eq. 20.",
        1.96595,
        digits("1.96595", truncated=True),
        lambda run: _growth_number(),
        reproduced(),
    ),
    Claim(
        "entropy-example",
        "Eq. 22",
        "The topological entropy that follows from the matrix in Eq. 20.",
        printed.EXAMPLE_ENTROPY,
        CUT_OFF,
        lambda run: math.log(_growth_number()),
        reproduced(),
    ),
    Claim(
        "example-word",
        "Section 2.2, Example",
        "The entropy of Eq. 22 is that of the word RLLLC, for which Table 1 gives another.",
        printed.EXAMPLE_ENTROPY,
        CUT_OFF,
        _with_both_words(topological_entropy),
        corrected(0.656256, 0.675975),
    ),
    Claim(
        "short-words",
        "Section 2.2",
        "The kneading words of period up to 5, from the most complex to the least.",
        ["RLLLC", "RLLC", "RLLRC", "RLC", "RLRRC", "RLRC", "RC", "C"],
        exact(),
        short_words,
        reproduced(),
    ),
    *(claim for word in printed.TABLE for claim in _table_row(word)),
]
