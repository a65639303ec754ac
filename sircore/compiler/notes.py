"""Doubts about a cell that keeps its values, and the warnings that tell a user of them."""

import enum

import numpy as np

from sircore.errors import warn


class Note(enum.IntFlag):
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


def warn_of(analysis: str, notes: np.ndarray) -> list[str]:
    """Give one warning for each kind of note that any cell has, and return their texts."""
    messages = [
        f"{analysis}: in {count:,} of {notes.size:,} cells {text}"
        for note, text in _MESSAGES.items()
        if (count := np.count_nonzero(notes & note.value))
    ]
    for message in messages:
        warn(message)
    return messages
