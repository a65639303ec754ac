"""Claims that set the printed formulas of one step of a proof beside the derived ones."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from reproductions.audit import (
    IDENTITY,
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    canonical_text,
    canonical_texts,
    reproduced,
    side_by_side,
)
from reproductions.li2010 import algebra

# The right-hand sides of some formulas, by their left-hand sides.
Texts = Mapping[str, str]
Derivation = Callable[[], Sequence[Any]]

EXPANSIONS = Series(
    title="Expansions in the proofs",
    where="Section 2",
    statement=(
        "Each proof rewrites the map in new coordinates. Compared: how many of the printed terms "
        "differ from those that Eq. 1.3 gives."
    ),
)
NONLINEAR_PARTS = "the nonlinear parts f1 and f2"
FORMULAS = Series(
    title="Fixed points, multipliers and coefficients",
    where="Section 2",
    statement="Each printed formula is compared with the one that follows from Eq. 1.3.",
)


def expansion_claim(
    name: str,
    *,
    where: str,
    statement: str,
    subject: str,
    texts: Texts,
    derive: Derivation,
    expected: Expected,
    rewritten: Texts | None = None,
    measure: Callable[[Run], int | Measured] | None = None,
) -> Claim:
    """A claim on printed polynomials, which are compared term by term."""
    return Claim(
        name=name,
        where=where,
        statement=f"{statement} Compared: how many terms differ from those that Eq. 1.3 gives.",
        printed=InWords("the expansion as it is printed", test=0),
        tolerance=IDENTITY,
        measure=measure or (lambda run: algebra.wrong_terms(derive(), texts)),
        expected=expected,
        formulas=side_by_side(texts, derive, rewritten=rewritten, substitute=algebra.OMEGA_IN_FULL),
        series=EXPANSIONS,
        row={"Where": where, "Expansion": subject},
    )


def identity_claim(
    name: str,
    *,
    where: str,
    statement: str,
    subject: str,
    texts: Texts,
    derive: Derivation,
    labels: Sequence[str] = (),
) -> Claim:
    """A claim on one printed formula or several, each compared as a whole."""

    def value(expressions: Sequence[Any]) -> str | list[str]:
        if len(expressions) == 1:
            return canonical_text(expressions[0])
        return canonical_texts(*expressions)

    return Claim(
        name=name,
        where=where,
        statement=statement,
        printed=value(algebra.read(texts.values())),
        tolerance=IDENTITY,
        measure=lambda run: value(derive()),
        expected=reproduced(),
        formulas=side_by_side(texts, derive),
        labels=labels,
        series=FORMULAS,
        row={"Where": where, "Formula": subject},
    )
