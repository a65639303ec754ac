"""Multiple shooting: cut each period or lap into as many segments as a cycle's growth needs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sircore import portable
from sircore.analysis.continuation.branch_switching import birth_beside
from sircore.analysis.continuation.corrector import Point, first_point, passes_through
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.phases import at_phases
from sircore.analysis.continuation.residuals import arcs_of, residuals_at
from sircore.analysis.continuation.thresholds import MAX_UNKNOWNS, Segments
from sircore.core.precision import ROUNDING
from sircore.integrate import Clock


def is_steep(family: Family, blocks: np.ndarray, *, zero_underflows: bool = True) -> bool:
    """Whether the derivative over some segment is too large to solve with, or to hold."""
    # The mean gain from each variable to each other and back, which no choice of units changes.
    roots = np.sqrt(np.abs(blocks))
    gains = roots * roots.swapaxes(1, 2)
    if len(family.kept) == len(family.present):
        return not gains.max() < Segments.growth
    absent = np.flatnonzero(~family.present)
    # An absent variable's own growth enters no equation and blurs no other multiplier.
    own = gains[:, absent, absent]
    gains[:, absent, absent] = 0
    vanishes = (own < 1 / Segments.range) & ((own > 0) | zero_underflows)
    held = (np.abs(blocks[..., absent]) < Segments.range).all() and not vanishes.any()
    return not (held and gains.max() < Segments.growth)


def most_segments(family: Family, unknowns: np.ndarray) -> int:
    """The largest power of two that the steps in a period and the limit on unknowns allow."""
    if (duration := family.duration(unknowns)) is None:
        steps = np.min(Clock.of(family.system, family.unpack(unknowns[None])[1]).stroboscopic_steps)
    else:
        steps = duration / family.cycles / family.system.dt
    most = min(int(steps), MAX_UNKNOWNS // (family.periods * len(family.present)))
    return 1 << max(most, 1).bit_length() - 1


def segments_needed(family: Family, unknowns: np.ndarray, *, enough: int) -> int:
    """`enough` if it is, and otherwise twice the fewest segments within which nothing is steep.

    Shorter stretches are tried too, since growth and decay can cancel over a whole segment.
    """
    if not family.is_integrated:
        return 1
    fewest = most = most_segments(family, unknowns)
    try:
        finest = in_segments(family, unknowns, most)
        blocks = residuals_at(family.with_segments(most), finest[None]).blocks[0]
    except LostError:
        return enough
    while fewest > enough:
        blocks = portable.matmul(blocks[1::2], blocks[::2])
        # Underflow shows in a shorter stretch before it gives 0, so a 0 is the work of a pulse.
        if is_steep(family, blocks, zero_underflows=False):
            return min(2 * fewest, most)
        fewest //= 2
    return enough


def in_segments(family: Family, unknowns: np.ndarray, segments: int) -> np.ndarray:
    """The unknowns of the same orbit, with another number of segments in each period."""
    table, free = family.split(unknowns)
    if segments <= family.segments:
        return np.append(table[:: family.segments // segments], free)
    if family.of_limit_cycles:
        return _spaced_as(family.with_segments(segments), family, unknowns)
    [states], [parameters] = family.unpack(unknowns[None])
    return along_orbits(family.with_segments(segments), states, parameters)


def _spaced_as(other: Family, family: Family, unknowns: np.ndarray) -> np.ndarray:
    """A limit cycle with as many states as those of another family."""
    return at_phases(family, unknowns, np.arange(other.length) / other.length)


def along_orbits(family: Family, states: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """The unknowns, filled in by running from a few evenly spaced states. NaN where that fails."""
    spacing = family.length // len(states)
    arcs = arcs_of(family, states.repeat(spacing, axis=0)[None], parameters[None], None)
    begins = np.asarray(arcs.step)[::spacing].repeat(spacing)
    _, ends = replace(arcs, step=begins).record(wait=arcs.step - begins, samples=1)
    return family.pack(ends.states, parameters)


def with_segments(problem: DefiningSystem, point: Point) -> Point:
    """The point, solved again in the segments of `problem`. Without orientation, it is a birth."""
    family = problem.family
    if family.length == point.family.length:
        return point
    if point.family.is_at_rest(point.unknowns):
        table, shared = point.family.split(point.unknowns)
        guess = np.append(table[[0] * family.length], shared)
        return birth_beside(replace(point, family=family, unknowns=guess), "hopf")
    if family.cycles == point.family.cycles:
        guess = in_segments(point.family, point.unknowns, family.segments)
    else:
        guess = _spaced_as(family, point.family, point.unknowns)
    sizes = family.sizes(guess, least=point.sizes)
    if point.orientation or family.cycles % 2:
        return first_point(problem, guess, sizes)
    return birth_beside(replace(point, family=family, unknowns=guess, sizes=sizes), "halving")


def lies_on(point: Point, points: Sequence[Point], kind: str | None = None) -> bool:
    """Whether a first point or a birth is on this branch, whatever the segments of either."""
    rounding = ROUNDING * point.sizes.max(initial=0)
    if not points or not (family := points[0].family).is_like(point.family, rounding=rounding):
        return False
    try:
        own = replace(point.family, cycles=family.cycles, segments=family.segments)
        unknowns = with_segments(DefiningSystem(own, kind), point).unknowns
    except LostError:
        return False
    return passes_through(DefiningSystem(family, kind), points, unknowns)
