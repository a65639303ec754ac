"""The printed formulas beside those that follow from Eq. 2."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy

from reproductions.audit import Formula
from reproductions.audit.formula_text import parsed
from reproductions.selvam_praveen.algebra import I, K, S, alpha, beta, gamma, mu, r
from reproductions.selvam_praveen.printed import ABBREVIATIONS

# The right-hand sides of some formulas, by their left-hand sides.
Texts = Mapping[str, str]


def read(text: str) -> Any:
    """In the symbols of the algebra, which has K in place of mu."""
    return parsed(text, (S, I, r, beta, alpha, gamma, K), mu=K - gamma, A=alpha * K - beta)


def read_all(texts: Texts) -> list[Any]:
    return [read(text) for text in texts.values()]


def differing(derived: Iterable[Any], texts: Texts) -> int:
    pairs = zip(derived, read_all(texts), strict=True)
    return sum(sympy.numer(sympy.together(x - y)).expand() != 0 for x, y in pairs)


def side_by_side(
    texts: Texts, derive: Callable[[], Any], rewritten: Texts | None = None
) -> list[Formula]:
    """`derive` gives an expression for each text, in the same order."""

    def entry(k: int) -> Callable[[], Any]:
        return lambda: sympy.sympify(derive()[k]).xreplace({K: mu + gamma})

    return [
        Formula(
            of=of,
            printed=text,
            derive=entry(k),
            rewritten=(rewritten or {}).get(of, ""),
            where={x: ABBREVIATIONS[x] for x in ABBREVIATIONS if re.search(rf"\b{x}\b", text)},
        )
        for k, (of, text) in enumerate(texts.items())
    ]
