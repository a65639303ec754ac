"""Follow each branch once: those of the starts, and those born at their flips and Hopf points."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.arclength import Continued, StepLimits, branch_through
from sircore.analysis.continuation.branch_dataset import Curve
from sircore.analysis.continuation.branch_switching import birth_beside, born_at_hopf, doubled
from sircore.analysis.continuation.corrector import Point
from sircore.analysis.continuation.defining_system import DefiningSystem
from sircore.analysis.continuation.detection import (
    Bifurcation,
    unstable_counts,
    with_bifurcations,
    without_echoes,
)
from sircore.analysis.continuation.endings import at_birth, lost
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.family_setup import (
    Solution,
    SoughtBranch,
    first_sizes,
    reduced_family,
)
from sircore.analysis.continuation.first_points import Seed
from sircore.analysis.continuation.segments import lies_on, segments_needed, with_segments
from sircore.analysis.continuation.thresholds import Switching
from sircore.systems import System
from sircore.systems.angles import distance


class Branch(NamedTuple):
    curve: Curve
    events: list[Bifurcation]
    generation: int = 0  # the doublings that have led to it


def followed(
    seeds: list[Seed], stepping: StepLimits, *, doublings: int, at_hopf: SoughtBranch | None
) -> list[Branch]:
    """The branches through the seeds and then, with `at_hopf`, those of their Hopf points."""
    branches: list[Branch] = []

    def follow(seed: Seed, generation: int) -> None:
        if isinstance(seed, Curve):
            branches.append(Branch(seed, []))
        elif not any(_holds(branch.curve.points, seed) for branch in branches):
            path = branch_through(DefiningSystem(seed.family), seed, stepping)
            branches.append(_finished(path, generation))

    for seed in seeds:
        known = len(branches)
        follow(seed, generation=0)
        for hopf in _own(branches[known:], "hopf") if at_hopf else ():
            follow(_taken_up(hopf, at_hopf), generation=0)
    for branch in branches:  # the list grows as it is read
        for flip in _own([branch], "flip") if branch.generation < doublings else ():
            follow(_taken_up(flip, None), branch.generation + 1)
    return _without_repeated_births(branches)


def _own(branches: list[Branch], kind: str) -> Iterator[Point]:
    """The bifurcations that happen to the branches themselves, and not to their parents."""
    for curve, events, _ in branches:
        yield from (x.point for x in events if x.kind == kind and x.cycles == curve.cycles)


def _taken_up(parent: Point, at_hopf: SoughtBranch | None) -> Seed:
    """The birth of the branch at a flip, or at a Hopf point."""
    try:
        birth, reduced = _at_hopf(parent, at_hopf) if at_hopf else (_at_flip(parent), parent.family)
    except LostError as failure:
        return Curve.missing(str(failure), 1)
    if (birth.family.present != reduced.present).any() and reduced.system.coordinates.on_boundary:
        cause = "variables leave 0 at its birth, and then no longer conserve a total"
        return Curve.missing(cause, birth.family.cycles)
    return birth


def _at_flip(flip: Point) -> Point:
    """The doubled cycle, without segments that only other parts of its parent need."""
    birth = doubled(flip)
    if (family := birth.family).segments > family.least_segments:
        segments = segments_needed(family, birth.unknowns, enough=family.least_segments)
        with contextlib.suppress(LostError):
            return with_segments(DefiningSystem(family.with_segments(segments)), birth)
    return birth


def _at_hopf(hopf: Point, sought: SoughtBranch) -> tuple[Point, Family]:
    """The cycle of no size, and its family before any absent variable has begun to move.

    The system is reduced anew, since only cycles are integrated in the system's logarithms.
    """
    family, unknowns = reduced_family(*_as_given(hopf), sought)
    family, resting = family.with_segments(family.least_segments), family.at_rest()
    return born_at_hopf(family, unknowns, first_sizes(resting, unknowns)), family


def _as_given(point: Point) -> tuple[System, Solution, np.ndarray]:
    """A point's first state and its parameters, in the user's system."""
    system, ([states], [parameters]) = (
        point.family.system,
        point.family.unpack(point.unknowns[None]),
    )
    user = system.coordinates.user
    return user, Solution.of(system, states[:1], parameters), parameters[: len(user.parameters)]


def _holds(points: list[Point], point: Point) -> bool:
    if not point.family.is_at_rest(point.unknowns):
        return lies_on(point, points)
    ends = (x for x in points[:1] + points[-1:] if x.family.is_at_rest(x.unknowns))
    return any(_is_same_hopf(point, end) for end in ends)


def _is_same_hopf(birth: Point, other: Point) -> bool:
    """Whether a cycle of no size is at another Hopf point, however each system is reduced."""
    (user, own, parameters), (_, theirs, _) = _as_given(birth), _as_given(other)
    apart = distance(own.states, theirs.states, user.structure.turns(parameters[None])).max()
    plain = ~birth.family.logged[birth.family.present]
    size = np.abs(own.states).max() + birth.sizes[plain].max(initial=0)
    moved = abs(birth.unknowns[-1] - other.unknowns[-1]) / birth.units[-1]
    return bool(max(moved, apart / size) < Switching.same_hopf)


def _finished(path: Continued, generation: int) -> Branch:
    """The branch with its bifurcations, and with each end at a birth placed exactly."""
    points, endings, family = path.points, list(path.endings), path.points[0].family
    if family.cycles % 2 and any(ending.kind == "halving" for ending in endings):
        # A limit cycle that halves has two laps, however few maxima it had at the start.
        family = replace(family, cycles=2 * family.cycles, segments=family.segments // 2)
        points = [replace(point, family=family) for point in points]
    # A multiplier is 1 at the birth itself, which is no fold.
    born = [] if points[0].orientation else points[:1]
    points, events = with_bifurcations(DefiningSystem(family), points[len(born) :])
    for end in (0, -1):
        # The system's logarithms must not hide the threshold that the plain branch would cross.
        if (kind := endings[end].kind) == "zero" and family.system.coordinates.logged:
            event = Bifurcation("branch", points[end], family.cycles)
            events = [*events, event] if end else [event, *events]
        if kind not in ("halving", "hopf"):
            continue
        events = without_echoes(events, from_birth=points[::-1] if end else points)
        try:
            birth = born[0] if born and end == 0 else birth_beside(points[end], kind)
        except LostError as failure:
            met = "it shrinks to a point" if kind == "hopf" else "its two halves meet"
            endings[end] = lost(points[end], f"{met}, but {failure}")
            continue
        event = Bifurcation("flip", birth, family.cycles // 2)
        event = Bifurcation("hopf", birth, 0) if kind == "hopf" else event
        endings[end] = at_birth(kind, birth)
        points = [*points, birth] if end else [birth, *points]
        events = [*events, event] if end else [event, *events]
    # At a bifurcation the direction that is about to grow does not count.
    counts = unstable_counts(points)
    for k in (points.index(event.point) for event in events):
        counts[k] = min(counts[max(k - 1, 0) : k + 2])
    curve = Curve(points, (endings[0], endings[1]), family.cycles, counts)
    return Branch(curve, events, generation)


def _without_repeated_births(branches: list[Branch]) -> list[Branch]:
    """List each flip and Hopf point on the parent, if that was followed, and not on its child."""
    doubles = [doubled(flip) for flip in _own(branches, "flip")]

    def is_repeated(event: Bifurcation) -> bool:
        if event.cycles == event.point.family.cycles:
            return False
        if event.kind == "hopf":
            return any(_is_same_hopf(event.point, hopf) for hopf in _own(branches, "hopf"))
        return any(lies_on(event.point, [birth]) for birth in doubles)

    return [b._replace(events=[e for e in b.events if not is_repeated(e)]) for b in branches]
