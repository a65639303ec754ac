"""What the audit records for a claim, so that the tests notice when a result moves."""

from dataclasses import dataclass

from reproductions.audit.values import Value, agrees
from reproductions.audit.verdicts import Miss, Verdict


@dataclass(frozen=True)
class Expected:
    """The verdict that the audit records, and the measured values that the tests pin.

    Attributes:
        values: one for each reading that is measured, in order.
        within: how far each number may move. With neither this nor `relative`, it is the claim's
            tolerance.
        relative: the same, as a share of the pinned number. With both, the wider counts.
        miss: of a contradicted claim; None leaves it open.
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
    """Give the values where the printed one, such as a bound, would let them move unnoticed."""
    return Expected(Verdict.REPRODUCED, values, within, relative)


def corrected(
    as_printed: Value, value: Value, *, within: float | None = None, relative: float | None = None
) -> Expected:
    return Expected(Verdict.CORRECTED, (as_printed, value), within, relative)


def contradicted(
    *values: Value,
    within: float | None = None,
    relative: float | None = None,
    miss: str | None = None,
) -> Expected:
    """`miss` is "near", "slip" or "substantive"."""
    return Expected(Verdict.CONTRADICTED, values, within, relative, Miss(miss) if miss else None)


def undetermined(
    *values: Value, within: float | None = None, relative: float | None = None
) -> Expected:
    return Expected(Verdict.UNDETERMINED, values, within, relative)
