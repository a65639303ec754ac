"""Pass a corner of a branch, where piecewise-smooth equations change from one piece to the next."""

import contextlib
from dataclasses import replace

import numpy as np

from sircore.analysis.continuation.corrector import Point, corrected, length, oriented_tangent
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import LostError
from sircore.analysis.continuation.thresholds import Corner, StepControl


def round_corner(problem: DefiningSystem, last: Point) -> tuple[Point, Point, Point]:
    """The corner at which steps have stuck, between a point just before it and one just after."""
    beyond = last.unknowns + Corner.leaps[0] * last.tangent * last.units
    residuals = problem.near(beyond, last.sizes)(beyond).residuals
    for leap in Corner.leaps:
        with contextlib.suppress(LostError):
            before = _step(problem, last, -leap * last.tangent, heading=last.tangent)
            after = _after(problem, last, before, leap)
            return before, _corner(last, before, after), after
    if np.abs(residuals).max(initial=0) > Corner.gap * Corner.leaps[0]:
        raise LostError("the equations jump there, and the solution ends")
    raise LostError("the equations switch there, and no branch is found beyond")


def _after(problem: DefiningSystem, last: Point, before: Point, leap: float) -> Point:
    """A point on the next piece, whose tangent comes from the Jacobian beyond the switch.

    Across one switch of continuous equations the orientation stays, even if the branch turns back.
    It may change where several switch at once, or where another branch crosses.
    """
    beyond = last.unknowns + leap * before.tangent * last.units
    tangent, orientation = oriented_tangent(
        problem.near(beyond, last.sizes)(beyond), before.tangent
    )
    for sign in orientation * before.orientation * np.array([1, -1]):
        with contextlib.suppress(LostError):
            after = _step(problem, last, sign * leap * tangent, heading=sign * tangent)
            if length(after.tangent + before.tangent) > Corner.least_reversal:
                return after
    raise LostError("no branch is found beyond")


def _step(problem: DefiningSystem, start: Point, step: np.ndarray, heading: np.ndarray) -> Point:
    """The point at the end of a straight step, if the branch keeps to that."""
    guess = start.unknowns + step * start.units
    point = corrected(problem, guess, start.sizes, normal=heading, polish=True)
    moved = length((point.unknowns - guess) / start.units) / length(step)
    if max(moved, length(point.tangent - heading)) > StepControl.turn:
        raise LostError("the branch is not straight")
    return point


def _corner(last: Point, before: Point, after: Point) -> Point:
    """Where the two tangents meet. Differences across the switch can stop the steps short of it."""
    across = before.tangent - (before.tangent * after.tangent).sum() * after.tangent
    unknowns = last.unknowns
    if length(across) > Corner.least_turn:
        chord = (after.unknowns - before.unknowns) / last.units
        along = (chord * across).sum() / (across * across).sum()
        unknowns = before.unknowns + along * before.tangent * last.units
    return replace(before, unknowns=unknowns, corner=True)
