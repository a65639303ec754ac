"""Claims that set the printed formulas of one step of a proof beside the derived ones."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sympy import sqrt, sympify

from reproductions.audit import (
    IDENTITY,
    Claim,
    Expected,
    Formula,
    InWords,
    Measured,
    Run,
    canonical_text,
    canonical_texts,
    parse_formula,
    reproduced,
)
from reproductions.li2010.claims import printed
from reproductions.li2010.claims.algebra import SYMBOLS, b, differences, omega

# The right-hand sides of some formulas, by their left-hand sides.
Texts = Mapping[str, str]
Derivation = Callable[[], Sequence[Any]]

_ROOT, _ROOT_B = (parse_formula(text, SYMBOLS) for text in (printed.ROOT, printed.ROOT_B))


def read(texts: Iterable[str]) -> list[Any]:
    """With omega for the paper's long square roots, so that they are polynomials in it."""
    roots = {_ROOT: 2 * omega, _ROOT_B: 2 * sqrt(b) * omega}
    return [parse_formula(text, SYMBOLS).xreplace(roots) for text in texts]


def wrong_terms(derived: Iterable[Any], texts: Texts) -> int:
    return len(differences(derived, read(texts.values())))


def side_by_side(texts: Texts, derive: Derivation, rewritten: Texts | None = None) -> list[Formula]:
    """`derive` gives an expression for each text, in the same order."""

    def entry(k: int) -> Callable[[], Any]:
        return lambda: sympify(derive()[k]).xreplace({omega: _ROOT / 2})

    return [
        Formula(of=of, printed=text, derive=entry(k), rewritten=(rewritten or {}).get(of, ""))
        for k, (of, text) in enumerate(texts.items())
    ]


def expansion(
    name: str,
    *,
    where: str,
    statement: str,
    texts: Texts,
    derive: Derivation,
    expected: Expected,
    rewritten: Texts | None = None,
    measure: Callable[[Run], int | Measured] | None = None,
) -> Claim:
    """Polynomials, compared term by term."""
    return Claim(
        name=name,
        where=where,
        statement=f"{statement} Compared: how many terms differ from those that Eq. 1.3 gives.",
        printed=InWords("the expansion as it is printed", test=0),
        tolerance=IDENTITY,
        measure=measure or (lambda run: wrong_terms(derive(), texts)),
        expected=expected,
        formulas=side_by_side(texts, derive, rewritten),
    )


def identity(name: str, *, where: str, statement: str, texts: Texts, derive: Derivation) -> Claim:
    """One formula or several, each compared as a whole."""

    def value(expressions: Sequence[Any]) -> str | list[str]:
        return (
            canonical_text(expressions[0])
            if len(expressions) == 1
            else canonical_texts(*expressions)
        )

    return Claim(
        name=name,
        where=where,
        statement=statement,
        printed=value(read(texts.values())),
        tolerance=IDENTITY,
        measure=lambda run: value(derive()),
        expected=reproduced(),
        formulas=side_by_side(texts, derive),
    )
