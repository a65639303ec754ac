"""Notice when a search with a fixed period has found an equilibrium in place of a cycle."""

import numpy as np

from sircore.core.status import Note
from sircore.integrate.stepper import Cells, stepper
from sircore.solvers.newton import relative
from sircore.solvers.sections import values_at
from sircore.solvers.shooting import Stretch
from sircore.systems import System
from sircore.systems.angles import on_circle

_LOOKS = 16  # in each of two periods
_NEGLIGIBLE = 1e-6
_NO_NEARER = 0.9


def missed_cycle_notes(
    system: System, guesses: Cells, points: np.ndarray, stretch: Stretch
) -> np.ndarray:
    """Where an autonomous flow rests at `points`, but keeps swinging about them from the guess."""
    clock, first, steps = stretch
    every = max(1, int(steps) // _LOOKS)
    run = stepper(system).record(guesses, clock, 0, every, 2 * _LOOKS + 1, first).states
    turns = system.circumferences(guesses.parameters)[:, None]
    away = np.abs(on_circle(run - points[:, None], turns))
    earlier, later = away[:, :_LOOKS].max(axis=1), away[:, -_LOOKS:].max(axis=1)
    keeps_away = (earlier > _NEGLIGIBLE * np.abs(points)) & (later > _NO_NEARER * earlier)
    slopes = np.sign(np.diff(run, axis=1))
    reversals = (slopes[:, 1:] * slopes[:, :-1] < 0).sum(axis=1)
    rates = values_at(system, system.equations, points, guesses.parameters)
    at_rest = relative(rates, earlier / (steps * clock.dt)) < _NEGLIGIBLE
    return (at_rest & (keeps_away & (reversals > 1)).any(axis=1)) * np.int8(Note.EQUILIBRIUM)
