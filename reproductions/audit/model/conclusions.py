"""What a paper asks its reader to believe, and the standing that follows from its claims."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from reproductions.audit.values.fields import checked
from reproductions.audit.values.verdicts import Miss, Standing, Verdict
from sircore.core.errors import unknown_name


@checked(where='"Abstract"', claims='["name-of-a-claim"]', expected='"holds"')
@dataclass(frozen=True, kw_only=True)
class Conclusion:
    """A statement of a paper's title, abstract or closing section.

    Its standing is computed from the verdicts and misses of the claims that decide it.

    Parameters
    ----------
    name : str
        The part of the id after the paper's.
    where : str
        The part of the paper that states it.
    statement : str
        In our words.
    claims : sequence of str
        The whole names of the claims that decide it; none only if it cannot be checked.
    expected : str, optional
        The standing that the tests expect: "holds", "holds once corrected", "holds in part",
        "depends", "fails" or "cannot be checked". The one that is shown is always computed.
    reason : str, optional
        In a sentence or two, why it has its standing; not shown if another is expected.
    depends_on : str, optional
        The reading that it turns on, where a deciding claim is undetermined. By default, the names
        of that claim's readings.
    finding : str, optional
        What is true, in a short sentence that needs no other, unless the statement holds. The
        report heads the conclusion with it. Like `reason`, it goes if the standing changes.
    figure : str, optional
        The name of the figure or table that decides it. By default, the one that shows most of its
        claims.

    Raises
    ------
    sircore.InputError
        If `expected` is not a standing.

    Examples
    --------
    >>> from reproductions.audit import Conclusion
    >>> conclusion = Conclusion(
    ...     name="map-is-chaotic",
    ...     where="Abstract",
    ...     statement="The map is chaotic at both rates that the note tries.",
    ...     claims=["exponent", "chaos"],
    ...     expected="holds in part",
    ...     reason="It is chaotic at r = 4, and has a stable fixed point at r = 2.5.",
    ... )
    >>> conclusion.claims
    ['exponent', 'chaos']
    """

    name: str
    where: str
    statement: str
    claims: Sequence[str]
    expected: str | None = None
    reason: str = ""
    depends_on: str = ""
    finding: str = ""
    figure: str = ""

    def __post_init__(self) -> None:
        if self.expected not in (None, *Standing):
            raise unknown_name("standing", self.expected, map(str, Standing))


def standing(judged: Iterable[tuple[Verdict | None, Miss | None]]) -> Standing | None:
    """The standing that the deciding claims' verdicts and misses give; None if one has none."""
    outcomes = {miss or verdict for verdict, miss in judged}
    if None in outcomes:
        return None
    if not outcomes:
        return Standing.CANNOT_BE_CHECKED
    if Miss.SUBSTANTIVE in outcomes:
        holding = outcomes - {Miss.SUBSTANTIVE, Verdict.UNDETERMINED}
        return Standing.HOLDS_IN_PART if holding else Standing.FAILS
    if Verdict.UNDETERMINED in outcomes:
        return Standing.DEPENDS
    if outcomes & {Verdict.CORRECTED, Miss.SLIP}:
        return Standing.HOLDS_ONCE_CORRECTED
    return Standing.HOLDS
