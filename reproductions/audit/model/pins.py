"""What the audit records for a claim, so that the tests notice when a result moves."""

from dataclasses import dataclass

from reproductions.audit.values.agreement import agrees
from reproductions.audit.values.kinds import Value
from reproductions.audit.values.verdicts import Miss, Verdict


@dataclass(frozen=True)
class Expected:
    """The verdict that the audit records for a claim, and the measured values that the tests pin.

    It decides nothing: the verdict that is shown is always computed, and a result that departs
    from this record fails its test. `reproduced`, `corrected`, `contradicted` and `undetermined`
    each make one.

    Parameters
    ----------
    verdict : Verdict
        The one that the claim must get.
    values : tuple of Value, default ()
        The pins: one for each reading that is measured, in order, and then the value under the
        correction if no reading holds and one is given.
    within : float, optional
        How far each number may move. With neither this nor `relative`, it is the claim's tolerance.
    relative : float, optional
        The same, as a share of the pinned number. With both, the wider counts.
    miss : Miss, optional
        Of a contradicted claim; None leaves it open.

    Examples
    --------
    >>> from reproductions.audit import Expected, reproduced
    >>> expected = reproduced(0.36, within=0.02)
    >>> isinstance(expected, Expected)
    True
    >>> expected.admits([0.37], tolerance=0), expected.admits([0.39], tolerance=0)
    (True, False)
    """

    verdict: Verdict
    values: tuple[Value, ...] = ()
    within: float | None = None
    relative: float | None = None
    miss: Miss | None = None

    def admits(self, values: list[Value], *, tolerance: float) -> bool:
        """Whether measured values are the pinned ones. `tolerance` is the claim's."""
        within, relative = self._allowance(tolerance)
        return agrees(values, self.values, within, relative=relative)

    def allowance_text(self, *, tolerance: float) -> str:
        """How far a pin may move, as a message gives it. `tolerance` is the claim's."""
        within, relative = self._allowance(tolerance)
        if not relative:
            return f"{within:g}"
        return f"{100 * relative:g}%" + (f" and {within:g}" if within else "")

    def _allowance(self, tolerance: float) -> tuple[float, float]:
        if self.within is None and self.relative is None:
            return tolerance, 0.0
        return self.within or 0.0, self.relative or 0.0


def reproduced(
    *values: Value, within: float | None = None, relative: float | None = None
) -> Expected:
    """Record that a claim holds as printed.

    Parameters
    ----------
    *values : Value
        The measured value under each reading, in order. Give them where the printed one, such as a
        bound, would let them move unnoticed.
    within : float, optional
        How far each number may move. With neither this nor `relative`, it is the claim's tolerance.
    relative : float, optional
        The same, as a share of the pinned number. With both, the wider counts.

    Returns
    -------
    Expected
        For a claim's `expected`.

    Examples
    --------
    >>> from reproductions.audit import reproduced
    >>> print(reproduced().verdict)
    reproduced
    >>> reproduced(0.36, relative=0.1).admits([0.38], tolerance=0)
    True
    """
    return Expected(Verdict.REPRODUCED, values, within, relative)


def corrected(
    as_printed: Value, value: Value, *, within: float | None = None, relative: float | None = None
) -> Expected:
    """Record that a claim fails as printed and holds under a named correction.

    Parameters
    ----------
    as_printed : Value
        What is measured with the paper read as printed.
    value : Value
        What is measured under the correction.
    within : float, optional
        How far each number may move. With neither this nor `relative`, it is the claim's tolerance.
    relative : float, optional
        The same, as a share of the pinned number. With both, the wider counts.

    Returns
    -------
    Expected
        For a claim's `expected`.

    Examples
    --------
    >>> from reproductions.audit import corrected
    >>> expected = corrected(as_printed=2, value=4)
    >>> print(expected.verdict, expected.values)
    corrected (2, 4)
    """
    return Expected(Verdict.CORRECTED, (as_printed, value), within, relative)


def contradicted(
    *values: Value,
    within: float | None = None,
    relative: float | None = None,
    miss: str | None = None,
) -> Expected:
    """Record that a claim fails, and what is true instead.

    Parameters
    ----------
    *values : Value
        The measured value under each reading, in order, and then under the correction if one is
        tried.
    within : float, optional
        How far each number may move. With neither this nor `relative`, it is the claim's tolerance.
    relative : float, optional
        The same, as a share of the pinned number. With both, the wider counts.
    miss : {"near", "slip", "substantive"}, optional
        How it fails. None leaves that open, which the tests do not allow a built-in paper.

    Returns
    -------
    Expected
        For a claim's `expected`.

    Examples
    --------
    >>> from reproductions.audit import contradicted
    >>> expected = contradicted(-0.693, relative=0.01, miss="substantive")
    >>> print(expected.verdict, expected.miss, expected.values)
    contradicted substantive (-0.693,)
    """
    return Expected(Verdict.CONTRADICTED, values, within, relative, Miss(miss) if miss else None)


def undetermined(
    *values: Value, within: float | None = None, relative: float | None = None
) -> Expected:
    """Record that a claim holds under some readings of what the paper omits, and not under others.

    Parameters
    ----------
    *values : Value
        The measured value under each reading, in order.
    within : float, optional
        How far each number may move. With neither this nor `relative`, it is the claim's tolerance.
    relative : float, optional
        The same, as a share of the pinned number. With both, the wider counts.

    Returns
    -------
    Expected
        For a claim's `expected`.

    Examples
    --------
    >>> from reproductions.audit import undetermined
    >>> expected = undetermined(0.21, 0.35, within=0.01)
    >>> print(expected.verdict, expected.values)
    undetermined (0.21, 0.35)
    """
    return Expected(Verdict.UNDETERMINED, values, within, relative)
