"""Several printed formulas, each beside the one that follows from the model."""

import functools
import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy

from reproductions.audit.model.claims import Formula


def side_by_side(
    texts: Mapping[str, str],
    derive: Callable[[], Any],
    *,
    rewritten: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    substitute: Mapping[Any, Any] | None = None,
) -> list[Formula]:
    """A claim's `formulas`, where one derivation gives them all.

    Parameters
    ----------
    texts : dict of str to str
        The printed right-hand sides, by their left-hand sides.
    derive : callable
        Returns a list or matrix with a SymPy expression for each text, in the same order. It is
        not called until a formula is shown.
    rewritten : dict of str to str, optional
        For the texts that are wrong, the derived form in the paper's order, by left-hand side.
    where : dict of str to str, optional
        The paper's abbreviations. Each formula gets those that its printed text uses.
    substitute : dict, optional
        What to put in place of the symbols that only the derivation uses.

    Returns
    -------
    list of Formula
        One for each text, in order.

    Examples
    --------
    >>> import sympy
    >>> from reproductions.audit import side_by_side
    >>> r = sympy.Symbol("r")
    >>> origin, other = side_by_side(
    ...     {"x0": "0", "x1": "1 + q"},
    ...     lambda: [0, 1 - 1 / r],
    ...     rewritten={"x1": "1 - q"},
    ...     where={"q": "1/r"},
    ... )
    >>> other.printed, other.rewritten, other.derive()
    ('1 + q', '1 - q', 1 - 1/r)
    >>> origin.where, other.where
    ({}, {'q': '1/r'})
    """

    def derived(position: int) -> Any:
        return sympy.sympify(derive()[position]).xreplace(substitute or {})

    def abbreviations_in(text: str) -> dict[str, str]:
        names = re.findall(r"\w+", text)
        return {name: meaning for name, meaning in (where or {}).items() if name in names}

    return [
        Formula(
            of=of,
            printed=text,
            derive=functools.partial(derived, position),
            rewritten=(rewritten or {}).get(of, ""),
            where=abbreviations_in(text),
        )
        for position, (of, text) in enumerate(texts.items())
    ]
