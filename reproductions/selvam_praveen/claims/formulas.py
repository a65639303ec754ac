"""What the claims on printed formulas share."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from reproductions.audit import Formula, InWords, Series, side_by_side
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.algebra import K, gamma, mu

AS_PRINTED = InWords("the formulas as they are printed", test=0)
ENTRIES = Series(
    title="The endemic point and the Jacobians",
    where="Sections 2 and 3",
    statement="Compared: how many of the printed formulas differ from those that Eq. 2 gives.",
)

# The report explains the paper's K and A, and shows the derived formulas without them.
beside_derived = functools.partial(
    side_by_side, where=printed.ABBREVIATIONS, substitute={K: mu + gamma}
)


def beside_derived_at_e1(
    texts: Mapping[str, str], derive: Callable[[], Any], *, rewritten: Mapping[str, str]
) -> list[Formula]:
    """The paper's A, and then formulas in the derived A, so that its sign is marked only once."""
    return beside_derived(
        {"A": printed.ABBREVIATIONS["A"], **texts},
        lambda: [K / algebra.equilibria().endemic[0], *derive()],
        rewritten={"A": printed.ABBREVIATIONS_REWRITTEN["A"], **rewritten},
        where=printed.ABBREVIATIONS_REWRITTEN,
    )
