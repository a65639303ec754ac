"""What `floquet` checks for an autonomous flow, whose cycle has a period of its own."""

from typing import Any

import numpy as np

from sircore.core.checks import whole_number
from sircore.core.errors import InputError
from sircore.core.status import Note
from sircore.integrate import Ensemble
from sircore.solvers.scaling import relative
from sircore.solvers.sections import MAX_CROSSINGS, read_surface
from sircore.systems import System
from sircore.systems.angles import distance

# The multiplier along a cycle may be this far from 1 before the third digit of the others is lost.
_TRIVIAL_MISS = 1e-3
# An orbit is sampled so many times in each of two periods, to see whether it swings.
_SAMPLES = 16
# A swing or a rate below this share of its scale is none: far above shooting's default tolerance.
_NEGLIGIBLE = 1e-6
# A swing that keeps this share of its size in the second period is not plainly dying down.
_UNDAMPED = 0.9


def section_settings(
    system: System, surface: str | None, direction: str, *, period: float | None, cycles: int | None
) -> dict[str, Any]:
    """The arguments that say which cycle is meant, checked."""
    if surface is None:
        if cycles is not None:
            raise InputError(
                "`cycles` counts an autonomous flow's crossings of a surface, so give `surface` "
                "too, or leave both out"
            )
        return {}
    crossed = read_surface(system, surface, direction)
    if period is not None:
        raise InputError("with a `surface` floquet seeks the period, so leave `period` out")
    if crossed.height.has(system.time):
        raise InputError(f"the surface of a cycle must stand still, but {surface!r} holds the time")
    there_and_back = direction == "both" and not system.angles and crossed.turn is None
    if cycles is None:
        cycles = 2 if direction == "both" and crossed.turn is None else 1
    cycles = whole_number("cycles", cycles, maximum=MAX_CROSSINGS)
    if there_and_back and cycles % 2:
        raise InputError(
            f'a cycle comes back as often as it leaves, so with direction="both", cycles must be '
            f"even, not {cycles}"
        )
    return {"surface": surface, "direction": direction, "cycles": cycles}


def trivial_multiplier_notes(multipliers: np.ndarray) -> np.ndarray:
    """Note where no multiplier (cell, index) is 1, since the others are then no better."""
    miss = np.abs(multipliers - 1).min(axis=-1)
    return (miss > _TRIVIAL_MISS) * np.int8(Note.TRIVIAL_MULTIPLIER)


def missed_cycle_notes(guess: Ensemble, points: np.ndarray) -> np.ndarray:
    """Note where an autonomous flow rests at `points`, but swings about them from the guess."""
    every = max(1, int(guess.interval) // _SAMPLES)
    samples, _ = guess.sample(wait=0, every=every, samples=2 * _SAMPLES + 1)
    away = distance(samples, points[..., None], guess.turns[..., None])
    earlier, later = away[..., :_SAMPLES].max(axis=-1), away[..., -_SAMPLES:].max(axis=-1)
    keeps_away = (earlier > _NEGLIGIBLE * np.abs(points)) & (later > _UNDAMPED * earlier)
    slopes = np.sign(np.diff(samples))
    reversals = (slopes[..., 1:] * slopes[..., :-1] < 0).sum(axis=-1)
    rates = guess.system.structure.values(guess.system.equations, points, guess.parameters)
    at_rest = relative(rates, earlier / guess.interval_time[:, None]) < _NEGLIGIBLE
    return (at_rest & (keeps_away & (reversals > 1)).any(axis=1)) * np.int8(Note.EQUILIBRIUM)
