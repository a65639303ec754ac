"""What became of each cell: the status of one that failed, and notes on one that is in doubt."""

import enum
from collections.abc import Mapping

import numpy as np


class Status(enum.IntEnum):
    """What became of one cell of a result: one combination of parameters and start.

    A result holds these codes as integers in its variable "status". The values of any cell but an
    OK one are NaN, and a cell that fails does not stop the others. One `AccuracyWarning` counts
    such cells, and says what to change.

    Attributes
    ----------
    OK : 0
        The cell has its values.
    DIVERGED : 1
        The state overflowed or left the domain of the equations, as at the end of a table.
    STEP_TOO_LARGE : 2
        The flow's `dt` is outside RK4's region of stability, RK4's own damping falsifies a Lyapunov
        spectrum, or switches in time cut one step into over 256 pieces.
    SINGULAR : 3
        The state is finite but its derivatives are not.
    NOT_CONVERGED : 4
        A search, such as Newton's, found nothing, or an orbit has not settled.
    UNDERFLOW : 5
        A variable or a tangent vector's entry fell below 1e-308 and became 0, though it would have
        grown again. One that really dies out leaves the status OK.

    Examples
    --------
    Above r = 4 the logistic map throws its orbit out of the unit interval.

    >>> import warnings
    >>> from sircore import Map, Status, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> with warnings.catch_warnings(action="ignore"):
    ...     run = orbit(logistic, 0.5, duration=100, params={"r": [3.2, 5]})
    >>> print(run.attrs["warnings"])
    orbit: 1 of 2 cells are flagged, and hold NaN. 1 DIVERGED: the state overflowed ...
    >>> [Status(code).name for code in run["status"].values.tolist()]
    ['OK', 'DIVERGED']
    """

    OK = 0
    DIVERGED = 1
    STEP_TOO_LARGE = 2
    SINGULAR = 3
    NOT_CONVERGED = 4
    UNDERFLOW = 5


# What each status means, and what to change. The sweep knows the step that would do.
ADVICE = {
    Status.DIVERGED: (
        "the state overflowed or left the domain of the equations; check the start and the "
        "parameters, and for a flow that should stay bounded, reduce dt"
    ),
    Status.STEP_TOO_LARGE: "RK4 cannot follow the orbit with this step; {step_advice}",
    Status.SINGULAR: (
        "the derivatives of the equations are not finite; start away from the singular point, or "
        "smooth it, as with sqrt(x + 1e-12)"
    ),
    Status.NOT_CONVERGED: (
        "a search found nothing, or an orbit has not settled; try another start or, for an orbit, "
        "a longer transient or duration"
    ),
    Status.UNDERFLOW: (
        "a variable fell below 1e-308 and became 0, though it would have grown again; name it in "
        'the system\'s `log`, as in Flow(..., log=["i"])'
    ),
}
_OFF_A_TABLE = (
    "a lookup may have run off its table, which must cover the whole run from t0 on, and each "
    "value of an index; or else "
)
_STEP_OVERFLOWS = (
    "the state overflowed, but in some or all it does not at a finer step; {step_advice}"
)


def flag_messages(
    analysis: str,
    status: np.ndarray,
    step_advice: str,
    *,
    step_overflows: bool = False,
    tables: bool = False,
) -> list[str]:
    """The text of the one warning that counts the flagged cells, if there are any."""
    if not (flagged := np.count_nonzero(status)):
        return []
    texts = ADVICE | ({Status.DIVERGED: _STEP_OVERFLOWS} if step_overflows else {})
    if tables and not step_overflows:
        texts[Status.DIVERGED] = _OFF_A_TABLE + texts[Status.DIVERGED]
    parts = [
        f"{count:,} {code.name}: {advice.format(step_advice=step_advice)}"
        for code, advice in texts.items()
        if (count := np.count_nonzero(status == code))
    ]
    heading = f"{analysis}: {flagged:,} of {status.size:,} cells are flagged, and hold NaN"
    return [". ".join([heading, *parts])]


def first_failure(earlier: np.ndarray, *later: np.ndarray) -> np.ndarray:
    """Each cell's first status that is not OK. Later failures only follow from that one."""
    for status in later:
        earlier = np.where(earlier, earlier, status)
    return earlier.astype(np.int8)


class Note(enum.IntFlag):
    """A doubt about a cell that keeps its values. Each kind becomes a warning, or part of one."""

    STATE_JUMP = 1
    SPECTRUM_SUM = 2
    BINARY_COLLAPSE = 4
    TRIVIAL_MULTIPLIER = 8
    SURFACE_JUMP = 16
    COARSE_SECTION = 32
    EQUILIBRIUM = 64


_MESSAGES = {
    Note.STATE_JUMP: (
        "the orbit crosses a switch where the rates jump with the state. A step across it is of "
        "first order and tangent vectors miss the jump's part, so periods can be wrong, and "
        "exponents even in sign; smooth the switch, as with tanh"
    ),
    Note.BINARY_COLLAPSE: (
        "binary rounding has put the orbit exactly on an unstable cycle, as it does in any map of "
        "slope 2. The true orbit is likely to be chaotic; use a slope such as 1.9999999"
    ),
    Note.SURFACE_JUMP: (
        "the surface's expression changes sign at a pole or a jump, or where it is not defined. "
        "That is not counted as a crossing, and can hide one in the same step; write the surface "
        "as a continuous expression"
    ),
    Note.EQUILIBRIUM: (
        "the orbit that was found is an equilibrium, which repeats after any period. To seek a "
        "cycle of an autonomous flow, leave `period` out"
    ),
}
# Signs of a coarse step that an analysis finds in its own answer. They join the step's warning.
STEP_SYMPTOMS = {
    Note.SPECTRUM_SUM: "the exponents do not add up to the mean divergence of the flow",
    Note.TRIVIAL_MULTIPLIER: (
        "the multiplier along the cycle, which should be 1, is off by over 0.001, as it also is "
        "if the rates have a kink"
    ),
    Note.COARSE_SECTION: (
        "the step's own error moves the crossings by over 0.1%, so a cycle can pass for an "
        "aperiodic orbit"
    ),
}


def note_messages(notes: np.ndarray, texts: Mapping[Note, str] = _MESSAGES) -> list[str]:
    """A sentence for each kind of note that any cell has."""
    return [
        f"in {count:,} of {notes.size:,} cells {text}"
        for note, text in texts.items()
        if (count := np.count_nonzero(notes & note.value))
    ]
