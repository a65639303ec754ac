"""Doubts about a cell that keeps its values, and the warnings that tell a user of them."""

import enum

import numpy as np

from sircore.errors import warn


class Note(enum.IntFlag):
    STATE_JUMP = 1
    SPECTRUM_SUM = 2
    BINARY_COLLAPSE = 4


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
