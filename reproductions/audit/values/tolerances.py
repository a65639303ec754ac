"""How far a measurement may be from the printed value, and why."""

from dataclasses import dataclass, field
from decimal import Decimal

from reproductions.audit.values.fields import checked


@checked(reason='"the error bar"')
@dataclass(frozen=True)
class Tolerance:
    """How far a measurement may be from the printed value, and why.

    It is never widened to obtain a verdict. `digits` and `exact` make the usual ones.

    Parameters
    ----------
    value : float
        The greatest difference, in the claim's unit. In a list it applies to each number.
    reason : str
        Where it comes from: the printed digits, the paper's own error bar, or a measured numerical
        uncertainty. The report shows it.
    inward : float, optional
        A smaller difference that applies where the measurement is nearer to 0 than the printed
        value, as a number that was cut off cannot have grown by that.

    Examples
    --------
    >>> from reproductions.audit import Tolerance, agrees
    >>> error_bar = Tolerance(value=0.03, reason="the paper's error bar")
    >>> agrees(0.52, target=0.5, tolerance=error_bar.value)
    True
    """

    value: float
    reason: str
    inward: float | None = field(default=None, kw_only=True, repr=False)


@checked(printed='"0.690"')
def digits(printed: str | float, truncated: bool = False) -> Tolerance:
    """What the printed digits allow: half a unit of the last one, or more if it may be cut off.

    Parameters
    ----------
    printed : str
        The number as the paper prints it. Every digit counts, so write "1.2e3" for 1200 known to
        two digits, and use quotes, since the number 0.690 has lost its last 0.
    truncated : bool, default False
        Whether the paper cuts numbers off, always or at times, in place of rounding them. The
        measurement may then be up to a whole unit further from 0. Use one rule for a whole paper.

    Returns
    -------
    Tolerance
        With its reason.

    Examples
    --------
    >>> from reproductions.audit import digits
    >>> digits(printed="0.69")
    Tolerance(value=0.005, reason='half a unit of the last printed digit')
    >>> digits(printed="0.69", truncated=True).value
    0.01
    >>> digits(printed="1.2e3").value
    50.0
    """
    unit = 10.0 ** int(Decimal(str(printed)).as_tuple().exponent)
    if truncated:
        return Tolerance(unit, "the last printed digit, rounded or cut off", inward=unit / 2)
    return Tolerance(unit / 2, "half a unit of the last printed digit")


def exact(reason: str = "a count, a word or a yes-or-no statement") -> Tolerance:
    """No tolerance at all.

    Parameters
    ----------
    reason : str, optional
        What the value is, that it needs none. By default a count, a word or a yes-or-no statement.

    Returns
    -------
    Tolerance
        Of 0.

    Examples
    --------
    >>> from reproductions.audit import exact
    >>> exact(reason="a sign")
    Tolerance(value=0.0, reason='a sign')
    """
    return Tolerance(0.0, reason)
