"""A claim, and what its measurement gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit.model.experiment import Run
from reproductions.audit.model.pins import Expected
from reproductions.audit.values.agreement import agrees
from reproductions.audit.values.fields import checked
from reproductions.audit.values.kinds import Between, InWords, Value
from reproductions.audit.values.tolerances import Tolerance
from sircore import Status


class NotMeasuredError(Exception):
    """A run failed, so there is no verdict."""


def unflagged(result: xr.Dataset) -> xr.Dataset:
    """A result in which every cell succeeded; with any other, the claim could not be measured.

    A NaN that reaches the verdict has the same effect. Use this before a count, a comparison or a
    mean, which would hide the NaN of a flagged cell.

    Parameters
    ----------
    result : xarray.Dataset
        Of one of `sircore`'s analyses, with its `status`.

    Returns
    -------
    xarray.Dataset
        The same result.

    Examples
    --------
    >>> import xarray as xr
    >>> from reproductions.audit import unflagged
    >>> int(unflagged(result=xr.Dataset({"period": 2, "status": 0}))["period"])
    2
    """
    status = np.ravel(result["status"])
    if (flagged := status[status != 0]).size:
        names = " or ".join(str(Status(int(code)).name) for code in np.unique(flagged))
        raise NotMeasuredError(f"{flagged.size} of {status.size} runs ended with {names}")
    return result


@checked(corrected='("r = 3.5", value)')
@dataclass(frozen=True)
class Measured:
    """What the model gives, where one bare value does not say it all.

    A claim is reproduced if it holds under every reading, and undetermined if under only some. If
    under none, it is corrected if it holds under the correction, and otherwise contradicted.

    Parameters
    ----------
    value : Value, optional
        With the paper read as printed. None means that there is no such thing, and NaN that the run
        failed, so that the claim could not be measured.
    corrected : (str, Value), optional
        The name of one of the paper's corrections, and the value under it. One named like "r = 3.5"
        does not count when `--set` replaces that parameter.
    readings : mapping of str to Value, optional
        In place of `value`, the value under each reading of something omitted, by its name.
    detail : str, optional
        A sentence of further results, with its numbers taken from the computation.
    despite_flags : bool, default False
        Whether None counts although cells were flagged, as where divergence is itself the finding.
        Otherwise such a None could not be measured.
    columns : mapping of str to str, optional
        Further results as {heading: text}, for a claim of a `Series`, whose table sets them in
        columns.

    Examples
    --------
    >>> from reproductions.audit import Measured
    >>> Measured(value=2, corrected=("r = 3.5", 4)).corrected
    ('r = 3.5', 4)
    >>> list(Measured(readings={"from 0.3": 2, "from 0": 1}).readings)
    ['from 0.3', 'from 0']
    """

    value: Value = None
    corrected: tuple[str, Value] | None = None
    readings: Mapping[str, Value] = field(default_factory=dict)
    detail: str = ""
    despite_flags: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)


@checked(value="0.69", tolerance='digits("0.69")')
@dataclass(frozen=True, kw_only=True)
class Slip:
    """The paper's own evidence that a printed value is a slip.

    It matters only if the claim is contradicted, and then outranks a near miss.

    Parameters
    ----------
    value : Value or Between
        What the paper gives elsewhere, or what its evident typo stands for. The miss is a slip only
        if the measurement, under some reading, agrees with this.
    evidence : str
        A sentence that says where, or what the typo is. It then ends the claim's detail.
    tolerance : Tolerance, optional
        For that agreement; by default the claim's.

    Examples
    --------
    >>> from reproductions.audit import Slip, agrees, digits
    >>> slip = Slip(value=0.69, evidence="Table 1 has 0.69.", tolerance=digits(printed="0.69"))
    >>> agrees(0.693, target=slip.value, tolerance=slip.tolerance.value)
    True
    """

    value: Value | Between
    evidence: str
    tolerance: Tolerance | None = None


@checked(of='"R0"', printed='"beta/gamma"', derive="lambda: ...")
@dataclass(frozen=True, kw_only=True)
class Formula:
    """A formula of the paper, and the one that follows from its model.

    The report sets the two side by side; the verdict still comes from the claim's `measure`. Text
    is Python's arithmetic, such as "beta*(r - 1)/(mu + gamma)". It is typeset in the order in
    which it is written.

    Parameters
    ----------
    of : str
        The left-hand side, such as "R0" or "J[2, 1]".
    printed : str
        The right-hand side, in the paper's order.
    derive : callable
        Takes nothing, and returns the SymPy expression that follows from the model.
    rewritten : str, optional
        The derived form in the paper's order, where the two differ. It is shown only while it
        equals what `derive` returns.
    where : mapping of str to str, optional
        The paper's abbreviations, such as {"A": "alpha*K - beta"}.

    Examples
    --------
    >>> import sympy
    >>> from reproductions.audit import Formula, canonical_texts
    >>> def fixed_point():
    ...     r, x = sympy.symbols("r x")
    ...     return sympy.solve(r * (1 - x) - 1, x)[0]
    >>> formula = Formula(of="x", printed="1 - 2/r", derive=fixed_point, rewritten="1 - 1/r")
    >>> canonical_texts(formula.printed, formula.derive())
    ['(r - 2)/r', '(r - 1)/r']
    """

    of: str
    printed: str
    derive: Callable[[], Any]
    rewritten: str = ""
    where: Mapping[str, str] = field(default_factory=dict)


@checked()
@dataclass(frozen=True, kw_only=True)
class Series:
    """Like claims, which the report sets as the rows of one table.

    The table shows each claim's `row` in place of its statement and its place in the paper. All
    else that its claims have in common, such as a unit or a tolerance, is said once above it.

    Parameters
    ----------
    title : str
        The table's heading.
    where : str
        The parts of the paper that make these claims.
    statement : str
        What every row claims, and what its columns mean.

    Examples
    --------
    >>> from reproductions.audit import Series
    >>> Series(title="Periods", where="Table 1", statement="The period at the rate r.").title
    'Periods'
    """

    title: str
    where: str
    statement: str


@checked(
    where='"Sec. 2"',
    printed="0.69",
    tolerance='digits("0.69") or exact()',
    measure="lambda run: ...",
    expected="reproduced() or contradicted(0.5)",
    labels='["S", "I"]',
)
@dataclass(frozen=True)
class Claim:
    """Something a paper states, and how to measure it. The verdict is computed from these.

    Parameters
    ----------
    name : str
        The part of the id after the paper's.
    where : str
        The section, figure or equation.
    statement : str
        What is claimed, in our words, naming the quantity that is measured.
    printed : Value, Between or InWords
        The paper's value or range, or `InWords` where the bound is ours.
    tolerance : Tolerance
        How far the measurement may be from that, and why.
    measure : callable
        Takes a `Run`, and returns a Value or a `Measured`. It never sees the printed value. NumPy
        and xarray values are taken as Python's own.
    expected : Expected, optional
        The verdict and the values that the tests hold it to. A command fails on any other verdict.
    headline : bool, default False
        Whether the report lists it among the key claims, the findings that matter most.
    slip : Slip, optional
        The paper's own evidence that the printed value is a slip.
    under : str, optional
        The name of one of the paper's inferred settings, if it is judged under one.
    served_to_infer : bool, default False
        Whether it helped to identify that setting, and so is no evidence for it.
    unit : str, optional
        Of the printed and measured numbers and the tolerance, as it follows a number: "years",
        "per year", "%".
    formulas : sequence of Formula, optional
        Those of the paper that it checks, for the report to set beside the derived ones.
    cause : str, optional
        The name of one of the paper's causes, if that is why it does not hold. Claims with one
        cause are one finding.
    labels : sequence of str, optional
        What each entry is, where the printed value is a list: ["S", "I"], or ["at r = 3", ...].
    series : Series, optional
        The table of like claims in which it is a row.
    row : mapping of str to str, optional
        What tells it from the other claims of its series, as {heading: text}.

    Examples
    --------
    >>> from reproductions.audit import Claim, Run, digits
    >>> claim = Claim(
    ...     name="fixed-point",
    ...     where="Sec. 1",
    ...     statement="The fixed point at r = 2.8 is 0.64.",
    ...     printed=0.64,
    ...     tolerance=digits(printed="0.64"),
    ...     measure=lambda run: 1 - 1 / 2.8,
    ... )
    >>> claim.holds_for(claim.measure(Run()))
    True
    """

    name: str
    where: str
    statement: str
    printed: Value | Between | InWords
    tolerance: Tolerance
    measure: Callable[[Run], Value | Measured]
    expected: Expected | None = None
    headline: bool = False
    _: KW_ONLY
    slip: Slip | None = None
    under: str = ""
    served_to_infer: bool = False
    unit: str = ""
    formulas: Sequence[Formula] = ()
    cause: str = ""
    labels: Sequence[str] = ()
    series: Series | None = None
    row: Mapping[str, str] = field(default_factory=dict)

    @property
    def target(self) -> Value | Between:
        """What a measurement is compared with."""
        return self.printed.test if isinstance(self.printed, InWords) else self.printed

    def holds_for(self, value: Value) -> bool:
        """Whether a plain value agrees with the target, within the claim's tolerance."""
        return agrees(value, self.target, self.tolerance.value, inward=self.tolerance.inward)
