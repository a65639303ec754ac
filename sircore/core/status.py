"""What became of each cell: the status of one that failed, and notes on one that is in doubt."""

import enum

import numpy as np


class Status(enum.IntEnum):
    """What became of one cell of a result: one combination of parameters and start.

    A result holds these codes as integers in its variable "status". The values of any cell but an
    OK one are NaN, and a cell that fails does not stop the others.

    Attributes
    ----------
    OK : 0
        The cell has its values.
    DIVERGED : 1
        The state overflowed or left the domain of the equations.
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

    >>> from sircore import Map, Status, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> run = orbit(logistic, 0.5, duration=100, params={"r": [3.2, 5]})
    >>> [Status(code).name for code in run["status"].values.tolist()]
    ['OK', 'DIVERGED']
    """

    OK = 0
    DIVERGED = 1
    STEP_TOO_LARGE = 2
    SINGULAR = 3
    NOT_CONVERGED = 4
    UNDERFLOW = 5


def first_failure(earlier: np.ndarray, *later: np.ndarray) -> np.ndarray:
    """Each cell's first status that is not OK. Later failures only follow from that one."""
    for status in later:
        earlier = np.where(earlier, earlier, status)
    return earlier.astype(np.int8)


class Note(enum.IntFlag):
    """A doubt about a cell that keeps its values. Each kind becomes one warning."""

    STATE_JUMP = 1
    SPECTRUM_SUM = 2
    BINARY_COLLAPSE = 4
    SURFACE_JUMP = 16
    COARSE_SECTION = 32
    EQUILIBRIUM = 64


_MESSAGES = {
    Note.STATE_JUMP: (
        "the orbit crosses a switch where the rates jump with the state. A step across it is of "
        "first order and tangent vectors miss the jump's part, so periods can be wrong, and "
        "exponents even in sign; smooth the switch, as with tanh"
    ),
    Note.SPECTRUM_SUM: (
        "the exponents do not add up to the mean divergence of the flow, so the step is too large "
        "for some of them; reduce dt"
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
    Note.COARSE_SECTION: (
        "the step's own error moves the crossings by over 0.1%, so a cycle can pass for an "
        "aperiodic orbit; reduce dt"
    ),
    Note.EQUILIBRIUM: (
        "the orbit that was found is an equilibrium, which repeats after any period. To seek a "
        "cycle of an autonomous flow, leave `period` out"
    ),
}


def note_messages(analysis: str, notes: np.ndarray) -> list[str]:
    """The text of one warning for each kind of note that any cell has."""
    return [
        f"{analysis}: in {count:,} of {notes.size:,} cells {text}"
        for note, text in _MESSAGES.items()
        if (count := np.count_nonzero(notes & note.value))
    ]
